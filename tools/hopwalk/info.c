/* hopwalk info: describes a dataset. */
#include "cli.h"

#include <stdio.h>
#include <unistd.h>

static int run(cli *call) {
    hw_info_options options = {.size = sizeof options,
                               .components = cli_has(call, "components"),
                               .summary = isatty(STDOUT_FILENO) && !cli_has(call, "json")};
    hw_dataset *dataset = NULL;
    hw_result *result = NULL;
    hw_status status = cli_open(call, &dataset);
    if (status == HW_OK)
        status = hw_info(dataset, &options, &result);
    if (status != HW_OK || !options.summary)
        return cli_finish(call, status, result);
    /* Finishing with nothing to show takes the progress meter off the terminal. */
    cli_finish_quietly(call, HW_OK, NULL);
    bool shown = puts(hw_result_fact_text(result, "summary")) >= 0 && fflush(stdout) == 0;
    hw_result_free(result);
    return shown ? CLI_DONE : CLI_FAILED;
}

static const cli_flag flags[] = {
    {"components", NULL, "also find each layer's connected components, which reads every edge",
     false},
    {0},
};

const cli_command info_command = {
    .name = "info",
    .summary = "show a dataset's counts, columns and dumps",
    .usage = "DATASET [--components]",
    .details = "Without --components only the manifest is read, so the answer comes at once. Edges "
               "are distinct and undirected, arcs distinct and directed, and neither count has "
               "self-loops. Two datasets with one fingerprint hold the same network.",
    .example = "hopwalk info graph.hw --components",
    .flags = flags,
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
