/* hopwalk serve */
#include "cli.h"

#include <unistd.h>

static int run(cli *call) {
    hw_serve_options options = {.size = sizeof options,
                                .venue_limit = cli_count(call, "venue-limit", 1, 0)};
    if (cli_has_error(call))
        return CLI_USAGE;
    hw_dataset *dataset;
    hw_status status = cli_open(call, &dataset);
    if (status == HW_OK && isatty(STDIN_FILENO))
        cli_remark(call, "type a question on each line, such as {\"ask\":\"target\",\"id\":\"1\"}");
    if (status == HW_OK)
        status = hw_serve(dataset, STDIN_FILENO, STDOUT_FILENO, &options);
    return cli_finish(call, status, NULL);
}

static const cli_flag flags[] = {
    {.name = "venue-limit",
     .value = "K",
     .help = "the most venues in a map's answer, unless its question says; default 50"},
    {0}};

const cli_command serve_command = {
    .name = "serve",
    .summary = "answer a crawl's questions from a dataset",
    .usage = "DATASET",
    .details = "Reads a JSON question from each line of standard input, and writes its answer to "
               "standard output. Give it to crawl as the source, to rehearse a crawl without "
               "asking a real site. An id that the dataset lacks is unavailable.",
    .example = "hopwalk crawl --source 'hopwalk serve graph.hw' --start 1 --queries 500 \\\n"
               "    --stat mean-degree --journal rehearsal.jsonl",
    .flags = flags,
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
