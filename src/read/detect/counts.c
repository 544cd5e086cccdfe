/* Decides whether the first line of an edge list holds counts. It does if it states the number of
 * rows and a bound on the ids, and could hardly be an edge: it is narrower than the rows, or its
 * second number is well above every id. Where it fits but could be an edge, it stays one. */
#include "read/detect/counts.h"

#include "read/dump/dump.h"
#include "read/stream/words.h"

#include <inttypes.h>

typedef enum verdict { NO_COUNTS, MAY_BE_METIS, MAY_BE_COUNTS, ARE_COUNTS } verdict;

hw_status hw_declare_nodes(hw_dump *dump, hw_record_kind kind, uint64_t first, uint64_t count) {
    for (uint64_t done = 0; done < count;) {
        hw_token *room;
        HW_TRY(hw_check(dump->context));
        HW_TRY(hw_emit_reserve(dump, kind, &room));
        size_t filled = 0;
        while (filled < HW_EMIT_TOKENS && done < count)
            room[filled++] = first + done++;
        hw_emit_commit(dump, kind, filled);
    }
    return HW_OK;
}

void hw_counts_see_text(hw_counts *counts, hw_span id) {
    uint64_t value;
    hw_counts_see(counts, hw_span_integer(id, &value) ? value : UINT64_MAX);
}

/* Whether the ids could number `nodes` nodes, from 0 or from 1. */
static bool ids_fit(const hw_counts *counts, uint64_t nodes) {
    return counts->max_id < nodes + (counts->min_id > 0);
}

/* The same, with few nodes to spare. */
static bool ids_fill(const hw_counts *counts, uint64_t nodes) {
    return ids_fit(counts, nodes) && counts->max_id + counts->max_id / 8 + 2 >= nodes;
}

static verdict judge_two(const hw_counts *counts, uint64_t rows) {
    uint64_t nodes = counts->values[0];
    uint64_t edges = counts->values[1];
    bool named = counts->min_id == UINT64_MAX;
    bool fit = ids_fit(counts, nodes);
    if (!counts->has_two_ids)
        return (fit || named) && (edges == rows || 2 * edges == rows) ? ARE_COUNTS : NO_COUNTS;
    if (fit && edges == rows && (!counts->has_usual_width || edges > nodes + 1))
        return ARE_COUNTS;
    if (fit && nodes == rows && edges != rows && (!counts->has_usual_width || edges > nodes))
        return MAY_BE_METIS;
    bool states_rows = edges == rows || (2 * edges == rows && rows >= 4);
    /* Ids that are no serial numbers leave the count of nodes unchecked, but for its size. */
    bool sparse = rows >= 4 && nodes <= 2 * rows && nodes >= rows / hw_max(nodes, 1) &&
                  (counts->max_id < edges || counts->max_id / 2 > edges || counts->max_id == nodes);
    if (states_rows && (fit || named || sparse || !counts->has_usual_width))
        return MAY_BE_COUNTS;
    /* The file may be cut short, or state the edges first. */
    if (rows >= 8 && fit && ids_fill(counts, nodes) && edges > nodes + 1)
        return MAY_BE_COUNTS;
    return rows >= 4 && nodes == rows && ids_fill(counts, edges) ? MAY_BE_COUNTS : NO_COUNTS;
}

static verdict judge(const hw_counts *counts, uint64_t rows) {
    const uint64_t *values = counts->values;
    if (rows < 2)
        return NO_COUNTS;
    if (counts->count == 1)
        return values[0] == rows || ids_fill(counts, values[0]) ? ARE_COUNTS : NO_COUNTS;
    if (counts->count == 2)
        return judge_two(counts, rows);
    uint64_t nodes = hw_max(values[0], values[1]);
    bool unlike_edge = values[0] == values[1] || !counts->has_usual_width;
    if (values[2] == rows &&
        (unlike_edge ? ids_fit(counts, nodes) : rows >= 8 && ids_fill(counts, nodes)))
        return values[0] == values[1] && rows >= 3 ? ARE_COUNTS : MAY_BE_COUNTS;
    return values[1] == rows && rows >= 4 && ids_fill(counts, values[0]) ? MAY_BE_COUNTS
                                                                         : NO_COUNTS;
}

/* Adds the integers of a preview's row to `values`, and returns whether it has nothing else. */
static bool add_values(hw_counts *counts, const hw_preview *preview, size_t row) {
    size_t width = preview->rows[row].row.filled;
    for (size_t column = 0; column < width; column++) {
        hw_span text = hw_preview_at(preview, row, column);
        if (counts->count == HW_COUNT(counts->values) ||
            !hw_span_integer(text, &counts->values[counts->count++]))
            return false;
    }
    return true;
}

/* Whether the preview, from `first` on, leaves it possible that the lines above hold counts. */
static bool may_be_counts(hw_counts counts, const hw_table *table, size_t first) {
    const hw_preview *preview = &table->layout.preview;
    const hw_lines *lines = table->dump->lines;
    /* The user has asked for a row of one field to be left out. */
    if (!counts.has_two_ids && table->dump->options->skip_bad_rows)
        return false;
    for (size_t row = first; row < preview->count; row++)
        for (size_t column = 0; column < 2; column++)
            hw_counts_see_text(&counts, hw_preview_at(preview, row, column));
    if (preview->count < HW_PREVIEW_ROWS && lines->finished &&
        hw_peek_is_whole(hw_span_between(lines->at, lines->end)))
        return judge(&counts, preview->count - first) != NO_COUNTS;
    uint64_t largest = hw_max(hw_max(counts.values[0], counts.values[1]), counts.values[2]);
    return largest >= preview->count - first;
}

hw_status hw_counts_take(hw_counts *counts, hw_table *table, bool stated) {
    const hw_table_layout *layout = &table->layout;
    const hw_preview *preview = &layout->preview;
    hw_dump *dump = table->dump;
    *counts = (hw_counts){0};
    if (preview->count == 0 || layout->first_row > 0)
        return HW_OK;
    size_t width = preview->rows[0].row.filled;
    size_t taken = width == 1 && preview->count > 1 && preview->rows[1].row.filled == 1 ? 2 : 1;
    hw_counts found = {.line = hw_line_of_row(layout, 0),
                       .text = hw_excerpt_of(preview->rows[0].text),
                       .stated = stated,
                       .has_two_ids = width > 1,
                       .has_usual_width = width == preview->width,
                       .min_id = UINT64_MAX};
    bool integers =
        add_values(&found, preview, 0) && (taken == 1 || add_values(&found, preview, 1));
    if (stated && !integers)
        return hw_refuse(dump, found.line, "'%s' is not a line of counts, such as NODES EDGES",
                         found.text.text);
    bool in_order = table->chosen[0] == 0 && table->chosen[1] == 1;
    if (!stated && !(integers && in_order && may_be_counts(found, table, taken)))
        return HW_OK;
    *counts = found;
    uint64_t last = hw_line_of_row(layout, taken - 1);
    for (hw_span line = hw_span_of(""); line.text && dump->lines->number < last;) {
        HW_TRY(hw_lines_next(dump->lines, &line));
    }
    return HW_OK;
}

static hw_status apply_counts(const hw_counts *counts, hw_dump *dump, hw_record_kind kind,
                              uint64_t rows) {
    const uint64_t *values = counts->values;
    bool is_size_line = counts->count == 3 && (values[2] == rows || values[0] == values[1]);
    uint64_t nodes = is_size_line ? hw_max(values[0], values[1]) : values[0];
    uint64_t edges = values[is_size_line ? 2 : 1];
    hw_log_guess(dump, "counts", "on line %" PRIu64 " ('%s')", counts->line, counts->text.text);
    if (counts->count > 1 && nodes == rows && edges != rows && 2 * edges != rows) {
        nodes = edges;
    } else if (counts->count > 1 && edges != rows && 2 * edges != rows) {
        hw_log_warning(dump,
                       "line %" PRIu64 " states %" PRIu64 " edges, but %" PRIu64 " rows follow",
                       counts->line, edges, rows);
    }
    if ((counts->count == 1 && nodes == rows) || !ids_fit(counts, nodes) || nodes == 0 ||
        (kind != HW_RECORD_EDGE && kind != HW_RECORD_AUX_EDGE))
        return HW_OK;
    if (nodes > 2 * rows + HW_MAX_UNUSED_NODES)
        return hw_refuse(dump, counts->line,
                         "this line declares more nodes than the limit of %" PRIu64
                         " beyond two for each row; --skip-lines %" PRIu64 " reads the rows alone",
                         HW_MAX_UNUSED_NODES, counts->line);
    uint64_t first = counts->min_id > 0;
    hw_log_note(dump, "line %" PRIu64 " declares the nodes %" PRIu64 " to %" PRIu64, counts->line,
                first, first + nodes - 1);
    return hw_declare_nodes(dump, kind == HW_RECORD_EDGE ? HW_RECORD_NODE : HW_RECORD_AUX_NODE,
                            first, nodes);
}

static hw_status emit_as_edge(const hw_counts *counts, hw_table *table, hw_record_kind kind) {
    hw_dump *dump = table->dump;
    char texts[3][HW_DECIMAL_ROOM];
    hw_span fields[3];
    for (size_t i = 0; i < 3; i++)
        fields[i] = hw_span_of_integer(texts[i], counts->values[i]);
    dump->rows++;
    hw_weight weight = HW_WEIGHT_ONE;
    if (table->weights.is_read) {
        uint64_t last_line = dump->lines->number;
        dump->lines->number = counts->line; /* for the message about a missing weight */
        hw_span text = table->weights.column < counts->count ? fields[2] : hw_span_of("");
        HW_TRY(hw_read_weight(dump, text, table->layout.dialect.separator, &weight));
        dump->lines->number = last_line;
    }
    return table->rows_before == 0 ? hw_emit_first_row(dump, kind, fields, weight)
                                   : hw_emit_weighted(dump, kind, fields, weight);
}

/* A dry run has seen only some of the rows, so it names the line if those leave it possible. */
static hw_status settle_early(const hw_counts *counts, hw_table *table, hw_record_kind kind) {
    uint64_t nodes = hw_max(counts->values[0], counts->count == 3 ? counts->values[1] : 0);
    bool fit = ids_fit(counts, nodes) || counts->min_id == UINT64_MAX;
    if (!counts->stated && counts->has_two_ids && counts->has_usual_width && !fit)
        return emit_as_edge(counts, table, kind);
    hw_log_guess(table->dump, "counts", "%son line %" PRIu64 " ('%s')",
                 counts->stated ? "" : "perhaps ", counts->line, counts->text.text);
    return HW_OK;
}

hw_status hw_counts_settle(const hw_counts *counts, hw_table *table, hw_record_kind kind) {
    hw_dump *dump = table->dump;
    if (counts->count == 0)
        return HW_OK;
    if (dump->lines->ended_early)
        return settle_early(counts, table, kind);
    uint64_t rows = dump->rows - table->rows_before;
    verdict found = counts->stated ? ARE_COUNTS : judge(counts, rows);
    if (found == ARE_COUNTS)
        return apply_counts(counts, dump, kind, rows);
    if (!counts->has_two_ids)
        return hw_refuse(dump, counts->line,
                         "'%s' has 1 field where 2 are needed, and as a count it does not fit the "
                         "rows below; --format counted reads it as one all the same",
                         counts->text.text);
    if (found != NO_COUNTS)
        hw_log_warning(dump,
                       "line %" PRIu64 " ('%s') was read as an edge, but may hold the counts of "
                       "nodes and edges; if so add --format %s, and if not --format edges",
                       counts->line, counts->text.text,
                       found == MAY_BE_METIS ? "metis (a line of neighbours for each node) or "
                                               "--format counted (a line for each edge)"
                                             : "counted");
    else if (!counts->has_usual_width && table->uneven_rows++ == 0)
        table->first_uneven_line = counts->line;
    return emit_as_edge(counts, table, kind);
}
