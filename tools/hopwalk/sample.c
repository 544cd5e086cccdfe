/* hopwalk sample: writes the subgraph that some chosen nodes induce. */
#include "sampling.h"

#include <string.h>

static int run(cli *call) {
    static const char *const codecs[] = {"packed", "zstd", NULL};
    cli_require(call, "method");
    cli_require(call, "nodes");
    cli_require(call, "output");
    hw_sample_options options = {.size = sizeof options,
                                 .output = cli_text(call, "output"),
                                 .fanout = cli_count(call, "fanout", 1, 0),
                                 .burn_probability = cli_positive(call, "burn-probability"),
                                 .shard_size = cli_size(call, "shard-size", 0),
                                 .codec = (hw_codec)cli_choice(call, "codec", codecs)};
    sampling_read(call, SAMPLING_SAMPLE, &options);
    sampling_amount(call, "nodes", cli_text(call, "nodes"), &options.nodes, &options.nodes_percent);
    const char *plot = cli_text(call, "plot");
    if (plot && options.output && strcmp(plot, options.output) == 0)
        cli_usage_error(call, "--plot and -o need different paths");
    if (cli_has_error(call))
        return CLI_USAGE;

    hw_dataset *dataset = NULL;
    hw_result *result = NULL;
    hw_status status = cli_open(call, &dataset);
    if (status == HW_OK)
        status = sampling_check_plot(call);
    if (status == HW_OK)
        status = hw_sample(dataset, &options, &result);
    if (status == HW_OK)
        cli_remark(call, "%s", hw_result_fact_text(result, "summary"));
    if (status == HW_OK)
        status = sampling_plot(call, hw_report_sample, dataset, result);
    return cli_finish_quietly(call, status, result);
}

static const cli_flag flags[] = {
    {"nodes", "N|P%", "how many target nodes, or what percentage of them", false},
    {"output", "DATASET", "where to write the sample", false},
    {"plot", "DIR", "write a report that plots its degrees beside the whole graph's", false},
    {"fanout", "K", "snowball: the most nodes that one node adds; default: no limit", false},
    {"burn-probability", "P", "forest-fire: the chance of burning one more neighbour; default 0.7",
     false},
    {"codec", "packed|zstd", "as for convert", false},
    {"shard-size", "SIZE", "as for convert", false},
    {0}};

const cli_command sample_command = {
    .name = "sample",
    .summary = "write a smaller graph: chosen nodes and the edges among them",
    .usage = "DATASET --method M --nodes N|P% -o DATASET",
    .details =
        "M is nodes (uniform nodes), edges (the ends of uniform edges), snowball (breadth first), "
        "forest-fire (breadth first, through a random few neighbours), or any method of estimate, "
        "for the nodes that it visits; that has by default 1 chain, or one for each start. A "
        "method that cannot go on starts again at a random node, "
        "and says so."
        "\n\nThe sample has the chosen nodes' ids, attributes, edges and links, and the auxiliary "
        "nodes that they link to. The summary sets its degrees beside the whole graph's; the gap "
        "is the largest between the two distribution functions.",
    .example = "hopwalk sample graph.hw --method forest-fire --nodes 10% -o small.hw",
    .flags = flags,
    .sampling = SAMPLING_SAMPLE,
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
