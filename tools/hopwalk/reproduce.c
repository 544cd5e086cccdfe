/* hopwalk reproduce: one of the paper's experiments, and its report. */
#include "team.h"

int reproduce_in_team(cli *call, const hw_report_options *team) {
    cli_require(call, "output");
    hw_report_options report = report_read_options(call, team);
    hw_reproduce_options options = {.size = sizeof options,
                                    .experiment = cli_operand(call, 0),
                                    .dataset = cli_operand(call, 1),
                                    .runs = cli_count(call, "runs", 1, 0),
                                    .budget = cli_count(call, "budget", 1, 0),
                                    .scale = cli_positive(call, "scale"),
                                    .presample = cli_has(call, "presample")};
    if (cli_has_error(call))
        return CLI_USAGE;

    hw_result *result = NULL;
    hw_status status = hw_reproduce(cli_context(call), &options, &report, &result);
    return report_finish(call, &report, status, result);
}

static int run_reproduce(cli *call) {
    return reproduce_in_team(call, NULL);
}

static const cli_flag flags[] = {
    {"output", "DIR", "the directory for the report", false},
    {"runs", "N", "runs of each setting (default 1000)", false},
    {"budget", "N", "samples in a run (default 1% of the nodes); lbsn: venues drawn (5%)", false},
    {"scale", "F", "the generated stand-in's share of the paper's size (default 1)", false},
    CLI_PRESAMPLE_FLAG,
    {"part", "I/N", "do only share I of N of the runs, for merge", false},
    {0}};

const cli_command reproduce_command = {
    .name = "reproduce",
    .summary = "run one of the paper's experiments, and judge its claims",
    .usage = "synthetic|lbsn|amazon|mtime [DATASET] -o DIR",
    .details = "  synthetic  every method on a barbell graph, which traps a plain walk\n"
               "  lbsn       the users of New York, through venues drawn from the map\n"
               "  amazon     a co-purchasing network, through its categories\n"
               "  mtime      a follower network with many isolated users, through actors\n"
               "\n"
               "Writes DIR/index.html with its figures and tables, and prints a verdict on each\n"
               "claim. Without a DATASET it generates a stand-in, and the report says so. At\n"
               "scale 1, those for amazon and mtime take minutes and several GB of disk.\n"
               "An interrupted job goes on from DIR.partial when it is run again.",
    .example = "hopwalk reproduce synthetic -o report\n"
               "hopwalk reproduce mtime --scale 0.02 --runs 200 -o mtime-report",
    .flags = flags,
    .min_operands = 1,
    .max_operands = 2,
    .run = run_reproduce};
