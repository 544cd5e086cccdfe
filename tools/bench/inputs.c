/* What several groups share: the generated graphs, their datasets, walks on them, and the peers. */
#include "bench.h"

#include <inttypes.h>
#include <jansson.h>
#include <stdlib.h>
#include <string.h>

enum { ISLANDS = 50 };

void ensure_graph(const bench *run) {
    ensure_file(run, "graph.txt",
                "\"$HOPWALK\" generate ba --nodes $NODES --edges-per-node %" PRIu64
                " -o \"$GRAPH\"",
                run->settings.edges_per_node);
}

void ensure_dataset(const bench *run) {
    ensure_graph(run);
    ensure_file(run, "graph.hw", "\"$HOPWALK\" convert \"$GRAPH\" -o \"$WORK/graph.hw\"");
}

void ensure_weighted_graph(const bench *run) {
    ensure_graph(run);
    /* Lehmer's generator, which is exact in any awk. */
    ensure_file(run, "weighted.txt",
                "awk 'BEGIN { x = 1 } /^#/ { next } { x = x * 48271 %% 2147483647; "
                "print $0 \"\\t\" (x %% 100 + 1) }' \"$GRAPH\" >\"$WORK/part\" && "
                "mv \"$WORK/part\" \"$WORK/weighted.txt\"");
}

void ensure_weighted_dataset(const bench *run) {
    ensure_weighted_graph(run);
    ensure_file(run, "weighted.hw",
                "\"$HOPWALK\" convert \"$WORK/weighted.txt\" --edge-weights 3 "
                "-o \"$WORK/weighted.hw\"");
}

void ensure_mtime(const bench *run) {
    ensure_file(run, "mtime.hw",
                "cd \"$WORK\" && \"$HOPWALK\" generate mtime --scale %g --force -o mtime && "
                "\"$HOPWALK\" convert mtime/follows.txt --directed --nodes mtime/users.txt "
                "--aux-nodes mtime/actors.txt --cast mtime/cast.txt --links mtime/fans.txt "
                "-o mtime.hw && rm -r mtime",
                (double)run->settings.mtime_permille / 1000);
}

const char *social_dataset(const bench *run) {
    if (run->settings.social)
        return run->settings.social;
    ensure_file(run, "communities.hw",
                "cd \"$WORK\" && \"$BENCH\" probe communities communities.txt && "
                "\"$HOPWALK\" convert communities.txt -o communities.hw && rm communities.txt");
    return "communities.hw";
}

/* Copies of a small graph with communities. Each has a range of ids, and no edge to another. */
const char *islands_dataset(const bench *run) {
    if (run->settings.islands)
        return run->settings.islands;
    ensure_file(run, "islands.hw",
                "cd \"$WORK\" && NODES=%" PRIu64 " && \"$BENCH\" probe communities island.txt && "
                "awk -v n=$NODES '!/^#/ { for (i = 0; i < %d; i++) print $1 + i * n, $2 + i * n }' "
                "island.txt | \"$HOPWALK\" convert - -o islands.hw && rm island.txt",
                hw_max(run->settings.nodes / ISLANDS, 2), ISLANDS);
    return "islands.hw";
}

double dataset_bytes(const bench *run, const char *name) {
    export_dataset(run, name);
    char *output = NULL;
    run_command("\"$HOPWALK\" info \"$DATASET\" --json", 0, &output);
    json_t *json = json_loads(output, JSON_DISABLE_EOF_CHECK, NULL);
    double bytes = json_number_value(json_object_get(json, "bytes"));
    if (bytes <= 0)
        die("cannot read the size of %s:\n%s", name, output);
    json_decref(json);
    free(output);
    return bytes;
}

trial *add_walk_on(bench *run, const char *dataset, const char *name, uint64_t threads,
                   uint64_t walks, uint64_t length, const char *flags) {
    trial *walk = add_trial(run, "%s, %" PRIu64 " thread%s", name, threads, threads > 1 ? "s" : "");
    set_command(walk,
                "exec \"$HOPWALK\" walk \"$DATASET\" --walks $WALKS --length $LENGTH "
                "--threads $THREADS --json %s",
                flags);
    walk->dataset = dataset;
    walk->threads = threads;
    walk->walks = walks;
    walk->length = length;
    walk->unit = walk->work_key = "steps";
    walk->marker = "\"seconds\":";
    return walk;
}

trial *add_walk(bench *run, const char *name, uint64_t threads, uint64_t walks, uint64_t length,
                const char *flags) {
    return add_walk_on(run, run->graph, name, threads, walks, length, flags);
}

size_t add_peers(bench *run, const char *work, const trial *ours) {
    size_t count = 0;
    for (size_t i = 0; i < run->settings.peer_count; i++) {
        const peer *other = &run->settings.peers[i];
        if (strcmp(other->work, work) != 0)
            continue;
        trial *theirs = add_trial(run, "%s, %s, %" PRIu64 " thread%s", other->name, work,
                                  ours->threads, ours->threads > 1 ? "s" : "");
        set_command(theirs, "%s", other->command);
        theirs->no_baseline = true;
        theirs->dataset = ours->dataset;
        theirs->threads = ours->threads;
        theirs->walks = ours->walks;
        theirs->length = other->length ? other->length : ours->length;
        theirs->unit = ours->unit;
        theirs->work = ours->walks ? (double)theirs->walks * (double)theirs->length : ours->work;
        theirs->marker = strcmp(other->marker, "clock") == 0 ? NULL : other->marker;
        count++;
    }
    return count;
}
