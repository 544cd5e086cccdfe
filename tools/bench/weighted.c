/* The group that times weighted walks: in memory beside the peers; and node2vec, and walks from
 * disk, beside the same without weights. */
#include "bench.h"

#include <stdio.h>

enum { DISK_MIB = 48, LENGTH_DIVISOR = 2 };

static trial *add_many(bench *run, const char *name, uint64_t length, const char *flags) {
    const settings *config = &run->settings;
    return add_walk_on(run, "weighted.hw", name, config->threads, config->many_walks, length,
                       flags);
}

static void compare_in_memory(bench *run) {
    trial *ours = add_many(run, "weighted", run->settings.many_length, "--discard --weighted");
    ours->warm = "weighted.hw";
    ours->subtract_loading = true;
    size_t peers = add_peers(run, "weighted", ours);
    measure(run);
    for (const trial *other = ours + 1; other <= ours + peers; other++) {
        print_figure(ours->rate / other->rate, "at least", 1, "speed over %s", other->name);
        print_figure(ours->cost.peak_bytes / other->cost.peak_bytes, "at most", 1.0 / 3,
                     "memory over %s", other->name);
    }
}

static const trial *add_node2vec(bench *run, const char *name, const char *more_flags) {
    char flags[96];
    snprintf(flags, sizeof flags, "--discard --method node2vec --p 0.5 --q 2 %s", more_flags);
    trial *walk = add_many(run, name, hw_max(run->settings.many_length / LENGTH_DIVISOR, 2), flags);
    walk->warm = "weighted.hw";
    walk->subtract_loading = true;
    walk->kind = name;
    return walk;
}

static const trial *add_from_disk(bench *run, const char *name, const char *more_flags) {
    char flags[96];
    snprintf(flags, sizeof flags, "--discard --io direct --memory %dM %s", DISK_MIB, more_flags);
    trial *walk = add_many(run, name, hw_max(run->settings.many_length / LENGTH_DIVISOR, 1), flags);
    walk->budget = DISK_MIB * HW_MIB;
    walk->kind = name;
    return walk;
}

void bench_weighted(bench *run) {
    ensure_weighted_dataset(run);
    compare_in_memory(run);
    const trial *weighted = add_node2vec(run, "weighted node2vec", "--weighted");
    const trial *unweighted = add_node2vec(run, "unweighted node2vec", "");
    measure(run);
    print_figure(weighted->rate / unweighted->rate, "at least", 0.5,
                 "weighted over unweighted, node2vec");
    weighted = add_from_disk(run, "weighted, from disk", "--weighted");
    unweighted = add_from_disk(run, "unweighted, from disk", "");
    measure(run);
    print_figure(weighted->rate / unweighted->rate, "at least", 1.0 / 3,
                 "weighted over unweighted, from disk");
}
