/* hopwalk profile */
#include "sampling.h"

static int run(cli *call) {
    hw_profile_options options = {.size = sizeof options,
                                  .budget = cli_count(call, "budget", 1, 0),
                                  .pairs = cli_count(call, "pairs", 1, 0)};
    if (cli_has_error(call))
        return CLI_USAGE;
    hw_dataset *dataset;
    hw_result *result = NULL;
    hw_status status = cli_open(call, &dataset);
    if (status == HW_OK)
        status = sampling_check_plot(call);
    if (status == HW_OK)
        status = hw_profile(dataset, &options, &result);
    if (status == HW_OK)
        status = sampling_plot(call, hw_report_profile, dataset, result);
    return cli_finish(call, status, result);
}

static const cli_flag flags[] = {
    {"plot", "DIR", "write a page with the table and the distributions of degree and distance",
     false},
    {"budget", "N",
     "samples for clustering, triangles and homophily on a large graph; default 100,000", false},
    {"pairs", "N",
     "pairs of nodes for the distances; default: all on a small graph, else up to 1,000", false},
    {0}};

const cli_command profile_command = {
    .name = "profile",
    .summary = "describe a graph: size, degrees, triangles, distances and attributes",
    .usage = "DATASET [--plot DIR]",
    .details =
        "Each value is exact where that is cheap, and then low and high equal it. Otherwise it is "
        "an estimate, and they bound its 95% interval. Of the first four attributes it gives the "
        "mean, or the shares of the six commonest values, and the homophily. What does not fit "
        "the memory budget is left out, with a warning.",
    .example = "hopwalk profile graph.hw --plot profile",
    .flags = flags,
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
