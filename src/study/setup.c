/* Makes a study's metadata from a dataset and options, and its trials from the metadata. The trials
 * depend on the metadata alone, so every part and every merge arrives at the same ones. */
#include "study/setup.h"

#include "base/number.h"
#include "output/result.h"
#include "report/metadata.h"
#include "stats/request.h"
#include "study/evaluation/evaluation.h"
#include "study/experiments/experiment.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define EVALUATION "evaluate"
#define PRESAMPLED "pre-drawn"

/* Every value of a setting is text or a list of texts, which keeps 64-bit counts whole. */
static void set_text(hw_study *study, const char *name, const char *text) {
    (void)hw_metadata_set(study->context, json_object_get(study->metadata, "setting"), name,
                          hw_json_text(text ? text : ""));
}

static void set_count(hw_study *study, const char *name, uint64_t count) {
    char text[24];
    (void)snprintf(text, sizeof text, "%" PRIu64, count);
    set_text(study, name, text);
}

static void append_text(hw_study *study, const char *name, const char *text) {
    json_t *setting = json_object_get(study->metadata, "setting");
    if (!json_object_get(setting, name))
        (void)hw_metadata_set(study->context, setting, name, json_array());
    if (json_array_append_new(json_object_get(setting, name), hw_json_text(text)) != 0)
        (void)hw_fail(study->context, HW_ERROR_MEMORY, "out of memory for a study's setting");
}

static void set_number(hw_study *study, const char *path, double value) {
    if (isfinite(value))
        (void)hw_metadata_set(study->context, json_object_get(study->metadata, "facts"), path,
                              json_real(value));
}

/* Makes the metadata that every study has. */
static hw_status start(hw_study *study, const hw_dataset *dataset, const char *experiment,
                       uint64_t runs, bool presample) {
    study->metadata = hw_metadata_new(dataset);
    HW_TRY(hw_check(study->context));
    HW_TRY(hw_metadata_set(study->context, study->metadata, "setting", json_object()));
    HW_TRY(hw_metadata_set(study->context, study->metadata, "facts", json_object()));
    set_text(study, "experiment", experiment);
    set_text(study, "dataset", dataset->fingerprint);
    set_text(study, "release", hw_version());
    set_count(study, "seed", study->context->seed);
    set_count(study, "runs", hw_evaluation_runs(runs));
    set_text(study, "steps", presample ? PRESAMPLED : "");
    const hw_layer_shape *target = &dataset->shape.layers[HW_LAYER_TARGET];
    set_number(study, "target.nodes", (double)target->nodes);
    set_number(study, "target.edges", (double)target->edges);
    set_number(study, "links.target_nodes", (double)target->linked);
    return hw_check(study->context);
}

static bool is_count(double value) {
    return value >= 1 && value < 0x1p63;
}

/* Fills in the study's other fields, and its trials, from the metadata. */
static hw_status read_metadata(hw_study *study) {
    const char *name = hw_study_setting(study, "experiment");
    study->dataset = json_string_value(json_object_get(study->metadata, "dataset"));
    study->generated = json_is_true(json_object_get(study->metadata, "generated"));
    study->runs = strtoull(hw_study_setting(study, "runs"), NULL, 10);
    study->presample = strcmp(hw_study_setting(study, "steps"), PRESAMPLED) == 0;
    study->requested_budget = strtoull(hw_study_setting(study, "budget"), NULL, 10);
    if (!study->dataset || study->runs == 0)
        return hw_fail(study->context, HW_ERROR_INPUT,
                       "a report of one estimate has no runs to merge");
    HW_TRY(hw_metadata_hash(study->context, json_object_get(study->metadata, "setting"),
                            &study->settings_hash));
    if (strcmp(name, EVALUATION) == 0) {
        study->trial_count = 1;
        return HW_OK;
    }
    HW_TRY(hw_experiment_find(study->context, name, &study->experiment));
    if (!(hw_study_number(study, "links.edges") > 0) ||
        !(hw_study_number(study, "target.edges") > 0))
        return hw_fail(study->context, HW_ERROR_UNSUPPORTED,
                       "the %s experiment needs a target graph with edges, and links to a second "
                       "layer; %s has no %s. See `hopwalk convert --help`",
                       name, study->dataset,
                       hw_study_number(study, "target.edges") > 0 ? "links" : "edges");
    if (!is_count(hw_study_number(study, "target.nodes")) ||
        !is_count(hw_study_number(study, "aux.nodes")))
        return hw_fail(study->context, HW_ERROR_CORRUPT, "the record of %s lacks its counts",
                       study->dataset);
    study->population =
        hw_study_setting(study, "population")[0] ? HW_POPULATION_LINKED : HW_POPULATION_ALL;
    study->experiment->add_trials(study);
    hw_add_crawl_trials(study);
    return hw_check(study->context);
}

static double samples_in_a_run(const hw_evaluate_options *options, double nodes) {
    double samples = options->budget_count || options->query_count
                         ? 0
                         : (double)hw_default_budget((uint64_t)nodes);
    for (size_t i = 0; i < options->query_count; i++)
        samples += (double)options->queries[i] * HW_SAMPLES_PER_QUESTION;
    for (size_t i = 0; i < options->budget_count; i++) {
        double percent = options->budget_percents ? options->budget_percents[i] : 0;
        samples += options->budgets && options->budgets[i] ? (double)options->budgets[i]
                                                           : nodes * percent / 100;
    }
    return samples * (double)hw_max(options->method_count, 1) *
           (double)hw_max(options->alpha_count, 1);
}

/* Only what is in use is recorded, so the settings of other evaluations are as they always were. */
static void set_crawl_settings(hw_study *study, const hw_evaluate_options *options) {
    for (size_t i = 0; i < options->query_count; i++)
        append_text(study, "queries", hw_real((double)options->queries[i], 17).text);
    for (size_t i = 0; i < options->start_count; i++)
        append_text(study, "starts", options->starts[i] ? options->starts[i] : "");
    if (options->within != 0)
        set_text(study, "within", hw_real(options->within, 0).text);
    if (options->can_draw)
        append_text(study, "frame may ask for", "draws");
    if (options->can_map)
        append_text(study, "frame may ask for", "maps");
    if (options->query_count == 0)
        return;
    set_text(study, "budget unit", "questions");
    set_count(study, "chains", options->chains);
}

hw_status hw_study_of_evaluation(hw_study *study, hw_dataset *dataset,
                                 const hw_evaluate_options *options) {
    HW_TRY(hw_evaluation_check(study->context, options));
    HW_TRY(start(study, dataset, EVALUATION, options->runs, options->presample));
    study->evaluation = options;
    set_text(study, "statistic", options->statistic);
    for (size_t i = 0; i < options->method_count; i++)
        append_text(study, "methods", options->methods[i] ? options->methods[i] : "");
    for (size_t i = 0; i < options->budget_count; i++) {
        uint64_t budget = options->budgets ? options->budgets[i] : 0;
        char text[40];
        if (budget == 0 && options->budget_percents)
            (void)snprintf(text, sizeof text, "%s%%", hw_real(options->budget_percents[i], 0).text);
        else
            (void)snprintf(text, sizeof text, "%" PRIu64, budget);
        append_text(study, "budgets", text);
    }
    for (size_t i = 0; i < options->alpha_count; i++)
        append_text(study, "alphas", hw_real(options->alphas[i], 0).text);
    set_text(study, "beta", options->beta ? hw_real(*options->beta, 0).text : "");
    set_text(study, "jump rate", hw_real(options->jump_rate, 0).text);
    set_count(study, "chains", hw_max(options->chains, 1));
    set_count(study, "burn-in", options->burn_in);
    set_count(study, "venue limit", options->venue_limit);
    set_count(study, "frontier walkers", options->frontier_walkers);
    set_count(study, "population", options->population);
    set_text(study, "budget unit", options->budget_in_draws ? "draws" : "samples");
    if (options->by)
        set_text(study, "by", options->by);
    if (options->pairs)
        set_count(study, "pairs", options->pairs);
    set_crawl_settings(study, options);
    set_number(study, "cost", samples_in_a_run(options, hw_study_number(study, "target.nodes")));
    HW_TRY(hw_check(study->context));
    return read_metadata(study);
}

static void copy_counts(hw_study *study, const hw_experiment *experiment, const hw_result *info) {
    for (const hw_paper_count *row = experiment->counts; row->label; row++) {
        if (row->path)
            set_number(study, row->path, hw_result_fact_number(info, row->path));
    }
}

static void copy_shape(hw_study *study, const hw_dataset *dataset) {
    static const char *const sides[] = {"south", "west", "north", "east"};
    const hw_shape *shape = &dataset->shape;
    set_number(study, "target.isolated", (double)shape->layers[HW_LAYER_TARGET].isolated);
    set_number(study, "target.stranded", (double)shape->layers[HW_LAYER_TARGET].unconnected);
    set_number(study, "aux.nodes", (double)shape->layers[HW_LAYER_AUX].nodes);
    set_number(study, "aux.edges", (double)shape->layers[HW_LAYER_AUX].edges);
    set_number(study, "links.edges", (double)shape->links);
    set_number(study, "directed", shape->directed);
    if (!hw_dataset_section(dataset, HW_SECTION_ZOOM_CODE))
        return;
    for (size_t side = 0; side < HW_COUNT(sides); side++)
        set_number(study, sides[side], shape->region[side]);
}

hw_status hw_study_of_experiment(hw_study *study, hw_dataset *dataset,
                                 const hw_reproduce_options *options) {
    const hw_experiment *experiment = NULL;
    HW_TRY(hw_experiment_find(study->context, options->experiment, &experiment));
    uint64_t crawl_runs = 0, crawl_queries = 0;
    HW_TRY(hw_plan_crawls(dataset, options->runs, &crawl_runs, &crawl_queries));
    hw_info_options wanted = {.size = sizeof wanted, .components = experiment->components};
    hw_result *info = NULL;
    HW_TRY(hw_info(dataset, &wanted, &info));
    if (start(study, dataset, experiment->name, options->runs, options->presample) == HW_OK) {
        set_count(study, "budget", options->budget);
        set_count(study, "crawl runs", crawl_runs);
        set_count(study, "crawl queries", crawl_queries);
        const hw_layer_shape *target = &dataset->shape.layers[HW_LAYER_TARGET];
        if (experiment->all_linked && target->linked < target->nodes)
            set_count(study, "population", HW_POPULATION_LINKED);
        copy_counts(study, experiment, info);
        copy_shape(study, dataset);
    }
    hw_result_free(info);
    HW_TRY(hw_check(study->context));
    if (!options->dataset)
        HW_TRY(hw_metadata_set(study->context, study->metadata, "generated", json_true()));
    HW_TRY(read_metadata(study));
    return hw_record_reach(study, dataset);
}

hw_status hw_study_load(hw_study *study, const char *directory) {
    HW_TRY(hw_metadata_load(study->context, directory, &study->metadata));
    study->part = (uint64_t)json_integer_value(json_object_get(study->metadata, "part"));
    study->parts = (uint64_t)json_integer_value(json_object_get(study->metadata, "parts"));
    (void)json_object_del(study->metadata, "part");
    (void)json_object_del(study->metadata, "parts");
    return read_metadata(study);
}

hw_status hw_study_save(const hw_study *study, const char *directory, uint64_t part,
                        uint64_t parts) {
    if (parts > 0) {
        (void)hw_metadata_set(study->context, study->metadata, "part",
                              json_integer((json_int_t)part));
        (void)hw_metadata_set(study->context, study->metadata, "parts",
                              json_integer((json_int_t)parts));
    }
    hw_status status = hw_metadata_save(study->context, study->metadata, directory);
    (void)json_object_del(study->metadata, "part");
    (void)json_object_del(study->metadata, "parts");
    return status;
}
