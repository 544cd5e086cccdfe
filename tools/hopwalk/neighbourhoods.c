/* hopwalk neighbourhoods: samples batches of neighbourhoods, as graph neural networks do. */
#include "following.h"

#include <string.h>

static const uint64_t *read_fanouts(cli *call, size_t *hops) {
    cli_require(call, "fanout");
    const char *const *texts = cli_list(call, "fanout", hops);
    uint64_t *fanouts = *hops > 0 ? cli_allocate(call, *hops, sizeof *fanouts) : NULL;
    for (size_t i = 0; fanouts && i < *hops; i++) {
        if (strcmp(texts[i], "all") == 0)
            fanouts[i] = HW_FANOUT_ALL;
        else if (!hw_parse_count(texts[i], &fanouts[i]) || fanouts[i] == 0)
            cli_usage_error(call,
                            "--fanout needs 'all' or a whole number above 0 for each hop, "
                            "such as 15,10,5, not '%s'",
                            texts[i]);
    }
    return fanouts;
}

static int run(cli *call) {
    hw_neighbourhood_options options = {.size = sizeof options,
                                        .shuffle = cli_has(call, "shuffle"),
                                        .replace = cli_has(call, "replace"),
                                        FOLLOWING_OPTIONS(call)};
    options.fanouts = read_fanouts(call, &options.hops);
    options.batch_size = cli_count(call, "batch-size", 1, 0);
    cli_part(call, &options.part, &options.parts);
    options.output = following_output(call, "edges");
    if (cli_has_error(call))
        return CLI_USAGE;
    hw_dataset *dataset;
    hw_result *result = NULL;
    hw_status status = cli_open(call, &dataset);
    if (status == HW_OK)
        status = hw_neighbourhoods(dataset, &options, &result);
    if (!options.output)
        return cli_finish(call, status, result);
    if (status == HW_OK && following_wrote_file(call)) {
        double batches = hw_result_fact_number(result, "batches");
        cli_remark(call, "wrote %s: %.0f %s, %.0f edges, in %.2f s", options.output, batches,
                   batches == 1 ? "batch" : "batches", hw_result_fact_number(result, "edges"),
                   hw_result_fact_number(result, "seconds"));
    }
    return cli_finish_quietly(call, status, result);
}

static const cli_flag flags[] = {
    {"fanout", "N[,N...]", "for each hop, how many neighbours a node draws; or all", false},
    {"batch-size", "N", "starts in each batch (default 1024)", false},
    {"shuffle", NULL, "take the starts in an order that the seed chooses", false},
    {"replace", NULL, "draw with replacement", false},
    {"output", "FILE", "where to write the edges: text, or .gz or .zst (default: stdout)", false},
    {"discard", NULL, "write nothing, and show the counts, the time and the digest", false},
    {"starts", "FILE", "ids to start from, each once (default: every node)", false},
    FOLLOWING_FLAGS,
    {"part", "I/N", "make only every N-th batch, from the I-th", false},
    {NULL, NULL, NULL, false}};

const cli_command neighbourhoods_command = {
    .name = "neighbourhoods",
    .summary = "sample batches of neighbourhoods for a graph neural network",
    .usage = "DATASET --fanout N[,N...] [--starts FILE] [-o FILE | --discard]",
    .details = "The starts are cut into batches. In the first hop each start draws some of its "
               "neighbours, and in each later hop the nodes that were new in the hop before draw "
               "theirs. On a directed dataset a node draws from its out-arcs.\n\n"
               "Each draw is a line of four columns, with no header: the batch (from 0), the hop "
               "(from 1), the id of the node, and the id of the neighbour that it drew. With "
               "--metapath, an id follows t: in the target and a: in the auxiliary layer.",
    .example = "hopwalk neighbourhoods graph.hw --fanout 15,10,5 --shuffle -o edges.tsv.zst\n"
               "hopwalk neighbourhoods graph.hw --fanout all,all --starts ids.txt --batch-size 1",
    .flags = flags,
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
