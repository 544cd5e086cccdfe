/* The groups that time conversion: its speed, the size of its result, text ids, arrays, its
 * scaling, and parsing. */
#include "bench.h"

#include <inttypes.h>
#include <stdio.h>

enum { LARGE_MIB = 1024, SMALL_MIB = 128, SCALING_FACTOR = 10, PAPER_PRODUCTS = 4015942 };
enum { LEAST_MIB = 32, WALK_MIB = 48, ARRAYS_MIB = 64, ROOMY_MIB = 4096, ZSTD_LENGTH_DIVISOR = 4 };

/* The edges that `generate ba` writes: a clique, and then edges_per_node for each later node. */
static double edge_count(const settings *config, uint64_t nodes) {
    double each = (double)config->edges_per_node;
    return each * (double)nodes - each * (each + 1) / 2;
}

static trial *add_convert(bench *run, const char *input, uint64_t nodes, unsigned mebibytes,
                          const char *flags) {
    trial *convert = add_trial(run, "convert %s, --memory %uM", input, mebibytes);
    set_command(
        convert,
        "exec \"$HOPWALK\" convert \"$WORK/%s\" --memory %uM --threads $THREADS --force --json %s",
        input, mebibytes, flags);
    convert->warm = convert->kind = input;
    convert->digest_key = "fingerprint";
    convert->unit = "edges";
    convert->work = edge_count(&run->settings, nodes);
    convert->budget = mebibytes * HW_MIB;
    return convert;
}

void bench_convert(bench *run) {
    const settings *config = &run->settings;
    const char *output = "-o \"$WORK/graph.hw\"";
    ensure_weighted_graph(run);
    ensure_file(run, "graph.txt.gz",
                "gzip -1 <\"$GRAPH\" >\"$WORK/part\" && mv \"$WORK/part\" \"$GRAPH.gz\"");
    trial *large = add_convert(run, "graph.txt", config->nodes, LARGE_MIB, output);
    size_t peers = add_peers(run, "load", large);
    const trial *small = add_convert(run, "graph.txt", config->nodes, SMALL_MIB, output);
    trial *zipped = add_convert(run, "graph.txt.gz", config->nodes, LARGE_MIB, output);
    zipped->kind = large->kind;
    const char *weights = "--edge-weights 3 -o \"$WORK/weighted.hw\"";
    const trial *weighted_large =
        add_convert(run, "weighted.txt", config->nodes, LARGE_MIB, weights);
    const trial *weighted_small =
        add_convert(run, "weighted.txt", config->nodes, SMALL_MIB, weights);
    measure(run);
    for (const trial *other = large + 1; other <= large + peers; other++)
        print_figure(large->seconds / other->seconds, "at most", 0.5, "time over that of %s",
                     other->name);
    print_figure(small->seconds / large->seconds, "at most", 2, "time in 128M over time in 1G");
    print_figure(zipped->seconds / large->seconds, "at most", 2, "time from gzip over from text");
    print_figure(weighted_large->seconds / large->seconds, "at most", 2,
                 "time with weights over without, in 1G");
    print_figure(weighted_small->seconds / small->seconds, "at most", 2,
                 "time with weights over without, in 128M");
}

static trial *add_sweeps(bench *run, const char *dataset) {
    const settings *config = &run->settings;
    char name[48], flags[48];
    snprintf(name, sizeof name, "many walks on %s, %dM", dataset, WALK_MIB);
    snprintf(flags, sizeof flags, "--discard --io direct --memory %dM", WALK_MIB);
    trial *walk = add_walk_on(run, dataset, name, config->threads, config->many_walks,
                              hw_max(config->many_length / ZSTD_LENGTH_DIVISOR, 1), flags);
    walk->cold = dataset;
    walk->budget = WALK_MIB * HW_MIB;
    return walk;
}

void bench_size(bench *run) {
    ensure_dataset(run);
    trial *convert = add_convert(run, "graph.txt", run->settings.nodes, LARGE_MIB,
                                 "--codec zstd -o \"$WORK/zstd.hw\"");
    snprintf(convert->name, sizeof convert->name, "convert graph.txt, --codec zstd");
    measure(run);
    double arcs = 2 * convert->work;
    print_figure(8 * dataset_bytes(run, "graph.hw") / arcs, "at most", 24.5, "bits an arc, packed");
    if (convert->cost.outcome != MEASURED)
        return;
    print_figure(8 * dataset_bytes(run, "zstd.hw") / arcs, "at most", 20, "bits an arc, zstd");
    const trial *packed = add_sweeps(run, "graph.hw");
    trial *zstd = add_sweeps(run, "zstd.hw");
    zstd->goal_over_baseline = 1.6;
    measure(run);
    print_figure(zstd->rate / packed->rate, NULL, 0, "of the rate on packed pages");
}

void bench_text_ids(bench *run) {
    const settings *config = &run->settings;
    const char *output = "-o \"$WORK/converted.hw\"";
    uint64_t tenth = hw_max(config->nodes / SCALING_FACTOR, config->edges_per_node + 1);
    ensure_graph(run);
    ensure_file(run, "text-ids.txt", "\"$BENCH\" probe text-ids \"$GRAPH\" \"$WORK/text-ids.txt\"");
    ensure_file(run, "text-ids-tenth.txt",
                "cd \"$WORK\" && \"$HOPWALK\" generate ba --nodes %" PRIu64
                " --edges-per-node %" PRIu64 " --force -o part && "
                "\"$BENCH\" probe text-ids part text-ids-tenth.txt && rm part",
                tenth, config->edges_per_node);
    const trial *numbers = add_convert(run, "graph.txt", config->nodes, LEAST_MIB, output);
    trial *roomy = add_convert(run, "text-ids.txt", config->nodes, ROOMY_MIB, output);
    trial *tight = add_convert(run, "text-ids.txt", config->nodes, LEAST_MIB, output);
    const trial *small = add_convert(run, "text-ids-tenth.txt", tenth, LEAST_MIB, output);
    roomy->goal_over_baseline = 1.5;
    tight->goal_over_baseline = 2;
    measure(run);
    print_figure(tight->seconds / numbers->seconds, NULL, 0, "time over that with numbers, in 32M");
    print_figure(tight->seconds / small->seconds, "at most", 13,
                 "time for ten times the rows, in 32M");
}

void bench_arrays(bench *run) {
    const char *output = "-o \"$WORK/converted.hw\"";
    uint64_t nodes = run->settings.nodes;
    ensure_graph(run);
    ensure_file(run, "graph.npy", "\"$BENCH\" probe npy \"$GRAPH\" \"$WORK/graph.npy\"");
    const trial *text = add_convert(run, "graph.txt", nodes, ARRAYS_MIB, output);
    trial *npy = add_convert(run, "graph.npy", nodes, ARRAYS_MIB, output);
    trial *arrow = add_convert(run, "graph.npy", nodes, ARRAYS_MIB, output);
    snprintf(arrow->name, sizeof arrow->name, "convert an Arrow stream, --memory %dM", ARRAYS_MIB);
    set_command(arrow, "exec \"$BENCH\" probe arrow \"$WORK/graph.npy\" \"$WORK/converted.hw\" %d",
                ARRAYS_MIB);
    npy->kind = arrow->kind = text->kind;
    measure(run);
    print_figure(npy->seconds / text->seconds, "at most", 1, "time from .npy over from text");
    print_figure(arrow->seconds / text->seconds, "at most", 1, "time from Arrow over from text");
}

void bench_scaling(bench *run) {
    const settings *config = &run->settings;
    char names[2][48];
    const trial *converts[2];
    for (unsigned i = 0; i < 2; i++) {
        uint64_t nodes = config->scaling_nodes * (i == 0 ? 1 : SCALING_FACTOR);
        snprintf(names[i], sizeof names[i], "ba-%" PRIu64 ".txt", nodes);
        ensure_file(run, names[i],
                    "\"$HOPWALK\" generate ba --nodes %" PRIu64 " --edges-per-node %" PRIu64
                    " -o \"$WORK/%s\"",
                    nodes, config->edges_per_node, names[i]);
        converts[i] = add_convert(run, names[i], nodes, SMALL_MIB,
                                  i == 0 ? "-o \"$WORK/small.hw\"" : "-o \"$WORK/large.hw\"");
    }
    measure(run);
    print_figure(converts[1]->seconds / converts[0]->seconds, "at most", 13,
                 "time for ten times the edges");
}

void bench_amazon(bench *run) {
    char name[64], path[96];
    snprintf(name, sizeof name, "amazon-%" PRIu64, run->settings.products);
    snprintf(path, sizeof path, "\"$WORK/%s/metadata.json\"", name);
    ensure_file(run, name, "\"$HOPWALK\" generate amazon --scale %.9g -o \"$WORK/%s\"",
                (double)run->settings.products / PAPER_PRODUCTS, name);
    trial *parse = add_trial(run, "parse to records, 1 thread");
    set_command(parse, "exec \"$BENCH\" probe amazon %s", path);
    trial *python = add_trial(run, "Python's ast.literal_eval, 1 thread");
    set_command(python,
                "command -v python3 >/dev/null || exit %d; exec python3 -c '\n"
                "import ast, json, os, sys, time\n"
                "start: float = time.monotonic()\n"
                "for line in open(sys.argv[1], encoding=\"utf-8\"):\n"
                "    ast.literal_eval(line)\n"
                "seconds: float = time.monotonic() - start\n"
                "print(json.dumps(dict(seconds=seconds, work=os.path.getsize(sys.argv[1]))))' %s",
                UNAVAILABLE, path);
    for (trial *item = parse; item <= python; item++) {
        item->warm = name;
        item->unit = "bytes";
        item->work_key = "work";
        item->marker = "\"seconds\":";
    }
    measure(run);
    trial *whole = add_trial(run, "the whole of convert");
    set_command(whole,
                "exec \"$HOPWALK\" convert %s --threads $THREADS --force -o \"$WORK/amazon.hw\"",
                path);
    whole->unit = "bytes";
    whole->work = parse->rate * parse->seconds;
    measure(run);
    print_figure(python->seconds / parse->seconds, "at least", 20, "parsing's speed over Python's");
    print_figure(python->seconds / whole->seconds, NULL, 0, "the same for the whole of convert");
}
