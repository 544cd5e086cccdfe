/* hopwalk convert: raw dumps to a dataset. */
#include "cli.h"

#include <string.h>

/* In the order of hw_role. The target's files are the operands, and the others' are flags. */
static const char *const roles[] = {"target",    "aux",    "links",       "nodes",
                                    "aux-nodes", "attrs",  "communities", "cast",
                                    "checkins",  "places", "aux-weights"};
enum { ROLES = sizeof roles / sizeof roles[0] };

static const cli_flag flags[] = {
    {"output", "DATASET", "the directory to create", false},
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
    {"format", "auto|edges|adjacency|mtx|konect|amazon|matrix|counted|tuples|metis|reviews|journal",
     "how the graph is written", true},
    {"columns", "LIST", "the columns to use, by name or by number from 1", true},
    {"edge-weights", "COLUMN",
     "keep weights: a column's name or number, or count for the number of repeats", true},
    {"repeats", "sum|max|min",
     "how to join the weights of a repeated edge (default: they must agree)", true},
    {"header", "yes|no", "whether a row names the columns", true},
    {"separator", "NAME", "tab, space, comma, semicolon, bar, none, or a character", true},
    {"quote", "double|single|none", "what encloses a field", true},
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

/* Moves `source` to the next input, or to the first if it is zeroed. */
static bool next_input(const cli *call, hw_source *source, size_t *index) {
    int role = (int)source->role;
    const char *path = NULL;
    while (role < ROLES && !(path = path_at(call, role, (*index)++))) {
        role++;
        *index = 0;
    }
    if (path)
        *source = (hw_source){.size = sizeof *source, .path = path, .role = (hw_role)role};
    return path != NULL;
}

/* What follows "NAME=" in the value, or NULL. */
static const char *after_name(const char *value, const char *name) {
    size_t length = strlen(name);
    return strncmp(value, name, length) == 0 && value[length] == '=' ? value + length + 1 : NULL;
}

static const char *aimed_at_file(const char *value, const hw_source *source) {
    const char *slash = strrchr(source->path, '/');
    const char *setting = after_name(value, source->path);
    return !setting && slash ? after_name(value, slash + 1) : setting;
}

/* The layer whose edges an input in this role adds to; -1 for none. */
static int layer_of(hw_role role) {
    if (role == HW_ROLE_LINKS || role == HW_ROLE_COMMUNITIES || role == HW_ROLE_CHECKINS)
        return HW_LAYER_LINKS;
    if (role == HW_ROLE_AUX || role == HW_ROLE_CAST)
        return HW_LAYER_AUX;
    return role == HW_ROLE_TARGET ? HW_LAYER_TARGET : -1;
}

/* Weights belong to a whole layer, so their flags can be aimed at that too: links= reaches
 * check-ins. The first three roles have the layers' names. */
static const char *aimed_at_role(const char *flag, const char *value, hw_role role) {
    const char *setting = after_name(value, roles[role]);
    bool by_layer = strcmp(flag, "edge-weights") == 0 || strcmp(flag, "repeats") == 0;
    return !setting && by_layer && layer_of(role) >= 0 ? after_name(value, roles[layer_of(role)])
                                                       : setting;
}

static bool is_aimed(const cli *call, const char *flag, const char *value) {
    hw_source source = {0};
    for (size_t index = 0; next_input(call, &source, &index);)
        if (aimed_at_file(value, &source) || aimed_at_role(flag, value, source.role))
            return true;
    return false;
}

/* The flag's value for one input: that aimed at its file, else at its role, else at none. Where
 * `spreads` is false, the last kind reaches only the first role that has an input. */
static const char * override(cli *call, const char *flag, const hw_source *source, bool spreads) {
    hw_source first = {0};
    size_t index = 0;
    next_input(call, &first, &index);
    const char *found[3] = {NULL, NULL, NULL};
    const char *value;
    for (size_t i = 0; (value = cli_text_at(call, flag, i)); i++) {
        const char *readings[3] = {aimed_at_file(value, source),
                                   aimed_at_role(flag, value, source->role), NULL};
        if (!is_aimed(call, flag, value)) {
            /* Only a member's or a column's name can hold an equals sign. */
            if (*value && strchr(value + 1, '=') && strcmp(flag, "member") != 0 &&
                strcmp(flag, "columns") != 0)
                cli_usage_error(
                    call,
                    "--%s %s is aimed at no input; put a role or a file's name before the =", flag,
                    value);
            readings[2] = spreads || source->role == first.role ? value : NULL;
        }
        for (size_t kind = 0; kind < 3; kind++)
            found[kind] = readings[kind] ? readings[kind] : found[kind];
    }
    size_t kind = 0;
    while (kind < 2 && !found[kind])
        kind++;
    return found[kind];
}

static void apply_overrides(cli *call, hw_source *source) {
    source->format = override(call, "format", source, false);
    source->columns = override(call, "columns", source, false);
    source->edge_weights = override(call, "edge-weights", source, false);
    source->separator = override(call, "separator", source, true);
    source->quote = override(call, "quote", source, true);
    source->encoding = override(call, "encoding", source, true);
    source->member = override(call, "member", source, true);
    source->relation = source->role == HW_ROLE_TARGET ? cli_text(call, "relation") : NULL;
    source->skip_bad_rows = cli_has(call, "skip-bad-rows");
    source->no_comments = cli_has(call, "no-comments");
    const char *lines = override(call, "skip-lines", source, true);
    source->skip_lines = lines ? cli_parse_count(call, "skip-lines", lines, 0) : 0;
    const char *header = override(call, "header", source, true);
    if (header && strcmp(header, "yes") == 0)
        source->header = HW_HEADER_YES;
    else if (header && strcmp(header, "no") == 0)
        source->header = HW_HEADER_NO;
    else if (header && strcmp(header, "auto") != 0)
        cli_usage_error(call, "--header takes yes, no or auto, not '%s'", header);
}

/* A slip in the last input should not come to light after an hour spent on the first. */
static hw_status check_inputs(cli *call) {
    size_t inputs = 0;
    size_t piped = 0;
    hw_status status = HW_OK;
    hw_source source = {0};
    for (size_t index = 0; next_input(call, &source, &index); inputs++) {
        apply_overrides(call, &source);
        piped += strcmp(source.path, "-") == 0;
        if (status == HW_OK)
            status = hw_source_check(cli_context(call), &source);
    }
    if (inputs == 0)
        cli_usage_error(call, "name a file to convert, or - for standard input");
    if (piped > 1)
        cli_usage_error(call, "only one input can be standard input");
    return status;
}

/* Gives each layer the rule that its weighted inputs have. */
static void read_repeats(cli *call, hw_repeats *repeats) {
    static const char *const rules[] = {"", "sum", "max", "min"};
    bool used = false;
    hw_source source = {0};
    for (size_t index = 0; next_input(call, &source, &index);) {
        const char *given = override(call, "repeats", &source, true);
        const char *column = override(call, "edge-weights", &source, false);
        int layer = layer_of(source.role);
        if (!given || !column || layer < 0)
            continue;
        hw_repeats rule = HW_REPEATS_MIN;
        while (rule > HW_REPEATS_AGREE && strcmp(given, rules[rule]) != 0)
            rule--;
        if (rule == HW_REPEATS_AGREE)
            cli_usage_error(call, "--repeats takes sum, max or min, not '%s'", given);
        if (repeats[layer] != HW_REPEATS_AGREE && repeats[layer] != rule)
            cli_usage_error(call, "--repeats gives two rules for one layer, %s", roles[layer]);
        repeats[layer] = rule;
        used |= rule == HW_REPEATS_SUM || strcmp(column, "count") != 0;
    }
    if (cli_has(call, "repeats") && !used)
        cli_usage_error(call,
                        "--repeats joins the weights that --edge-weights takes from a column, "
                        "and reaches none here");
    /* FILE becomes the links if it is marked as bipartite. */
    if (!cli_has(call, "links") && !cli_has(call, "checkins") &&
        repeats[HW_LAYER_LINKS] == HW_REPEATS_AGREE)
        repeats[HW_LAYER_LINKS] = repeats[HW_LAYER_TARGET];
}

static void read_options(cli *call, hw_build_options *options, double *region) {
    static const char *const codecs[] = {"packed", "zstd", NULL};
    options->size = sizeof *options;
    options->codec = (hw_codec)cli_choice(call, "codec", codecs);
    options->shard_size = cli_size(call, "shard-size", 0);
    options->directed = cli_has(call, "directed");
    options->keep_unknown = cli_has(call, "keep-unknown");
    options->drop_isolated = cli_has(call, "drop-isolated");
    read_repeats(call, options->repeats);
    options->region = cli_region(call, region);
    if (cli_has(call, "region") && !cli_has(call, "checkins") && !cli_has(call, "places"))
        cli_usage_error(call, "--region needs coordinates, from --checkins or --places");
}

static int run(cli *call) {
    hw_build_options options = {0};
    double region[4] = {0};
    read_options(call, &options, region);
    hw_status status = check_inputs(call);
    cli_require(call, "output");
    if (cli_has_error(call))
        return CLI_USAGE;

    hw_builder *builder = NULL;
    hw_result *summary = NULL;
    if (status == HW_OK)
        status = hw_builder_new(cli_context(call), cli_text(call, "output"), &options, &builder);
    hw_source source = {0};
    for (size_t index = 0; status == HW_OK && next_input(call, &source, &index);) {
        apply_overrides(call, &source);
        status = hw_builder_read(builder, &source);
    }
    if (status == HW_OK)
        status = hw_builder_commit(builder, &summary);
    hw_builder_free(builder);
    if (status == HW_OK)
        cli_remark(call, "%s", hw_result_fact_text(summary, "summary"));
    return cli_finish_quietly(call, status, summary);
}

const cli_command convert_command = {
    .name = "convert",
    .summary = "turn raw dumps into a dataset",
    .usage = "[FILE...] -o DATASET",
    .details =
        "FILE is the target graph, or - for standard input. A directory of parts is one input. "
        "Give files as they were "
        "downloaded: compression, archives, encoding, separator and header are recognised "
        "from the content, and the closing summary says what was guessed.\n\n"
        "The flags from --format to --skip-lines say how to read an input. Aim one at a role or at "
        "a "
        "file with a prefix, as in --columns links=2,1 or --encoding fans.txt=GB18030. "
        "Without a prefix, --format, --columns and --edge-weights apply to FILE, and the others to "
        "every "
        "input.",
    .example =
        "hopwalk convert com-dblp.ungraph.txt.gz -o dblp\n"
        "hopwalk convert follows.csv --directed --links fans.csv --cast cast.csv -o mtime\n"
        "hopwalk convert friends.dat --links plays.dat --edge-weights links=weight -o lastfm",
    .flags = flags,
    .min_operands = 0,
    .max_operands = SIZE_MAX,
    .run = run,
};
