/* hopwalk walk */
#include "walk.h"

#include <string.h>

/* The library takes 0 for the default, so a 0 that the user typed is refused here. */
static double positive_real(cli *call, const char *flag) {
    double value = cli_real(call, flag, 0);
    if (cli_has(call, flag) && !(value > 0))
        cli_misuse(call, "--%s must be above 0", flag);
    return value;
}

void walk_read_options(cli *call, hw_walk_options *options) {
    cli_require(call, "length");
    *options = (hw_walk_options){.size = sizeof *options,
                                 .method = cli_text(call, "method"),
                                 .starts_file = cli_text(call, "starts"),
                                 .output = cli_text(call, "output"),
                                 .undirected = cli_has(call, "undirected")};
    options->walks = cli_count(call, "walks", 1, 0);
    options->length = cli_count(call, "length", 1, 1);
    options->restart = positive_real(call, "restart");
    options->p = positive_real(call, "p");
    options->q = positive_real(call, "q");
    cli_part(call, &options->part, &options->parts);
    if (options->output && cli_has(call, "discard"))
        cli_misuse(call, "give either -o FILE or --discard, not both");
    if (!options->output && !cli_has(call, "discard"))
        options->output = "-";
    if (options->output && strcmp(options->output, "-") == 0 && cli_has(call, "json"))
        cli_misuse(call, "the walks and --json cannot share stdout; add -o FILE or --discard");
}

static int run(cli *call) {
    hw_walk_options options;
    walk_read_options(call, &options);
    if (cli_misused(call))
        return CLI_USAGE;
    hw_dataset *dataset;
    hw_result *result = NULL;
    hw_status status = cli_open(call, 0, &dataset);
    if (status == HW_OK)
        status = hw_walk(dataset, &options, &result);
    if (!options.output)
        return cli_finish(call, status, result);
    if (status == HW_OK && strcmp(options.output, "-") != 0 && !cli_has(call, "json"))
        cli_say(call, "wrote %s: %.0f walks, %.0f steps, in %.2f s", options.output,
                hw_result_fact_number(result, "walks"), hw_result_fact_number(result, "steps"),
                hw_result_fact_number(result, "seconds"));
    return cli_finish_quietly(call, status, result);
}

static const cli_flag flags[] = {
    {"walks", "N", "how many walks (default: one from each start)", false},
    {"length", "STEPS", "steps in each walk", false},
    {"output", "FILE", "where to write them: text, or .gz, .zst or .npy (default: stdout)", false},
    {"discard", NULL, "write nothing, and show the steps, the time and the digest", false},
    {"method", "uniform|nonbacktracking|restart|node2vec", "the kind of walk (default: uniform)",
     false},
    {"restart", "P", "restart: the chance of going back to the start (default: 0.15)", false},
    {"p", "P", "node2vec: the return parameter (default: 1)", false},
    {"q", "Q", "node2vec: the in-out parameter (default: 1)", false},
    {"starts", "FILE", "ids to start from, in turn (default: every node)", false},
    {"undirected", NULL, "on a directed dataset, follow arcs both ways", false},
    {"part", "I/N", "run only the I-th of N equal shares of the walks", false},
    {0},
};

const cli_command walk_command = {
    .name = "walk",
    .summary = "run random walks",
    .usage = "DATASET --length STEPS [--walks N] [-o FILE | --discard]",
    .details = "Each walk is a line of original ids, the start first. Walk i starts at node i mod "
               "n, unless --starts lists ids. A walk stops at a dead end.\n\n"
               "A .npy file holds a row of node numbers for each walk, with -1 after a dead end; "
               "hopwalk export gives the id of each number.",
    .example = "hopwalk walk graph.hw --walks 1000 --length 80 -o walks.txt\n"
               "hopwalk walk graph.hw --length 80 --method node2vec --p 0.5 --q 2 -o walks.npy",
    .flags = flags,
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
