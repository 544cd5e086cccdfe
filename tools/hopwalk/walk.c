/* hopwalk walk: runs random walks. The methods, and the flags of each, come from the library. */
#include "following.h"
#include "team.h"

#include <assert.h>
#include <stdio.h>
#include <string.h>

void walk_read_options(cli *call, hw_walk_options *options) {
    cli_require(call, "length");
    *options = (hw_walk_options){.size = sizeof *options,
                                 .method = cli_text(call, "method"),
                                 .presample = cli_has(call, "presample"),
                                 FOLLOWING_OPTIONS(call)};
    options->walks = cli_count(call, "walks", 1, 0);
    options->length = cli_count(call, "length", 1, 1);
    const hw_walk_kind_info *kind;
    for (size_t k = 0; (kind = hw_walk_kind_at(k)); k++) {
        for (size_t i = 0; i < kind->parameter_count; i++) {
            double value = cli_positive(call, kind->parameters[i].name);
            memcpy((char *)options + kind->parameters[i].offset, &value, sizeof value);
        }
    }
    cli_part(call, &options->part, &options->parts);
    options->output = following_output(call, "walks");
}

static int run(cli *call) {
    hw_walk_options options;
    walk_read_options(call, &options);
    if (cli_has_error(call))
        return CLI_USAGE;
    hw_dataset *dataset;
    hw_result *result = NULL;
    hw_status status = cli_open(call, &dataset);
    if (status == HW_OK)
        status = hw_walk(dataset, &options, &result);
    if (!options.output)
        return cli_finish(call, status, result);
    if (status == HW_OK && following_wrote_file(call))
        cli_remark(call, "wrote %s: %.0f walks, %.0f steps, in %.2f s", options.output,
                   hw_result_fact_number(result, "walks"), hw_result_fact_number(result, "steps"),
                   hw_result_fact_number(result, "seconds"));
    return cli_finish_quietly(call, status, result);
}

enum { MAX_FLAGS = 32, TEXT_SIZE = 256 };

static char method_names[TEXT_SIZE];

/* add_kinds appends the parameters of each kind of walk. */
static cli_flag flags[MAX_FLAGS] = {
    {"walks", "N", "how many walks (default: one from each start)", false},
    {"length", "STEPS", "steps in each walk", false},
    {"output", "FILE", "where to write them: text, or .gz, .zst or .npy (default: stdout)", false},
    {"discard", NULL, "write nothing, and show the steps, the time and the digest", false},
    {"starts", "FILE", "ids to start from, in turn (default: every node)", false},
    FOLLOWING_FLAGS,
    CLI_PRESAMPLE_FLAG,
    {"part", "I/N", "run only the I-th of N equal shares of the walks", false},
    {"method", method_names, "the kind of walk (default: uniform)", false},
};

/* Completes the flags before main runs, in every program that has this command. */
__attribute__((constructor)) static void add_kinds(void) {
    static char helps[MAX_FLAGS][TEXT_SIZE];
    size_t count = 0;
    while (flags[count].name)
        count++;
    const hw_walk_kind_info *kind;
    for (size_t k = 0; (kind = hw_walk_kind_at(k)); k++) {
        size_t used = strlen(method_names);
        (void)snprintf(method_names + used, TEXT_SIZE - used, "%s%s", k > 0 ? "|" : "", kind->name);
        for (size_t i = 0; i < kind->parameter_count; i++, count++) {
            assert(count + 1 < MAX_FLAGS);
            const hw_walk_parameter *parameter = &kind->parameters[i];
            (void)snprintf(helps[count], TEXT_SIZE, "%s: %s", kind->name, parameter->help);
            flags[count] = (cli_flag){parameter->name, parameter->placeholder, helps[count], false};
        }
    }
}

const cli_command walk_command = {
    .name = "walk",
    .summary = "run random walks",
    .usage = "DATASET --length STEPS [--walks N] [-o FILE | --discard]",
    .details = "Each walk is a line of original ids, the start first. Walk i starts at node i mod "
               "n, unless --starts lists ids. A walk stops at a dead end.\n\n"
               "A .npy file holds a row of node numbers for each walk, with -1 after a dead end; "
               "hopwalk export gives the id of each number.\n\n"
               "With --metapath, an id follows t: in the target and a: in the auxiliary layer, "
               "whose node numbers come after the target's.",
    .example = "hopwalk walk graph.hw --walks 1000 --length 80 -o walks.txt\n"
               "hopwalk walk graph.hw --length 80 --method node2vec --p 0.5 --q 2 -o walks.npy\n"
               "hopwalk walk music.hw --length 80 --metapath target,aux --weighted -o walks.txt",
    .flags = flags,
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
