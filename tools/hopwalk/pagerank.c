/* hopwalk pagerank: ranks the nodes near some starts by personalised PageRank. */
#include "following.h"

#include <string.h>
#include <unistd.h>

/* Sets the starts from --start. An id may hold commas, so the whole value is tried first. */
static hw_status find_starts(cli *call, hw_dataset *dataset, hw_pagerank_options *options) {
    uint64_t *nodes = cli_allocate(call, strlen(cli_text(call, "start")) + 1, sizeof *nodes);
    if (!nodes)
        return HW_OK;
    options->starts = nodes;
    options->start_count = 1;
    hw_status status = hw_dataset_find(dataset, HW_LAYER_TARGET, cli_text(call, "start"), nodes);
    if (status != HW_ERROR_NOT_FOUND)
        return status;
    const char *const *ids = cli_list(call, "start", &options->start_count);
    status = HW_OK;
    for (size_t i = 0; status == HW_OK && i < options->start_count; i++)
        status = hw_dataset_find(dataset, HW_LAYER_TARGET, ids[i], &nodes[i]);
    return status;
}

static int run(cli *call) {
    hw_pagerank_options options = {.size = sizeof options,
                                   .output = cli_text(call, "output"),
                                   .exclude_neighbours = cli_has(call, "exclude-neighbours"),
                                   FOLLOWING_OPTIONS(call)};
    bool is_one_query = cli_has(call, "start");
    if (is_one_query + cli_has(call, "starts") + cli_has(call, "start-numbers") != 1)
        cli_usage_error(call, "give one of --start ID, --starts FILE and --start-numbers FILE");
    options.top = cli_count(call, "top", 1, 0);
    options.restart = cli_positive(call, "restart");
    options.within = cli_positive(call, "within");
    if (options.output && strcmp(options.output, "-") == 0 && cli_has(call, "json"))
        cli_usage_error(call, "the rows and --json cannot share stdout; leave out -o -");
    /* Rows are written as they come, so that any number fit. JSON needs them all first, and so
     * does the aligned table that one query gets on a terminal. */
    if (!options.output && !cli_has(call, "json") && !(is_one_query && isatty(STDOUT_FILENO)))
        options.output = "-";
    if (cli_has_error(call))
        return CLI_USAGE;
    hw_dataset *dataset;
    hw_result *result = NULL;
    hw_status status = cli_open(call, &dataset);
    if (status == HW_OK && is_one_query)
        status = find_starts(call, dataset, &options);
    if (cli_has_error(call))
        return CLI_USAGE;
    if (status == HW_OK)
        status = hw_pagerank(dataset, &options, &result);
    if (!options.output)
        return cli_finish(call, status, result);
    if (status == HW_OK && following_wrote_file(call)) {
        double queries = hw_result_fact_number(result, "queries");
        cli_remark(call, "wrote %s: %.0f %s, in %.2f s", options.output, queries,
                   queries == 1 ? "query" : "queries", hw_result_fact_number(result, "seconds"));
    }
    return cli_finish_quietly(call, status, result);
}

static const cli_flag flags[] = {
    {"start", "ID[,ID...]", "one query, which restarts at any of these ids", false},
    {"starts", "FILE", "ids, each of which is a query of its own", false},
    FOLLOWING_FLAGS,
    {"top", "K", "nodes to list for each query (default 20)", false},
    {"restart", "P", "the chance of going back to a start at each step (default 0.15)", false},
    {"within", "SHARE", "the widest half-interval, as a share of its score (default 0.1)", false},
    {"exclude-neighbours", NULL, "list neither the starts nor their neighbours", false},
    {"output", "FILE", "where to write the rows: TSV, or .gz or .zst (default: stdout)", false},
    {NULL, NULL, NULL, false}};

const cli_command pagerank_command = {
    .name = "pagerank",
    .summary = "rank the nodes near a start by personalised PageRank",
    .usage = "DATASET (--start ID[,ID...] | --starts FILE) [--top K]",
    .details = "A node's score is the share of its time that a walk spends there, if it goes back "
               "to a start with the chance --restart at each step, and always from a dead end. "
               "Each row has the query's start, a node, its score, and the low and high of a 95% "
               "interval.\n\n"
               "With --metapath, only the nodes of its last layer are ranked, so target,aux ranks "
               "the items near a user. --exclude-neighbours then leaves out those that the user "
               "has already.",
    .example = "hopwalk pagerank graph.hw --start 42 --top 100\n"
               "hopwalk pagerank music.hw --starts users.txt --metapath target,aux "
               "--exclude-neighbours -o items.tsv",
    .flags = flags,
    .min_operands = 1,
    .max_operands = 1,
    .run = run,
};
