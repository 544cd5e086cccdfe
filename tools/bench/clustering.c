/* The group that times clustering from a 1% sample beside its exact value, on Mtime and on the
 * generated graph, in memory and in an eighth of the dataset's size. Times are whole commands'. */
#include "bench.h"

#include <inttypes.h>
#include <stdio.h>

enum { LEAST_MIB = 32, FEWEST_SAMPLES = 1000, EXACT_SECONDS = 30 };

/* 1%, but for a graph so small that its chains could not share that. */
static const char *budget_of(const bench *run) {
    return run->settings.nodes / 100 < FEWEST_SAMPLES ? "1000" : "1%";
}

static trial *add_clustering(bench *run, const char *command, const char *dataset,
                             uint64_t mebibytes) {
    char flags[64] = "";
    if (mebibytes > 0)
        snprintf(flags, sizeof flags, "--memory %" PRIu64 "M --io direct", mebibytes);
    trial *item =
        add_trial(run, "%s, %s, %s", command, dataset, mebibytes ? "an eighth" : "in memory");
    set_command(item, "exec \"$HOPWALK\" %s \"$WORK/%s\" --stat clustering --threads $THREADS %s",
                command, dataset, flags);
    *(mebibytes > 0 ? &item->cold : &item->warm) = dataset;
    item->budget = mebibytes * HW_MIB;
    item->unit = "values";
    item->work = 1;
    return item;
}

static void compare_times(bench *run, const char *dataset, uint64_t mebibytes) {
    char command[48];
    snprintf(command, sizeof command, "estimate --budget %s", budget_of(run));
    trial *exact = add_clustering(run, "exact", dataset, mebibytes);
    exact->limit = EXACT_SECONDS;
    const trial *estimate = add_clustering(run, command, dataset, mebibytes);
    measure(run);
    bool stopped = exact->cost.outcome == STOPPED;
    print_figure((stopped ? exact->limit : exact->seconds) / estimate->seconds, "at least", 5,
                 "times as fast as exact%s", stopped ? ", or more: that was stopped" : "");
}

void bench_clustering(bench *run) {
    static const char *const datasets[] = {"mtime.hw", "graph.hw"};
    ensure_mtime(run);
    ensure_dataset(run);
    for (size_t i = 0; i < HW_COUNT(datasets); i++) {
        uint64_t eighth = (uint64_t)dataset_bytes(run, datasets[i]) / 8 / HW_MIB;
        compare_times(run, datasets[i], 0);
        compare_times(run, datasets[i], hw_max(eighth, LEAST_MIB));
    }
}
