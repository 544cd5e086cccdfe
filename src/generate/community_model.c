/* Computes a member's community and its list of neighbours. Every draw favours popular members,
 * which makes them hubs. */
#include "generate/community_model.h"

#include "base/context.h"

#include <math.h>

enum { ISLAND_SIZE = 3, EMPTY_LIST_PERIOD = 8, MIN_COMMUNITY_SIZE = 4 };
#define FAR_SHARE 0.2 /* of a member's list, drawn from the whole core and not its community */
#define NEAR_FOCUS 4.0
#define FAR_FOCUS 0.25

uint64_t hw_heavy_tailed_count(hw_random *random, double spread, uint64_t max) {
    double root = sqrt(1 - hw_random_unit(random));
    return hw_min(1 + (uint64_t)(spread * (1 / (root * sqrt(root)) - 1) + 0.5), max);
}

double hw_skew(double x, double focus) {
    return x * x * focus / (focus + (1 - x));
}

/* One draw from each of `count` equal strata, so that they come in order; adding the number taken
 * then makes them distinct, with no record of the earlier ones. */
bool hw_rank_draws_next(hw_rank_draws *draws, hw_random *random, uint64_t *rank) {
    if (draws->taken == draws->count)
        return false;
    uint64_t spare = draws->range - draws->count;
    double x = ((double)draws->taken + hw_random_unit(random)) / (double)draws->count;
    uint64_t offset = (uint64_t)(hw_skew(x, draws->focus) * (double)(spare + 1));
    *rank = draws->taken++ + hw_min(offset, spare);
    return true;
}

hw_community_model hw_community_model_new(hw_community_model_shape shape, hw_random *seeds) {
    /* The smallest community has a quarter of the mean size. */
    shape.communities = hw_max(1, hw_min(shape.communities, shape.core / 4 / MIN_COMMUNITY_SIZE));
    return (hw_community_model){shape, shape.core + shape.island_members + shape.isolated,
                                hw_shuffle_new(shape.core, seeds)};
}

uint64_t hw_community_start(const hw_community_model *model, uint64_t community) {
    const hw_community_model_shape *shape = &model->shape;
    return (uint64_t)((double)shape->core *
                      sqrt(sqrt((double)community / (double)shape->communities)));
}

uint64_t hw_community_size(const hw_community_model *model, uint64_t community) {
    return hw_community_start(model, community + 1) - hw_community_start(model, community);
}

uint64_t hw_community_of(const hw_community_model *model, uint64_t member) {
    const hw_community_model_shape *shape = &model->shape;
    if (member >= shape->core)
        return (member - shape->core) / ISLAND_SIZE % shape->communities;
    double share = (double)member / (double)shape->core;
    uint64_t community = (uint64_t)(share * share * share * share * (double)shape->communities);
    /* Rounding can put this inverse of hw_community_start off by one. */
    while (hw_community_start(model, community) > member)
        community--;
    while (hw_community_start(model, community + 1) <= member)
        community++;
    return community;
}

hw_neighbour_list hw_neighbour_list_of(const hw_community_model *model, uint64_t member,
                                       hw_random *random) {
    const hw_community_model_shape *shape = &model->shape;
    hw_neighbour_list list = {.model = model, .member = member};
    if (member >= shape->core) {
        uint64_t island_member = member - shape->core;
        if (island_member < shape->island_members)
            list.successors = hw_min(ISLAND_SIZE - 1 - island_member % ISLAND_SIZE,
                                     shape->island_members - 1 - island_member);
        return list;
    }
    /* Some members list nobody; the one before lists them, so that they are not isolated. */
    if (member % EMPTY_LIST_PERIOD == EMPTY_LIST_PERIOD - 1)
        return list;
    list.successors =
        member % EMPTY_LIST_PERIOD == EMPTY_LIST_PERIOD - 2 && member + 1 < shape->core;

    uint64_t community = hw_community_of(model, member);
    uint64_t size = hw_community_size(model, community);
    uint64_t count =
        hw_heavy_tailed_count(random, shape->spread, hw_min(shape->max_listed, shape->core / 2));
    uint64_t far = (uint64_t)((double)count * FAR_SHARE + hw_random_unit(random));
    uint64_t near = hw_min(count - far, size / 2);
    list.community_start = hw_community_start(model, community);
    list.near = (hw_rank_draws){near, size, NEAR_FOCUS, 0};
    list.far = (hw_rank_draws){count - near, shape->core, FAR_FOCUS, 0};
    return list;
}

bool hw_neighbour_list_next(hw_neighbour_list *list, hw_random *random, uint64_t *neighbour) {
    uint64_t rank = 0;
    if (list->successors > 0)
        *neighbour = list->member + list->successors--;
    else if (hw_rank_draws_next(&list->near, random, &rank))
        *neighbour = list->community_start + rank;
    else if (hw_rank_draws_next(&list->far, random, &rank))
        *neighbour = hw_shuffled(&list->model->by_popularity, rank);
    else
        return false;
    /* Dropping the draw instead could leave the member isolated. */
    if (*neighbour == list->member)
        *neighbour = (list->member + 1) % list->model->shape.core;
    return true;
}
