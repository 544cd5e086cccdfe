/* Each call is the few lines that join a command's library functions, as in tools/hopwalk. */
#include "calls.h"

#include "option_fields.h"

static const field extra_fields[] = {FIELD(call_extras, seed),
                                     FIELD(call_extras, force),
                                     FIELD(call_extras, has_callback),
                                     FIELD(call_extras, path),
                                     FIELD(call_extras, report),
                                     FIELD(call_extras, part),
                                     FIELD(call_extras, parts),
                                     FIELD_LIST(call_extras, sources, source_count),
                                     FIELD_LIST(call_extras, flags, flag_texts),
                                     FIELD(call_extras, adjacency),
                                     FIELD_LIST(call_extras, integers, capacity),
                                     FIELD_LIST(call_extras, reals, capacity),
                                     {0}};

hw_status set_source_flags(call_state *state) {
    const call_extras *extras = &state->extras;
    return hw_sources_set_flags(state->context, extras->sources, extras->source_count,
                                extras->flags, extras->flag_texts / 2, &state->options.build);
}

static hw_status run_convert(call_state *state) {
    const call_extras *extras = &state->extras;
    hw_builder *builder = NULL;
    hw_status status = set_source_flags(state);
    for (size_t i = 0; status == HW_OK && i < extras->source_count; i++)
        status = hw_source_check(state->context, extras->sources[i]);
    if (status == HW_OK)
        status = hw_builder_new(state->context, extras->path, &state->options.build, &builder);
    for (size_t i = 0; status == HW_OK && i < extras->source_count; i++)
        status = hw_builder_read(builder, extras->sources[i]);
    if (status == HW_OK)
        status = hw_builder_commit(builder, &state->result);
    hw_builder_free(builder);
    return status;
}

static hw_status run_generate(call_state *state) {
    return hw_generate(state->context, &state->options.generate, &state->result);
}

static hw_status run_info(call_state *state) {
    return hw_info(state->dataset, &state->options.info, &state->result);
}

static hw_status run_verify(call_state *state) {
    return hw_verify(state->dataset, &state->result);
}

static hw_status run_export(call_state *state) {
    return hw_export(state->dataset, state->extras.path, &state->options.export, &state->result);
}

static hw_status run_degrees(call_state *state) {
    return hw_dataset_degrees(state->dataset, state->extras.adjacency, state->extras.integers);
}

static hw_status run_in_degrees(call_state *state) {
    return hw_dataset_in_degrees(state->dataset, state->extras.integers);
}

static hw_status run_all_neighbours(call_state *state) {
    const call_extras *extras = &state->extras;
    return hw_dataset_all_neighbours(state->dataset, extras->adjacency, extras->integers,
                                     extras->reals, extras->capacity);
}

static hw_status run_walk(call_state *state) {
    hw_walk_options *options = &state->options.walk;
    options->array_callback = state->extras.has_callback ? request_array : NULL;
    options->user = &state->channel;
    return hw_walk(state->dataset, options, &state->result);
}

static hw_node_function node_function(const call_state *state) {
    return state->extras.has_callback ? request_value : NULL;
}

static hw_status run_exact(call_state *state) {
    hw_exact_options *options = &state->options.exact;
    options->function = node_function(state);
    options->user = &state->channel;
    return hw_exact(state->dataset, options, &state->result);
}

static hw_report_options report_of(const call_state *state) {
    const call_extras *extras = &state->extras;
    return (hw_report_options){sizeof(hw_report_options), extras->report, extras->part,
                               .parts = extras->parts};
}

static hw_status run_evaluate(call_state *state) {
    hw_evaluate_options *options = &state->options.evaluate;
    hw_report_options report = report_of(state);
    options->function = node_function(state);
    options->user = &state->channel;
    return report.output || report.parts
               ? hw_report_evaluation(state->dataset, options, &report, &state->result)
               : hw_evaluate(state->dataset, options, &state->result);
}

/* Refuses a plot whose name is taken, before the work. */
static hw_status check_plot(const call_state *state, const hw_report_options *plot) {
    return plot->output ? hw_report_check(state->context, plot) : HW_OK;
}

static hw_status run_estimate(call_state *state) {
    hw_estimate_options *options = &state->options.estimate;
    hw_report_options plot = report_of(state);
    options->function = node_function(state);
    options->user = &state->channel;
    hw_status status = check_plot(state, &plot);
    if (status == HW_OK)
        status = hw_estimate(state->dataset, options, &state->result);
    if (status == HW_OK && plot.output)
        status = hw_report_estimate(state->dataset, state->result, &plot, &state->plot_result);
    return status;
}

static hw_status run_sample(call_state *state) {
    hw_report_options plot = report_of(state);
    hw_status status = check_plot(state, &plot);
    if (status == HW_OK)
        status = hw_sample(state->dataset, &state->options.sample, &state->result);
    if (status == HW_OK && plot.output)
        status = hw_report_sample(state->dataset, state->result, &plot, &state->plot_result);
    return status;
}

static hw_status run_crawl(call_state *state) {
    hw_crawl_options *options = &state->options.crawl;
    hw_report_options plot = report_of(state);
    options->callback = state->extras.has_callback ? request_answer : NULL;
    options->user = &state->channel;
    hw_status status = check_plot(state, &plot);
    if (status == HW_OK)
        status = hw_crawl(state->context, options, &state->result);
    if (status == HW_OK && plot.output)
        status = hw_report_crawl(state->context, state->result, &plot, &state->plot_result);
    return status;
}

static const field no_fields[] = {{0}};

static const call calls[] = {
    {"convert", run_convert, false, build_fields, sizeof(hw_build_options)},
    {"generate", run_generate, false, generate_fields, sizeof(hw_generate_options)},
    {"crawl", run_crawl, false, crawl_fields, sizeof(hw_crawl_options)},
    {"info", run_info, true, info_fields, sizeof(hw_info_options)},
    {"verify", run_verify, true, no_fields, 0},
    {"export", run_export, true, export_fields, sizeof(hw_export_options)},
    {"degrees", run_degrees, true, no_fields, 0},
    {"in_degrees", run_in_degrees, true, no_fields, 0},
    {"all_neighbours", run_all_neighbours, true, no_fields, 0},
    {"walk", run_walk, true, walk_fields, sizeof(hw_walk_options)},
    {"exact", run_exact, true, exact_fields, sizeof(hw_exact_options)},
    {"estimate", run_estimate, true, estimate_fields, sizeof(hw_estimate_options)},
    {"evaluate", run_evaluate, true, evaluate_fields, sizeof(hw_evaluate_options)},
    {"sample", run_sample, true, sample_fields, sizeof(hw_sample_options)},
};

const call *prepare_call(const char *name, call_state *state, PyObject *options, PyObject *extras,
                         PyObject *kept) {
    for (const call *each = calls; each < calls + sizeof calls / sizeof *calls; each++) {
        if (strcmp(each->name, name) != 0 || (each->needs_dataset && !state->dataset))
            continue;
        state->options.size = each->options_size;
        bool filled = fill_fields(&state->options, each->fields, options, kept) &&
                      fill_fields(&state->extras, extra_fields, extras, kept);
        return filled ? each : NULL;
    }
    PyErr_Format(PyExc_ValueError, "this handle has no call '%s'", name);
    return NULL;
}
