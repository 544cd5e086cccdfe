/* hopwalk evaluate: many runs of each method, compared with the truth. */
#include "sampling.h"
#include "team.h"

enum { LONGEST_LIST = 256 };

/* What the options point to. */
typedef struct lists {
    uint64_t budgets[LONGEST_LIST];
    uint64_t queries[LONGEST_LIST];
    double percents[LONGEST_LIST];
    double alphas[LONGEST_LIST];
    double beta;
} lists;

static const char *const *read_list(cli *call, const char *flag, size_t *count) {
    const char *const *items = cli_list(call, flag, count);
    if (*count > LONGEST_LIST) {
        cli_usage_error(call, "--%s takes at most %d values", flag, LONGEST_LIST);
        *count = 0;
    }
    return items;
}

static hw_evaluate_options read_options(cli *call, lists *room) {
    cli_require(call, "stat");
    cli_require(call, "method");
    hw_evaluate_options options = {.size = sizeof options,
                                   .statistic = cli_text(call, "stat"),
                                   .budgets = room->budgets,
                                   .budget_percents = room->percents,
                                   .alphas = room->alphas,
                                   .beta = sampling_optional(call, "beta", &room->beta),
                                   .jump_rate = sampling_jump_rate(call),
                                   .runs = cli_count(call, "runs", 1, 0),
                                   .chains = cli_count(call, "chains", 1, 0),
                                   .burn_in = cli_count(call, "burn-in", 0, 0),
                                   .venue_limit = cli_count(call, "venue-limit", 1, 0),
                                   .frontier_walkers = cli_count(call, "frontier-walkers", 1, 0),
                                   .population = sampling_population(call),
                                   .budget_in_draws = cli_has(call, "draws"),
                                   .presample = cli_has(call, "presample"),
                                   .queries = room->queries,
                                   .within = sampling_within(call),
                                   .can_draw = cli_has(call, "can-draw"),
                                   .can_map = cli_has(call, "can-map")};
    options.starts = cli_list(call, "start", &options.start_count);
    const char *const *queries = read_list(call, "queries", &options.query_count);
    for (size_t i = 0; i < options.query_count; i++)
        room->queries[i] = cli_parse_count(call, "queries", queries[i], 1);
    options.methods = read_list(call, "method", &options.method_count);
    const char *const *budgets = read_list(call, "budget", &options.budget_count);
    for (size_t i = 0; i < options.budget_count; i++)
        sampling_budget(call, budgets[i], &room->budgets[i], &room->percents[i]);
    const char *const *alphas = read_list(call, "alpha", &options.alpha_count);
    for (size_t i = 0; i < options.alpha_count; i++)
        room->alphas[i] = cli_parse_real(call, "alpha", alphas[i]);
    return options;
}

int evaluate_in_team(cli *call, const hw_report_options *team) {
    lists room;
    hw_timing timing = {.size = sizeof timing};
    hw_evaluate_options options = read_options(call, &room);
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
    hw_status status = cli_open(call, 0, &dataset);
    if (status == HW_OK)
        status = direct ? hw_evaluate(dataset, &options, &result)
                        : hw_report_evaluation(dataset, &options, &report, &result);
    return report_finish(call, &report, status, result);
}

static int run_evaluate(cli *call) {
    return evaluate_in_team(call, NULL);
}

static const cli_flag flags[] = {
    {"stat", "STAT", "the statistic", false},
    {"method", "M,...", "the methods to compare, as for estimate", false},
    {"budget", "B,...", "samples in a run, or P% of the nodes; default 1%, at least 10,000", false},
    {"queries", "N,...", "distinct questions in a run, in place of --budget", false},
    SAMPLING_CRAWL_FLAGS,
    {"runs", "N", "runs of each setting; default 1000", false},
    {"chains", "N", "chains in a run; default 1, and more add the intervals' coverage", false},
    {"burn-in", "N", "samples that each chain drops first; default 0", false},
    {"alpha", "A,...", "jump weights to compare, in place of --jump-rate", false},
    {"jump-rate", "P", "the share of steps that jump; default 0.25", false},
    {"beta", "B", "the auxiliary graph's jump weight; default: its mean degree", false},
    {"draws", NULL, "vsa2, rrzi-vsa: budgets count auxiliary draws", false},
    {"venue-limit", "K", "rrzi-vsa: the most venues in the map's answer; default 50", false},
    {"frontier-walkers", "N", "frontier: walkers in a chain", false},
    {"population", "all|linked", "the nodes that the truth is taken over", false},
    {"output", "DIR", "also write a report with figures", false},
    CLI_PRESAMPLE_FLAG,
    {"part", "I/N", "do only share I of N of the runs, for merge", false},
    {"timing", NULL, "with --json: add seconds, visits and strategy", false},
    {0}};

const cli_command evaluate_command = {
    .name = "evaluate",
    .summary = "measure the error of sampling methods over many runs",
    .usage = "DATASET --stat STAT --method M[,M...] [--budget B,... | --queries N,...] [--runs N] "
             "[-o DIR]",
    .details = SAMPLING_STATISTICS
    "\n\nFor every method, budget and alpha, prints each key's true value, the mean of the runs, "
    "and their NRMSE: the root mean squared error divided by the truth."
    "\n\nWith --queries, each run is a crawl that the dataset answers, and every method pays for "
    "its distinct questions, those for its weights included. That shows what an accuracy will cost "
    "before a real site is asked."
    "\n\nWith -o, an interrupted job goes on from DIR.partial when it is run again.",
    .example = "hopwalk evaluate graph.hw --stat degree --method rw,rwwj --budget 1%,5% -o report",
    .flags = flags,
    .min_operands = 1,
    .max_operands = 1,
    .run = run_evaluate};
