/* The network model that the stand-ins for real datasets share. */
#include "synth/society.h"

#include "base/context.h"

#include <math.h>

enum { ISLAND_MEMBERS = 3, SILENT_EVERY = 8, LEAST_COMMUNITY = 4 };
#define FAR_SHARE 0.2
#define NEAR_FOCUS 4.0
#define FAR_FOCUS 0.25

uint64_t hw_heavy_count(hw_random *random, double spread, uint64_t most) {
    double root = sqrt(1 - hw_random_unit(random));
    return hw_min(1 + (uint64_t)(spread * (1 / (root * sqrt(root)) - 1) + 0.5), most);
}

double hw_skew(double x, double focus) {
    return x * x * focus / (focus + (1 - x));
}

/* One pick from each of `count` equal strata, so that they come in order; adding the number taken
 * then makes them distinct, with no record of the earlier ones. */
bool hw_picks_next(hw_picks *picks, hw_random *random, uint64_t *rank) {
    if (picks->taken == picks->count)
        return false;
    uint64_t spare = picks->range - picks->count;
    double x = ((double)picks->taken + hw_random_unit(random)) / (double)picks->count;
    uint64_t offset = (uint64_t)(hw_skew(x, picks->focus) * (double)(spare + 1));
    *rank = picks->taken++ + hw_min(offset, spare);
    return true;
}

hw_society hw_society_new(hw_society_shape shape, hw_random *keys) {
    /* The smallest community has a quarter of the mean size. */
    shape.communities = hw_max(1, hw_min(shape.communities, shape.core / 4 / LEAST_COMMUNITY));
    return (hw_society){shape, shape.core + shape.islanders + shape.isolated,
                        hw_shuffle_new(shape.core, keys)};
}

uint64_t hw_community_start(const hw_society *society, uint64_t community) {
    const hw_society_shape *shape = &society->shape;
    return (uint64_t)((double)shape->core *
                      sqrt(sqrt((double)community / (double)shape->communities)));
}

uint64_t hw_community_size(const hw_society *society, uint64_t community) {
    return hw_community_start(society, community + 1) - hw_community_start(society, community);
}

uint64_t hw_community_of(const hw_society *society, uint64_t member) {
    const hw_society_shape *shape = &society->shape;
    if (member >= shape->core)
        return (member - shape->core) / ISLAND_MEMBERS % shape->communities;
    double share = (double)member / (double)shape->core;
    uint64_t community = (uint64_t)(share * share * share * share * (double)shape->communities);
    /* Rounding can leave the inverse one out. */
    while (hw_community_start(society, community) > member)
        community--;
    while (hw_community_start(society, community + 1) <= member)
        community++;
    return community;
}

hw_neighbours hw_neighbours_of(const hw_society *society, uint64_t member, hw_random *random) {
    const hw_society_shape *shape = &society->shape;
    hw_neighbours list = {.society = society, .member = member};
    if (member >= shape->core) {
        uint64_t islander = member - shape->core;
        if (islander < shape->islanders)
            list.next_door = hw_min(ISLAND_MEMBERS - 1 - islander % ISLAND_MEMBERS,
                                    shape->islanders - 1 - islander);
        return list;
    }
    /* Some members list nobody; the one before lists them, so that they are not isolated. */
    if (member % SILENT_EVERY == SILENT_EVERY - 1)
        return list;
    list.next_door = member % SILENT_EVERY == SILENT_EVERY - 2 && member + 1 < shape->core;

    uint64_t community = hw_community_of(society, member);
    uint64_t size = hw_community_size(society, community);
    uint64_t count = hw_heavy_count(random, shape->spread, hw_min(shape->most, shape->core / 2));
    uint64_t far = (uint64_t)((double)count * FAR_SHARE + hw_random_unit(random));
    uint64_t near = hw_min(count - far, size / 2);
    list.community_start = hw_community_start(society, community);
    list.near = (hw_picks){near, size, NEAR_FOCUS, 0};
    list.far = (hw_picks){count - near, shape->core, FAR_FOCUS, 0};
    return list;
}

bool hw_neighbours_next(hw_neighbours *list, hw_random *random, uint64_t *neighbour) {
    uint64_t rank = 0;
    if (list->next_door > 0)
        *neighbour = list->member + list->next_door--;
    else if (hw_picks_next(&list->near, random, &rank))
        *neighbour = list->community_start + rank;
    else if (hw_picks_next(&list->far, random, &rank))
        *neighbour = hw_shuffled(&list->society->fame, rank);
    else
        return false;
    /* Dropping the pick instead could leave the member isolated. */
    if (*neighbour == list->member)
        *neighbour = (list->member + 1) % list->society->shape.core;
    return true;
}
