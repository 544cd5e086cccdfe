/* Compares a batch of runs with the true values, on several threads, and adds the errors to an
 * evaluation. */
#ifndef HW_STUDY_EVALUATION_SCORER_H
#define HW_STUDY_EVALUATION_SCORER_H

#include "stats/runner.h"
#include "stats/stat_result.h"
#include "study/evaluation/sums.h"

/* Truncates to whole units. The limit matters only if the caller's f(u) gives the samples other
 * values than it gave the exact scan, or if a total is estimated thousands of times too high. */
static inline int64_t hw_fixed_point(double units) {
    const double limit = 2 * HW_FIXED_POINT;
    units = units < limit ? units : limit;
    return (int64_t)(units > -limit ? units : -limit);
}

/* Adds one run's estimate to a key's cell, unless the truth is NaN. `scale` is 1 over the key's
 * unit, and `covered` whether the run's interval held the truth. */
static inline void hw_score_estimate(hw_evaluation_cell *cell, double estimate, double truth,
                                     double scale, bool covered) {
    if (isnan(truth))
        return;
    int64_t value = hw_fixed_point(estimate * scale), error = value - hw_fixed_point(truth * scale);
    hw_uint128 square = (hw_uint128)((hw_int128)error * error);
    cell->estimates += value;
    cell->squared_errors += square;
    cell->overflows += cell->squared_errors < square;
    cell->covered += covered;
}

/* Adds a run's estimate, with its interval, to the cell of a setting and a key. One that is NaN
 * counts as 0. */
void hw_score_run(hw_evaluation *evaluation, size_t setting, size_t key, uint64_t run,
                  hw_key_estimate estimate);

/* Runs the evaluation's range of runs for the distances, whose setting has that index. */
hw_status hw_score_pairs(hw_evaluation *evaluation, const hw_statistics *statistics,
                         size_t setting);

typedef struct hw_scorer hw_scorer;

/* Makes a scorer for an evaluation that has been through hw_truth_find with these statistics. Free
 * it after a failure too. */
hw_status hw_scorer_new(hw_evaluation *evaluation, const hw_statistics *statistics,
                        hw_scorer **scorer);
void hw_scorer_free(hw_scorer *scorer);

/* Adds the `count` runs that the runner holds, numbered from `first`, to the cells of the setting
 * with that index. */
hw_status hw_scorer_add(hw_scorer *scorer, const hw_runner *runner, uint64_t setting,
                        uint64_t first, uint64_t count);

#endif
