/* A program written for release 1.0.0. It is compiled with that release's header, calls each of its
 * functions, and prints what must not change. Run it in an empty directory. */
#include "../client.h"

enum { NODES = 60, AUX_NODES = 12 };

static void build(hw_context *context) {
    DECLARE(hw_generate_options, generate, scale);
    generate->model = "ba";
    generate->output = "edges.txt";
    generate->nodes = NODES;
    generate->edges_per_node = 2;
    check(context, hw_generate(context, generate, NULL));

    DECLARE(hw_source, source, skip_lines);
    source->path = "edges.txt";
    size_t gap = offsetof(hw_source, no_comments) + 1;
    memset(source_bytes + gap, GARBAGE, offsetof(hw_source, quote) - gap);
    check(context, hw_source_check(context, source));

    DECLARE(hw_build_options, options, drop_isolated);
    options->codec = HW_CODEC_ZSTD;
    hw_builder *builder;
    check(context, hw_builder_new(context, "graph", options, &builder));
    check(context, hw_builder_read(builder, source));
    for (uint64_t node = 0; node < NODES; node++) {
        uint64_t link[2] = {node, node * 7 % AUX_NODES};
        check(context, hw_builder_add_edges(builder, HW_LAYER_LINKS, link, 1));
    }
    check(context, hw_builder_add_node(builder, HW_LAYER_AUX, "alone"));
    check(context, hw_builder_add_edge(builder, HW_LAYER_AUX, "1", "2"));
    check(context, hw_builder_add_attribute(builder, "3", "age", "31"));
    check(context, hw_builder_add_place(builder, "1", 40.7, -74));
    check(context, hw_builder_add_weight(builder, "2", 2.5));
    check(context, hw_builder_commit(builder, NULL));
    hw_builder_free(builder);
}

static void inspect(hw_context *context, hw_dataset *dataset) {
    DECLARE(hw_info_options, info, summary);
    info->components = true;
    hw_result *result;
    check(context, hw_info(dataset, info, &result));
    printf("info: %s %" PRIu64 " %.12g %" PRIu64 "\n", hw_result_fact_text(result, "fingerprint"),
           hw_result_fact_count(result, "target.largest_component"),
           hw_result_fact_number(result, "target.mean_degree"),
           hw_dataset_nodes(dataset, HW_LAYER_AUX));
    hw_result_free(result);
    check(context, hw_verify(dataset, NULL));

    uint64_t node, neighbour, degree;
    const char *id;
    check(context, hw_dataset_find(dataset, HW_LAYER_TARGET, "17", &node));
    check(context,
          hw_dataset_neighbours(dataset, HW_ADJACENCY_TARGET, node, 1, &neighbour, 1, &degree));
    check(context, hw_dataset_id(dataset, HW_LAYER_TARGET, neighbour, &id));
    printf("look-up: %" PRIu64 " %" PRIu64 " %s\n", node, degree, id);
    printf("no such id: %d\n", (int)hw_dataset_find(dataset, HW_LAYER_AUX, "nobody", &node));

    DECLARE(hw_export_options, export, undirected);
    export->layer = HW_LAYER_LINKS;
    check(context, hw_export(dataset, "links.tsv", export, &result));
    printf("export: %" PRIu64 "\n", hw_result_fact_count(result, "entries"));
    hw_result_free(result);
}

static bool print_walk(void *user, uint64_t walk, uint64_t first_step, const uint64_t *nodes,
                       size_t count) {
    printf("%s %" PRIu64 " from step %" PRIu64 ":", (const char *)user, walk, first_step);
    for (size_t i = 0; i < count; i++)
        printf(" %" PRIu64, nodes[i]);
    return printf("\n") > 0;
}

static bool meet_alone(void *user) {
    (void)user;
    return true;
}

static void walk(hw_context *context, hw_dataset *dataset) {
    DECLARE(hw_walk_options, options, undirected);
    options->walks = 3;
    options->length = 12;
    options->method = "node2vec";
    options->q = 2;
    options->callback = print_walk;
    options->user = "walk";
    check(context, hw_walk(dataset, options, NULL));

    hw_result *result;
    options->callback = NULL;
    options->part = options->parts = 1;
    options->output = "walks.txt";
    check(context, hw_walk_together(dataset, options, meet_alone, NULL, &result));
    printf("digest: %s\n", hw_result_fact_text(result, "digest"));
    hw_result_free(result);
}

static bool is_even(void *user, unsigned thread, uint64_t node, double *value) {
    (void)user, (void)thread;
    *value = node % 2 == 0;
    return true;
}

static bool add_sample(void *sum, uint64_t chain, uint64_t node, double weight) {
    *(double *)sum += (double)(chain + node) * weight;
    return true;
}

static void estimate(hw_context *context, hw_dataset *dataset) {
    DECLARE(hw_exact_options, exact, user);
    exact->statistic = "mean-degree,clustering";
    size_t gap = offsetof(hw_exact_options, population) + sizeof(hw_population);
    memset(exact_bytes + gap, GARBAGE, offsetof(hw_exact_options, function) - gap);
    hw_result *result;
    check(context, hw_exact(dataset, exact, &result));
    printf("exact: %s\n", hw_result_text(result, 1, "stat"));
    fflush(stdout);
    check(context, hw_result_write(result, HW_STYLE_ALIGNED, 1));
    hw_result_free(result);

    for (size_t i = 0; i < 12; i++) {
        const hw_method_info *method = hw_method_at(i);
        printf("method %s: %d %d %d\n", method->name, method->takes_alpha, method->takes_beta,
               method->takes_draws);
    }

    double sum = 0;
    DECLARE(hw_estimate_options, options, budget_in_draws);
    options->method = "rwt-vsa";
    options->budget = 4000;
    options->function = is_even;
    options->callback = add_sample;
    options->user = &sum;
    check(context, hw_estimate(dataset, options, &result));
    printf("samples: %.12g, warnings: %d\n", sum, hw_result_warning(result, 0) != NULL);
    DECLARE(hw_report_options, report, user);
    report->output = "plot";
    check(context, hw_report_estimate(dataset, result, report, NULL));
    print_column("estimate", result, "estimate");
}

static void evaluate(hw_context *context, hw_dataset *dataset) {
    static const char *const methods[] = {"rw", "bridge"}, *const parts[] = {"part-1", "part-2"};
    DECLARE(hw_timing, timing, strategy);
    DECLARE(hw_evaluate_options, options, budget_in_draws);
    options->statistic = "mean-degree";
    options->methods = methods;
    options->method_count = 2;
    options->runs = 6;
    options->timing = timing;
    hw_result *result;
    check(context, hw_evaluate(dataset, options, &result));
    print_column("evaluate", result, "nrmse");
    size_t untouched = 0;
    for (size_t i = 0; i < TRAILING_BYTES; i++)
        untouched += timing_bytes[sizeof *timing + i] == GARBAGE;
    printf("timing: %zu bytes, %" PRIu64 " visits, %zu bytes after it untouched\n", timing->size,
           timing->visits, untouched);

    DECLARE(hw_report_options, report, user);
    for (report->part = 1, report->parts = 2; report->part <= 2; report->part++) {
        report->output = parts[report->part - 1];
        check(context, hw_report_evaluation(dataset, options, report, NULL));
    }
    report->part = report->parts = 0;
    report->output = "merged";
    check(context, hw_merge(context, parts, 2, report, &result));
    print_column("merged", result, "nrmse");

    DECLARE(hw_reproduce_options, reproduce, scale);
    reproduce->experiment = "no such experiment";
    printf("reproduce: %d\n", (int)hw_reproduce(context, reproduce, report, NULL));
}

int main(void) {
    hw_context *context = hw_context_new();
    if (!context || strncmp(hw_version(), "1.", 2) != 0)
        return 1;
    check(context, hw_context_set_memory(context, 64 << 20));
    check(context, hw_context_set_threads(context, 2));
    check(context, hw_context_set_temp_dir(context, "."));
    hw_context_set_seed(context, 7);
    hw_context_set_force(context, true);
    hw_context_set_io(context, HW_IO_AUTO);
    hw_context_set_strategy(context, HW_STRATEGY_AUTO);
    hw_context_set_progress(context, NULL, NULL);
    build(context);

    hw_dataset *dataset;
    check(context, hw_dataset_open(context, "graph", &dataset));
    inspect(context, dataset);
    walk(context, dataset);
    estimate(context, dataset);
    evaluate(context, dataset);
    hw_context_cancel(context);
    printf("cancelled: %d\n", (int)hw_verify(dataset, NULL));
    hw_dataset_free(dataset);
    hw_context_free(context);
    return 0;
}
