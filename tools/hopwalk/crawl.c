/* hopwalk crawl */
#include "sampling.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* --rate N/UNIT, as requests a second; 0 when absent. */
static double read_rate(cli *call) {
    static const struct {
        const char *name;
        double seconds;
    } units[] = {{"s", 1}, {"min", 60}, {"h", 3600}, {"day", 86400}};
    const char *text = cli_text(call, "rate");
    if (!text)
        return 0;
    char number[64];
    size_t length = strcspn(text, "/");
    for (size_t i = 0; i < sizeof units / sizeof *units; i++) {
        if (length >= sizeof number || !text[length] ||
            strcmp(text + length + 1, units[i].name) != 0)
            continue;
        snprintf(number, length + 1, "%s", text);
        return cli_parse_positive(call, "rate", number) / units[i].seconds;
    }
    cli_usage_error(call, "--rate is N/s, N/min, N/h or N/day, not '%s'", text);
    return 0;
}

static void describe(cli *call, const hw_result *result) {
    uint64_t queries = hw_result_fact_count(result, "queries");
    uint64_t asked = hw_result_fact_count(result, "asked");
    cli_remark(call,
               "%s: %" PRIu64 " questions, %" PRIu64 " to the source and %" PRIu64
               " answered by the journal; they cost %" PRIu64 " requests",
               hw_result_fact_text(result, "method"), queries, asked, queries - asked,
               hw_result_fact_count(result, "requests"));
}

static int run(cli *call) {
    double region[4];
    cli_require(call, "source");
    if (!cli_has(call, "requests"))
        cli_require(call, "queries");
    cli_require(call, "stat");
    cli_require(call, "journal");
    hw_crawl_options options = {.size = sizeof options,
                                .command = cli_text(call, "source"),
                                .journal = cli_text(call, "journal"),
                                .rate = read_rate(call),
                                .timeout = cli_positive(call, "timeout"),
                                .region = cli_region(call, region),
                                .no_sync = cli_has(call, "no-sync"),
                                .requests = cli_count(call, "requests", 1, 0),
                                .list_limit = cli_count(call, "list-limit", 1, 0),
                                .samples_file = cli_text(call, "samples"),
                                .retry_unavailable = cli_has(call, "retry-unavailable")};
    options.more = cli_counts(call, "more", &options.more_count);
    sampling_read(call, SAMPLING_CRAWL, &options);
    if (options.journal && strcmp(options.journal, "-") == 0)
        cli_usage_error(call, "--journal is read as well as written, so it must be a file");
    if (cli_has_error(call))
        return CLI_USAGE;
    hw_result *result = NULL;
    hw_status status = sampling_check_plot(call);
    if (status == HW_OK)
        status = hw_crawl(cli_context(call), &options, &result);
    if (status == HW_OK)
        status = sampling_plot(call, NULL, NULL, result);
    if (status == HW_OK && !cli_has(call, "json"))
        describe(call, result);
    return cli_finish(call, status, result);
}

static const cli_flag flags[] = {
    {"source", "COMMAND", "the program that answers, as a shell command", false},
    {"journal", "FILE", "keeps every answer; made, or continued", false},
    {"requests", "N", "a budget of the requests that the source reports, in place of --queries",
     false},
    {"more", "N,...", "go on from the finished crawl by each of these budgets in turn", false},
    {"list-limit", "N", "the most ids to ask for in a list; with --requests, default 10000", false},
    {"retry-unavailable", NULL, "ask again what the journal has as unavailable or empty", false},
    {"samples", "FILE", "write each sampled node's id and weight", false},
    {"rate", "N/UNIT", "the most requests in a UNIT: s, min, h or day", false},
    {"timeout", "SECONDS", "the longest wait for one answer; default 600", false},
    {"region", "SOUTH,WEST,NORTH,EAST", "the source has a map; search this part of it", false},
    {"no-sync", NULL, "faster; the journal then survives a kill, but not a power cut", false},
    {"plot", "DIR", "write a report that plots the estimate and its band", false},
    {0}};

const cli_command crawl_command = {
    .name = "crawl",
    .summary = "estimate a statistic of a network that can only be asked about",
    .usage =
        "--source COMMAND --start ID[,ID...] --queries N|--requests N --stat STAT --journal FILE",
    .details =
        "The source is your own program. It reads a JSON question from each line, such as "
        "{\"ask\":\"target\",\"id\":\"42\"}, and writes a line such as "
        "{\"neighbours\":[\"7\",\"9\"],\"links\":[\"a\"]}. docs/crawl.md has the protocol and an "
        "example. Keep to the terms of the site that you ask."
        "\n\nEach answer goes to the journal before it is used. After any interruption, run the "
        "same command again: it asks nothing that the journal holds. Nor does a crawl for another "
        "statistic. To go on from a finished crawl, add --more to the same command, and pay only "
        "for that. "
        "The journal's answers count towards the budget."
        "\n\nSTAT is as for estimate: one of degrees or attributes, or reciprocity; with frame, "
        "also "
        "nodes or edges, the network's size; and with rw or nbrw, homophily and assortativity. "
        "Several may be joined by commas. M is frame (the default), bridge, rw, nbrw or mhrw; "
        "where "
        "the source can draw, vsa1, vsa2 or rwt-vsa; and where it has a map, rrzi-vsa.",
    .example = "hopwalk crawl --source './my-source.py' --start 42 --queries 2000 \\\n"
               "    --stat mean-degree,nodes --rate 60/min --journal answers.jsonl",
    .flags = flags,
    .sampling = SAMPLING_CRAWL,
    .run = run,
};
