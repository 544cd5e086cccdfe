/* Runs, saves and adds up batches. Their bounds depend only on the study and the part, and the
 * sums are exact, so the total has the same bits however the runs were divided. */
#include "study/batches.h"

#include "base/memory.h"
#include "base/random.h"
#include "study/evaluation/evaluation.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

/* Each batch computes the exact values anew, so it must be large enough to outweigh that cost. It
 * also needs enough walkers to keep the engine busy. */
#define BATCH_SAMPLES ((uint64_t)1 << 27)
#define MIN_BATCH_RUNS 128

typedef struct batch {
    size_t trial;
    uint64_t first, count; /* runs, counted from 0 */
    uint64_t end;          /* the run after the part's last */
} batch;

/* How many consecutive runs must stay together, in one part and one batch. */
static uint64_t group_runs(const hw_study *study, size_t trial) {
    uint64_t chains = strtoull(hw_study_setting(study, "chains"), NULL, 10);
    return study->presample && !study->trials[trial].crawls ? hw_evaluation_group_runs(chains) : 1;
}

/* The runs of a trial are cut into as many shares as there are parts, numbered from 0. */
static uint64_t runs_before(const hw_study *study, size_t trial, uint64_t share, uint64_t shares) {
    uint64_t runs = hw_study_runs(study, trial);
    uint64_t group = group_runs(study, trial), groups = (runs - 1) / group + 1;
    return hw_min((uint64_t)((hw_uint128)groups * share / shares) * group, runs);
}

/* Part i runs the share i - 1 + this. A presampled trial may have fewer groups than there are
 * parts, so each trial starts one part further on, which evens the work out. */
static uint64_t share_shift(const hw_study *study, size_t trial, uint64_t parts) {
    return study->presample ? trial % parts : 0;
}

/* An empty batch before the part's first, to be advanced by next_batch. */
static batch batch_cursor(const hw_study *study, hw_part part, size_t trial) {
    uint64_t share = (part.number - 1 + share_shift(study, trial, part.count)) % part.count;
    return (batch){.trial = trial,
                   .first = runs_before(study, trial, share, part.count),
                   .end = runs_before(study, trial, share + 1, part.count)};
}

/* Moves `at` to the following batch. Returns false at the end of the part. */
static bool next_batch(const hw_study *study, batch *at) {
    uint64_t limit = hw_max(BATCH_SAMPLES / hw_study_cost(study, at->trial), MIN_BATCH_RUNS);
    limit = hw_max(limit / group_runs(study, at->trial), 1) * group_runs(study, at->trial);
    at->first += at->count;
    at->count = hw_min(limit, at->end - at->first);
    return at->count > 0;
}

static char *path_of(const hw_study *study, const char *directory, batch at) {
    return hw_format(study->context,
                     "%s/%016" PRIx64 "-trial-%zu-runs-%" PRIu64 "-%" PRIu64 ".sums", directory,
                     study->settings_hash, at.trial + 1, at.first + 1, at.first + at.count);
}

static hw_status load(const hw_study *study, const char *directory, batch at,
                      hw_evaluation **sums) {
    char *path = path_of(study, directory, at);
    hw_status status =
        path ? hw_evaluation_load(study->context, path, sums) : hw_failure(study->context);
    hw_free(study->context, path);
    return status;
}

/* Whether the batch is a crawl's that run_batch has left out. */
static bool is_left_out(const hw_study *study, const char *directory, batch at) {
    char *path = study->trials[at.trial].crawls ? path_of(study, directory, at) : NULL;
    bool left_out = path && access(path, F_OK) != 0 && errno == ENOENT;
    hw_free(study->context, path);
    return left_out;
}

static hw_status save(const hw_study *study, const char *directory, batch at,
                      const hw_evaluation *sums) {
    char *path = path_of(study, directory, at);
    hw_output *output = NULL;
    hw_status status =
        path ? hw_output_open(study->context, path, &output) : hw_failure(study->context);
    if (status == HW_OK)
        status = hw_evaluation_save(sums, output);
    status = hw_output_close(output, status);
    hw_free(study->context, path);
    return status;
}

/* Whether an earlier job left the batch. A damaged one is removed, to be run again. */
static hw_status find_finished(const hw_study *study, const char *directory, batch at,
                               bool *finished) {
    char *path = path_of(study, directory, at);
    hw_status status = hw_check(study->context);
    *finished = path && status == HW_OK && access(path, F_OK) == 0;
    if (*finished) {
        hw_evaluation *sums = NULL;
        status = hw_evaluation_load(study->context, path, &sums);
        hw_evaluation_free(sums);
    }
    if (*finished && status == HW_ERROR_CORRUPT && unlink(path) == 0) {
        hw_begin(study->context);
        status = HW_OK;
        *finished = false;
    }
    hw_free(study->context, path);
    return status;
}

static hw_evaluate_options options_of(const hw_study *study, size_t index) {
    if (!study->experiment)
        return *study->evaluation;
    const hw_trial *trial = &study->trials[index];
    if (trial->crawls)
        return (hw_evaluate_options){.size = sizeof(hw_evaluate_options),
                                     .statistic = HW_CRAWL_STATISTIC,
                                     .methods = &trial->method,
                                     .method_count = 1,
                                     .queries = study->crawl_queries,
                                     .query_count = HW_COUNT(study->crawl_queries),
                                     .runs = hw_study_runs(study, index),
                                     .population = study->population,
                                     .can_map = study->draws_venues};
    return (hw_evaluate_options){.size = sizeof(hw_evaluate_options),
                                 .statistic = study->statistics,
                                 .methods = &trial->method,
                                 .method_count = 1,
                                 .budgets = &trial->budget,
                                 .budget_count = 1,
                                 .alphas = trial->alpha > 0 ? &trial->alpha : NULL,
                                 .alpha_count = trial->alpha > 0,
                                 .beta = trial->beta > 0 ? &trial->beta : NULL,
                                 .jump_rate = trial->jump_rate,
                                 .runs = study->runs,
                                 .venue_limit = trial->venue_limit,
                                 .population = study->population,
                                 .budget_in_draws = study->draws_venues,
                                 .presample = study->presample};
}

/* Turns the progress of runs, which starts again with each method, into that of the part. */
typedef struct part_progress {
    const hw_study *study;
    hw_progress_callback callback;
    void *user;
    double total, before, batch; /* samples: in all, in earlier batches, and in this one */
    double taken;                /* of this batch's, so far */
    uint64_t last;               /* the latest count of moves or questions */
} part_progress;

static bool report_progress(void *user, const char *stage, uint64_t done, uint64_t total,
                            const char *unit) {
    (void)stage;
    (void)unit;
    part_progress *progress = user;
    const hw_study *study = progress->study;
    hw_work work = study->context->reported_work;
    if (work != HW_WORK_OTHER && total > 0) {
        /* The engine's total is one method's moves, and each has an equal share of the samples. */
        double methods = study->evaluation ? (double)hw_max(study->evaluation->method_count, 1) : 1;
        progress->taken += (double)(done >= progress->last ? done - progress->last : done) *
                           (work == HW_WORK_MOVES ? progress->batch / methods / (double)total
                                                  : HW_SAMPLES_PER_QUESTION);
        progress->last = done;
    }
    double reached = progress->before + fmin(progress->taken, progress->batch);
    return progress->callback(progress->user, "sampling", (uint64_t)reached,
                              (uint64_t)progress->total, study->draws_venues ? "draws" : "samples");
}

static hw_status run_batch(const hw_study *study, hw_dataset *dataset, const char *directory,
                           batch at) {
    hw_evaluate_options options = options_of(study, at.trial);
    hw_evaluation *sums = NULL;
    hw_status status = hw_evaluation_run(dataset, &options, at.first, at.count, &sums);
    if (status == HW_OK)
        status = save(study, directory, at, sums);
    hw_evaluation_free(sums);
    /* A crawl holds every id that it meets. The experiment needs far less, and goes on without it.
     */
    if (status != HW_ERROR_MEMORY || !study->trials[at.trial].crawls ||
        hw_memory_left(study->context) >= hw_rehearsal_memory_bound(dataset))
        return status;
    hw_begin(study->context);
    return hw_check(study->context);
}

static hw_status run_part(const hw_study *study, hw_dataset *dataset, hw_part part,
                          const char *directory, part_progress *progress, uint64_t *resumed) {
    for (size_t trial = 0; trial < study->trial_count; trial++) {
        for (batch at = batch_cursor(study, part, trial); next_batch(study, &at);) {
            bool finished = false;
            HW_TRY(find_finished(study, directory, at, &finished));
            progress->batch = (double)at.count * (double)hw_study_cost(study, trial);
            if (finished) {
                ++*resumed;
                /* Taken off the total, so that the rate and the time left are true. */
                progress->total -= progress->batch;
                continue;
            }
            HW_TRY(run_batch(study, dataset, directory, at));
            progress->before += progress->batch;
            progress->taken = 0;
            progress->last = 0;
        }
    }
    return HW_OK;
}

hw_status hw_batches_run(const hw_study *study, hw_dataset *dataset, hw_part part,
                         const char *directory, uint64_t *resumed) {
    hw_context *context = study->context;
    part_progress progress = {
        .study = study, .callback = context->progress, .user = context->progress_user};
    for (size_t trial = 0; trial < study->trial_count; trial++) {
        batch at = batch_cursor(study, part, trial);
        progress.total += (double)(at.end - at.first) * (double)hw_study_cost(study, trial);
    }
    if (progress.total > 0x1p63)
        return hw_fail(context, HW_ERROR_USAGE, "the runs and budgets ask for over 2^63 samples");
    if (progress.callback)
        hw_context_set_progress(context, report_progress, &progress);
    hw_status status = run_part(study, dataset, part, directory, &progress, resumed);
    hw_context_set_progress(context, progress.callback, progress.user);
    return status;
}

hw_status hw_batches_copy(const hw_study *study, hw_part part, const char *from, const char *to) {
    for (size_t trial = 0; trial < study->trial_count; trial++) {
        for (batch at = batch_cursor(study, part, trial); next_batch(study, &at);) {
            if (is_left_out(study, from, at))
                continue;
            hw_evaluation *sums = NULL;
            hw_status status = load(study, from, at, &sums);
            if (status == HW_OK)
                status = save(study, to, at, sums);
            hw_evaluation_free(sums);
            HW_TRY(status);
        }
    }
    return HW_OK;
}

static hw_status add_part(const hw_study *study, const char *directory, batch at,
                          hw_evaluation **total) {
    while (next_batch(study, &at)) {
        hw_evaluation *sums = NULL;
        hw_status status = load(study, directory, at, *total ? &sums : total);
        if (status == HW_OK && sums)
            status = hw_evaluation_add(*total, sums);
        hw_evaluation_free(sums);
        HW_TRY(status);
    }
    return HW_OK;
}

bool hw_batches_left_out(const hw_study *study, hw_part_directories parts, size_t trial) {
    bool left_out = false;
    for (uint64_t part = 1; part <= parts.count; part++) {
        for (batch at = batch_cursor(study, (hw_part){part, parts.count}, trial);
             next_batch(study, &at);)
            left_out |= is_left_out(study, parts.paths[parts.shared ? 0 : part - 1], at);
    }
    return left_out;
}

hw_status hw_batches_total(const hw_study *study, hw_part_directories parts, size_t trial,
                           hw_result **result) {
    hw_evaluation *total = NULL;
    hw_status status = HW_OK;
    uint64_t shift = share_shift(study, trial, parts.count);
    for (uint64_t share = 0; share < parts.count && status == HW_OK; share++) {
        uint64_t part = (share + parts.count - shift) % parts.count + 1;
        batch at = batch_cursor(study, (hw_part){part, parts.count}, trial);
        status = add_part(study, parts.paths[parts.shared ? 0 : part - 1], at, &total);
    }
    if (status == HW_OK)
        status = hw_evaluation_result(total, result);
    hw_evaluation_free(total);
    return status;
}
