/* The table of raw formats, the choice among them, and the checks of a dump's options. */

#include "read/detect/detect.h"
#include "read/formats/formats.h"
#include "read/stream/arrays.h"
#include "read/stream/stream.h"
#include "read/table/read_file.h"

#include <errno.h>
#include <stdio.h>
#include <unistd.h>

#define ROLE(name) (1U << HW_ROLE_##name)
#define PAIRS (ROLE(TARGET) | ROLE(AUX) | ROLE(LINKS) | ROLE(CAST))
#define TABLES (~ROLE(COMMUNITIES))

/* Each format with the roles that it can fill, in the order they are tried. A format that cannot be
 * recognised is its roles' default if it comes first, and otherwise has to be named. */
static const struct {
    const hw_dump_format *format;
    unsigned roles;
} formats[] = {
    {&hw_npy_format, TABLES},
    {&hw_npz_format, PAIRS},
    {&hw_ego_format, ROLE(TARGET)},
    {&hw_circles_format, ROLE(TARGET) | ROLE(LINKS) | ROLE(COMMUNITIES)},
    {&hw_journal_format, ROLE(TARGET)},
    {&hw_reviews_format, ROLE(LINKS)},
    {&hw_amazon_format, ROLE(TARGET)},
    {&hw_matrix_format, PAIRS},
    {&hw_konect_format, PAIRS},
    {&hw_json_lines_format, TABLES},
    {&hw_tuples_format, PAIRS},
    {&hw_dense_format, PAIRS},
    {&hw_metis_format, ROLE(TARGET) | ROLE(AUX)},
    {&hw_edges_format, PAIRS},
    {&hw_adjacency_format, PAIRS},
    {&hw_counted_format, PAIRS},
    {&hw_edge_index_format, PAIRS},
    {&hw_named_communities_format, ROLE(COMMUNITIES)},
    {&hw_communities_format, ROLE(COMMUNITIES)},
    {&hw_nodes_format, ROLE(NODES) | ROLE(AUX_NODES)},
    {&hw_attributes_format, ROLE(ATTRIBUTES)},
    {&hw_checkins_format, ROLE(CHECKINS)},
    {&hw_places_format, ROLE(PLACES)},
    {&hw_weights_format, ROLE(AUX_WEIGHTS)},
};

/* HW_ERROR_USAGE unless the dump's format, if it names one, exists and can fill its role. */
static hw_status check_format(hw_context *context, const hw_source *options) {
    if (!hw_names_format(options))
        return HW_OK;
    char names[256] = "auto";
    for (size_t i = 0; i < HW_COUNT(formats); i++) {
        const hw_dump_format *format = formats[i].format;
        bool fills_role = formats[i].roles >> options->role & 1;
        if (format->recognise_name)
            continue;
        if (strcmp(format->name, options->format) == 0)
            return fills_role ? HW_OK
                              : hw_fail(context, HW_ERROR_USAGE,
                                        "the format %s cannot be read as the %s input",
                                        options->format, hw_role_name(options->role));
        if (fills_role)
            (void)snprintf(names + strlen(names), sizeof names - strlen(names), ", %s",
                           format->name);
    }
    return hw_fail(context, HW_ERROR_USAGE, "unknown format '%s'; use one of %s", options->format,
                   names);
}

static bool splits_lists(const hw_source *options) {
    return options->split && strcmp(options->split, "none") != 0;
}

static bool fits(const hw_dump_format *format, const hw_dump *dump, hw_span start) {
    const hw_source *options = dump->options;
    if (!dump->typed && dump->origin->is_binary)
        return !format->recognise_name &&
               (!format->recognise || (format->is_binary && format->recognise(start)));
    if (hw_names_format(options))
        return strcmp(format->name, options->format) == 0;
    if (dump->typed)
        return !format->recognise && !format->recognise_name;
    bool is_table = options->columns || splits_lists(options) || options->first_id;
    if (format->recognise_name)
        return !is_table && format->recognise_name(dump->file);
    return !(format->has_no_columns && is_table) &&
           (!format->recognise || format->recognise(start));
}

/* Refuses --edge-weights for a format that cannot give them. */
static hw_status check_weights(hw_dump *dump, const hw_dump_format *format) {
    const hw_source *options = dump->options;
    bool counted = hw_counts_edges(options) && !format->cannot_count;
    if (!options->edge_weights || format->has_weights || counted)
        return HW_OK;
    return hw_refuse(dump, 0, "the format %s has no weights; %s", format->name,
                     format->cannot_count ? "aim --edge-weights at another input, as in links=count"
                                          : "--edge-weights count counts the repeats of each edge");
}

/* Refuses a typed table that could be misread. */
static hw_status check_table(hw_context *context, const hw_source *options, size_t width,
                             bool has_names) {
    if (options->role == HW_ROLE_COMMUNITIES)
        return hw_fail(context, HW_ERROR_USAGE,
                       "%s: only a file can list communities; give rows of a member and its "
                       "community as --links",
                       options->path);
    if (hw_names_format(options) &&
        hw_in_word_list("npy npz edge-index jsonl", hw_span_of(options->format)))
        return hw_fail(context, HW_ERROR_USAGE, "%s: the format %s is for files", options->path,
                       options->format);
    if (!hw_has_pairs(options->role))
        return HW_OK;
    if (has_names && hw_names_format(options) && strcmp(options->format, "edges") != 0)
        return hw_fail(context, HW_ERROR_USAGE,
                       "%s: the format %s would lose the names of the columns", options->path,
                       options->format);
    if (has_names || options->columns || hw_names_format(options) ||
        width <= 2U + hw_reads_weights(options))
        return HW_OK;
    return hw_fail(context, HW_ERROR_USAGE,
                   "%s has %zu columns without names. If each row is an edge, give --columns 1,2 "
                   "or --edge-weights 3; if each column is, transpose it; and for an adjacency "
                   "matrix give --format matrix",
                   options->path, width);
}

/* The hw_format_chooser: the format named, or else the first for the role that fits. */
static hw_status choose_format(hw_dump *dump, hw_span start, const hw_dump_format **format) {
    const hw_source *options = dump->options;
    if (dump->typed)
        HW_TRY(check_table(dump->context, options, dump->typed->width,
                           dump->typed->columns[0].array.name != NULL));
    /* Some row fits: a format that was named has been checked, and each role has a default. */
    size_t row = 0;
    while (!(formats[row].roles >> options->role & 1 && fits(formats[row].format, dump, start)))
        row++;
    *format = formats[row].format;
    HW_TRY(check_weights(dump, *format));
    if (dump->typed || (*format)->misplaced)
        return HW_OK;
    bool has_keys =
        *format == &hw_json_lines_format && (options->columns || hw_names_format(options));
    for (size_t i = 0; !has_keys && i < HW_COUNT(formats); i++) {
        const hw_dump_format *other = formats[i].format;
        const char *refusal = other->misplaced ? other->misplaced(options, start) : NULL;
        if (refusal)
            return hw_refuse(dump, 0, "%s", refusal);
    }
    if (options->relation)
        hw_log_warning(dump, "--relation has no effect, as this is not Amazon product metadata");
    if ((*format)->has_no_columns && options->columns)
        return hw_fail(dump->context, HW_ERROR_USAGE,
                       "%s: the format %s has no --columns to choose from", dump->lines->name,
                       (*format)->name);
    if (!(*format)->looks_like_json && hw_is_json(start))
        return hw_refuse(dump, 0,
                         "this is JSON, which is read only with an object for each row, and with "
                         "no other --format than jsonl; export it as CSV");
    return HW_OK;
}

static hw_status check_weighted_role(hw_context *context, const hw_source *options) {
    if (!options->edge_weights)
        return HW_OK;
    if (!*options->edge_weights || strcmp(options->edge_weights, "0") == 0)
        return hw_fail(context, HW_ERROR_USAGE,
                       "--edge-weights takes a column's name, its number from 1, or count");
    if (!((PAIRS | ROLE(COMMUNITIES) | ROLE(CHECKINS)) >> options->role & 1))
        return hw_fail(
            context, HW_ERROR_USAGE,
            "%s: the %s input has no edges; aim --edge-weights at another, as in links=3",
            options->path, hw_role_name(options->role));
    if (options->role == HW_ROLE_CAST && !hw_counts_edges(options))
        return hw_fail(context, HW_ERROR_USAGE,
                       "%s: a row of a cast is no edge, and has no weight; --edge-weights "
                       "cast=count weighs two actors by the movies that they share",
                       options->path);
    return HW_OK;
}

/* Refuses --split and --first-id where they would have no effect. */
static hw_status check_table_flags(hw_context *context, const hw_source *options) {
    bool is_pairs = hw_has_pairs(options->role);
    bool is_table =
        is_pairs ? !hw_names_format(options) ||
                       hw_in_word_list("edges jsonl npy edge-index", hw_span_of(options->format))
                 : options->role != HW_ROLE_COMMUNITIES;
    const char *flag = splits_lists(options) && !(is_pairs && is_table) ? "split"
                       : options->first_id && !is_table                 ? "first-id"
                                                                        : NULL;
    if (!flag)
        return HW_OK;
    return hw_fail(context, HW_ERROR_USAGE,
                   "%s: --%s is for a table%s; aim it at another input with a prefix, such as "
                   "links=",
                   options->path, flag, *flag == 's' ? " of edges or links" : "");
}

static hw_status check_options(hw_context *context, const hw_source *options) {
    if (!options->path || !hw_role_name(options->role) || (unsigned)options->header > HW_HEADER_NO)
        return hw_fail(context, HW_ERROR_USAGE,
                       "a source needs a path, and a valid role and header");
    HW_TRY(check_format(context, options));
    HW_TRY(hw_check_dialect(context, options));
    HW_TRY(check_weighted_role(context, options));
    HW_TRY(check_table_flags(context, options));
    if (options->arrays && options->arrow)
        return hw_fail(context, HW_ERROR_USAGE, "%s: give arrays or an Arrow stream, not both",
                       options->path);
    if (options->arrays) {
        HW_TRY(hw_check_arrays(context, options));
        HW_TRY(
            check_table(context, options, options->array_count, options->arrays[0].name != NULL));
    }
    if (options->relation &&
        !hw_in_word_list("also-bought also-viewed bought-together", hw_span_of(options->relation)))
        return hw_fail(context, HW_ERROR_USAGE,
                       "unknown relation '%s'; use also-bought, also-viewed or bought-together",
                       options->relation);
    return options->encoding ? hw_check_encoding(context, options->encoding) : HW_OK;
}

hw_status hw_source_check(hw_context *context, const hw_source *source) {
    hw_begin(context);
    hw_source whole;
    HW_TRY(hw_options_copy(context, &whole, sizeof whole, source));
    HW_TRY(check_options(context, &whole));
    if (!hw_is_in_memory(&whole) && strcmp(whole.path, "-") != 0 && access(whole.path, R_OK) != 0)
        return hw_fail_errno(context, errno, "cannot open %s", whole.path);
    return HW_OK;
}

hw_status hw_dump_read(hw_context *context, const hw_source *options, const hw_record_sink *sink,
                       json_t **log) {
    *log = NULL;
    HW_TRY(check_options(context, options));
    return hw_read_file(context, options, choose_format, sink, log);
}
