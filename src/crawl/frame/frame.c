/* The frame walk from start to end. A warm-up (warm_up.c) spends a tenth of the questions,
 * and six equal rounds the rest. Each round fixes the classes of the nodes (classes.c), makes
 * tours (round.c), joins the estimate (estimator.c) and sets the parameters of the next
 * (tuning.c). If its tours stop finding new nodes, a search (search.c) gets the rest of
 * its questions.
 *
 * To stop at a given width of interval, those stages share a smaller number of questions, and then
 * each further round adds a fifth to what was spent. A crawl that is continued first ends as it
 * did, and then makes rounds of about that size too. With a budget of requests, those are counted
 * in place of questions. */
#include "crawl/frame/frame.h"

#include "crawl/frame/estimator.h"
#include "crawl/frame/stages.h"

#include <math.h>

#define WARM_UP_DIVISOR 10
#define ROUNDS 6
#define FURTHER_ROUND_DIVISOR 5
#define LEAST_ROUND 3 /* questions; a smaller round is left to the next */
#define LEAST_BEFORE_STOPPING                                                                      \
    400 /* questions; the intervals of fewer are too unsteady to stop on */

struct walk {
    hw_frame_classes classes;
    hw_frame_draws draws;
    hw_random random;
    hw_frame_tuning tuning;
    hw_frame_estimator estimator;
    hw_frame_search search;
    double emphasis; /* what a question of this round counts, against one of the first six */
    uint64_t first_budget;
    hw_crawl_sums *sums;
    hw_frame_summary *summary;
};

static hw_status search(struct walk *walk, uint64_t until) {
    return hw_frame_search_run(&walk->search, &walk->classes, &walk->draws, &walk->random, until,
                               &walk->summary->exact);
}

/* A round counts by its planned questions, since the number that it really asked depends on where
 * its last tour went. One that ended early counts by the real number, and one whose tour was given
 * up, which has missed an unknown number of visits, as good as not at all. */
static hw_status add_round(struct walk *walk, const hw_frame_round *round, uint64_t questions) {
    double weight = round->trapped ? 1 : walk->emphasis * (double)hw_max(1, questions), mean_degree;
    HW_TRY(hw_frame_estimator_add(&walk->estimator, &walk->classes, round, weight, &mean_degree));
    hw_frame_tune(&walk->tuning, &walk->classes, round, mean_degree);
    walk->summary->rounds++;
    walk->summary->tours += round->trapped ? 0 : round->tours;
    walk->summary->visits += round->visit_count;
    return HW_OK;
}

/* Spends questions on one round until there are `until` in all. The classes are updated before and
 * after it. */
static hw_status run_round(struct walk *walk, uint64_t until) {
    const hw_known_counts *counts = walk->classes.counts;
    uint64_t before = counts->spent;
    if (walk->summary->exact || until < before + LEAST_ROUND)
        return HW_OK;
    hw_frame_round round;
    hw_status status = hw_frame_round_run(&round, &walk->classes, &walk->draws, walk->tuning.next,
                                          &walk->random, until);
    if (status == HW_OK && round.tours > 0)
        status = add_round(walk, &round, hw_min(until, counts->spent) - before);
    hw_frame_round_close(&round, walk->classes.context);
    return status == HW_OK ? search(walk, until) : status;
}

/* The questions of the warm-up and the six rounds. An interval of +-x takes 4 / x^2 independent
 * samples of a quantity whose standard deviation equals its mean, and this is a quarter of that. It
 * does not grow with the budget, so a crawl that is given more asks the same questions first. */
static uint64_t first_questions(uint64_t budget, double within) {
    if (within == 0)
        return budget;
    return (uint64_t)fmin((double)budget, fmax(LEAST_BEFORE_STOPPING, 1 / (within * within)));
}

static hw_status run_first_rounds(struct walk *walk, uint64_t questions) {
    HW_TRY(hw_frame_warm_up(&walk->classes, &walk->draws, &walk->random,
                            (questions + WARM_UP_DIVISOR - 1) / WARM_UP_DIVISOR));
    HW_TRY(search(walk, 0)); /* asks nothing, but notices if the warm-up left nothing to ask */
    walk->tuning = hw_frame_tuning_begin(&walk->classes);
    uint64_t warm = hw_min(walk->classes.counts->spent, questions);
    for (uint64_t round = 1; round <= ROUNDS; round++)
        HW_TRY(run_round(walk, warm + (questions - warm) * round / ROUNDS));
    return HW_OK;
}

/* The first rounds had a small frame, and so a far larger variance for each question. So that they
 * do not keep the interval wide, a question counts in proportion to what was spent before it. */
static hw_status run_further_rounds(struct walk *walk, double within) {
    const hw_known_counts *counts = walk->classes.counts;
    while (!walk->summary->exact) {
        HW_TRY(hw_frame_estimator_write(&walk->estimator, &walk->classes, walk->sums));
        walk->summary->narrow = walk->summary->tours >= HW_FRAME_FEW_TOURS &&
                                counts->questions >= hw_min(LEAST_BEFORE_STOPPING, counts->spent) &&
                                hw_crawl_sums_narrow(walk->sums, within);
        if (walk->summary->narrow || counts->spent + LEAST_ROUND > counts->budget)
            break;
        uint64_t more = hw_max(LEAST_ROUND, counts->spent / FURTHER_ROUND_DIVISOR);
        walk->emphasis *= 1 + 1.0 / FURTHER_ROUND_DIVISOR;
        HW_TRY(run_round(walk, hw_min(counts->spent + more, counts->budget)));
    }
    return HW_OK;
}

/* The rounds are equal, so that none is too small for its own ratio. They count as those above do.
 */
static hw_status run_more_rounds(struct walk *walk) {
    const hw_known_counts *counts = walk->classes.counts;
    uint64_t before = hw_min(counts->spent, counts->budget), more = counts->budget - before;
    uint64_t rounds = hw_min(ROUNDS, 1 + FURTHER_ROUND_DIVISOR * more / (before + 1));
    for (uint64_t round = 1; round <= rounds; round++) {
        walk->emphasis = fmax(1, (double)counts->spent / (double)walk->first_budget);
        HW_TRY(run_round(walk, before + more * round / rounds));
    }
    return HW_OK;
}

static hw_status run(struct walk *walk, const hw_crawl_request *request) {
    hw_frame_summary *summary = walk->summary;
    const hw_known_counts *counts = walk->classes.counts;
    double within = request->setting.within;
    HW_TRY(run_first_rounds(walk, first_questions(counts->budget, within)));
    for (size_t continued = 0;; continued++) {
        if (within > 0)
            HW_TRY(run_further_rounds(walk, within));
        else if (continued > 0)
            HW_TRY(run_more_rounds(walk));
        if (summary->narrow && counts->spent + LEAST_ROUND <= counts->budget)
            return HW_OK;
        /* Questions too few for a round go to the search, which may make the answer exact. */
        HW_TRY(search(walk, UINT64_MAX));
        if (summary->exact || continued == request->more_count)
            break;
        hw_known_extend(walk->classes.known, request->more[continued]);
    }
    if (summary->exact || summary->rounds == 0)
        return hw_frame_write_core(&walk->classes, summary->exact, walk->sums);
    return hw_frame_estimator_write(&walk->estimator, &walk->classes, walk->sums);
}

hw_status hw_frame_walk(hw_context *context, hw_known *known, hw_crawl_sums *sums,
                        const hw_crawl_request *request, hw_frame_summary *summary) {
    const hw_setting *setting = &request->setting;
    hw_draw_kind draws = setting->can_map    ? HW_MAP_DRAWS
                         : setting->can_draw ? HW_UNIFORM_DRAWS
                                             : HW_NO_DRAWS;
    struct walk walk = {.draws = {.context = context, .known = known, .kind = draws},
                        .random = hw_random_stream(context->seed, request->run),
                        .emphasis = 1,
                        .first_budget = setting->budget,
                        .sums = sums,
                        .summary = summary};
    /* Most friends of a region's visitors are not among them, so a move to one is mostly wasted. */
    *summary = (hw_frame_summary){.target_edges = !(setting->can_map && setting->linked_only)};
    hw_status status =
        hw_frame_classes_open(&walk.classes, context, known, sums, summary->target_edges);
    if (status == HW_OK)
        status = run(&walk, request);
    summary->questions = hw_known_count(known)->questions;
    summary->halved_map = walk.draws.halved_map;
    hw_frame_estimator_close(&walk.estimator, context);
    hw_frame_classes_close(&walk.classes);
    return status;
}
