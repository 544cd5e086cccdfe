/* Reads the options and prints the outcome of the commands that write reports. */
#include "team.h"

#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

hw_report_options report_read_options(cli *call, const hw_report_options *team) {
    hw_report_options options = team ? *team : (hw_report_options){.size = sizeof options};
    options.output = cli_text(call, "output");
    if (!cli_has(call, "part"))
        return options;
    if (team)
        cli_usage_error(call, "the ranks share the work among themselves; --part is for hopwalk");
    else
        cli_part(call, &options.part, &options.parts);
    return options;
}

int team_finish(cli *call, hw_status status, hw_result *result) {
    if (status == HW_OK && result && !cli_has(call, "json"))
        status = hw_result_write(result, HW_STYLE_TSV, STDOUT_FILENO);
    return cli_finish_quietly(call, status, result);
}

/* On a terminal, prints only verdicts and claims: the measurements would make every row wrap. */
static int show_verdicts(cli *call, hw_status status, hw_result *result) {
    if (!hw_result_text(result, 0, "verdict") || cli_has(call, "json") || !isatty(STDOUT_FILENO))
        return cli_finish(call, status, result);
    for (size_t row = 0; row < hw_result_rows(result); row++)
        dprintf(STDOUT_FILENO, "%-14s%s\n", hw_result_text(result, row, "verdict"),
                hw_result_text(result, row, "claim"));
    return cli_finish_quietly(call, status, result);
}

int report_finish(cli *call, const hw_report_options *options, hw_status status,
                  hw_result *result) {
    if (status != HW_OK) {
        int exit_status = cli_finish(call, status, result);
        if (status == HW_ERROR_CANCELLED && options->output)
            cli_remark(call,
                       "Run the same command again to go on from the runs that have finished.");
        return exit_status;
    }
    if (!result)
        return CLI_DONE;
    uint64_t resumed = hw_result_fact_count(result, "resumed_batches");
    if (resumed > 0)
        cli_remark(call, "Went on from %" PRIu64 " finished %s of runs.", resumed,
                   resumed == 1 ? "batch" : "batches");
    if (options->parts > 0 && !options->meet) {
        cli_remark(call,
                   "Wrote part %" PRIu64 " of %" PRIu64 " to %s; `hopwalk merge` joins the parts.",
                   options->part, options->parts, options->output);
        return cli_finish_quietly(call, status, result);
    }
    int exit_status = (options->meet ? team_finish : show_verdicts)(call, status, result);
    if (options->output)
        cli_remark(call, "Wrote the report %s/index.html", options->output);
    return exit_status;
}
