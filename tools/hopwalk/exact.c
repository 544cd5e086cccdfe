/* hopwalk exact */
#include "sampling.h"

static int run(cli *call) {
    cli_require(call, "stat");
    hw_exact_options options = {.size = sizeof options,
                                .statistic = cli_text(call, "stat"),
                                .population = sampling_population(call)};
    if (cli_has_error(call))
        return CLI_USAGE;
    hw_dataset *dataset;
    hw_result *result = NULL;
    hw_status status = cli_open(call, 0, &dataset);
    if (status == HW_OK)
        status = hw_exact(dataset, &options, &result);
    return cli_finish(call, status, result);
}

static const cli_flag flags[] = {
    {.name = "stat", .value = "STAT", .help = "the statistic"},
    {.name = "population", .value = "all|linked", .help = "every node, or those with a link"},
    {0}};

const cli_command exact_command = {
    .name = "exact",
    .summary = "compute a statistic over every node",
    .usage = "DATASET --stat STAT",
    .details = SAMPLING_STATISTICS "\n\nEach takes one sequential read, except clustering, which "
                                   "intersects the neighbour lists at the ends of every edge.",
    .example = "hopwalk exact graph.hw --stat degree-ccdf",
    .flags = flags,
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
