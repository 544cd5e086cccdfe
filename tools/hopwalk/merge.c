/* hopwalk merge: the parts of a job into its report. */
#include "team.h"

static int run_merge(cli *call) {
    cli_require(call, "output");
    const char **parts = cli_allocate(call, cli_argument_count(call), sizeof *parts);
    if (cli_has_error(call))
        return CLI_USAGE;
    size_t count = 0;
    for (; cli_operand(call, count); count++)
        parts[count] = cli_operand(call, count);

    hw_report_options report = {.size = sizeof report, .output = cli_text(call, "output")};
    hw_result *result = NULL;
    hw_status status = hw_merge(cli_context(call), parts, count, &report, &result);
    return report_finish(call, &report, status, result);
}

static const cli_flag flags[] = {{"output", "DIR", "the directory for the report", false}, {0}};

const cli_command merge_command = {
    .name = "merge",
    .summary = "join the parts of an evaluation or an experiment",
    .usage = "DIR... -o DIR",
    .details = "Each DIR is what evaluate or reproduce wrote with --part I/N. The report and the\n"
               "table are those that a single process gives. The dataset is not needed. Parts\n"
               "that are missing, repeated, or from another dataset or setting are refused.",
    .example = "hopwalk reproduce synthetic --part 1/2 -o part-1\n"
               "hopwalk reproduce synthetic --part 2/2 -o part-2\n"
               "hopwalk merge part-1 part-2 -o report",
    .flags = flags,
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .run = run_merge};
