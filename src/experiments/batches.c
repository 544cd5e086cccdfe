/* Runs, keeps and adds up batches. Their bounds depend only on the study and the share, and the
 * sums are exact, so the total has the same bits however the runs were divided. */
#include "experiments/batches.h"

#include "base/memory.h"
#include "base/random.h"
#include "stats/evaluation.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

/* A batch repays working out the truth again, and has enough walkers to keep the engine busy. */
#define BATCH_SAMPLES ((uint64_t)1 << 27)
#define LEAST_BATCH_RUNS 128

typedef struct batch {
    size_t trial;
    uint64_t first, count;
    uint64_t end; /* of the share */
} batch;

static uint64_t runs_before(const hw_study *study, uint64_t part, uint64_t parts) {
    return (uint64_t)((hw_uint128)study->runs * (part - 1) / parts);
}

static batch before_batches(const hw_study *study, hw_share share, size_t trial) {
    return (batch){.trial = trial,
                   .first = runs_before(study, share.part, share.parts),
                   .end = runs_before(study, share.part + 1, share.parts)};
}

static bool next_batch(const hw_study *study, batch *at) {
    uint64_t most = hw_max(BATCH_SAMPLES / hw_study_cost(study, at->trial), LEAST_BATCH_RUNS);
    at->first += at->count;
    at->count = hw_min(most, at->end - at->first);
    return at->count > 0;
}

static char *path_of(const hw_study *study, const char *directory, batch at) {
    return hw_format(study->context,
                     "%s/%016" PRIx64 "-trial-%zu-runs-%" PRIu64 "-%" PRIu64 ".sums", directory,
                     study->identity, at.trial + 1, at.first + 1, at.first + at.count);
}

static hw_status load(const hw_study *study, const char *directory, batch at,
                      hw_evaluation **sums) {
    char *path = path_of(study, directory, at);
    hw_status status =
        path ? hw_evaluation_load(study->context, path, sums) : hw_failure(study->context);
    hw_free(study->context, path);
    return status;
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
static hw_status find_kept(const hw_study *study, const char *directory, batch at, bool *kept) {
    char *path = path_of(study, directory, at);
    hw_status status = hw_check(study->context);
    *kept = path && status == HW_OK && access(path, F_OK) == 0;
    if (*kept) {
        hw_evaluation *sums = NULL;
        status = hw_evaluation_load(study->context, path, &sums);
        hw_evaluation_free(sums);
    }
    if (*kept && status == HW_ERROR_CORRUPT && unlink(path) == 0) {
        hw_begin(study->context);
        status = HW_OK;
        *kept = false;
    }
    hw_free(study->context, path);
    return status;
}

static hw_evaluate_options options_of(const hw_study *study, size_t index) {
    if (!study->recipe)
        return *study->evaluation;
    const hw_trial *trial = &study->trials[index];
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
                                 .population =
                                     study->on_map ? HW_POPULATION_LINKED : HW_POPULATION_ALL,
                                 .budget_in_draws = study->on_map};
}

/* Turns the engine's progress, which starts again with each setting, into that of the share. */
typedef struct meter {
    hw_progress_callback callback;
    void *user;
    const char *unit;
    double total, before, batch; /* samples: in all, in earlier batches, and in this one */
    double walked;               /* the steps reported in this batch: about one for each sample */
    uint64_t last;
} meter;

static bool relay(void *user, const char *stage, uint64_t done, uint64_t total, const char *unit) {
    (void)stage;
    (void)total;
    meter *whole = user;
    if (strcmp(unit, "steps") == 0) {
        whole->walked += (double)(done >= whole->last ? done - whole->last : done);
        whole->last = done;
    }
    double reached = whole->before + fmin(whole->walked, whole->batch);
    return whole->callback(whole->user, "sampling", (uint64_t)reached, (uint64_t)whole->total,
                           whole->unit);
}

static hw_status run_batch(const hw_study *study, hw_dataset *dataset, const char *directory,
                           batch at) {
    hw_evaluate_options options = options_of(study, at.trial);
    hw_evaluation *sums = NULL;
    hw_status status = hw_evaluation_run(dataset, &options, at.first, at.count, &sums);
    if (status == HW_OK)
        status = save(study, directory, at, sums);
    hw_evaluation_free(sums);
    return status;
}

static hw_status run_share(const hw_study *study, hw_dataset *dataset, hw_share share,
                           const char *directory, meter *whole, uint64_t *resumed) {
    for (size_t trial = 0; trial < study->trial_count; trial++) {
        for (batch at = before_batches(study, share, trial); next_batch(study, &at);) {
            bool kept = false;
            HW_TRY(find_kept(study, directory, at, &kept));
            whole->batch = (double)at.count * (double)hw_study_cost(study, trial);
            if (kept) {
                ++*resumed;
                whole->total -= whole->batch; /* so that the rate and the time left are true */
                continue;
            }
            HW_TRY(run_batch(study, dataset, directory, at));
            whole->before += whole->batch;
            whole->walked = 0;
            whole->last = 0;
        }
    }
    return HW_OK;
}

hw_status hw_batches_run(const hw_study *study, hw_dataset *dataset, hw_share share,
                         const char *directory, uint64_t *resumed) {
    hw_context *context = study->context;
    meter whole = {.callback = context->progress,
                   .user = context->progress_user,
                   .unit = study->on_map ? "draws" : "samples"};
    for (size_t trial = 0; trial < study->trial_count; trial++) {
        batch at = before_batches(study, share, trial);
        whole.total += (double)(at.end - at.first) * (double)hw_study_cost(study, trial);
    }
    if (whole.total > 0x1p63)
        return hw_fail(context, HW_ERROR_USAGE, "the runs and budgets ask for over 2^63 samples");
    if (whole.callback)
        hw_context_set_progress(context, relay, &whole);
    hw_status status = run_share(study, dataset, share, directory, &whole, resumed);
    hw_context_set_progress(context, whole.callback, whole.user);
    return status;
}

hw_status hw_batches_copy(const hw_study *study, hw_share share, const char *from, const char *to) {
    for (size_t trial = 0; trial < study->trial_count; trial++) {
        for (batch at = before_batches(study, share, trial); next_batch(study, &at);) {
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

static hw_status add_share(const hw_study *study, const char *directory, batch at,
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

hw_status hw_batches_total(const hw_study *study, hw_shelves shelves, size_t trial,
                           hw_result **result) {
    hw_evaluation *total = NULL;
    hw_status status = HW_OK;
    for (uint64_t part = 1; part <= shelves.parts && status == HW_OK; part++) {
        batch at = before_batches(study, (hw_share){part, shelves.parts}, trial);
        status = add_share(study, shelves.directories[shelves.together ? 0 : part - 1], at, &total);
    }
    if (status == HW_OK)
        status = hw_evaluation_result(total, result);
    hw_evaluation_free(total);
    return status;
}
