/* The groups that time small questions from Python, through python_walks.py: a few walks beside
 * torch_cluster, neighbourhoods beside pyg-lib, and personalised PageRank beside igraph. No time in
 * memory counts the loading of the graph. */
#include "bench.h"

#include <inttypes.h>
#include <stdio.h>

enum { LARGE_JOB = 200, PEER_BATCHES = 10, TIMED_QUERIES = 10 };

/* `arguments` are the script's, which prints how many of `unit` it did. */
static trial *add_timed(bench *run, const char *name, const char *unit, const char *arguments) {
    trial *item = add_trial(run, "%s", name);
    set_python_command(item, "%s", arguments);
    item->unit = unit;
    item->work_key = "work";
    item->marker = "\"seconds\":";
    return item;
}

/* `script` is the script's trial, and `p_and_q` has node2vec's parameters. */
static trial *add_calls(bench *run, const char *name, const char *script, const char *p_and_q,
                        uint64_t walks, uint64_t length) {
    char arguments[64];
    snprintf(arguments, sizeof arguments, "%s %s %" PRIu64, script, p_and_q,
             run->settings.call_milliseconds);
    trial *item = add_timed(run, name, "steps", arguments);
    item->walks = walks;
    item->length = length;
    return item;
}

static void compare_walks(bench *run, const char *method, const char *p_and_q, uint64_t walks,
                          uint64_t length, double goal) {
    char name[64];
    snprintf(name, sizeof name, "calls for %" PRIu64 " %s walks of %" PRIu64, walks, method,
             length);
    trial *ours = add_calls(run, name, "calls", p_and_q, walks, length);
    ours->warm = "graph.hw";
    uint64_t many = hw_min(LARGE_JOB * walks, run->settings.many_walks);
    const trial *large = add_calls(run, "  in large jobs", "calls", p_and_q, many, length);
    trial *theirs = add_calls(run, "  torch_cluster", "torch-cluster", p_and_q, walks, length);
    theirs->no_baseline = true;
    measure(run);
    print_figure(1e3 * (double)(walks * length) / ours->rate, NULL, 0, "milliseconds a call");
    print_figure(large->rate / ours->rate, walks < 1024 ? NULL : "at most", 3,
                 "times the time of their steps in jobs of %" PRIu64 " walks", many);
    print_figure(ours->rate / theirs->rate, "at least", goal, "times torch_cluster's rate");
}

static trial *add_batches(bench *run, const char *name, const char *script, uint64_t batches,
                          uint64_t threads) {
    trial *item = add_timed(run, name, "edges", script);
    item->walks = batches;
    item->threads = threads;
    return item;
}

static void compare_neighbourhoods(bench *run) {
    uint64_t batches = run->settings.batches, peer_batches = hw_min(batches, PEER_BATCHES);
    const trial *ours = add_batches(run, "neighbourhoods, 1 thread", "neighbourhoods", batches, 1);
    const trial *disk = add_batches(run, "  in 96M from disk", "neighbourhoods 96M", batches,
                                    run->settings.threads);
    trial *theirs = add_batches(run, "  pyg-lib, 1 thread", "pyg-lib", peer_batches, 1);
    theirs->no_baseline = true;
    measure(run);
    print_figure(1e3 * ours->seconds / (double)batches, NULL, 0, "milliseconds a batch");
    print_figure(1e3 * disk->seconds / (double)batches, NULL, 0, "from disk");
    if (theirs->cost.outcome != MEASURED || ours->cost.outcome != MEASURED)
        return;
    print_figure(1e3 * theirs->seconds / (double)peer_batches, NULL, 0, "by pyg-lib");
    print_figure(ours->rate / theirs->rate, "at least", 6, "times pyg-lib's rate");
    print_figure(ours->cost.peak_bytes / theirs->cost.peak_bytes, "at most", 0.5,
                 "of its peak memory");
    print_figure(disk->rate / theirs->rate, "at least", 3, "times its rate in memory, from disk");
}

void bench_small_calls(bench *run) {
    ensure_dataset(run);
    ensure_file(run, "arrays",
                "\"$HOPWALK\" export \"$WORK/graph.hw\" --format csr -o \"$WORK/arrays\"");
    compare_walks(run, "uniform", "1 1", 1024, 80, 10);
    compare_walks(run, "node2vec", "0.5 2", 1024, 80, 10);
    compare_walks(run, "uniform", "1 1", 128, 20, 3);
    compare_neighbourhoods(run);
}

void bench_pagerank(bench *run) {
    ensure_dataset(run);
    trial *ours = add_timed(run, "PageRank's top 100, a call for each start", "starts", "pagerank");
    trial *disk = add_timed(run, "  in 48M from disk", "starts", "pagerank 48M");
    trial *igraph = add_trial(run, "  igraph, and hopwalk from the same starts");
    set_python_command(igraph, "igraph-pagerank >\"$WORK/igraph.json\"");
    ours->warm = "graph.hw";
    ours->walks = disk->walks = TIMED_QUERIES;
    igraph->walks = run->settings.igraph_starts;
    igraph->work = (double)igraph->walks;
    igraph->unit = "starts";
    igraph->no_baseline = true;
    measure(run);
    print_figure(1e3 / ours->rate, NULL, 0, "milliseconds a start, the mean of %d", TIMED_QUERIES);
    print_figure(1e3 / disk->rate, NULL, 0, "in 48M from disk");
    json_t *both = load_kept(run, igraph, "igraph.json");
    double seconds = number_at(both, "igraph_seconds");
    print_figure(seconds / igraph->work, NULL, 0, "seconds a start by igraph");
    print_figure(seconds / number_at(both, "seconds"), "at least", 500,
                 "times as fast as that, from the same starts");
    print_figure(number_at(both, "found"), "at least", 0.95, "of igraph's top 100 found");
    json_decref(both);
}
