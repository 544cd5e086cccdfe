/* The group that times `sample`: a tenth of the graph from disk, beside converting all of it. */
#include "bench.h"

enum { SAMPLE_MIB = 48, CONVERT_MIB = 1024 };

#define COMMON_FLAGS "--threads $THREADS --json --force -o \"$WORK/subgraph.hw\""

void bench_subgraphs(bench *run) {
    static const char *const methods[] = {"nodes", "edges", "snowball", "forest-fire"};
    ensure_graph(run);
    ensure_dataset(run);
    trial *convert = add_trial(run, "convert graph.txt, --memory %dM", CONVERT_MIB);
    set_command(convert, "exec \"$HOPWALK\" convert \"$GRAPH\" --memory %dM " COMMON_FLAGS,
                CONVERT_MIB);
    convert->warm = "graph.txt";
    convert->unit = "nodes";
    convert->work = (double)run->settings.nodes;
    for (size_t i = 0; i < HW_COUNT(methods); i++) {
        trial *sample = add_trial(run, "10%% by %s, --memory %dM", methods[i], SAMPLE_MIB);
        set_command(sample,
                    "exec \"$HOPWALK\" sample \"$WORK/graph.hw\" --method %s --nodes 10%% "
                    "--io direct --memory %dM " COMMON_FLAGS,
                    methods[i], SAMPLE_MIB);
        sample->cold = "graph.hw";
        sample->budget = SAMPLE_MIB * HW_MIB;
        sample->digest_key = "fingerprint";
        sample->kind = methods[i];
        sample->unit = "nodes";
        sample->work = convert->work;
    }
    measure(run);
    for (size_t i = 0; i < HW_COUNT(methods); i++)
        print_figure(convert[1 + i].seconds / convert->seconds, "at most", 1,
                     "time of %s over that of converting", methods[i]);
}
