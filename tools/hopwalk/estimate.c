/* hopwalk estimate */
#include "sampling.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

/* A table alone would not show which method and settings the defaults chose. */
static void describe(cli *call, const hw_result *result) {
    double alpha = hw_result_fact_number(result, "alpha");
    double beta = hw_result_fact_number(result, "beta");
    char strengths[64] = "";
    if (!isnan(beta))
        snprintf(strengths, sizeof strengths, " (alpha %.4g, beta %.4g)", alpha, beta);
    else if (!isnan(alpha))
        snprintf(strengths, sizeof strengths, " (alpha %.4g)", alpha);
    const char *start = hw_result_fact_text(result, "start");
    cli_remark(call, "%s%s: %" PRIu64 " samples, %" PRIu64 " queries%s%s",
               hw_result_fact_text(result, "method"), strengths,
               hw_result_fact_count(result, "samples"), hw_result_fact_count(result, "queries"),
               start ? ", from the start " : "", start ? start : "");
}

static int run(cli *call) {
    double alpha, beta;
    cli_require(call, "stat");
    hw_estimate_options options = {.size = sizeof options,
                                   .statistic = cli_text(call, "stat"),
                                   .method = cli_text(call, "method"),
                                   .chains = cli_count(call, "chains", 1, 0),
                                   .burn_in = cli_count(call, "burn-in", 0, 0),
                                   .alpha = sampling_optional(call, "alpha", &alpha),
                                   .beta = sampling_optional(call, "beta", &beta),
                                   .jump_rate = sampling_jump_rate(call),
                                   .venue_limit = cli_count(call, "venue-limit", 1, 0),
                                   .frontier_walkers = cli_count(call, "frontier-walkers", 1, 0),
                                   .samples_file = cli_text(call, "samples"),
                                   .population = sampling_population(call),
                                   .budget_in_draws = cli_has(call, "draws"),
                                   .presample = cli_has(call, "presample"),
                                   .queries = cli_count(call, "queries", 1, 0),
                                   .within = sampling_within(call),
                                   .can_draw = cli_has(call, "can-draw"),
                                   .can_map = cli_has(call, "can-map")};
    options.starts = cli_list(call, "start", &options.start_count);
    sampling_budget(call, cli_text(call, "budget"), &options.budget, &options.budget_percent);
    bool piping = options.samples_file && strcmp(options.samples_file, "-") == 0;
    if (piping && cli_has(call, "json"))
        cli_usage_error(call, "--samples - and --json both write to standard output; name a file");
    if (cli_has_error(call))
        return CLI_USAGE;
    hw_dataset *dataset;
    hw_result *result = NULL;
    hw_status status = cli_open(call, 0, &dataset);
    if (status == HW_OK)
        status = cli_check_plot(call);
    if (status == HW_OK)
        status = hw_estimate(dataset, &options, &result);
    if (status == HW_OK)
        status = cli_plot(call, dataset, result);
    if (status == HW_OK && !cli_has(call, "json"))
        describe(call, result);
    return piping ? cli_finish_quietly(call, status, result) : cli_finish(call, status, result);
}

static const cli_flag flags[] = {
    {.name = "stat", .value = "STAT", .help = "the statistic"},
    {.name = "method",
     .value = "M",
     .help = "default: bridge if it reaches every node, else rwwj; with --queries, frame"},
    {.name = "budget",
     .value = "N",
     .help = "samples in all, or P% of the nodes; default 1%, at least 10,000"},
    {.name = "queries",
     .value = "N",
     .help = "rehearse a crawl of N distinct questions, in place of --budget"},
    SAMPLING_CRAWL_FLAGS,
    {.name = "chains", .value = "N", .help = "independent chains that share it; default 8"},
    {.name = "burn-in", .value = "N", .help = "samples that each chain drops first; default 0"},
    {.name = "jump-rate", .value = "P", .help = "the share of steps that jump; default 0.25"},
    {.name = "alpha", .value = "A", .help = "the jump weight itself, in place of --jump-rate"},
    {.name = "beta",
     .value = "B",
     .help = "the auxiliary graph's jump weight; default: its mean degree"},
    {.name = "draws", .help = "vsa2, rrzi-vsa: the budget counts auxiliary draws"},
    {.name = "venue-limit",
     .value = "K",
     .help = "rrzi-vsa: the most venues in the map's answer; default 50"},
    {.name = "frontier-walkers", .value = "N", .help = "frontier: walkers in a chain; default 100"},
    {.name = "population", .value = "all|linked", .help = "linked leaves out unlinked samples"},
    CLI_PRESAMPLE_FLAG,
    {.name = "samples", .value = "FILE", .help = "write each sample's chain, id and weight"},
    {.name = "plot", .value = "DIR", .help = "write a report that plots the estimate and its band"},
    {0}};

const cli_command estimate_command = {
    .name = "estimate",
    .summary = "estimate a statistic from samples, with 95% intervals",
    .usage = "DATASET --stat STAT [--method M] [--budget N|P% | --queries N]",
    .details = SAMPLING_STATISTICS
    "\n\nOn any graph, M is uni (uniform nodes), rwwj (a walk with uniform jumps), or a walk "
    "without jumps: rw, nbrw, mhrw, frontier. With links to an auxiliary graph it may be bridge, "
    "rwt-vsa, vsa1, vsa2, rrzi-vsa (which needs coordinates) or rwt-rwa (which is biased)."
    "\n\nWith --queries, the dataset stands in for a source, and the result is that of `hopwalk "
    "crawl`. M is then frame, bridge, rw, nbrw, mhrw, vsa1, vsa2, rwt-vsa or rrzi-vsa."
    "\n\nWarnings tell when the chains disagree, when a value rests on few samples, and when the "
    "method cannot reach some of the nodes.",
    .example = "hopwalk estimate graph.hw --stat clustering --budget 5%",
    .flags = flags,
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
