/* The groups that time walks: resident, with output, inside evaluate, from disk, and cold. */
#include "bench.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { DISK_MIB = 48, NAIVE_STEPS = 4000000, COLD_LENGTH = 1000, BARBELL_TARGET_NODES = 200000 };

/* Many short walks, or few long ones. */
typedef struct walk_shape {
    const char *name;
    uint64_t walks, length;
    double goal_over_peers; /* the least ratio of hopwalk's speed to a peer's */
} walk_shape;

static trial *add_probe(bench *run, const char *name, const char *unit, const char *arguments) {
    trial *probe = add_trial(run, "%s", name);
    set_command(probe, "exec \"$BENCH\" probe %s", arguments);
    probe->unit = unit;
    probe->work_key = "work";
    probe->marker = "\"seconds\":";
    return probe;
}

static trial *add_resident(bench *run, const walk_shape *shape, uint64_t threads, const char *what,
                           const char *flags) {
    char name[48];
    snprintf(name, sizeof name, "hopwalk, %s%s", shape->name, what);
    trial *walk = add_walk(run, name, threads, shape->walks, shape->length, flags);
    walk->warm = run->graph;
    walk->subtract_loading = true;
    return walk;
}

static void print_over_peers(const trial *ours, const trial *peers, size_t count, double goal) {
    for (size_t i = 0; i < count; i++)
        print_figure(ours->rate / peers[i].rate, "at least", goal, "%s over %s", ours->name,
                     peers[i].name);
}

/* Adds a probe that walks the plain CSR, which is made from the large graph's text. */
static trial *add_plain(bench *run, const char *name, const char *arguments, uint64_t walks,
                        uint64_t length) {
    ensure_file(run, "csr",
                "\"$BENCH\" probe build-csr \"$GRAPH\" \"$WORK/part\" && "
                "mv \"$WORK/part\" \"$WORK/csr\"");
    trial *plain = add_probe(run, name, "steps", arguments);
    plain->walks = walks;
    plain->length = length;
    return plain;
}

static bool on_large_graph(const bench *run) {
    return strcmp(run->graph, "graph.hw") == 0;
}

/* Returns hopwalk's trial. */
static const trial *compare_resident(bench *run, const walk_shape *shape, uint64_t threads) {
    const trial *ours = add_resident(run, shape, threads, "", "--discard");
    size_t peers = add_peers(run, shape->name, ours);
    trial *plain = NULL;
    if (on_large_graph(run)) {
        plain = add_plain(run, "plain interleaved CSR", "interleaved \"$WORK/csr\"", shape->walks,
                          shape->length);
        plain->threads = threads;
    }
    measure(run);
    if (plain)
        print_figure(ours->rate / plain->rate, "at least", 0.8, "%s over the plain CSR",
                     ours->name);
    print_over_peers(ours, ours + 1, peers, shape->goal_over_peers);
    return ours;
}

void bench_resident(bench *run) {
    const settings *config = &run->settings;
    const walk_shape shapes[] = {{"many", config->many_walks, config->many_length, 1.2},
                                 {"few", config->few_walks, config->few_length, 2}};
    ensure_dataset(run);
    const trial *naive = NULL;
    if (on_large_graph(run))
        naive = add_plain(run, "one walker at a time on the CSR, 1 thread", "naive \"$WORK/csr\"",
                          hw_min(config->many_walks, NAIVE_STEPS / config->many_length + 1),
                          config->many_length);
    for (size_t i = 0; i < HW_COUNT(shapes); i++) {
        const trial *single = compare_resident(run, &shapes[i], 1);
        if (naive)
            print_figure(single->rate / naive->rate, "at least", 10, "%s over one walker at a time",
                         single->name);
        if (config->threads > 1) {
            const trial *all = compare_resident(run, &shapes[i], config->threads);
            print_figure(all->rate / single->rate, "at least", 0.85 * (double)config->threads,
                         "%s over 1 thread", all->name);
        }
    }
}

void bench_output(bench *run) {
    static const struct {
        const char *what, *flags, *bound;
    } forms[] = {{", text to a file", "--force -o \"$WORK/walks.txt\"", "at least"},
                 {", text to /dev/null", "--force -o /dev/null", "at least"},
                 {", .npy to a file", "--force -o \"$WORK/walks.npy\"", NULL}};
    const settings *config = &run->settings;
    const walk_shape many = {"many", config->many_walks, config->many_length, 0};
    ensure_dataset(run);
    const trial *discarded = add_resident(run, &many, config->threads, "", "--discard");
    for (size_t i = 0; i < HW_COUNT(forms); i++)
        add_resident(run, &many, config->threads, forms[i].what, forms[i].flags);
    measure(run);
    for (size_t i = 0; i < HW_COUNT(forms); i++)
        print_figure(discarded[1 + i].rate / discarded->rate, forms[i].bound, 0.3,
                     "of the rate with --discard%s", forms[i].what);
}

void bench_evaluate(bench *run) {
    static const char *const methods[] = {"rwt-vsa", "bridge"};
    const settings *config = &run->settings;
    const walk_shape few = {"few", config->few_walks, config->few_length, 0};
    ensure_dataset(run);
    /* A barbell with as many target nodes lends its auxiliary graph and its links. */
    ensure_file(run, "layered.hw",
                "\"$HOPWALK\" generate barbell --scale %.9g --force -o \"$WORK/barbell\" && "
                "\"$HOPWALK\" convert \"$GRAPH\" --aux \"$WORK/barbell/aux.txt\" "
                "--links \"$WORK/barbell/links.txt\" -o \"$WORK/layered.hw\" && "
                "rm -r \"$WORK/barbell\"",
                (double)(config->nodes & ~UINT64_C(1)) / BARBELL_TARGET_NODES);
    const trial *uniform = add_resident(run, &few, config->threads, "", "--discard");
    for (size_t i = 0; i < HW_COUNT(methods); i++) {
        trial *evaluate = add_trial(run, "evaluate --method %s", methods[i]);
        set_command(evaluate,
                    "exec \"$HOPWALK\" evaluate \"$WORK/layered.hw\" --stat degree --method %s "
                    "--runs $WALKS --budget $LENGTH --threads $THREADS --timing --json",
                    methods[i]);
        evaluate->walks = few.walks;
        evaluate->length = few.length;
        evaluate->warm = "layered.hw";
        evaluate->unit = evaluate->work_key = "visits";
        evaluate->marker = "\"seconds\":";
    }
    measure(run);
    for (size_t i = 0; i < HW_COUNT(methods); i++)
        print_figure(uniform[1 + i].rate / uniform->rate, "at least", 0.4,
                     "visits of %s over the uniform walk's steps", methods[i]);
}

/* Returns hopwalk's trial. */
static const trial *compare_on_disk(bench *run, const walk_shape *shape) {
    char name[48], flags[48];
    snprintf(name, sizeof name, "hopwalk, %s, %dM", shape->name, DISK_MIB);
    snprintf(flags, sizeof flags, "--discard --io direct --memory %dM", DISK_MIB);
    trial *ours = add_walk(run, name, run->settings.threads, shape->walks, shape->length, flags);
    ours->cold = run->graph;
    ours->budget = DISK_MIB * HW_MIB;
    size_t peers = add_peers(run, shape->name, ours);
    measure(run);
    print_over_peers(ours, ours + 1, peers, shape->goal_over_peers);
    return ours;
}

void bench_disk(bench *run) {
    const settings *config = &run->settings;
    ensure_dataset(run);
    char arguments[64];
    snprintf(arguments, sizeof arguments, "random-reads \"$GRAPH\" %" PRIu64,
             config->disk_milliseconds);
    const trial *random = add_probe(run, "the disk: direct 4 KiB random reads", "reads", arguments);
    const trial *sequential =
        add_probe(run, "the disk: direct sequential reads", "bytes", "sequential \"$GRAPH\"");
    const trial *few =
        compare_on_disk(run, &(walk_shape){"few-disk", config->few_walks, config->disk_length, 15});
    print_figure(few->rate / random->rate, "at least", 0.7, "steps over the disk's random reads");
    const trial *many = compare_on_disk(
        run, &(walk_shape){"many-disk", config->many_walks, config->many_length, 4});
    print_figure(many->cost.device_bytes / many->seconds / sequential->rate, NULL, 0,
                 "of the disk's sequential rate is in use");
}

void bench_cold(bench *run) {
    ensure_dataset(run);
    trial *walk =
        add_walk(run, "one cold walk", run->settings.threads, 1, COLD_LENGTH, "--discard");
    walk->cold = "graph.hw";
    measure(run);
    /* A file system with no device behind it reads nothing, which would prove nothing. */
    double mebibytes = walk->cost.device_bytes > 0 ? walk->cost.device_bytes / HW_MIB : NAN;
    print_figure(mebibytes, "at most", 32, "MiB read from the device");
}
