/* Which reader serves which role, and how a text's content chooses among them. */
#include "dumps/formats.h"

#include "dumps/amazon.h"
#include "input/diagnose.h"

#define ROLE(name) (1U << HW_ROLE_##name)
#define PAIRS (ROLE(TARGET) | ROLE(AUX) | ROLE(LINKS) | ROLE(CAST))

/* In the order of trial. A format that cannot be recognised is its roles' default if it comes
 * first, and otherwise has to be named. */
static const struct {
    const hw_dump_format *format;
    unsigned roles;
} formats[] = {
    {&hw_amazon_format, ROLE(TARGET)},
    {&hw_matrix_format, PAIRS},
    {&hw_konect_format, PAIRS},
    {&hw_edges_format, PAIRS},
    {&hw_adjacency_format, PAIRS},
    {&hw_communities_format, ROLE(COMMUNITIES)},
    {&hw_nodes_format, ROLE(NODES) | ROLE(AUX_NODES)},
    {&hw_attributes_format, ROLE(ATTRIBUTES)},
    {&hw_checkins_format, ROLE(CHECKINS)},
    {&hw_places_format, ROLE(PLACES)},
    {&hw_weights_format, ROLE(AUX_WEIGHTS)},
};

const char *hw_role_name(hw_role role) {
    static const char *const names[] = {"target",    "aux",    "links",       "nodes",
                                        "aux-nodes", "attrs",  "communities", "cast",
                                        "checkins",  "places", "aux-weights"};
    return (size_t)role < HW_COUNT(names) ? names[role] : NULL;
}

static bool is_named(const hw_source *source) {
    return source->format && strcmp(source->format, "auto") != 0;
}

hw_status hw_check_format(hw_context *context, const hw_source *source) {
    if (!is_named(source))
        return HW_OK;
    for (size_t i = 0; i < HW_COUNT(formats); i++) {
        if (strcmp(formats[i].format->name, source->format) != 0)
            continue;
        if (formats[i].roles >> source->role & 1)
            return HW_OK;
        return hw_fail(context, HW_ERROR_USAGE, "the format %s cannot be read as the %s input",
                       source->format, hw_role_name(source->role));
    }
    return hw_fail(context, HW_ERROR_USAGE,
                   "unknown format '%s'; use auto, edges, adjacency, mtx, konect or amazon",
                   source->format);
}

hw_status hw_choose_format(hw_dump *dump, hw_span start, const hw_dump_format **format) {
    const hw_source *source = dump->source;
    const char *wrong = hw_diagnose(start);
    if (wrong)
        return hw_refuse(dump, 0, "this is %s", wrong);
    *format = NULL;
    for (size_t i = 0; !*format && i < HW_COUNT(formats); i++) {
        const hw_dump_format *each = formats[i].format;
        if (formats[i].roles >> source->role & 1 &&
            (is_named(source) ? strcmp(each->name, source->format) == 0
                              : !each->recognise || each->recognise(start)))
            *format = each;
    }
    if (*format == &hw_amazon_format)
        return HW_OK;
    if (hw_amazon_format.recognise(start))
        return hw_refuse(dump, 0,
                         "this is Amazon product metadata; give it as the main file, "
                         "with no --format");
    if (source->relation)
        hw_warn(dump, "--relation has no effect, as this is not Amazon product metadata");
    if (hw_is_json(start))
        return hw_refuse(dump, 0,
                         "this is JSON, but not Amazon product metadata; export it as CSV");
    /* Read as plain pairs, its size line would become an edge. */
    if (*format == &hw_edges_format && hw_span_holds(hw_span_take_line(&start), "%MatrixMarket"))
        return hw_refuse(dump, 1, "this is a Matrix Market file; leave out --format");
    return HW_OK;
}
