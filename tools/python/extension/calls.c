/* Each call is the few lines that join a command's library functions, as in tools/hopwalk. */
#include "calls.h"

#include "streams.h"

static const field build_fields[] = {FIELD(hw_build_options, shard_size),
                                     FIELD_FIXED(hw_build_options, region, 4),
                                     FIELD(hw_build_options, codec),
                                     FIELD(hw_build_options, directed),
                                     FIELD(hw_build_options, keep_unknown),
                                     FIELD(hw_build_options, drop_isolated),
                                     {0}};

static const field generate_fields[] = {
    FIELD(hw_generate_options, model), FIELD(hw_generate_options, output),
    FIELD(hw_generate_options, nodes), FIELD(hw_generate_options, edges_per_node),
    FIELD(hw_generate_options, scale), {0}};

static const field info_fields[] = {FIELD(hw_info_options, components), {0}};

static const field export_fields[] = {FIELD(hw_export_options, layer),
                                      FIELD(hw_export_options, format),
                                      FIELD(hw_export_options, undirected),
                                      {0}};

static const field attribute_fields[] = {FIELD(hw_attribute_options, name),
                                         FIELD(hw_attribute_options, numbers),
                                         FIELD(hw_attribute_options, codes),
                                         FIELD_LIST(hw_attribute_options, text, text_capacity),
                                         {0}};

static const field walk_fields[] = {FIELD(hw_walk_options, walks),
                                    FIELD(hw_walk_options, length),
                                    FIELD(hw_walk_options, part),
                                    FIELD(hw_walk_options, parts),
                                    FIELD(hw_walk_options, method),
                                    FIELD(hw_walk_options, restart),
                                    FIELD(hw_walk_options, p),
                                    FIELD(hw_walk_options, q),
                                    FIELD_LIST(hw_walk_options, starts, start_count),
                                    FIELD(hw_walk_options, starts_file),
                                    FIELD(hw_walk_options, start_numbers_file),
                                    FIELD(hw_walk_options, output),
                                    FIELD(hw_walk_options, undirected),
                                    FIELD(hw_walk_options, presample),
                                    FIELD(hw_walk_options, weighted),
                                    FIELD(hw_walk_options, metapath),
                                    FIELD(hw_walk_options, batch_size),
                                    {0}};

static const field neighbourhood_fields[] = {
    FIELD_LIST(hw_neighbourhood_options, fanouts, hops),
    FIELD_LIST(hw_neighbourhood_options, starts, start_count),
    FIELD(hw_neighbourhood_options, starts_file),
    FIELD(hw_neighbourhood_options, start_numbers_file),
    FIELD(hw_neighbourhood_options, batch_size),
    FIELD(hw_neighbourhood_options, part),
    FIELD(hw_neighbourhood_options, parts),
    FIELD(hw_neighbourhood_options, metapath),
    FIELD(hw_neighbourhood_options, output),
    FIELD(hw_neighbourhood_options, shuffle),
    FIELD(hw_neighbourhood_options, replace),
    FIELD(hw_neighbourhood_options, weighted),
    FIELD(hw_neighbourhood_options, undirected),
    {0}};

static const field pagerank_fields[] = {FIELD_LIST(hw_pagerank_options, starts, start_count),
                                        FIELD_LIST(hw_pagerank_options, query_sizes, query_count),
                                        FIELD(hw_pagerank_options, starts_file),
                                        FIELD(hw_pagerank_options, start_numbers_file),
                                        FIELD(hw_pagerank_options, top),
                                        FIELD(hw_pagerank_options, restart),
                                        FIELD(hw_pagerank_options, within),
                                        FIELD(hw_pagerank_options, metapath),
                                        FIELD(hw_pagerank_options, output),
                                        FIELD(hw_pagerank_options, weighted),
                                        FIELD(hw_pagerank_options, undirected),
                                        FIELD(hw_pagerank_options, exclude_neighbours),
                                        {0}};

static const field profile_fields[] = {
    FIELD(hw_profile_options, budget), FIELD(hw_profile_options, pairs), {0}};

/* The sampling commands also have the fields of their rows in `sampling_flags`. */
static const field estimate_fields[] = {FIELD(hw_estimate_options, budget),
                                        FIELD(hw_estimate_options, budget_percent),
                                        FIELD(hw_estimate_options, samples_file),
                                        {0}};

static const field evaluate_fields[] = {
    FIELD_LIST(hw_evaluate_options, methods, method_count),
    FIELD_LIST(hw_evaluate_options, budgets, budget_count),
    FIELD_LIST(hw_evaluate_options, budget_percents, budget_count),
    FIELD_LIST(hw_evaluate_options, alphas, alpha_count),
    FIELD_LIST(hw_evaluate_options, queries, query_count),
    FIELD(hw_evaluate_options, runs),
    {0}};

static const field sample_fields[] = {FIELD(hw_sample_options, output),
                                      FIELD(hw_sample_options, nodes),
                                      FIELD(hw_sample_options, nodes_percent),
                                      FIELD(hw_sample_options, fanout),
                                      FIELD(hw_sample_options, burn_probability),
                                      FIELD(hw_sample_options, shard_size),
                                      FIELD(hw_sample_options, codec),
                                      {0}};

static const field crawl_fields[] = {FIELD(hw_crawl_options, command),
                                     FIELD(hw_crawl_options, journal),
                                     FIELD(hw_crawl_options, rate),
                                     FIELD(hw_crawl_options, timeout),
                                     FIELD_FIXED(hw_crawl_options, region, 4),
                                     FIELD(hw_crawl_options, no_sync),
                                     FIELD(hw_crawl_options, requests),
                                     FIELD_LIST(hw_crawl_options, more, more_count),
                                     FIELD(hw_crawl_options, list_limit),
                                     FIELD(hw_crawl_options, samples_file),
                                     FIELD(hw_crawl_options, retry_unavailable),
                                     {0}};

static const field extra_fields[] = {FIELD(call_extras, seed),
                                     FIELD(call_extras, force),
                                     FIELD(call_extras, has_callback),
                                     FIELD(call_extras, has_function),
                                     FIELD(call_extras, dry_run),
                                     FIELD(call_extras, path),
                                     FIELD(call_extras, report),
                                     FIELD(call_extras, part),
                                     FIELD(call_extras, parts),
                                     FIELD_LIST(call_extras, sources, source_count),
                                     FIELD_LIST(call_extras, flags, flag_texts),
                                     FIELD(call_extras, adjacency),
                                     FIELD_LIST(call_extras, integers, capacity),
                                     FIELD_LIST(call_extras, reals, capacity),
                                     FIELD_LIST(call_extras, offered, offered_size),
                                     FIELD(call_extras, is_short),
                                     {0}};

hw_status set_source_flags(call_state *state) {
    const call_extras *extras = &state->extras;
    return hw_sources_set_flags(state->context, extras->sources, extras->source_count,
                                extras->flags, extras->flag_texts / 2, &state->options.build);
}

static hw_status build_dataset(call_state *state) {
    const call_extras *extras = &state->extras;
    hw_builder *builder = NULL;
    hw_status status =
        hw_builder_new(state->context, extras->path, &state->options.build, &builder);
    for (size_t i = 0; status == HW_OK && i < extras->source_count; i++)
        status = hw_builder_read(builder, extras->sources[i]);
    if (status == HW_OK)
        status = hw_builder_commit(builder, &state->result);
    hw_builder_free(builder);
    return status;
}

static hw_status run_convert(call_state *state) {
    const call_extras *extras = &state->extras;
    stream_reader streams;
    stream_reader_begin(&streams, &state->channel, extras->sources, extras->source_count);
    hw_status status = set_source_flags(state);
    for (size_t i = 0; status == HW_OK && i < extras->source_count; i++)
        status = hw_source_check(state->context, extras->sources[i]);
    if (status == HW_OK && extras->dry_run)
        status = hw_dry_run(state->context, (const hw_source *const *)extras->sources,
                            extras->source_count, &state->options.build, &state->result);
    else if (status == HW_OK)
        status = build_dataset(state);
    stream_reader_end(&streams);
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

static hw_status run_attribute(call_state *state) {
    return hw_dataset_attribute(state->dataset, &state->options.attribute, &state->result);
}

static void *supply_array(void *user, const hw_walk_batch *batch) {
    call_state *state = user;
    const call_extras *extras = &state->extras;
    return extras->offered &&
                   extras->offered_size == batch->rows * batch->columns * batch->item_size
               ? extras->offered
               : request_array(&state->channel, batch);
}

static hw_status run_walk(call_state *state) {
    hw_walk_options *options = &state->options.walk;
    options->array_callback = state->extras.has_callback ? supply_array : NULL;
    options->user = state;
    return hw_walk(state->dataset, options, &state->result);
}

static hw_status run_neighbourhoods(call_state *state) {
    hw_neighbourhood_options *options = &state->options.neighbourhoods;
    options->callback = request_copy;
    options->user = &state->channel;
    return hw_neighbourhoods(state->dataset, options, &state->result);
}

static hw_status run_pagerank(call_state *state) {
    return hw_pagerank(state->dataset, &state->options.pagerank, &state->result);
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

static hw_status run_profile(call_state *state) {
    hw_report_options plot = report_of(state);
    hw_status status = check_plot(state, &plot);
    if (status == HW_OK)
        status = hw_profile(state->dataset, &state->options.profile, &state->result);
    if (status == HW_OK && plot.output)
        status = hw_report_profile(state->dataset, state->result, &plot, &state->plot_result);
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
    options->function = state->extras.has_function ? request_crawled_value : NULL;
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
    {"convert", run_convert, false, build_fields, sizeof(hw_build_options), SAMPLING_NONE},
    {"generate", run_generate, false, generate_fields, sizeof(hw_generate_options), SAMPLING_NONE},
    {"crawl", run_crawl, false, crawl_fields, sizeof(hw_crawl_options), SAMPLING_CRAWL},
    {"info", run_info, true, info_fields, sizeof(hw_info_options), SAMPLING_NONE},
    {"verify", run_verify, true, no_fields, 0, SAMPLING_NONE},
    {"export", run_export, true, export_fields, sizeof(hw_export_options), SAMPLING_NONE},
    {"degrees", run_degrees, true, no_fields, 0, SAMPLING_NONE},
    {"in_degrees", run_in_degrees, true, no_fields, 0, SAMPLING_NONE},
    {"all_neighbours", run_all_neighbours, true, no_fields, 0, SAMPLING_NONE},
    {"attribute", run_attribute, true, attribute_fields, sizeof(hw_attribute_options),
     SAMPLING_NONE},
    {"walk", run_walk, true, walk_fields, sizeof(hw_walk_options), SAMPLING_NONE},
    {"neighbourhoods", run_neighbourhoods, true, neighbourhood_fields,
     sizeof(hw_neighbourhood_options), SAMPLING_NONE},
    {"pagerank", run_pagerank, true, pagerank_fields, sizeof(hw_pagerank_options), SAMPLING_NONE},
    {"profile", run_profile, true, profile_fields, sizeof(hw_profile_options), SAMPLING_NONE},
    {"exact", run_exact, true, no_fields, sizeof(hw_exact_options), SAMPLING_EXACT},
    {"estimate", run_estimate, true, estimate_fields, sizeof(hw_estimate_options),
     SAMPLING_ESTIMATE},
    {"evaluate", run_evaluate, true, evaluate_fields, sizeof(hw_evaluate_options),
     SAMPLING_EVALUATE},
    {"sample", run_sample, true, sample_fields, sizeof(hw_sample_options), SAMPLING_SAMPLE},
};

const call *prepare_call(const char *name, call_state *state, PyObject *options, PyObject *extras,
                         PyObject *kept) {
    for (const call *each = calls; each < calls + sizeof calls / sizeof *calls; each++) {
        if (strcmp(each->name, name) != 0 || (each->needs_dataset && !state->dataset))
            continue;
        state->options.size = each->options_size;
        bool filled = fill_fields(&state->options, each->fields, each->sampling, options, kept) &&
                      fill_fields(&state->extras, extra_fields, SAMPLING_NONE, extras, kept);
        return filled ? each : NULL;
    }
    PyErr_Format(PyExc_ValueError, "this handle has no call '%s'", name);
    return NULL;
}
