/* hopwalk convert: raw dumps to a dataset. */
#include "cli.h"

#include <stdio.h>

/* In the order of hw_role. The target's files are the operands, and the others' are flags. */
static const char *const roles[] = {"target",    "aux",    "links",       "nodes",
                                    "aux-nodes", "attrs",  "communities", "cast",
                                    "checkins",  "places", "aux-weights"};
enum { ROLES = sizeof roles / sizeof roles[0] };

static const cli_flag flags[] = {
    {"output", "DATASET", "the directory to create", false},
    {"dry-run", NULL, "show how the start of each input is read, and write nothing", false},
    {"directed", NULL, "keep the direction of the target's edges", false},
    {"aux", "FILE", "edges between auxiliary nodes", true},
    {"links", "FILE", "links, each a target node and an auxiliary node", true},
    {"nodes", "FILE", "target nodes, for those that have no edge", true},
    {"aux-nodes", "FILE", "auxiliary nodes, likewise", true},
    {"attrs", "FILE", "a target node, then its attributes", true},
    {"communities", "FILE", "a line of members, perhaps named, for each auxiliary node", true},
    {"cast", "FILE", "movie and actor; actors who share a movie are joined", true},
    {"checkins", "FILE", "user, time, latitude, longitude, venue", true},
    {"places", "FILE", "venue, latitude, longitude", true},
    {"aux-weights", "FILE", "an auxiliary node and its sampling weight", true},
    {"region", "SOUTH,WEST,NORTH,EAST", "keep only the venues inside", false},
    {"relation", "also-bought|also-viewed|bought-together",
     "Amazon: what makes an edge (default: the first)", false},
    {"keep-unknown", NULL, "Amazon: keep co-purchases of products that have no record", false},
    {"drop-isolated", NULL, "leave out target nodes that have no edge", false},
    {"codec", "packed|zstd", "the fastest (default) or the smallest", false},
    {"shard-size", "SIZE", "the size of a shard (default 256M)", false},
    {"skip-bad-rows", NULL, "count the rows that cannot be read, instead of stopping", false},
    {"format",
     "auto|edges|adjacency|mtx|konect|amazon|matrix|counted|tuples|metis|reviews|journal|jsonl|npy|"
     "edge-index|npz",
     "how the graph is written", true},
    {"columns", "LIST", "the columns to use, by name or by number from 1", true},
    {"edge-weights", "COLUMN",
     "keep weights: a column's name or number, or count for the number of repeats", true},
    {"repeats", "sum|max|min",
     "how to join the weights of a repeated edge (default: they must agree)", true},
    {"split", "SEPARATOR", "the second column holds lists, with this between their items", true},
    {"first-id", "N", "the table has no ids: its rows are the nodes N, N + 1, ...", true},
    {"header", "yes|no", "whether a row names the columns", true},
    {"separator", "NAME",
     "tab, space, comma, semicolon, bar, none, or any text, such as :: or \\x01", true},
    {"quote", "double|single|none", "what encloses a field", true},
    {"decimal", "point|comma", "the decimal mark; the other one marks thousands", true},
    {"encoding", "NAME", "a legacy encoding, such as GB18030 or CP1252", true},
    {"member", "PATTERN", "the member, or members, of an archive or a directory", true},
    {"skip-lines", "N", "lines to pass over at the top", true},
    {"no-comments", NULL, "read lines that open with # or % as data", false},
    {NULL, NULL, NULL, false},
};

static const char *path_at(const cli *call, int role, size_t index) {
    return role == HW_ROLE_TARGET ? cli_operand(call, index)
                                  : cli_text_at(call, roles[role], index);
}

/* The inputs, and the flags that say how to read them. Each list has room for every argument. */
typedef struct inputs {
    hw_source *sources;
    hw_source **pointers; /* to each source */
    size_t count;
    const char **flags; /* a name and a value for each */
    size_t flag_count;
} inputs;

static void list_inputs(const cli *call, inputs *given) {
    static const char *const reading_flags[] = {
        "format",   "columns", "edge-weights", "repeats",  "header", "separator", "quote",
        "encoding", "member",  "skip-lines",   "relation", "split",  "first-id",  "decimal"};
    const char *text;
    for (int role = 0; role < ROLES; role++) {
        for (size_t i = 0; (text = path_at(call, role, i)); i++, given->count++) {
            given->pointers[given->count] = &given->sources[given->count];
            given->sources[given->count] =
                (hw_source){.size = sizeof(hw_source),
                            .path = text,
                            .role = (hw_role)role,
                            .skip_bad_rows = cli_has(call, "skip-bad-rows"),
                            .no_comments = cli_has(call, "no-comments")};
        }
    }
    for (size_t flag = 0; flag < sizeof reading_flags / sizeof *reading_flags; flag++) {
        for (size_t i = 0; (text = cli_text_at(call, reading_flags[flag], i)); i++) {
            given->flags[2 * given->flag_count] = reading_flags[flag];
            given->flags[2 * given->flag_count++ + 1] = text;
        }
    }
}

/* The summary is all that a dry run gives, so it goes to standard output. */
static int show_dry_run(cli *call, const inputs *given, const hw_build_options *options) {
    hw_result *result = NULL;
    hw_status status = hw_dry_run(cli_context(call), (const hw_source *const *)given->pointers,
                                  given->count, options, &result);
    if (status != HW_OK || cli_has(call, "json"))
        return cli_finish(call, status, result);
    /* Finishing with nothing to show takes the progress meter off the terminal. */
    cli_finish_quietly(call, HW_OK, NULL);
    bool shown = puts(hw_result_fact_text(result, "summary")) >= 0 && fflush(stdout) == 0;
    int exit_status = cli_finish_quietly(call, HW_OK, result);
    return shown ? exit_status : CLI_FAILED;
}

static int convert(cli *call, const inputs *given) {
    static const char *const codecs[] = {"packed", "zstd", NULL};
    hw_context *context = cli_context(call);
    double region[4] = {0};
    hw_build_options options = {.size = sizeof options,
                                .codec = (hw_codec)cli_choice(call, "codec", codecs),
                                .shard_size = cli_size(call, "shard-size", 0),
                                .directed = cli_has(call, "directed"),
                                .keep_unknown = cli_has(call, "keep-unknown"),
                                .drop_isolated = cli_has(call, "drop-isolated"),
                                .region = cli_region(call, region)};
    hw_status status = hw_sources_set_flags(context, given->pointers, given->count, given->flags,
                                            given->flag_count, &options);
    if (status != HW_OK)
        return cli_finish(call, status, NULL);
    bool dry_run = cli_has(call, "dry-run");
    if (!dry_run)
        cli_require(call, "output");
    if (cli_has_error(call))
        return CLI_USAGE;

    /* A slip in the last input should not come to light after an hour spent on the first. */
    for (size_t i = 0; status == HW_OK && i < given->count; i++)
        status = hw_source_check(context, &given->sources[i]);
    if (status == HW_OK && dry_run)
        return show_dry_run(call, given, &options);
    hw_builder *builder = NULL;
    hw_result *summary = NULL;
    if (status == HW_OK)
        status = hw_builder_new(context, cli_text(call, "output"), &options, &builder);
    for (size_t i = 0; status == HW_OK && i < given->count; i++)
        status = hw_builder_read(builder, &given->sources[i]);
    if (status == HW_OK)
        status = hw_builder_commit(builder, &summary);
    hw_builder_free(builder);
    if (status == HW_OK)
        cli_remark(call, "%s", hw_result_fact_text(summary, "summary"));
    return cli_finish_quietly(call, status, summary);
}

static int run(cli *call) {
    size_t room = cli_argument_count(call) + 1;
    inputs given = {.sources = cli_allocate(call, room, sizeof(hw_source)),
                    .pointers = cli_allocate(call, room, sizeof(hw_source *)),
                    .flags = cli_allocate(call, 2 * room, sizeof(const char *))};
    if (cli_has_error(call))
        return CLI_FAILED;
    list_inputs(call, &given);
    return convert(call, &given);
}

const cli_command convert_command = {
    .name = "convert",
    .summary = "turn raw dumps into a dataset",
    .usage = "[FILE...] -o DATASET | --dry-run",
    .details =
        "FILE is the target graph, or - for standard input. A directory of pieces is one input. "
        "Give files as they were downloaded: compression, archives, encoding, separator and header "
        "are recognised "
        "from the content, and the closing summary says what was guessed.\n\n"
        "The flags from --format to --skip-lines say how to read an input. Aim one at a role or at "
        "a file with a prefix, as in --columns links=2,1 or --encoding fans.txt=GB18030. "
        "Without a prefix, --format, --columns, --edge-weights and --split apply to FILE, "
        "--first-id to the tables about nodes, and the others to every input.",
    .example =
        "hopwalk convert com-dblp.ungraph.txt.gz -o dblp\n"
        "hopwalk convert follows.csv --directed --links fans.csv --cast cast.csv -o mtime\n"
        "hopwalk convert friends.dat --links plays.dat --edge-weights links=weight -o lastfm",
    .flags = flags,
    .min_operands = 0,
    .max_operands = SIZE_MAX,
    .run = run,
};
