/* hopwalk crawl */
#include "sampling.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

/* --rate N/UNIT, as questions a second; 0 when absent. */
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
        double rate = cli_parse_real(call, "rate", number) / units[i].seconds;
        if (!(rate > 0))
            cli_usage_error(call, "--rate must be above 0, not %s", text);
        return rate;
    }
    cli_usage_error(call, "--rate is N/s, N/min, N/h or N/day, not '%s'", text);
    return 0;
}

static void describe(cli *call, const hw_result *result) {
    uint64_t queries = hw_result_fact_count(result, "queries");
    uint64_t asked = hw_result_fact_count(result, "asked");
    cli_remark(call,
               "%s: %" PRIu64 " questions, %" PRIu64 " to the source and %" PRIu64
               " answered by the journal",
               hw_result_fact_text(result, "method"), queries, asked, queries - asked);
}

static int run(cli *call) {
    double alpha, beta, region[4];
    cli_require(call, "source");
    cli_require(call, "queries");
    cli_require(call, "stat");
    cli_require(call, "journal");
    hw_crawl_options options = {.size = sizeof options,
                                .command = cli_text(call, "source"),
                                .journal = cli_text(call, "journal"),
                                .statistic = cli_text(call, "stat"),
                                .method = cli_text(call, "method"),
                                .queries = cli_count(call, "queries", 1, 0),
                                .within = sampling_within(call),
                                .rate = read_rate(call),
                                .timeout = cli_real(call, "timeout", 0),
                                .chains = cli_count(call, "chains", 1, 0),
                                .burn_in = cli_count(call, "burn-in", 0, 0),
                                .alpha = sampling_optional(call, "alpha", &alpha),
                                .beta = sampling_optional(call, "beta", &beta),
                                .jump_rate = sampling_jump_rate(call),
                                .venue_limit = cli_count(call, "venue-limit", 1, 0),
                                .region = cli_region(call, region),
                                .population = sampling_population(call),
                                .can_draw = cli_has(call, "can-draw"),
                                .no_sync = cli_has(call, "no-sync")};
    options.starts = cli_list(call, "start", &options.start_count);
    if (cli_has(call, "timeout") && !(options.timeout > 0))
        cli_usage_error(call, "--timeout must be above 0, not %s", cli_text(call, "timeout"));
    if (options.journal && strcmp(options.journal, "-") == 0)
        cli_usage_error(call, "--journal is read as well as written, so it must be a file");
    if (cli_has_error(call))
        return CLI_USAGE;
    hw_result *result = NULL;
    hw_status status = cli_check_plot(call);
    if (status == HW_OK)
        status = hw_crawl(cli_context(call), &options, &result);
    if (status == HW_OK)
        status = cli_plot(call, NULL, result);
    if (status == HW_OK && !cli_has(call, "json"))
        describe(call, result);
    return cli_finish(call, status, result);
}

static const cli_flag flags[] = {
    {.name = "source", .value = "COMMAND", .help = "the program that answers, as a shell command"},
    {.name = "start", .value = "ID[,ID...]", .help = "target nodes to start from"},
    {.name = "queries",
     .value = "N",
     .help = "the most distinct questions, the journal's included"},
    {.name = "stat", .value = "STAT", .help = "the statistic"},
    {.name = "journal", .value = "FILE", .help = "keeps every answer; made, or continued"},
    {.name = "method", .value = "M", .help = "default: frame"},
    {.name = "within",
     .value = "X",
     .help = "stop once the interval is within this share of the estimate"},
    {.name = "rate", .value = "N/UNIT", .help = "the most questions in a UNIT: s, min, h or day"},
    {.name = "timeout", .value = "SECONDS", .help = "the longest wait for one answer; default 600"},
    {.name = "can-draw", .help = "frame: the source can draw an auxiliary node at random"},
    {.name = "region",
     .value = "SOUTH,WEST,NORTH,EAST",
     .help = "the source has a map; search this part of it"},
    {.name = "venue-limit",
     .value = "K",
     .help = "the most venues in the map's answer; default 50"},
    {.name = "population", .value = "all|linked", .help = "linked leaves out unlinked nodes"},
    {.name = "chains", .value = "N", .help = "not for frame: chains that share the budget"},
    {.name = "burn-in", .value = "N", .help = "not for frame: samples that each chain drops first"},
    {.name = "jump-rate", .value = "P", .help = "bridge, rwt-vsa: the share of steps that jump"},
    {.name = "alpha", .value = "A", .help = "the jump weight itself, in place of --jump-rate"},
    {.name = "beta", .value = "B", .help = "bridge: the auxiliary graph's jump weight"},
    {.name = "no-sync", .help = "faster; the journal then survives a kill, but not a power cut"},
    {.name = "plot", .value = "DIR", .help = "write a report that plots the estimate and its band"},
    {0}};

const cli_command crawl_command = {
    .name = "crawl",
    .summary = "estimate a statistic of a network that can only be asked about",
    .usage = "--source COMMAND --start ID[,ID...] --queries N --stat STAT --journal FILE",
    .details =
        "The source is your own program. It reads a JSON question from each line, such as "
        "{\"ask\":\"target\",\"id\":\"42\"}, and writes a line such as "
        "{\"neighbours\":[\"7\",\"9\"],\"links\":[\"a\"]}. docs/crawl.md has the protocol and an "
        "example. Keep to the terms of the site that you ask."
        "\n\nEach answer goes to the journal before it is used. After any interruption, run the "
        "same command again: it asks nothing that the journal holds. Nor does a run with a larger "
        "budget or another statistic."
        "\n\nSTAT is degree, degree-ccdf, mean-degree, attr:NAME or shares:NAME, as for estimate; "
        "or, with frame, nodes or edges, the network's size. Several may be joined by commas. M is "
        "frame, bridge, rw, nbrw or mhrw; where the source can draw, vsa1, vsa2 or rwt-vsa; and "
        "where it has a map, rrzi-vsa.",
    .example = "hopwalk crawl --source './my-source.py' --start 42 --queries 2000 \\\n"
               "    --stat mean-degree,nodes --rate 60/min --journal answers.jsonl",
    .flags = flags,
    .run = run,
};
