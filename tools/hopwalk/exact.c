/* hopwalk exact */
#include "sampling.h"

static int run(cli *call) {
    cli_require(call, "stat");
    hw_exact_options options = {.size = sizeof options};
    sampling_read(call, SAMPLING_EXACT, &options);
    if (cli_has_error(call))
        return CLI_USAGE;
    hw_dataset *dataset;
    hw_result *result = NULL;
    hw_status status = cli_open(call, &dataset);
    if (status == HW_OK)
        status = hw_exact(dataset, &options, &result);
    return cli_finish(call, status, result);
}

const cli_command exact_command = {
    .name = "exact",
    .summary = "compute a statistic over every node",
    .usage = "DATASET --stat STAT",
    .details = SAMPLING_STATISTICS
    "\n\nMost take a sequential read or two. Clustering, triangles and transitivity intersect the "
    "neighbour lists at the ends of every edge. Distances search from every node, and say first if "
    "that will take long.",
    .example = "hopwalk exact graph.hw --stat degree-ccdf",
    .sampling = SAMPLING_EXACT,
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
