/* hopwalk generate: raw dumps of generated networks. */
#include "cli.h"

#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

static int run_generate(cli *call) {
    cli_require(call, "output");
    hw_generate_options options = {.size = sizeof options,
                                   .model = cli_operand(call, 0),
                                   .output = cli_text(call, "output"),
                                   .nodes = cli_count(call, "nodes", 2, 0),
                                   .edges_per_node = cli_count(call, "edges-per-node", 1, 0),
                                   .scale = cli_positive(call, "scale")};
    bool piped = options.output && strcmp(options.output, "-") == 0;
    if (piped && cli_has(call, "json"))
        cli_usage_error(call,
                        "--json and -o - both need standard output; write the edges to a file");
    if (cli_has_error(call))
        return CLI_USAGE;
    /* A roomy pipe spares both ends most of their waiting. Any other output refuses, harmlessly. */
    if (piped)
        (void)fcntl(STDOUT_FILENO, F_SETPIPE_SZ, 1 << 20);

    hw_result *result = NULL;
    hw_status status = hw_generate(cli_context(call), &options, &result);
    if (status == HW_OK && !piped)
        cli_remark(call, "Generated %" PRIu64 " rows. To make a dataset of them:\n  %s",
                   hw_result_fact_count(result, "rows"), hw_result_fact_text(result, "convert"));
    return cli_finish_quietly(call, status, result);
}

static const cli_flag flags[] = {
    {"output", "PATH", "a file or - for ba and rmat; a directory for the other models", false},
    {"nodes", "N", "ba, rmat: the number of nodes", false},
    {"edges-per-node", "M", "ba, rmat: the edges that each node brings", false},
    {"scale", "F", "the other models: the share of the paper's size (default 1)", false},
    {0}};

const cli_command generate_command = {
    .name = "generate",
    .summary = "write raw dumps of a generated network",
    .usage = "ba|rmat|barbell|amazon|mtime|checkins -o PATH",
    .details = "The models:\n"
               "  ba        an edge list grown by preferential attachment, ids shuffled\n"
               "  rmat      an R-MAT edge list, fast enough to pipe billions of edges\n"
               "  barbell   the paper's synthetic two-layer network\n"
               "  amazon    product metadata in the 2014 layout (3 GB at scale 1)\n"
               "  mtime     users, actors, follows, casts and fans (4 GB at scale 1)\n"
               "  checkins  friendships and check-ins in SNAP's layout\n"
               "\n"
               "The same seed gives the same bytes, whatever the threads and memory.",
    .example = "hopwalk generate ba --nodes 100000 --edges-per-node 8 -o graph.txt\n"
               "hopwalk generate mtime --scale 0.01 -o mtime",
    .flags = flags,
    .min_operands = 1,
    .max_operands = 1,
    .run = run_generate};
