/* Reads edge lists. Rows of plain integers take a fast path; all others go through the table
 * reader. */
#include "read/formats/pairs.h"

#include "read/detect/counts.h"
#include "read/detect/detect.h"
#include "read/formats/formats.h"
#include "read/stream/plain_rows.h"

#include <inttypes.h>

static const hw_table_spec edge_spec = {
    .columns = {{"from", HW_WANTED_FROM, 0, true}, {"to", HW_WANTED_TO, 1, true}},
    .count = 2,
    .one_layer = true};
static const hw_table_spec link_spec = {.columns = {{"target", HW_WANTED_LINK_TARGET, 0, true},
                                                    {"auxiliary", HW_WANTED_LINK_AUX, 1, true}},
                                        .count = 2};
static const hw_table_spec cast_spec = {
    .columns = {{"movie", HW_WANTED_MOVIE, 0, true}, {"actor", HW_WANTED_ACTOR, 1, true}},
    .count = 2};

hw_status hw_pairs_set_bipartite(hw_dump *dump, hw_pairs *pairs) {
    if (pairs->kind == HW_RECORD_AUX_EDGE)
        return hw_refuse(dump, 0,
                         "this graph is bipartite, so it cannot be the auxiliary layer; "
                         "give it as --links or --cast");
    if (pairs->kind == HW_RECORD_EDGE) {
        hw_log_warning(dump,
                       "this graph is bipartite, so its rows became links: the first column holds "
                       "target nodes and the second auxiliary nodes");
        pairs->kind = HW_RECORD_LINK;
    }
    return HW_OK;
}

void hw_pairs_set_symmetry(hw_dump *dump, hw_pairs *pairs, bool symmetric) {
    bool is_target = pairs->kind == HW_RECORD_EDGE;
    pairs->both_ways =
        symmetric && (is_target ? dump->directed : pairs->kind != HW_RECORD_AUX_EDGE);
    if (!symmetric && is_target && !dump->directed)
        hw_log_note(dump,
                    "the file is marked as directed, but direction is kept only with --directed");
}

static hw_status take_integer_rows(hw_table *table, hw_record_kind kind,
                                   const hw_integer_rows *spec, hw_counts *counts) {
    hw_dump *dump = table->dump;
    size_t taken;
    do {
        hw_token *room;
        HW_TRY(hw_emit_reserve(dump, kind, &room));
        hw_row_weights weights = {table->weights.column, hw_emit_reserved_weights(dump, kind),
                                  &dump->weight_marks};
        taken = weights.weights
                    ? hw_take_weighted_rows(dump->lines, spec, room, HW_EMIT_TOKENS / 2, &weights)
                    : hw_take_integer_rows(dump->lines, spec, room, HW_EMIT_TOKENS / 2);
        for (size_t i = 0; hw_counts_are_open(counts) && i < 2 * taken; i++)
            hw_counts_see(counts, room[i]);
        hw_emit_commit(dump, kind, 2 * taken);
        dump->rows += taken;
    } while (taken == HW_EMIT_TOKENS / 2);
    return HW_OK;
}

static hw_status take_row(hw_table *table, const hw_pairs *pairs) {
    hw_span *ids = table->values;
    hw_weight weight = HW_WEIGHT_ONE;
    if (table->lists.is_read) {
        if (!hw_is_missing(ids[1]))
            HW_TRY(hw_table_weight(table, &weight));
        return hw_emit_list(table->dump, pairs->kind, &table->lists, ids, weight);
    }
    for (size_t i = 0; pairs->indexed && i < 2; i++) {
        while (ids[i].length > 1 && *ids[i].text == '0')
            ids[i] = hw_span_after(ids[i], 1);
        uint64_t index;
        if (!hw_span_integer(ids[i], &index) || index < 1 || index > pairs->max_index[i])
            return hw_bad_row(table->dump,
                              "'%s' is not an index from 1 to %" PRIu64
                              ", as the size line requires",
                              hw_excerpt_of(ids[i]).text, pairs->max_index[i]);
    }
    hw_dump *dump = table->dump;
    if (!dump->options->edge_weights) {
        HW_TRY(hw_emit(dump, pairs->kind, ids));
        return pairs->both_ways ? hw_emit(dump, pairs->kind, (hw_span[]){ids[1], ids[0]}) : HW_OK;
    }
    HW_TRY(hw_table_weight(table, &weight));
    HW_TRY(hw_emit_weighted(dump, pairs->kind, ids, weight));
    /* An entry on the diagonal is its own mirror image, and must not count twice. */
    if (!pairs->both_ways || hw_span_equal(ids[0], ids[1]))
        return HW_OK;
    return hw_emit_weighted(dump, pairs->kind, (hw_span[]){ids[1], ids[0]}, weight);
}

static hw_status take_rows(hw_table *table, const hw_pairs *pairs, hw_counts *counts) {
    hw_integer_rows plain = {table->layout.dialect, table->width, 0, {UINT64_MAX, UINT64_MAX}};
    if (pairs->indexed)
        plain = (hw_integer_rows){
            plain.dialect, plain.width, 1, {pairs->max_index[0], pairs->max_index[1]}};
    /* A header of numbers could come again, and only the table would notice. */
    bool numeric_header =
        table->header_line.length > 0 && hw_ascii_is_digit(*table->header_line.text);
    bool fast = table->chosen[0] == 0 && table->chosen[1] == 1 && !pairs->both_ways &&
                !table->lists.is_read && !numeric_header &&
                plain.dialect.separator != HW_SEPARATOR_NONE &&
                plain.dialect.separator != HW_SEPARATOR_TEXT;
    const hw_weight_column *weights = &table->weights;
    if (weights->is_read)
        fast &= !weights->name && weights->column < table->width &&
                weights->row_width == table->width && !table->dump->options->decimal;
    /* These formats say how a number is written. */
    table->dump->weight_marks.point.is_decimal |=
        pairs->no_header || pairs->fixed_columns || weights->name;
    table->dump->weight_marks.has_semicolons |= table->marks.has_semicolons;
    for (;;) {
        if (fast && hw_ascii_is_digit(*table->dump->lines->at))
            HW_TRY(take_integer_rows(table, pairs->kind, &plain, counts));
        bool found;
        HW_TRY(hw_table_next(table, &found));
        if (!found)
            break;
        for (size_t i = 0; hw_counts_are_open(counts) && i < 2; i++)
            hw_counts_see_text(counts, table->values[i]);
        HW_TRY(take_row(table, pairs));
    }
    HW_TRY(hw_counts_settle(counts, table, pairs->kind));
    uint64_t rows = table->dump->rows - table->rows_before;
    uint64_t stated = pairs->stated_rows ? pairs->stated_rows : table->layout.stated_rows;
    if (rows < stated && !table->dump->lines->ended_early)
        hw_log_warning(table->dump,
                       "its header states %" PRIu64 " edges, but it has %" PRIu64
                       " rows; it may be cut short",
                       stated, rows);
    return HW_OK;
}

hw_status hw_read_pairs(hw_dump *dump, const hw_pairs *pairs) {
    hw_table_spec spec = pairs->kind == HW_RECORD_LINK ? link_spec : edge_spec;
    if (pairs->kind == HW_RECORD_CAST)
        spec = cast_spec;
    spec.no_header = pairs->no_header;
    spec.fixed_columns = pairs->fixed_columns;
    const hw_source *options = dump->options;
    bool user_chose = pairs->no_header || options->columns || hw_names_format(options) ||
                      options->split || options->first_id;
    bool unknown_layout = !user_chose && !pairs->fixed_columns;
    if (unknown_layout)
        HW_TRY(hw_check_for_other_lines(dump));
    hw_table *table;
    hw_counts counts = {0};
    hw_status status = hw_table_open(dump, &spec, &table);
    if (status == HW_OK && !user_chose)
        status = hw_check_for_other_rows(table);
    if (status == HW_OK && (pairs->counted || (unknown_layout && options->header != HW_HEADER_NO)))
        status = hw_counts_take(&counts, table, pairs->counted);
    if (status == HW_OK)
        status = take_rows(table, pairs, &counts);
    return hw_table_close(table, status);
}

static hw_status read_edges(hw_dump *dump) {
    hw_span start;
    HW_TRY(hw_lines_peek(dump->lines, &start));
    /* Read as plain pairs, its size line would become an edge. */
    if (!dump->typed && hw_span_contains(hw_span_take_line(&start), "%MatrixMarket"))
        return hw_refuse(dump, 1, "this is a Matrix Market file; leave out --format");
    return hw_read_pairs(dump, &(hw_pairs){.kind = hw_pair_kind(dump)});
}

const hw_dump_format hw_edges_format = {.name = "edges", .read = read_edges, .has_weights = true};

static hw_status read_counted(hw_dump *dump) {
    return hw_read_pairs(
        dump, &(hw_pairs){.kind = hw_pair_kind(dump), .no_header = true, .counted = true});
}

const hw_dump_format hw_counted_format = {
    .name = "counted", .read = read_counted, .may_have_no_rows = true, .has_weights = true};
