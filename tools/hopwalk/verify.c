/* hopwalk verify */
#include "cli.h"

static int run(cli *call) {
    hw_dataset *dataset;
    hw_result *result = NULL;
    hw_status status = cli_open(call, &dataset);
    if (status == HW_OK)
        status = hw_verify(dataset, &result);
    return cli_finish(call, status, result);
}

static const cli_flag flags[] = {{0}};

const cli_command verify_command = {
    .name = "verify",
    .summary = "check every byte of a dataset",
    .usage = "DATASET",
    .details = "Reads every file, and checks its checksums, its structure, and that each edge is "
               "stored at both ends. The first damaged file is named, and the exit status is 1.",
    .example = "hopwalk verify graph.hw",
    .flags = flags,
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
