/* A program written for release 1.1.0. It is compiled with that release's header, calls each
 * function that the release added, and prints what must not change. The release checked `reserved`
 * only in hw_crawl, so all the others hold garbage. Run it in an empty directory. */
#include "../client.h"

#include <errno.h>
#include <unistd.h>

enum { NODES = 200, AUX_NODES = 25, EDGES = 2 * NODES, WALKS = 3, LENGTH = 8 };

/* For padding amid a struct. DECLARE spoils what follows the field that it is given. */
#define SPOIL(field) memset(field, GARBAGE, sizeof(field))

static const char *const starts[] = {"3", "40"};

static void build(hw_context *context) {
    int64_t ends[EDGES][2];
    double weights[EDGES];
    for (int64_t edge = 0; edge < EDGES; edge++) {
        ends[edge][0] = edge / 2;
        ends[edge][1] = (edge % 2 ? edge / 2 + 1 : edge * edge / 7) % NODES;
        weights[edge] = (double)(1 + edge % 5) / 2;
    }
    const hw_array columns[] = {
        {"from", &ends[0][0], sizeof ends[0], HW_TYPE_INTEGER, sizeof(int64_t)},
        {"to", &ends[0][1], sizeof ends[0], HW_TYPE_INTEGER, sizeof(int64_t)},
        {"strength", weights, sizeof(double), HW_TYPE_REAL, sizeof(double)},
    };
    DECLARE(hw_source, table, rows);
    table->path = "table";
    table->arrays = columns;
    table->array_count = 3;
    table->rows = EDGES;

    DECLARE(hw_build_options, options, repeats);
    SPOIL(options->padding);
    const char *const flags[] = {"edge-weights", "strength", "repeats", "target=sum"};
    check(context, hw_sources_set_flags(context, &table, 1, flags, 2, options));
    printf("flags: %s %d\n", table->edge_weights, (int)options->repeats[HW_LAYER_TARGET]);
    options->repeats[HW_LAYER_LINKS] = HW_REPEATS_MAX;

    hw_builder *builder;
    check(context, hw_builder_new(context, "graph", options, &builder));
    check(context, hw_builder_read(builder, table));
    for (uint64_t node = 0; node < NODES; node++) {
        uint64_t link[2] = {node, node * 7 % AUX_NODES};
        check(context,
              hw_builder_add_weighted_edges(builder, HW_LAYER_LINKS, link, &weights[node], 1));
    }
    check(context, hw_builder_add_weighted_edge(builder, HW_LAYER_AUX, "1", "2", 0.25));
    check(context, hw_builder_commit(builder, NULL));
    hw_builder_free(builder);
}

static void inspect(hw_context *context, hw_dataset *dataset) {
    uint64_t degrees[NODES], in_degrees[NODES], neighbours[2 * EDGES], degree, arcs = 0;
    double weights[2 * EDGES], sum = 0;
    check(context,
          hw_dataset_edge_weights(dataset, HW_ADJACENCY_TARGET, 9, 1, weights, 1, &degree));
    printf("weights: %d %" PRIu64 " %g\n", hw_dataset_has_edge_weights(dataset, HW_LAYER_AUX),
           degree, weights[0]);

    check(context, hw_dataset_degrees(dataset, HW_ADJACENCY_TARGET, degrees));
    check(context, hw_dataset_in_degrees(dataset, in_degrees));
    check(context,
          hw_dataset_all_neighbours(dataset, HW_ADJACENCY_TARGET, neighbours, weights, 2 * EDGES));
    for (size_t node = 0; node < NODES; node++)
        arcs += degrees[node];
    for (uint64_t arc = 0; arc < arcs; arc++)
        sum += (double)(arc * neighbours[arc]) * weights[arc];
    printf("arrays: %" PRIu64 " %" PRIu64 " %.12g\n", arcs, in_degrees[9], sum);

    DECLARE(hw_export_options, export, undirected);
    export->format = HW_EXPORT_BY_NAME;
    check(context, hw_export(dataset, "graph.mtx", export, NULL));
    char banner[64] = "";
    FILE *file = fopen("graph.mtx", "r");
    if (!file || !fgets(banner, sizeof banner, file) || fclose(file))
        exit(1);
    printf("export: %s", banner);
}

static void *give_array(void *cells, const hw_walk_batch *batch) {
    printf("batch: %" PRIu64 " %" PRIu64 " %" PRIu64 " %zu\n", batch->first_walk, batch->rows,
           batch->columns, batch->item_size);
    return (char *)cells + batch->first_walk * batch->columns * batch->item_size;
}

static void walk(hw_context *context, hw_dataset *dataset, bool presample, const char *metapath) {
    int32_t cells[WALKS * (LENGTH + 1)] = {0};
    DECLARE(hw_walk_options, options, batch_size);
    SPOIL(options->padding);
    SPOIL(options->reserved);
    options->walks = WALKS;
    options->length = LENGTH;
    options->weighted = true;
    options->presample = presample;
    options->metapath = metapath;
    options->array_callback = give_array;
    options->user = cells;
    options->batch_size = 2;
    check(context, hw_walk(dataset, options, NULL));
    for (size_t i = 0; i < WALKS * (LENGTH + 1); i++)
        printf("%" PRId32 "%c", cells[i], i % (LENGTH + 1) == LENGTH ? '\n' : ' ');
}

/* Later releases may list more of each. */
static void list_tables(void) {
    for (size_t i = 0; i < 4; i++) {
        const hw_walk_kind_info *kind = hw_walk_kind_at(i);
        printf("kind %s:", kind->name);
        for (size_t j = 0; j < kind->parameter_count; j++)
            if (kind->parameters[j].offset < sizeof(hw_walk_options))
                printf(" %s", kind->parameters[j].name);
        printf("\n");
    }
    for (size_t i = 0; i < 12; i++) {
        const hw_method_info *method = hw_method_at(i);
        printf("method %s: %d %d\n", method->name, method->crawls, method->only_crawls);
    }
}

static void estimate(hw_context *context, hw_dataset *dataset) {
    DECLARE(hw_estimate_options, options, can_map);
    SPOIL(options->padding);
    SPOIL(options->reserved);
    options->statistic = "mean-degree";
    options->budget = 2000;
    options->presample = true;
    hw_result *result;
    check(context, hw_estimate(dataset, options, &result));
    bool listed = false;
    for (size_t i = 0; hw_result_column(result, i); i++)
        listed |= !strcmp(hw_result_column(result, i), "low");
    char facts[4096];
    size_t length = hw_result_facts_json(result, facts, sizeof facts);
    printf("result: %d %d %" PRIu64 " %d\n", listed, (int)hw_result_type(result, 0, "estimate"),
           hw_result_count(result, 0, "samples"),
           length == strlen(facts) && strstr(facts, "\"method\""));
    print_column("presampled", result, "estimate");

    options->statistic = "mean-degree,nodes,edges";
    options->budget = 0;
    options->presample = false;
    options->queries = 90;
    options->within = 0.01;
    options->starts = starts;
    options->start_count = 2;
    options->can_draw = true;
    check(context, hw_estimate(dataset, options, &result));
    print_column("rehearsal", result, "estimate");
}

static void evaluate(hw_context *context, hw_dataset *dataset) {
    DECLARE(hw_evaluate_options, options, can_map);
    SPOIL(options->padding);
    SPOIL(options->reserved);
    options->statistic = "mean-degree";
    options->methods = (const char *const[]){"rw", "frame"};
    options->method_count = 1;
    options->runs = 5;
    options->presample = true;
    hw_result *result;
    check(context, hw_evaluate(dataset, options, &result));
    print_column("presampled evaluation", result, "nrmse");

    options->method_count = 2;
    options->presample = false;
    options->queries = (const uint64_t[]){40, 80};
    options->query_count = 2;
    options->starts = starts;
    options->start_count = 1;
    check(context, hw_evaluate(dataset, options, &result));
    print_column("rehearsed evaluation", result, "nrmse");

    DECLARE(hw_reproduce_options, reproduce, presample);
    DECLARE(hw_report_options, report, user);
    reproduce->experiment = "amazon";
    reproduce->dataset = "graph";
    reproduce->runs = 2;
    reproduce->budget = 20;
    reproduce->presample = true;
    report->output = "experiment";
    report->part = 1;
    report->parts = 2;
    printf("reproduce: %d\n", (int)hw_reproduce(context, reproduce, report, NULL));
}

static void sample(hw_context *context, hw_dataset *dataset) {
    DECLARE(hw_sample_options, options, codec);
    options->output = "sample";
    options->method = "forest-fire";
    options->nodes_percent = 20;
    options->starts = starts;
    options->start_count = 2;
    options->burn_probability = 0.5;
    options->codec = HW_CODEC_ZSTD;
    hw_result *result;
    check(context, hw_sample(dataset, options, &result));
    printf("sample: %s\n", hw_result_fact_text(result, "fingerprint"));

    DECLARE(hw_report_options, report, user);
    report->output = "sample-plot";
    check(context, hw_report_check(context, report));
    check(context, hw_report_sample(dataset, result, report, NULL));
    printf("report's name is taken: %d\n", (int)hw_report_check(context, report));
    print_column("degrees in the sample", result, "sample");
}

/* Node n is next to n + 1, n - 1, n + 14 and n - 14, and one in four also to n + 100. It links to
 * the venue n mod AUX_NODES. Every 13th is private. */
static void describe_target(hw_answer *answer, long node) {
    static const long steps[] = {1, NODES - 1, 14, NODES - 14, NODES / 2};
    char text[32];
    for (size_t i = 0; i < (node % 4 ? 4U : 5U); i++) {
        snprintf(text, sizeof text, "%ld", (node + steps[i]) % NODES);
        hw_answer_add_neighbour(answer, text);
    }
    snprintf(text, sizeof text, "%ld", node % AUX_NODES);
    hw_answer_add_link(answer, text);
    hw_answer_add_attribute(answer, "age", text);
    if (node % 13 == 0)
        hw_answer_set_unavailable(answer);
}

static void describe_map(hw_answer *answer, const double *box) {
    for (int venue = 0, listed = 0; venue < AUX_NODES && listed < 10; venue++) {
        double latitude = venue + 0.3, longitude = venue * 7 % AUX_NODES + 0.3;
        if (latitude < box[0] || longitude < box[1] || latitude > box[2] || longitude > box[3])
            continue;
        char id[32];
        snprintf(id, sizeof id, "%d", venue);
        hw_answer_add_venue(answer, id, latitude, longitude);
        listed++;
    }
}

static bool answer_question(void *calls, const hw_question *question, hw_answer *answer) {
    char text[32];
    int call = ++*(int *)calls;
    if (call == 1)
        printf("first question: %d %s\n", (int)question->ask,
               question->json[0] == '{' ? "JSON" : "");
    if (call == 2) {
        hw_answer_set_retry_after(answer, 0.001);
    } else if (call == 3) {
        hw_answer_set_json(answer, "{\"retry_after\":0.001}");
    } else if (call == 20) {
        hw_answer_set_error(answer, "quota");
    } else if (question->ask == HW_ASK_TARGET) {
        describe_target(answer, strtol(question->id, NULL, 10));
    } else if (question->ask == HW_ASK_AUX) {
        for (long node = strtol(question->id, NULL, 10); node < NODES; node += AUX_NODES) {
            snprintf(text, sizeof text, "%ld", node);
            hw_answer_add_link(answer, text);
        }
    } else if (question->ask == HW_ASK_DRAW) {
        snprintf(text, sizeof text, "%" PRIu64, (question->random + question->number) % AUX_NODES);
        hw_answer_set_draw(answer, text, AUX_NODES);
    } else {
        describe_map(answer, question->box);
    }
    return true;
}

/* The source fails at its 20th call, and the crawl goes on from the journal. */
static void crawl(hw_context *context, const char *name, bool can_draw, const double *region) {
    int calls = 0;
    DECLARE(hw_crawl_options, options, reserved);
    options->callback = answer_question;
    options->user = &calls;
    options->journal = name;
    options->no_sync = true;
    options->starts = starts;
    options->start_count = 2;
    options->statistic = "mean-degree,attr:age,nodes";
    options->queries = 100;
    options->can_draw = can_draw;
    options->region = region;
    options->venue_limit = region ? 10 : 0;
    hw_result *result;
    printf("failed crawl: %d\n", (int)hw_crawl(context, options, &result));
    check(context, hw_crawl(context, options, &result));
    printf("asked: %" PRIu64 "\n", hw_result_fact_count(result, "asked"));
    DECLARE(hw_report_options, report, user);
    report->output = "crawl-plot";
    check(context, hw_report_crawl(context, result, report, NULL));
    print_column(name, result, "estimate");
}

static void serve(hw_context *context, hw_dataset *dataset) {
    static const char question[] = "{\"ask\":\"aux\",\"id\":\"1\"}\n";
    int questions[2], answers[2];
    char answer[1024] = "";
    if (pipe(questions) || pipe(answers) || write(questions[1], question, strlen(question)) < 0)
        exit(1);
    close(questions[1]);
    DECLARE(hw_serve_options, options, venue_limit);
    check(context, hw_serve(dataset, questions[0], answers[1], options));
    if (read(answers[0], answer, sizeof answer - 1) <= 0)
        exit(1);
    printf("served: %d\n", strstr(answer, "\"neighbours\":[\"2\"]") != NULL);
}

int main(void) {
    hw_context *context = hw_context_new(), *other = hw_context_new();
    uint64_t count, bytes;
    /* Without gnuplot no figure is drawn, which saves time. */
    if (!context || !other || setenv("PATH", "/nowhere", 1) || !hw_parse_count("2M", &count) ||
        !hw_parse_size("64M", &bytes))
        return 1;
    printf("parsed: %" PRIu64 " %" PRIu64 " %d\n", count, bytes, hw_parse_count("x", &count));
    check(context, hw_context_set_memory(context, bytes));
    hw_context_set_seed(context, 7);
    hw_context_set_remarks(context, NULL, NULL);
    build(other);

    hw_dataset *first, *dataset;
    check(other, hw_dataset_open(other, "graph", &first));
    check(context, hw_dataset_reopen(context, first, &dataset));
    hw_dataset_free(first);
    hw_context_free(other);
    hw_context_cancel(context);
    hw_context_reset_cancel(context);
    DECLARE(hw_walk_options, missing, batch_size);
    missing->length = 1;
    missing->starts_file = "nowhere";
    hw_status status = hw_walk(dataset, missing, NULL);
    printf("no such file: %d %d\n", (int)status, hw_context_errno(context) == ENOENT);

    list_tables();
    inspect(context, dataset);
    walk(context, dataset, false, NULL);
    walk(context, dataset, true, NULL);
    walk(context, dataset, false, "target,aux");
    estimate(context, dataset);
    evaluate(context, dataset);
    sample(context, dataset);
    hw_context_set_force(context, true);
    crawl(context, "plain", false, NULL);
    crawl(context, "draws", true, NULL);
    crawl(context, "map", false, (const double[]){0, 0, AUX_NODES, AUX_NODES});
    serve(context, dataset);
    hw_dataset_free(dataset);
    hw_context_free(context);
    return 0;
}
