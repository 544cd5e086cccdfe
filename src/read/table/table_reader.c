/* Takes a table's rows one by one, and warns of those that do not look like the others. */
#include "read/table/table_reader.h"

#include "base/memory.h"
#include "base/number.h"
#include "read/stream/plain_rows.h"
#include "read/table/typed_rows.h"

#include "read/dump/dump.h"
#include <inttypes.h>

/* Splits a row whose quotes hold a line break, from its first line, which was just taken. */
static hw_status take_multiline_row(hw_table *table, hw_span *line, bool *closed) {
    hw_lines *lines = table->dump->lines;
    lines->at -= lines->at - line->text;
    hw_span ahead;
    HW_TRY(hw_lines_peek(lines, &ahead));
    hw_span rest = ahead;
    *closed = hw_take_row(&table->layout.dialect, &rest, &table->row) &&
              memchr(rest.text, '\n', rest.length);
    const char *last = rest.text;
    lines->number--;
    do
        HW_TRY(hw_lines_next(lines, line));
    while (*closed && lines->at <= last);
    *line = hw_span_between(*closed ? ahead.text : line->text, line->text + line->length);
    table->multiline_rows += *closed;
    return HW_OK;
}

/* Warns of an id in quotes that it does not need, among ids that have none. */
static void check_quotes(hw_table *table) {
    const hw_dialect *dialect = &table->layout.dialect;
    hw_span separator = hw_separator_text(dialect);
    for (size_t i = 0; i < table->spec->count; i++) {
        hw_span id = hw_row_at(&table->row, table->chosen[i]);
        if (!(table->bare_ids >> i & 1) || !hw_was_quoted(dialect, id) ||
            hw_span_find(id, ",\"'\n#%") < id.length || hw_span_trim(id).length < id.length ||
            memmem(id.text, id.length, separator.text, separator.length))
            continue;
        table->bare_ids = 0;
        hw_log_warning(table->dump,
                       "line %" PRIu64 " has the id '%s' in quotes, which others lack, and they "
                       "were taken off; if they are part of it, add --quote none, and if not, "
                       "--quote %s",
                       table->dump->lines->number, hw_excerpt_of(id).text,
                       dialect->quote == '"' ? "double" : "single");
    }
}

/* The slow path, for any row. A comment or a bad row leaves the row without fields.
 * `line->text` is NULL after the last. */
static hw_status take_general_row(hw_table *table, hw_span *line) {
    const hw_dialect *dialect = &table->layout.dialect;
    HW_TRY(hw_lines_next(table->dump->lines, line));
    if (!line->text)
        return HW_OK;
    /* Files that were joined keep their byte-order marks. */
    if (hw_span_starts(*line, "\xef\xbb\xbf"))
        *line = hw_span_after(*line, 3);
    if (hw_skips_comment(table->dump, &table->layout, *line)) {
        table->row.width = table->row.filled = 0;
        return HW_OK;
    }
    hw_span rest = *line;
    bool closed = hw_take_row(dialect, &rest, &table->row);
    if (!closed)
        HW_TRY(take_multiline_row(table, line, &closed));
    if (closed && table->bare_ids)
        check_quotes(table);
    if (closed)
        return HW_OK;
    table->row.width = table->row.filled = 0;
    table->dump->positions++;
    hw_lines *lines = table->dump->lines;
    if (hw_lines_near_early_end(lines)) {
        lines->at = lines->end;
        return HW_OK;
    }
    return hw_bad_row(table->dump,
                      "a quote is never closed in '%s'; --quote none reads quotes as text",
                      hw_excerpt_of(*line).text);
}

/* With --first-id: gives the row that was just taken its position, and returns whether it is one.
 * An empty line is a row only in a table of one column, and only if another row follows it. */
static bool take_position(hw_table *table, hw_span line) {
    hw_dump *dump = table->dump;
    if (table->row.width == 0)
        return false;
    if (table->row.width == 1 && hw_span_trim(line).length == 0) {
        table->empty_lines += table->width == 1;
        return false;
    }
    if (table->empty_lines > 0)
        hw_log_warning(dump, "each empty line above a row was counted as a node whose value is "
                             "missing; if those lines are no rows, remove them");
    dump->positions += table->empty_lines;
    table->empty_lines = 0;
    hw_set_position(&table->added, dump->positions++);
    return true;
}

static hw_status take_typed_row(hw_table *table, hw_span *line) {
    hw_dump *dump = table->dump;
    uint64_t bad_rows = dump->log->bad_rows;
    HW_TRY(hw_take_typed_row(table, line));
    dump->positions += dump->log->bad_rows - bad_rows;
    if (dump->options->first_id && line->text)
        hw_set_position(&table->added, dump->positions++);
    return HW_OK;
}

/* Moves to the next row that holds data. */
static hw_status take_data_row(hw_table *table, hw_span *line) {
    if (table->dump->has_typed_rows)
        return take_typed_row(table, line);
    for (;;) {
        if (!hw_take_plain_row(table->dump->lines, &table->layout.dialect, &table->row, line))
            HW_TRY(take_general_row(table, line));
        if (!line->text)
            return HW_OK;
        if (table->header_copy && hw_span_equal(*line, table->header_line))
            hw_log_left_out(table->dump, "repeats of the header", 1);
        else if (table->dump->options->first_id ? take_position(table, *line)
                                                : table->row.filled > 0)
            return HW_OK;
    }
}

static hw_status bad_short_row(hw_table *table, hw_span line) {
    size_t width = table->row.width;
    return hw_bad_row(
        table->dump, "'%s' has %zu field%s where %zu are needed, with the separator %s%s",
        hw_excerpt_of(line).text, width, width == 1 ? "" : "s", table->needed,
        hw_separator_name(&table->layout.dialect).text,
        table->dump->rows == table->rows_before ? "; see --separator, or --skip-lines for a title"
                                                : "");
}

static void check_integer_ids(hw_table *table) {
    for (size_t i = 0; i < table->spec->count; i++)
        if (table->integer_ids >> i & 1 && !hw_check_integer_id(table->dump, table->values[i]))
            table->integer_ids = 0;
}

hw_status hw_table_next(hw_table *table, bool *found) {
    hw_row *row = &table->row;
    for (*found = false; !*found;) {
        hw_span line;
        HW_TRY(take_data_row(table, &line));
        if (!line.text)
            return HW_OK;
        *found = row->width >= table->needed || table->spec->allows_short_rows;
        if (!*found)
            HW_TRY(bad_short_row(table, line));
    }
    bool uneven = row->filled > table->width ||
                  (row->width < table->width && !table->spec->allows_short_rows);
    if (uneven && table->uneven_rows++ == 0)
        table->first_uneven_line = table->dump->lines->number;
    /* Two loops, as one with a choice in it makes the usual row a tenth slower. */
    for (size_t i = 0; i < table->count; i++) {
        size_t column = table->chosen[i];
        if (column < row->width && column < row->capacity && row->fields[column].escaped)
            hw_unescape(&table->layout.dialect, &row->fields[column]);
        table->values[i] = hw_row_at(row, column);
    }
    for (size_t i = 0; table->added.any && i < table->count; i++)
        table->values[i] = hw_table_field(table, table->chosen[i]);
    if (table->integer_ids)
        check_integer_ids(table);
    table->dump->rows++;
    return HW_OK;
}

hw_status hw_table_open(hw_dump *dump, const hw_table_spec *spec, hw_table **opened) {
    hw_table *table = *opened = hw_alloc(dump->context, 1, sizeof *table);
    if (!table)
        return HW_ERROR_MEMORY;
    table->dump = dump;
    table->spec = spec;
    table->rows_before = dump->rows;
    table->row = (hw_row){table->fields, HW_MAX_COLUMNS, 0, 0};
    HW_TRY(hw_detect_table(table));
    hw_log_columns_used(table);
    return dump->has_typed_rows ? hw_open_typed_rows(table) : HW_OK;
}

hw_status hw_table_close(hw_table *table, hw_status status) {
    if (!table)
        return status;
    hw_dump *dump = table->dump;
    uint64_t rows = dump->rows - table->rows_before;
    if (status == HW_OK)
        hw_warn_of_comments(dump, &table->layout);
    if (status == HW_OK)
        hw_warn_of_marks(dump, &table->marks);
    if (status == HW_OK && table->uneven_rows > 0)
        hw_log_warning(dump,
                       "%" PRIu64 " of %" PRIu64 " rows, first line %" PRIu64
                       ", do not have the usual %zu fields; check the separator%s",
                       table->uneven_rows, rows, table->first_uneven_line, table->width,
                       table->spec->columns[1].is_id
                           ? ", whether ids hold it, or whether this needs --format adjacency"
                           : " and the quotes");
    if (status == HW_OK && table->unused_rows * 2 > rows)
        hw_log_warning(
            dump,
            "most rows were left out; check the order of the columns, or set it with --columns");
    /* Outside CSV, two stray quotes that swallow the rows between them are the likelier cause. */
    char separator = table->layout.dialect.separator;
    if (status == HW_OK && table->multiline_rows > 0 && !dump->typed)
        (separator == ',' || separator == ';' ? hw_log_note : hw_log_warning)(
            dump,
            "rows with a line break inside quotes: %" PRIu64 "; --quote none reads quotes as text",
            table->multiline_rows);
    hw_free(dump->context, table->header_copy);
    hw_free(dump->context, table);
    return status;
}

hw_status hw_read_table(hw_dump *dump, const hw_table_spec *spec, hw_status (*take)(hw_table *)) {
    hw_table *table;
    hw_status status = hw_table_open(dump, spec, &table);
    bool found = true;
    while (status == HW_OK && (status = hw_table_next(table, &found)) == HW_OK && found)
        status = take(table);
    return hw_table_close(table, status);
}

bool hw_table_doubts_comma(const hw_table *table, hw_span number) {
    return number.length > 4 && number.text[number.length - 4] == ',' &&
           !table->dump->options->decimal && !table->marks.has_semicolons &&
           hw_may_mark_thousands(number);
}

bool hw_table_real(hw_table *table, size_t index, double *real) {
    hw_span text = table->values[index];
    const hw_marks *marks = &table->marks;
    char room[HW_POINTED_ROOM];
    bool has_comma = memchr(text.text, ',', text.length);
    if (table->dump->options->decimal ||
        (has_comma ? table->layout.dialect.separator != ',' : !marks->point.is_decimal))
        text = hw_pointed_number(table->dump, &table->marks, text, room);
    return hw_parse_real(text.text, text.length, real);
}

hw_status hw_table_weight(hw_table *table, hw_weight *weight) {
    const hw_weight_column *weights = &table->weights;
    const hw_row *row = &table->row;
    const char separator = table->layout.dialect.separator;
    *weight = HW_WEIGHT_ONE;
    if (!weights->is_read)
        return HW_OK;
    hw_span text = hw_table_field(table, weights->column);
    if (weights->name && text.length > 0) {
        hw_span last = hw_row_at(row, hw_min(row->filled, row->capacity) - 1);
        text = hw_named_value(hw_span_between(text.text, last.text + last.length), weights->name);
    } else if (separator == ',' && row->filled > weights->row_width && hw_is_whole_number(text) &&
               hw_is_whole_number(hw_row_at(row, weights->column + 1))) {
        *weight = HW_BAD_WEIGHT;
        return hw_bad_row(table->dump,
                          "the row has a field too many, so the weight '%s' may go on after its "
                          "comma; between commas, a decimal comma needs quotes",
                          hw_excerpt_of(text).text);
    }
    return hw_read_weight(table->dump, text, separator, weight);
}
