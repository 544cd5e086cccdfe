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
    if (strcmp(hw_result_fact_text(result, "method"), "pairs") == 0) {
        cli_remark(call, "%" PRIu64 " uniform pairs, of which a path joins %" PRIu64,
                   hw_result_fact_count(result, "pairs"),
                   hw_result_fact_count(result, "joined_pairs"));
        return;
    }
    const char *start = hw_result_fact_text(result, "start");
    cli_remark(call, "%s%s: %" PRIu64 " samples, %" PRIu64 " queries%s%s",
               hw_result_fact_text(result, "method"), strengths,
               hw_result_fact_count(result, "samples"), hw_result_fact_count(result, "queries"),
               start ? ", from the start " : "", start ? start : "");
}

static int run(cli *call) {
    cli_require(call, "stat");
    hw_estimate_options options = {.size = sizeof options,
                                   .samples_file = cli_text(call, "samples")};
    sampling_read(call, SAMPLING_ESTIMATE, &options);
    sampling_amount(call, "budget", cli_text(call, "budget"), &options.budget,
                    &options.budget_percent);
    bool piping = options.samples_file && strcmp(options.samples_file, "-") == 0;
    if (piping && cli_has(call, "json"))
        cli_usage_error(call, "--samples - and --json both write to standard output; name a file");
    if (cli_has_error(call))
        return CLI_USAGE;
    hw_dataset *dataset;
    hw_result *result = NULL;
    hw_status status = cli_open(call, &dataset);
    if (status == HW_OK)
        status = sampling_check_plot(call);
    if (status == HW_OK)
        status = hw_estimate(dataset, &options, &result);
    if (status == HW_OK)
        status = sampling_plot(call, hw_report_estimate, dataset, result);
    if (status == HW_OK && !cli_has(call, "json"))
        describe(call, result);
    return piping ? cli_finish_quietly(call, status, result) : cli_finish(call, status, result);
}

static const cli_flag flags[] = {
    {"budget", "N", "samples in all, or P% of the nodes; default 1%, at least 10,000", false},
    {"samples", "FILE", "write each sample's chain, id and weight", false},
    {"plot", "DIR", "write a report that plots the estimate and its band", false},
    {0}};

const cli_command estimate_command = {
    .name = "estimate",
    .summary = "estimate a statistic from samples, with 95% intervals",
    .usage = "DATASET --stat STAT [--method M] [--budget N|P% | --queries N]",
    .details = SAMPLING_STATISTICS
    "\n\nOn any graph, M is uni (uniform nodes), rwwj (a walk with uniform jumps), or a walk "
    "without jumps: rw, nbrw, mhrw, frontier. With links to an auxiliary graph it may be bridge, "
    "rwt-vsa, vsa1, vsa2, rrzi-vsa (which needs coordinates) or rwt-rwa (which is biased). The "
    "default is bridge if it reaches every node, else rwwj, with 8 chains."
    "\n\nWith --queries in place of --budget, the dataset stands in for a source, and the result "
    "is that of `hopwalk "
    "crawl`. M is then frame (the default), bridge, rw, nbrw, mhrw, vsa1, vsa2, rwt-vsa or "
    "rrzi-vsa. Only then can it take --start."
    "\n\nWarnings tell when the chains disagree, when a value rests on few samples, and when the "
    "method cannot reach some of the nodes.",
    .example = "hopwalk estimate graph.hw --stat clustering --budget 5%",
    .flags = flags,
    .sampling = SAMPLING_ESTIMATE,
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
