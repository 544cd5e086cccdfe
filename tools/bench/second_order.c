/* The groups that time walks beside the peers: node2vec, in memory and from disk,
 * and as many uniform walks as there are nodes. */
#include "bench.h"

#include <stdio.h>

enum { DISK_MIB = 48, RESIDENT_LENGTH_DIVISOR = 2, DISK_LENGTH_DIVISOR = 10 };

#define GOAL_OVER_PEERS 2

typedef struct node2vec_work {
    const char *name, *flags;
} node2vec_work;

/* Measures the trial, the last that was added, with the peers that do `work`. */
static void compare(bench *run, const trial *ours, const char *work) {
    size_t peers = add_peers(run, work, ours);
    measure(run);
    for (const trial *other = ours + 1; other <= ours + peers; other++)
        print_figure(ours->rate / other->rate, "at least", GOAL_OVER_PEERS, "%s over %s",
                     ours->name, other->name);
}

static trial *add_node2vec(bench *run, const node2vec_work *work, uint64_t length_divisor,
                           const char *more_flags) {
    const settings *config = &run->settings;
    char flags[128];
    snprintf(flags, sizeof flags, "--discard --method node2vec %s %s", work->flags, more_flags);
    trial *walk = add_walk(run, work->name, config->threads, config->many_walks,
                           hw_max(config->many_length / length_divisor, 2), flags);
    walk->kind = work->flags;
    return walk;
}

void bench_node2vec(bench *run) {
    static const node2vec_work resident[] = {{"node2vec-in", "--p 0.5 --q 2"},
                                             {"node2vec-out", "--p 2 --q 0.5"}};
    static const node2vec_work disk = {"node2vec-disk", "--p 0.5 --q 2"};
    ensure_dataset(run);
    for (size_t i = 0; i < HW_COUNT(resident); i++) {
        trial *ours = add_node2vec(run, &resident[i], RESIDENT_LENGTH_DIVISOR, "");
        ours->warm = run->graph;
        ours->subtract_loading = true;
        compare(run, ours, resident[i].name);
    }
    char flags[48];
    snprintf(flags, sizeof flags, "--io direct --memory %dM", DISK_MIB);
    trial *ours = add_node2vec(run, &disk, DISK_LENGTH_DIVISOR, flags);
    ours->cold = run->graph;
    ours->budget = DISK_MIB * HW_MIB;
    compare(run, ours, disk.name);
}

void bench_partitions(bench *run) {
    const settings *config = &run->settings;
    ensure_dataset(run);
    trial *ours = add_walk(run, "a walk from each node", config->threads, config->nodes,
                           config->many_length, "--discard");
    ours->warm = run->graph;
    ours->subtract_loading = true;
    compare(run, ours, "each-node");
}
