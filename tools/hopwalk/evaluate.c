/* hopwalk evaluate: many runs of each method, compared with the truth. */
#include "sampling.h"
#include "team.h"

static void read_lists(cli *call, hw_evaluate_options *options) {
    options->methods = cli_list(call, "method", &options->method_count);
    options->queries = cli_counts(call, "queries", &options->query_count);

    const char *const *texts = cli_list(call, "budget", &options->budget_count);
    uint64_t *budgets = cli_allocate(call, options->budget_count, sizeof *budgets);
    double *percents = cli_allocate(call, options->budget_count, sizeof *percents);
    for (size_t i = 0; budgets && percents && i < options->budget_count; i++)
        sampling_amount(call, "budget", texts[i], &budgets[i], &percents[i]);
    options->budgets = budgets;
    options->budget_percents = percents;

    texts = cli_list(call, "alpha", &options->alpha_count);
    double *alphas = cli_allocate(call, options->alpha_count, sizeof *alphas);
    for (size_t i = 0; alphas && i < options->alpha_count; i++)
        alphas[i] = cli_parse_real(call, "alpha", texts[i]);
    options->alphas = alphas;
}

int evaluate_in_team(cli *call, const hw_report_options *team) {
    cli_require(call, "stat");

    hw_timing timing = {.size = sizeof timing};
    hw_evaluate_options options = {.size = sizeof options, .runs = cli_count(call, "runs", 1, 0)};
    sampling_read(call, SAMPLING_EVALUATE, &options);
    read_lists(call, &options);
    hw_report_options report = report_read_options(call, team);
    bool direct = !report.output && !team;
    if (direct && report.parts > 0)
        cli_usage_error(call, "--part needs -o DIR, where the part is kept for merge");
    if (cli_has(call, "timing") && (!direct || !cli_has(call, "json")))
        cli_usage_error(call, "--timing needs --json, and times one process that writes no report");
    if (cli_has_error(call))
        return CLI_USAGE;
    options.timing = cli_has(call, "timing") ? &timing : NULL;

    hw_dataset *dataset = NULL;
    hw_result *result = NULL;
    hw_status status = cli_open(call, &dataset);
    if (status == HW_OK)
        status = direct ? hw_evaluate(dataset, &options, &result)
                        : hw_report_evaluation(dataset, &options, &report, &result);
    return report_finish(call, &report, status, result);
}

static int run_evaluate(cli *call) {
    return evaluate_in_team(call, NULL);
}

static const cli_flag flags[] = {
    {"method", "M,...", "the methods to compare, as for estimate; default: estimate's", false},
    {"budget", "B,...", "samples in a run, or P% of the nodes; default 1%, at least 10,000", false},
    {"queries", "N,...", "distinct questions in a run, in place of --budget", false},
    {"runs", "N", "runs of each setting; default 1000", false},
    {"alpha", "A,...", "jump weights to compare, in place of --jump-rate", false},
    {"output", "DIR", "also write a report with figures", false},
    {"part", "I/N", "do only share I of N of the runs, for merge", false},
    {"timing", NULL, "with --json: add seconds, visits and strategy", false},
    {0}};

const cli_command evaluate_command = {
    .name = "evaluate",
    .summary = "measure the error of sampling methods over many runs",
    .usage = "DATASET --stat STAT [--method M,...] [--budget B,... | --queries N,...] [--runs N] "
             "[-o DIR]",
    .details = SAMPLING_STATISTICS
    "\n\nFor every method, budget and alpha, prints each key's true value, the mean of the runs, "
    "and their NRMSE: the root mean squared error divided by the truth. A run has 1 chain by "
    "default, and more add the intervals' coverage."
    "\n\nWith --queries, each run is a crawl that the dataset answers, and every method pays for "
    "its distinct questions, those for its weights included. That shows what an accuracy will cost "
    "before a real site is asked. Only then can it take --start."
    "\n\nWith -o, an interrupted job goes on from DIR.partial when it is run again.",
    .example = "hopwalk evaluate graph.hw --stat degree --method rw,rwwj --budget 1%,5% -o report",
    .flags = flags,
    .sampling = SAMPLING_EVALUATE,
    .min_operands = 1,
    .max_operands = 1,
    .run = run_evaluate};
