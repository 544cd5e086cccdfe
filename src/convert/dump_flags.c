/* hw_sources_set_flags: decides which inputs each of convert's reading flags reaches. A value is
 * "aimed" if it opens with a role's or a file's name and an equals sign, as in links=2,1. */
#include "read/stream/member_names.h"
#include "read/table/read_file.h"

#include <string.h>

typedef struct flag_set {
    hw_context *context;
    hw_source *const *dumps;
    size_t dump_count;
    const char *const *flags; /* a name and a value for each */
    size_t flag_count;
} flag_set;

/* What follows "NAME=" in the value, or NULL. */
static const char *after_name(const char *value, const char *name) {
    size_t length = strlen(name);
    return strncmp(value, name, length) == 0 && value[length] == '=' ? value + length + 1 : NULL;
}

static const char *aimed_at_file(const char *value, const hw_source *dump) {
    const char *slash = strrchr(dump->path, '/');
    const char *setting = after_name(value, dump->path);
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

static bool is_among(const char *flag, const char *flags) {
    return hw_in_word_list(flags, hw_span_of(flag));
}

/* Weights belong to a whole layer, so their flags can be aimed at that too: links= reaches
 * check-ins. The first three roles have the layers' names. */
static const char *aimed_at_role(const char *flag, const char *value, hw_role role) {
    const char *setting = after_name(value, hw_role_name(role));
    if (setting || layer_of(role) < 0 || !is_among(flag, "edge-weights repeats"))
        return setting;
    return after_name(value, hw_role_name((hw_role)layer_of(role)));
}

static bool is_aimed(const flag_set *set, const char *flag, const char *value) {
    for (size_t i = 0; i < set->dump_count; i++)
        if (aimed_at_file(value, set->dumps[i]) || aimed_at_role(flag, value, set->dumps[i]->role))
            return true;
    return false;
}

/* Whether a value that is aimed at no input reaches this one. */
static bool reaches_unaimed(const flag_set *set, const char *flag, const hw_source *dump) {
    bool by_position = strcmp(flag, "first-id") == 0;
    for (size_t i = 0; by_position && i < set->dump_count; i++)
        if (layer_of(set->dumps[i]->role) < 0)
            return layer_of(dump->role) < 0;
    return dump->role == set->dumps[0]->role ||
           !is_among(flag, "format columns edge-weights split first-id");
}

/* The flag's last value for one input: that aimed at its file, else at its role, else at none. */
static const char *value_for(const flag_set *set, const char *flag, const hw_source *dump) {
    bool reaches = reaches_unaimed(set, flag, dump);
    const char *by_file = NULL, *by_role = NULL, *plain = NULL;
    for (size_t i = 0; i < set->flag_count; i++) {
        const char *value = set->flags[2 * i + 1];
        if (strcmp(set->flags[2 * i], flag) != 0)
            continue;
        if (aimed_at_file(value, dump))
            by_file = aimed_at_file(value, dump);
        if (aimed_at_role(flag, value, dump->role))
            by_role = aimed_at_role(flag, value, dump->role);
        if (reaches && !is_aimed(set, flag, value))
            plain = value;
    }
    return by_file ? by_file : by_role ? by_role : plain;
}

static hw_status check_flags(const flag_set *set) {
    for (size_t i = 0; i < set->flag_count; i++) {
        const char *flag = set->flags[2 * i], *value = set->flags[2 * i + 1];
        if (!is_among(flag, "format columns edge-weights repeats header separator quote encoding "
                            "member skip-lines relation split first-id decimal"))
            return hw_fail(set->context, HW_ERROR_USAGE, "no input takes a flag --%s", flag);
        /* Only a member's or a column's name can hold an equals sign. */
        if (*value && strchr(value + 1, '=') && !is_among(flag, "member columns") &&
            !is_aimed(set, flag, value))
            return hw_fail(set->context, HW_ERROR_USAGE,
                           "--%s %s is aimed at no input; put a role or a file's name before the =",
                           flag, value);
    }
    return HW_OK;
}

/* Refuses a flag about a file's text that reaches only tables in memory, which ignore it. */
static hw_status check_text_flags(const flag_set *set) {
    for (size_t i = 0; i < set->flag_count; i++) {
        const char *flag = set->flags[2 * i], *table = NULL;
        bool reaches_file =
            !is_among(flag, "header separator quote decimal encoding member skip-lines");
        for (size_t s = 0; !reaches_file && s < set->dump_count; s++) {
            if (value_for(set, flag, set->dumps[s])) {
                table = table ? table : set->dumps[s]->path;
                reaches_file = !hw_is_in_memory(set->dumps[s]);
            }
        }
        if (table && !reaches_file)
            return hw_fail(set->context, HW_ERROR_USAGE,
                           "--%s is for files, and %s is a table in memory", flag, table);
    }
    return HW_OK;
}

/* Pieces that are named one by one are separate inputs, so each would start at the same id. */
static hw_status check_first_ids(const flag_set *set) {
    for (size_t i = 1; i < set->dump_count; i++) {
        const hw_source *one = set->dumps[i - 1], *next = set->dumps[i];
        if (one->role != next->role || !hw_is_piece_name(one->path) ||
            !hw_is_piece_name(next->path))
            continue;
        const char *first_id = value_for(set, "first-id", one);
        if (first_id && first_id == value_for(set, "first-id", next))
            return hw_fail(set->context, HW_ERROR_USAGE,
                           "--first-id would give %s and %s the same ids; name their directory, "
                           "or aim the flag at each file",
                           one->path, next->path);
    }
    return HW_OK;
}

static bool has_role(const flag_set *set, hw_role role) {
    for (size_t i = 0; i < set->dump_count; i++)
        if (set->dumps[i]->role == role)
            return true;
    return false;
}

static hw_status check_inputs(const flag_set *set, const hw_build_options *options) {
    bool valid = options && options->size >= offsetof(hw_build_options, reserved);
    size_t piped = 0;
    for (size_t i = 0; valid && i < set->dump_count; i++) {
        const hw_source *dump = set->dumps[i];
        valid = dump->size >= offsetof(hw_source, rows) && dump->path && hw_role_name(dump->role);
        piped += valid && strcmp(dump->path, "-") == 0;
    }
    if (!valid)
        return hw_fail(set->context, HW_ERROR_USAGE,
                       "the options need their size, and each source its size, path and role");
    if (set->dump_count == 0)
        return hw_fail(set->context, HW_ERROR_USAGE,
                       "name a file to convert, or - for standard input");
    if (piped > 1)
        return hw_fail(set->context, HW_ERROR_USAGE, "only one input can be standard input");
    if (options->region && !has_role(set, HW_ROLE_CHECKINS) && !has_role(set, HW_ROLE_PLACES))
        return hw_fail(set->context, HW_ERROR_USAGE,
                       "--region needs coordinates, from --checkins or --places");
    return HW_OK;
}

/* Sets a field that the struct of a program built against an earlier release may not have. */
static hw_status fill_later_field(const flag_set *set, const char *flag, hw_source *dump,
                                  size_t offset) {
    const char *value = value_for(set, flag, dump);
    if (dump->size >= offset + sizeof value)
        memcpy((char *)dump + offset, &value, sizeof value);
    else if (value)
        return hw_fail(set->context, HW_ERROR_USAGE,
                       "--%s needs an hw_source with the size that it has in this release", flag);
    return HW_OK;
}

static hw_status fill_dump(const flag_set *set, hw_source *dump) {
    HW_TRY(fill_later_field(set, "split", dump, offsetof(hw_source, split)));
    HW_TRY(fill_later_field(set, "first-id", dump, offsetof(hw_source, first_id)));
    HW_TRY(fill_later_field(set, "decimal", dump, offsetof(hw_source, decimal)));
    dump->format = value_for(set, "format", dump);
    dump->columns = value_for(set, "columns", dump);
    dump->edge_weights = value_for(set, "edge-weights", dump);
    dump->separator = value_for(set, "separator", dump);
    dump->quote = value_for(set, "quote", dump);
    dump->encoding = value_for(set, "encoding", dump);
    dump->member = value_for(set, "member", dump);
    dump->relation = dump->role == HW_ROLE_TARGET ? value_for(set, "relation", dump) : NULL;
    const char *lines = value_for(set, "skip-lines", dump);
    if (!hw_parse_count(lines ? lines : "0", &dump->skip_lines))
        return hw_fail(set->context, HW_ERROR_USAGE,
                       "--skip-lines needs a whole number, such as 5000, 1e6 or 2M, not '%s'",
                       lines);
    const char *header = value_for(set, "header", dump);
    if (!header || strcmp(header, "auto") == 0)
        dump->header = HW_HEADER_AUTO;
    else if (strcmp(header, "yes") == 0)
        dump->header = HW_HEADER_YES;
    else if (strcmp(header, "no") == 0)
        dump->header = HW_HEADER_NO;
    else
        return hw_fail(set->context, HW_ERROR_USAGE, "--header takes yes, no or auto, not '%s'",
                       header);
    return HW_OK;
}

/* Gives each layer the rule that its weighted inputs have. */
static hw_status fill_repeats(const flag_set *set, hw_repeats *repeats) {
    static const char *const rules[] = {"", "sum", "max", "min"};
    bool wanted = false, used = false;
    for (size_t i = 0; i < set->dump_count; i++) {
        const hw_source *dump = set->dumps[i];
        const char *given = value_for(set, "repeats", dump);
        int layer = layer_of(dump->role);
        wanted |= given != NULL;
        if (!given || !dump->edge_weights || layer < 0)
            continue;
        hw_repeats rule = HW_REPEATS_MIN;
        while (rule > HW_REPEATS_AGREE && strcmp(given, rules[rule]) != 0)
            rule--;
        if (rule == HW_REPEATS_AGREE)
            return hw_fail(set->context, HW_ERROR_USAGE,
                           "--repeats takes sum, max or min, not '%s'", given);
        if (repeats[layer] != HW_REPEATS_AGREE && repeats[layer] != rule)
            return hw_fail(set->context, HW_ERROR_USAGE,
                           "--repeats gives two rules for one layer, %s",
                           hw_role_name((hw_role)layer));
        repeats[layer] = rule;
        used |= rule == HW_REPEATS_SUM || !hw_counts_edges(dump);
    }
    if (wanted && !used)
        return hw_fail(set->context, HW_ERROR_USAGE,
                       "--repeats joins the weights that --edge-weights takes from a column, and "
                       "reaches none here");
    /* A file of the target becomes the links if it is marked as bipartite. */
    if (!has_role(set, HW_ROLE_LINKS) && !has_role(set, HW_ROLE_CHECKINS) &&
        repeats[HW_LAYER_LINKS] == HW_REPEATS_AGREE)
        repeats[HW_LAYER_LINKS] = repeats[HW_LAYER_TARGET];
    return HW_OK;
}

hw_status hw_sources_set_flags(hw_context *context, hw_source *const *sources, size_t source_count,
                               const char *const *flags, size_t flag_count,
                               hw_build_options *options) {
    hw_begin(context);
    const flag_set set = {context, sources, source_count, flags, flag_count};
    HW_TRY(check_inputs(&set, options));
    HW_TRY(check_flags(&set));
    HW_TRY(check_text_flags(&set));
    HW_TRY(check_first_ids(&set));
    for (size_t i = 0; i < source_count; i++)
        HW_TRY(fill_dump(&set, sources[i]));
    return fill_repeats(&set, options->repeats);
}
