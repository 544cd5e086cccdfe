/* The group that times a crawl's own cost for each question: choosing it, checking the answer,
 * writing the journal and estimating. The disk's syncs are left out, but for one short trial. */
#include "bench.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

/* The longest crawl asks about a quarter of the nodes: by default, a million. */
enum { NODES_PER_QUESTION = 4, SCALING_FACTOR = 10, SYNCED_FACTOR = 500, GOAL_MICROSECONDS = 100 };

/* A source that keeps count of its own time. */
typedef struct timed_source {
    hw_dataset *dataset;
    double seconds;
} timed_source;

static bool answer_from_dataset(void *user, const hw_question *question, hw_answer *answer) {
    timed_source *source = user;
    double start = hw_now();
    uint64_t node = 0, degree = 1, neighbours[1024];
    if (hw_dataset_find(source->dataset, HW_LAYER_TARGET, question->id, &node) != HW_OK)
        return false;
    for (uint64_t i = 0; i < degree; i++) {
        size_t at = i % HW_COUNT(neighbours);
        const char *id = NULL;
        if ((at == 0 &&
             hw_dataset_neighbours(source->dataset, HW_ADJACENCY_TARGET, node, i, neighbours,
                                   HW_COUNT(neighbours), &degree) != HW_OK) ||
            hw_dataset_id(source->dataset, HW_LAYER_TARGET, neighbours[at], &id) != HW_OK)
            return false;
        hw_answer_add_neighbour(answer, id);
    }
    source->seconds += hw_now() - start;
    return true;
}

int probe_crawl(char **arguments) {
    hw_context *context = hw_context_new(), *source_context = hw_context_new();
    timed_source source = {0};
    if (!context || !source_context)
        die("out of memory");
    if (hw_dataset_open(source_context, arguments[0], &source.dataset) != HW_OK)
        die("%s", hw_context_error(source_context));
    hw_crawl_options options = {.size = sizeof options,
                                .callback = answer_from_dataset,
                                .user = &source,
                                .journal = arguments[1],
                                .starts = (const char *[]){"1"},
                                .start_count = 1,
                                .statistic = "mean-degree",
                                .queries = strtoull(arguments[2], NULL, 10),
                                .no_sync = true};
    hw_result *result = NULL;
    double start = hw_now();
    if (hw_crawl(context, &options, &result) != HW_OK)
        die("%s", hw_context_error(context));
    int status =
        probe_print(hw_now() - start - source.seconds, hw_result_fact_count(result, "queries"));
    hw_result_free(result);
    hw_dataset_free(source.dataset);
    hw_context_free(source_context);
    hw_context_free(context);
    return status;
}

static const trial *add_own_cost(bench *run, uint64_t questions) {
    trial *item = add_trial(run, "%" PRIu64 " questions, less the source's time", questions);
    set_command(item,
                "\"$BENCH\" probe crawl \"$WORK/graph.hw\" \"$WORK/own.jsonl\" %" PRIu64
                "; status=$?; rm -f \"$WORK/own.jsonl\"; exit $status",
                questions);
    item->warm = "graph.hw";
    item->unit = "asked";
    item->work_key = "work";
    item->marker = "\"seconds\":";
    return item;
}

static const trial *add_served(bench *run, const char *name, uint64_t questions, bool fresh,
                               const char *flags) {
    trial *item = add_trial(run, "%" PRIu64 " questions, %s", questions, name);
    set_command(item,
                "%s exec \"$HOPWALK\" crawl --source '\"$HOPWALK\" serve \"$WORK/graph.hw\"' "
                "--start 1 --stat mean-degree --queries %" PRIu64
                " --journal \"$WORK/served.jsonl\" --json %s",
                fresh ? "rm -f \"$WORK/served.jsonl\";" : "", questions, flags);
    item->unit = "asked";
    item->work_key = "queries";
    return item;
}

void bench_crawl(bench *run) {
    uint64_t most = hw_max(run->settings.nodes / NODES_PER_QUESTION, SYNCED_FACTOR);
    ensure_dataset(run);
    const trial *few = add_own_cost(run, most / SCALING_FACTOR);
    const trial *many = add_own_cost(run, most);
    const trial *served = add_served(run, "with serve", most / SCALING_FACTOR, true, "--no-sync");
    const trial *again = add_served(run, "from the journal", most / SCALING_FACTOR, false, "");
    const trial *synced =
        add_served(run, "with serve and syncs", hw_max(most / SYNCED_FACTOR, 100), true, "");
    measure(run);
    print_figure(1e6 / few->rate, "at most", GOAL_MICROSECONDS, "microseconds a question");
    print_figure(1e6 / many->rate, "at most", GOAL_MICROSECONDS, "the same at ten times as many");
    print_figure(SCALING_FACTOR * few->rate / many->rate, "at most", 13,
                 "time for ten times the questions");
    print_figure(1e6 / served->rate, NULL, 0,
                 "microseconds a question, with serve's and the pipes'");
    print_figure(1e6 / again->rate, NULL, 0, "microseconds a question from the journal");
    print_figure(1e6 / synced->rate, NULL, 0, "microseconds a question with syncs");
}
