/* hopwalk sample: writes the subgraph that some chosen nodes induce. */
#include "sampling.h"

#include <stdio.h>
#include <string.h>

static void read_size(cli *call, hw_sample_options *options) {
    const char *text = cli_text(call, "nodes");
    size_t length = text ? strlen(text) : 0;
    char number[64];
    if (length < 2 || length >= sizeof number || text[length - 1] != '%') {
        options->nodes = cli_count(call, "nodes", 1, 0);
        return;
    }
    snprintf(number, sizeof number, "%.*s", (int)length - 1, text);
    options->nodes_percent = cli_parse_real(call, "nodes", number);
    if (!(options->nodes_percent > 0 && options->nodes_percent <= 100))
        cli_usage_error(call, "--nodes must be above 0%% and at most 100%%, not %s", text);
}

static hw_status plot(cli *call, hw_dataset *dataset, const hw_result *sample) {
    hw_report_options report = {.size = sizeof report, .output = cli_text(call, "plot")};
    hw_result *outcome = NULL;
    hw_status status = hw_report_sample(dataset, sample, &report, &outcome);
    if (outcome && hw_result_warning(outcome, 0))
        cli_remark(call, "warning: %s", hw_result_warning(outcome, 0));
    hw_result_free(outcome);
    return status;
}

static int run(cli *call) {
    static const char *const codecs[] = {"packed", "zstd", NULL};
    double alpha, beta;
    cli_require(call, "method");
    cli_require(call, "nodes");
    cli_require(call, "output");
    hw_sample_options options = {.size = sizeof options,
                                 .output = cli_text(call, "output"),
                                 .method = cli_text(call, "method"),
                                 .fanout = cli_count(call, "fanout", 1, 0),
                                 .burn_probability = cli_real(call, "burn-probability", 0),
                                 .chains = cli_count(call, "chains", 1, 0),
                                 .alpha = sampling_optional(call, "alpha", &alpha),
                                 .beta = sampling_optional(call, "beta", &beta),
                                 .jump_rate = sampling_jump_rate(call),
                                 .venue_limit = cli_count(call, "venue-limit", 1, 0),
                                 .frontier_walkers = cli_count(call, "frontier-walkers", 1, 0),
                                 .shard_size = cli_size(call, "shard-size", 0),
                                 .codec = (hw_codec)cli_choice(call, "codec", codecs)};
    options.starts = cli_list(call, "start", &options.start_count);
    read_size(call, &options);
    if (cli_has(call, "burn-probability") && !(options.burn_probability > 0))
        cli_usage_error(call, "--burn-probability must be above 0 and below 1");
    bool plotting = cli_has(call, "plot");
    if (plotting && options.output && strcmp(cli_text(call, "plot"), options.output) == 0)
        cli_usage_error(call, "--plot and -o need different paths");
    if (cli_has_error(call))
        return CLI_USAGE;

    hw_dataset *dataset = NULL;
    hw_result *result = NULL;
    hw_status status = cli_open(call, 0, &dataset);
    if (status == HW_OK)
        status = cli_check_plot(call);
    if (status == HW_OK)
        status = hw_sample(dataset, &options, &result);
    if (status == HW_OK)
        cli_remark(call, "%s", hw_result_fact_text(result, "summary"));
    if (status == HW_OK && plotting)
        status = plot(call, dataset, result);
    return cli_finish_quietly(call, status, result);
}

static const cli_flag flags[] = {
    {"method", "M", "how to choose the nodes", false},
    {"nodes", "N|P%", "how many target nodes, or what percentage of them", false},
    {"output", "DATASET", "where to write the sample", false},
    {"plot", "DIR", "write a report that plots its degrees beside the whole graph's", false},
    {"start", "ID,...", "the nodes to spread or walk from; default: a random one", false},
    {"fanout", "K", "snowball: the most nodes that one node adds; default: no limit", false},
    {"burn-probability", "P", "forest-fire: the chance of burning one more neighbour; default 0.7",
     false},
    {"chains", "N", "a method of estimate: chains side by side; default 1, or one a start", false},
    {"jump-rate", "P", "as for estimate; default 0.25", false},
    {"alpha", "A", "as for estimate", false},
    {"beta", "B", "as for estimate", false},
    {"venue-limit", "K", "rrzi-vsa: as for estimate", false},
    {"frontier-walkers", "N", "frontier: as for estimate", false},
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
        "for the nodes that it visits. A method that cannot go on starts again at a random node, "
        "and says so."
        "\n\nThe sample has the chosen nodes' ids, attributes, edges and links, and the auxiliary "
        "nodes that they link to. The summary sets its degrees beside the whole graph's; the gap "
        "is the largest between the two distribution functions.",
    .example = "hopwalk sample graph.hw --method forest-fire --nodes 10% -o small.hw",
    .flags = flags,
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
