/* The table of raw formats, the choice among them, and the checks of a source's options. */

#include "read/detect/detect.h"
#include "read/formats/formats.h"
#include "read/stream/stream.h"
#include "read/table/read_file.h"

#include <errno.h>
#include <stdio.h>
#include <unistd.h>

#define ROLE(name) (1U << HW_ROLE_##name)
#define PAIRS (ROLE(TARGET) | ROLE(AUX) | ROLE(LINKS) | ROLE(CAST))

/* Each format with the roles that it can fill, in the order they are tried. A format that cannot be
 * recognised is its roles' default if it comes first, and otherwise has to be named. */
static const struct {
    const hw_dump_format *format;
    unsigned roles;
} formats[] = {
    {&hw_ego_format, ROLE(TARGET)},
    {&hw_circles_format, ROLE(TARGET) | ROLE(LINKS) | ROLE(COMMUNITIES)},
    {&hw_journal_format, ROLE(TARGET)},
    {&hw_reviews_format, ROLE(LINKS)},
    {&hw_amazon_format, ROLE(TARGET)},
    {&hw_matrix_format, PAIRS},
    {&hw_konect_format, PAIRS},
    {&hw_tuples_format, PAIRS},
    {&hw_dense_format, PAIRS},
    {&hw_metis_format, ROLE(TARGET) | ROLE(AUX)},
    {&hw_edges_format, PAIRS},
    {&hw_adjacency_format, PAIRS},
    {&hw_counted_format, PAIRS},
    {&hw_named_communities_format, ROLE(COMMUNITIES)},
    {&hw_communities_format, ROLE(COMMUNITIES)},
    {&hw_nodes_format, ROLE(NODES) | ROLE(AUX_NODES)},
    {&hw_attributes_format, ROLE(ATTRIBUTES)},
    {&hw_checkins_format, ROLE(CHECKINS)},
    {&hw_places_format, ROLE(PLACES)},
    {&hw_weights_format, ROLE(AUX_WEIGHTS)},
};

/* HW_ERROR_USAGE unless the source's format, if it names one, exists and can fill its role. */
static hw_status check_format(hw_context *context, const hw_source *source) {
    if (!hw_names_format(source))
        return HW_OK;
    char names[256] = "auto";
    for (size_t i = 0; i < HW_COUNT(formats); i++) {
        const hw_dump_format *format = formats[i].format;
        bool fills_role = formats[i].roles >> source->role & 1;
        if (format->recognise_name)
            continue;
        if (strcmp(format->name, source->format) == 0)
            return fills_role ? HW_OK
                              : hw_fail(context, HW_ERROR_USAGE,
                                        "the format %s cannot be read as the %s input",
                                        source->format, hw_role_name(source->role));
        if (fills_role)
            (void)snprintf(names + strlen(names), sizeof names - strlen(names), ", %s",
                           format->name);
    }
    return hw_fail(context, HW_ERROR_USAGE, "unknown format '%s'; use one of %s", source->format,
                   names);
}

static bool fits(const hw_dump_format *format, const hw_dump *dump, hw_span start) {
    const hw_source *source = dump->source;
    if (hw_names_format(source))
        return strcmp(format->name, source->format) == 0;
    if (format->recognise_name)
        return !source->columns && format->recognise_name(dump->file);
    if (source->arrays)
        return !format->recognise;
    return !(format->has_no_columns && source->columns) &&
           (!format->recognise || format->recognise(start));
}

/* Refuses --edge-weights for a format that cannot give them. */
static hw_status check_weights(hw_dump *dump, const hw_dump_format *format) {
    const hw_source *source = dump->source;
    if (!source->edge_weights || format->has_weights)
        return HW_OK;
    if (!format->cannot_count && hw_counts_edges(source))
        return HW_OK;
    return hw_refuse(dump, 0, "the format %s has no weights; %s", format->name,
                     !format->cannot_count
                         ? "--edge-weights count counts the repeats of each edge"
                         : "aim --edge-weights at another input, as in links=count");
}

/* The hw_format_chooser: the format named, or else the first for the role that fits. */
static hw_status choose_format(hw_dump *dump, hw_span start, const hw_dump_format **format) {
    const hw_source *source = dump->source;
    *format = NULL;
    for (size_t i = 0; !*format && i < HW_COUNT(formats); i++)
        if (formats[i].roles >> source->role & 1 && fits(formats[i].format, dump, start))
            *format = formats[i].format;
    HW_TRY(check_weights(dump, *format));
    if (source->arrays || (*format)->misplaced)
        return HW_OK;
    for (size_t i = 0; i < HW_COUNT(formats); i++) {
        const hw_dump_format *other = formats[i].format;
        const char *refusal = other->misplaced ? other->misplaced(source, start) : NULL;
        if (refusal)
            return hw_refuse(dump, 0, "%s", refusal);
    }
    if (source->relation)
        hw_log_warning(dump, "--relation has no effect, as this is not Amazon product metadata");
    if ((*format)->has_no_columns && source->columns)
        return hw_fail(dump->context, HW_ERROR_USAGE,
                       "%s: the format %s has no --columns to choose from", dump->lines->name,
                       (*format)->name);
    if (!(*format)->looks_like_json && hw_is_json(start))
        return hw_refuse(dump, 0,
                         "this is JSON, but not Amazon product metadata; export it as CSV");
    return HW_OK;
}

static hw_status check_weighted_role(hw_context *context, const hw_source *source) {
    if (!source->edge_weights)
        return HW_OK;
    if (!*source->edge_weights || strcmp(source->edge_weights, "0") == 0)
        return hw_fail(context, HW_ERROR_USAGE,
                       "--edge-weights takes a column's name, its number from 1, or count");
    if (!((PAIRS | ROLE(COMMUNITIES) | ROLE(CHECKINS)) >> source->role & 1))
        return hw_fail(
            context, HW_ERROR_USAGE,
            "%s: the %s input has no edges; aim --edge-weights at another, as in links=3",
            source->path, hw_role_name(source->role));
    if (source->role == HW_ROLE_CAST && !hw_counts_edges(source))
        return hw_fail(context, HW_ERROR_USAGE,
                       "%s: a row of a cast is no edge, and has no weight; --edge-weights "
                       "cast=count weighs two actors by the movies that they share",
                       source->path);
    return HW_OK;
}

/* Refuses a table in memory that could be misread. */
static hw_status check_table(hw_context *context, const hw_source *source) {
    HW_TRY(hw_check_arrays(context, source));
    if (source->role == HW_ROLE_COMMUNITIES)
        return hw_fail(context, HW_ERROR_USAGE,
                       "%s: only a file can list communities; give rows of a member and its "
                       "community as --links",
                       source->path);
    if (!(PAIRS >> source->role & 1))
        return HW_OK;
    bool has_names = source->arrays[0].name != NULL;
    if (has_names && hw_names_format(source) && strcmp(source->format, "edges") != 0)
        return hw_fail(context, HW_ERROR_USAGE,
                       "%s: the format %s would lose the names of the columns", source->path,
                       source->format);
    if (has_names || source->columns || hw_names_format(source) ||
        source->array_count <= 2U + hw_reads_weights(source))
        return HW_OK;
    return hw_fail(context, HW_ERROR_USAGE,
                   "%s has %zu columns without names. If each row is an edge, give --columns 1,2 "
                   "or --edge-weights 3; if each column is, transpose it; and for an adjacency "
                   "matrix give --format matrix",
                   source->path, source->array_count);
}

static hw_status check_options(hw_context *context, const hw_source *source) {
    if (!source->path || !hw_role_name(source->role) || (unsigned)source->header > HW_HEADER_NO)
        return hw_fail(context, HW_ERROR_USAGE,
                       "a source needs a path, and a valid role and header");
    HW_TRY(check_format(context, source));
    HW_TRY(hw_check_dialect(context, source));
    HW_TRY(check_weighted_role(context, source));
    if (source->arrays)
        HW_TRY(check_table(context, source));
    if (source->relation &&
        !hw_in_word_list("also-bought also-viewed bought-together", hw_span_of(source->relation)))
        return hw_fail(context, HW_ERROR_USAGE,
                       "unknown relation '%s'; use also-bought, also-viewed or bought-together",
                       source->relation);
    return source->encoding ? hw_check_encoding(context, source->encoding) : HW_OK;
}

hw_status hw_source_check(hw_context *context, const hw_source *source) {
    hw_begin(context);
    hw_source whole;
    HW_TRY(hw_options_copy(context, &whole, sizeof whole, source));
    HW_TRY(check_options(context, &whole));
    if (!whole.arrays && strcmp(whole.path, "-") != 0 && access(whole.path, R_OK) != 0)
        return hw_fail_errno(context, errno, "cannot open %s", whole.path);
    return HW_OK;
}

hw_status hw_dump_read(hw_context *context, const hw_source *source, const hw_record_sink *sink,
                       json_t **log) {
    *log = NULL;
    HW_TRY(check_options(context, source));
    hw_source settled = *source;
    /* A table in memory with no column to spare can only be a list of pairs, so nothing is guessed.
     */
    if (source->arrays && PAIRS >> source->role & 1 && !hw_names_format(source) &&
        source->array_count == 2U + hw_reads_weights(source)) {
        settled.format = "edges";
        settled.columns = source->columns || source->arrays[0].name ? source->columns : "1,2";
    }
    return hw_read_file(context, &settled, choose_format, sink, log);
}
