/* An evaluation's sums: allocating them, adding two ranges of runs, and making the result. */
#include "study/evaluation/sums.h"

#include "base/memory.h"
#include "stats/stat_result.h"

#include <inttypes.h>
#include <string.h>

hw_status hw_evaluation_new(hw_context *context, hw_evaluation **evaluation) {
    if (!(*evaluation = hw_alloc(context, 1, sizeof **evaluation)))
        return HW_ERROR_MEMORY;
    (*evaluation)->context = context;
    return HW_OK;
}

void hw_evaluation_free(hw_evaluation *evaluation) {
    if (!evaluation)
        return;
    hw_context *context = evaluation->context;
    hw_free(context, evaluation->settings);
    hw_free(context, evaluation->keys);
    hw_free(context, evaluation->text);
    hw_free(context, evaluation->costs);
    hw_free(context, evaluation->cells);
    hw_free(context, evaluation);
}

hw_status hw_evaluation_add_text(hw_evaluation *evaluation, const char *text, uint64_t *offset) {
    size_t size = strlen(text) + 1;
    uint64_t used = evaluation->header.spec.text_size;
    HW_TRY(hw_grow(evaluation->context, &evaluation->text, &evaluation->text_room, used + size, 1));
    memcpy(evaluation->text + used, text, size);
    evaluation->header.spec.text_size += size;
    *offset = used;
    return HW_OK;
}

hw_status hw_evaluation_alloc_sums(hw_evaluation *evaluation) {
    const hw_evaluation_spec *spec = &evaluation->header.spec;
    hw_context *context = evaluation->context;
    evaluation->costs = hw_alloc(context, spec->settings, sizeof(hw_evaluation_cost));
    evaluation->cells = hw_alloc(context, spec->settings * spec->keys, sizeof(hw_evaluation_cell));
    return evaluation->costs && evaluation->cells ? HW_OK : HW_ERROR_MEMORY;
}

/* Compares bits, so that a NaN equals itself. */
static bool differ(const void *one, const void *other, size_t size) {
    return memcmp(one, other, size) != 0;
}

/* Returns words for what the two do not have in common, or NULL if they are parts of one
 * evaluation. */
static const char *difference(const hw_evaluation *sum, const hw_evaluation *next) {
    const hw_evaluation_spec *ours = &sum->header.spec, *theirs = &next->header.spec;
    if (strcmp(ours->fingerprint, theirs->fingerprint) != 0)
        return "dataset";
    if (ours->seed != theirs->seed)
        return "setting (its seed differs)";
    if (ours->runs != theirs->runs)
        return "setting (its number of runs differs)";
    if (strcmp(sum->text + ours->statistic, next->text + theirs->statistic) != 0)
        return "setting (its statistic differs)";
    if (differ(ours, theirs, sizeof *ours) || differ(sum->text, next->text, ours->text_size) ||
        differ(sum->settings, next->settings, ours->settings * sizeof *sum->settings) ||
        differ(sum->keys, next->keys, ours->keys * sizeof *sum->keys))
        return "setting (its methods, budgets or other parameters differ)";
    return NULL;
}

static hw_status refuse_missing(const hw_evaluation *evaluation, uint64_t first, uint64_t end) {
    return hw_fail(evaluation->context, HW_ERROR_INPUT,
                   "runs %" PRIu64 " to %" PRIu64 " of %" PRIu64
                   " are missing; every part of the evaluation is needed",
                   first + 1, end, evaluation->header.spec.runs);
}

hw_status hw_evaluation_add(hw_evaluation *sum, const hw_evaluation *next) {
    const hw_evaluation_spec *spec = &sum->header.spec;
    const char *other = difference(sum, next);
    uint64_t end = sum->header.first + sum->header.count;
    if (other)
        return hw_fail(sum->context, HW_ERROR_INPUT, "a part comes from another %s", other);
    if (next->header.first > end)
        return refuse_missing(sum, end, next->header.first);
    if (next->header.first < end)
        return hw_fail(sum->context, HW_ERROR_INPUT,
                       "a part is repeated or out of order: it starts at run %" PRIu64
                       ", where run %" PRIu64 " comes next",
                       next->header.first + 1, end + 1);
    for (uint64_t i = 0; i < spec->settings; i++) {
        hw_cost_add(&sum->costs[i].cost, &next->costs[i].cost);
        /* A part without runs has 0 here; the others agree. */
        sum->costs[i].redraws = fmax(sum->costs[i].redraws, next->costs[i].redraws);
    }
    for (uint64_t i = 0; i < spec->settings * spec->keys; i++)
        hw_evaluation_cell_add(&sum->cells[i], &next->cells[i]);
    sum->header.count += next->header.count;
    sum->timing.seconds += next->timing.seconds;
    sum->timing.visits += next->timing.visits;
    return HW_OK;
}

hw_key hw_evaluation_key_at(const hw_evaluation *evaluation, size_t index) {
    const hw_evaluation_key *key = &evaluation->keys[index];
    const char *statistic = evaluation->text + key->statistic;
    return (hw_key){.degree = key->degree,
                    .text = key->text < HW_LEVEL_TEXT ? evaluation->text + key->text : NULL,
                    .level = key->text == HW_LEVEL_TEXT ? (double)key->degree / 100 : 0,
                    .group = evaluation->header.spec.flags & HW_KEYS_IN_GROUPS
                                 ? statistic + strlen(statistic) + 1
                                 : NULL};
}

static bool has_intervals(const hw_evaluation_spec *spec) {
    return spec->chains > 1 || spec->flags & HW_BUDGET_IN_QUESTIONS;
}

static void add_row(hw_result *result, const hw_evaluation *evaluation, uint64_t setting_index,
                    uint64_t key_index) {
    const hw_evaluation_spec *spec = &evaluation->header.spec;
    const hw_evaluation_setting *setting = &evaluation->settings[setting_index];
    const hw_evaluation_cost *spent = &evaluation->costs[setting_index];
    const hw_evaluation_key *key = &evaluation->keys[key_index];
    const hw_evaluation_cell *cell = &evaluation->cells[setting_index * spec->keys + key_index];
    double runs = (double)spec->runs, truth = key->truths[setting->linked];
    double squares = (double)cell->overflows * 0x1p128 + (double)cell->squared_errors;
    if (isnan(truth))
        return;
    if (spec->statistic_count > 1)
        hw_result_add_text(result, evaluation->text + key->statistic);
    hw_result_add_text(result, evaluation->text + setting->method);
    hw_result_add_count(result, setting->budget);
    hw_result_add_real(result, setting->alpha);
    hw_result_add_real(result, setting->beta);
    hw_result_add_key(result, hw_evaluation_key_at(evaluation, key_index));
    hw_result_add_real(result, truth);
    hw_result_add_real(result, (double)cell->estimates / runs * key->unit);
    hw_result_add_real(result, truth == 0 ? NAN : sqrt(squares / runs) * key->unit / fabs(truth));
    hw_result_add_real(result, hw_cost_queries(&spent->cost, spent->redraws) / runs);
    hw_result_add_real(result, cell->first_run);
    bool of_pairs = spec->flags & HW_BUDGET_IN_PAIRS && setting_index + 1 == spec->settings;
    if (has_intervals(spec) || spec->flags & HW_BUDGET_IN_PAIRS)
        hw_result_add_real(result,
                           has_intervals(spec) || of_pairs ? (double)cell->covered / runs : NAN);
}

static void add_facts(hw_result *result, const hw_evaluation *evaluation) {
    const hw_evaluation_spec *spec = &evaluation->header.spec;
    hw_result_set_text(result, "stat", evaluation->text + spec->statistic);
    hw_result_set_count(result, "runs", spec->runs);
    hw_result_set_count(result, "chains", spec->chains);
    hw_result_set_count(result, "seed", spec->seed);
    hw_result_set_text(result, "fingerprint", spec->fingerprint);
    if (evaluation->timed) {
        hw_result_set_real(result, "seconds", evaluation->timing.seconds);
        hw_result_set_count(result, "visits", evaluation->timing.visits);
        hw_result_set_text(result, "strategy", evaluation->timing.strategy);
    }
    for (uint64_t at = spec->warnings; at < spec->text_size;
         at += strlen(evaluation->text + at) + 1)
        hw_result_warn(result, "%s", evaluation->text + at);
}

#define SETTING_COLUMNS "stat", "method", "budget", "alpha", "beta"
#define KEY_COLUMNS "key", "truth", "mean", "nrmse", "queries", "first_run"

hw_status hw_evaluation_result(const hw_evaluation *evaluation, hw_result **result) {
    /* By whether there are groups, and then by whether there are intervals. */
    static const char *const columns[2][2][HW_EVALUATION_COLUMNS + 1] = {
        {{SETTING_COLUMNS, KEY_COLUMNS}, {SETTING_COLUMNS, KEY_COLUMNS, "coverage"}},
        {{SETTING_COLUMNS, "group", KEY_COLUMNS},
         {SETTING_COLUMNS, "group", KEY_COLUMNS, "coverage"}}};
    const hw_evaluation_header *header = &evaluation->header;
    const hw_evaluation_spec *spec = &header->spec;
    hw_context *context = evaluation->context;
    if (header->count < spec->runs)
        return hw_result_finish(context, NULL,
                                header->first > 0
                                    ? refuse_missing(evaluation, 0, header->first)
                                    : refuse_missing(evaluation, header->count, spec->runs),
                                result);
    bool grouped = spec->flags & HW_KEYS_IN_GROUPS,
         covered = has_intervals(spec) || spec->flags & HW_BUDGET_IN_PAIRS;
    hw_result *table =
        hw_result_new(context, columns[grouped][covered] + (spec->statistic_count <= 1));
    add_facts(table, evaluation);
    for (uint64_t setting = 0; setting < spec->settings; setting++) {
        for (uint64_t key = 0; key < spec->keys; key++)
            add_row(table, evaluation, setting, key);
    }
    return hw_result_finish(context, table, HW_OK, result);
}
