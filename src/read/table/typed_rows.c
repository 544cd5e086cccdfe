/* Fills a table's rows from the cells of a typed table. */
#include "read/table/typed_rows.h"

#include "read/stream/array_numbers.h"
#include "read/stream/typed_table.h"

#include <inttypes.h>

enum { ROWS_BETWEEN_REPORTS = 4096 };

/* JSON keys have no order to go by, so they must have the usual names, or be all that there are. */
static hw_status check_keys(const hw_table *table) {
    const hw_table_spec *spec = table->spec;
    hw_dump *dump = table->dump;
    const hw_typed_table *typed = dump->typed;
    bool are_named = true;
    char meanings[128] = "", keys[600] = "";
    for (size_t i = 0; i < spec->count; i++) {
        are_named &= hw_stem_means(table->names[i], spec->columns[i].names);
        hw_append_item(meanings, sizeof meanings, ",", spec->columns[i].meaning);
    }
    bool are_all = typed->width == spec->count + table->weights.is_read && spec->count <= 2 &&
                   table->layout.preview.count > 1;
    if (are_named || are_all)
        return HW_OK;
    if (table->layout.preview.count == 1 && typed->ended)
        return hw_refuse(dump, 0,
                         "this is JSON with one object for all, and not one for each row; "
                         "export it as JSON Lines or CSV");
    for (size_t i = 0; i < typed->width; i++)
        hw_append_item(keys, sizeof keys, ", ", hw_typed_name(typed, i).text);
    return hw_refuse(dump, 0, "this is JSON; name the keys to read, as --columns %s%s (it has %s)",
                     meanings, spec->wants_all_columns ? ",..." : "", keys);
}

hw_status hw_open_typed_rows(hw_table *table) {
    hw_dump *dump = table->dump;
    hw_typed_table *typed = dump->typed;
    dump->lines->at = dump->lines->end;
    if (typed->has_keys && !dump->options->columns)
        HW_TRY(check_keys(table));
    if (typed->width < table->needed)
        return hw_refuse(dump, 1, "the table has %zu column%s where %zu are needed", typed->width,
                         typed->width == 1 ? "" : "s", table->needed);
    for (size_t i = 0; i < typed->width; i++)
        typed->columns[i].is_unused = !table->weights.is_read || table->weights.column != i;
    for (size_t i = 0; i < table->count; i++)
        if (table->chosen[i] < typed->width)
            typed->columns[table->chosen[i]].is_unused = false;
    typed->takes_all_keys = table->spec->wants_all_columns && !dump->options->columns;
    return HW_OK;
}

static bool has_numbers(const hw_typed_table *typed, size_t column) {
    return column < typed->width && hw_is_number_type(typed->columns[column].array.type);
}

static inline bool is_present(const hw_typed_column *column, uint64_t row) {
    return !column->present || hw_bit_at(column->present, column->first_bit + row);
}

/* Takes up to `most` rows while they have two plain integers, and a weight unless `weights` is
 * NULL. Returns how many. */
static size_t take_pairs(const hw_table *table, size_t most, hw_token *pairs, hw_weight *weights) {
    const hw_typed_table *typed = table->dump->typed;
    const hw_typed_column from = typed->columns[table->chosen[0]],
                          to = typed->columns[table->chosen[1]],
                          weight = typed->columns[weights ? table->weights.column : 0];
    size_t count = 0;
    for (uint64_t row = typed->at; count < most; count++, row++) {
        if (!is_present(&from, row) || !is_present(&to, row) ||
            !hw_array_plain_integer(&from.array, row, &pairs[2 * count]) ||
            !hw_array_plain_integer(&to.array, row, &pairs[2 * count + 1]))
            break;
        if (weights &&
            !(is_present(&weight, row) && hw_array_weight(&weight.array, row, &weights[count])))
            break;
    }
    return count;
}

/* Emits the rows of plain integers that come next, up to the end of the table. */
static hw_status emit_pairs(hw_table *table) {
    hw_dump *dump = table->dump;
    hw_typed_table *typed = dump->typed;
    hw_record_kind kind = hw_pair_kind(dump);
    for (;;) {
        HW_TRY(hw_typed_fetch(typed));
        if (typed->ended || !has_numbers(typed, table->chosen[0]) ||
            !has_numbers(typed, table->chosen[1]) ||
            (table->weights.is_read && !has_numbers(typed, table->weights.column)))
            return HW_OK;
        hw_token *pairs;
        HW_TRY(hw_emit_reserve(dump, kind, &pairs));
        hw_weight *weights = hw_emit_reserved_weights(dump, kind);
        size_t most = hw_min(typed->count - typed->at, HW_EMIT_TOKENS / 2);
        size_t count = take_pairs(table, most, pairs, weights);
        hw_typed_pass(typed, count, pairs, weights);
        hw_emit_commit(dump, kind, 2 * count);
        dump->rows += count;
        if (count < most)
            return HW_OK;
        HW_TRY(hw_typed_progress(typed));
    }
}

/* Sets `*is_good`, or reports why the current row cannot be read. */
static hw_status check_cells(const hw_table *table, const hw_typed_column *list, bool *is_good) {
    hw_dump *dump = table->dump;
    hw_typed_table *typed = dump->typed;
    *is_good = false;
    for (size_t i = 0; i < typed->width; i++) {
        const hw_typed_column *column = &typed->columns[i];
        hw_cell cell = column->cell;
        if (column->is_unused || cell.kind == HW_CELL_VALUE || cell.kind == HW_CELL_ROUNDED ||
            (cell.kind == HW_CELL_LIST && column == list))
            continue;
        char cause[512];
        (void)snprintf(cause, sizeof cause, "the column '%s' holds %s; --columns can choose others",
                       hw_typed_name(typed, i).text,
                       cell.kind == HW_CELL_LIST
                           ? "a list, as only the second id of an edge or a link may"
                           : hw_excerpt_of(cell.text).text);
        return typed->has_keys ? hw_bad_row(dump, "%s", cause) : hw_refuse(dump, 0, "%s", cause);
    }
    /* With --split, an empty cell is an empty list. */
    for (size_t i = 0; list && typed->has_keys && i < 2; i++) {
        const hw_typed_column *column = &typed->columns[table->chosen[i]];
        bool may_be_empty = column == list && (list->has_lists || dump->options->split);
        if (column->cell.text.length == 0 && !may_be_empty)
            return hw_bad_row(dump, "the row has no value for '%s'",
                              hw_typed_name(typed, table->chosen[i]).text);
    }
    *is_good = true;
    return HW_OK;
}

static void warn_of_rounded_ids(const hw_table *table) {
    hw_typed_table *typed = table->dump->typed;
    for (size_t i = 0; i < table->spec->count && !typed->has_rounded_ids; i++) {
        size_t column = table->chosen[i];
        if (!table->spec->columns[i].is_id || column >= typed->width ||
            typed->columns[column].cell.kind != HW_CELL_ROUNDED)
            continue;
        typed->has_rounded_ids = true;
        hw_log_warning(table->dump,
                       "row %" PRIu64 " has the id %s as a float that is too short to tell it from "
                       "the next, so nodes may have merged; keep ids as integers",
                       table->dump->lines->number,
                       hw_excerpt_of(typed->columns[column].cell.text).text);
    }
}

/* Moves to the next row that can be read; `*found` is false after the last. `list` is the column
 * that may hold lists, or NULL. */
static hw_status next_row(hw_table *table, const hw_typed_column *list, bool *found) {
    hw_dump *dump = table->dump;
    hw_typed_table *typed = dump->typed;
    for (*found = false; !*found;) {
        if (list && typed->add_cell && typed->taken == typed->stored)
            HW_TRY(emit_pairs(table));
        uint64_t line;
        HW_TRY(hw_typed_next(typed, &line));
        if (line == 0)
            return HW_OK;
        dump->lines->number = line;
        if (line % ROWS_BETWEEN_REPORTS == 0)
            HW_TRY(hw_typed_progress(typed));
        HW_TRY(check_cells(table, list, found));
        warn_of_rounded_ids(table);
        if (*found && list && list->has_lists && list->cell.text.length == 0) {
            dump->rows++;
            HW_TRY(hw_emit_first_node(dump, hw_pair_kind(dump),
                                      typed->columns[table->chosen[0]].cell.text));
            *found = false;
        }
    }
    if (list && list->cell.kind == HW_CELL_LIST)
        typed->items = list->cell.text;
    return HW_OK;
}

hw_status hw_take_typed_row(hw_table *table, hw_span *line) {
    hw_typed_table *typed = table->dump->typed;
    bool has_pairs =
        hw_is_pair_table(table->spec) && hw_max(table->chosen[0], table->chosen[1]) < typed->width;
    hw_typed_column *list = has_pairs ? &typed->columns[table->chosen[1]] : NULL;
    bool found = true;
    if (typed->items.length > 0)
        table->dump->rows--; /* the table reader is about to count the same row again */
    else
        HW_TRY(next_row(table, list, &found));
    *line = (hw_span){found ? "" : NULL, 0};
    if (list && typed->items.length > 0) {
        list->cell.text = hw_span_of(typed->items.text);
        typed->items = hw_span_after(typed->items, list->cell.text.length + 1);
    }
    hw_row *row = &table->row;
    row->width = typed->width;
    /* A dictionary of weights is taken to run to the last field that is filled. */
    row->filled = table->weights.name ? table->weights.column + 1 : table->width;
    row->filled = hw_min(row->filled, row->width);
    for (size_t i = 0; found && i < hw_min(row->width, row->capacity); i++)
        row->fields[i] = (hw_field){typed->columns[i].cell.text, false};
    return HW_OK;
}
