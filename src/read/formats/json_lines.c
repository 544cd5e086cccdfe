/* JSON Lines, as a typed table: an object is a row, and the JSON keys of the first rows are the
 * columns. The key "id" in an object under the key "user" is the column user.id. The objects may
 * also be Python's, be indented, or lie in one array. */
#include "read/detect/detect.h"
#include "read/formats/amazon.h"
#include "read/formats/formats.h"
#include "read/formats/scanner.h"
#include "read/table/read_typed.h"

#include <inttypes.h>

/* Objects that lie deeper have no columns, and longer names are cut. */
enum { MAX_DEPTH = 4, MAX_NAME = 256 };
#define NO_COLUMN SIZE_MAX

typedef struct json_table {
    hw_typed_table table;
    hw_dump *dump;
    hw_lines *lines; /* of the file; the dump's are the table's while it is read */
    hw_scanner scanner;
    bool started, in_array;
    size_t likely; /* the column after the last that was found */
    bool has_late_key;
} json_table;

/* Sets `*column` for a name, which it adds while it may. NO_COLUMN if the value is not wanted. */
static hw_status find_column(json_table *self, hw_span name, size_t *column) {
    hw_typed_table *table = &self->table;
    for (size_t tried = 0; tried < table->width; tried++) {
        self->likely = self->likely < table->width ? self->likely : 0;
        *column = self->likely++;
        if (hw_span_is(name, table->columns[*column].array.name)) {
            *column = table->columns[*column].is_unused ? NO_COLUMN : *column;
            return HW_OK;
        }
    }
    bool is_new = !table->is_previewed && table->width <= HW_MAX_COLUMNS;
    *column = is_new ? table->width : NO_COLUMN;
    if (table->takes_all_keys && !self->has_late_key) {
        self->has_late_key = true;
        hw_log_warning(self->dump,
                       "the key '%s' (line %" PRIu64 ") is in none of the first rows, so it was "
                       "left out, with any like it; move a row that has it to the top",
                       hw_excerpt_of(name).text, table->line);
    }
    return is_new ? hw_typed_add_column(table, name) : HW_OK;
}

/* Takes a value that is no list, or is one within a list. */
static hw_status add_single(json_table *self, size_t column) {
    hw_scanner *scanner = &self->scanner;
    hw_typed_table *table = &self->table;
    hw_span raw;
    if (hw_scan_string(scanner, &raw)) {
        char *room = hw_typed_reserve(table, raw.length);
        if (room)
            hw_typed_commit(table, column, HW_CELL_VALUE, hw_amazon_unescape(raw, room));
        return room ? HW_OK : HW_ERROR_MEMORY;
    }
    int first = hw_scan_peek(scanner);
    if (first != '{' && first != '[' && first != '(')
        return hw_typed_add(table, column, HW_CELL_VALUE,
                            hw_scan_null(scanner) ? hw_span_of("") : hw_scan_word(scanner));
    hw_scan_skip(scanner);
    return hw_typed_add(table, column, HW_CELL_UNREADABLE,
                        hw_span_of(first == '{' ? "objects" : "lists within lists"));
}

static hw_status add_value(json_table *self, hw_span name) {
    hw_scanner *scanner = &self->scanner;
    size_t column;
    HW_TRY(find_column(self, name, &column));
    if (column == NO_COLUMN) {
        hw_scan_skip(scanner);
        return HW_OK;
    }
    if (!hw_scan_take(scanner, '['))
        return add_single(self, column);
    HW_TRY(hw_typed_open_list(&self->table, column));
    for (bool first = true; hw_scan_member(scanner, ']', first); first = false)
        HW_TRY(add_single(self, column));
    hw_typed_close_list(&self->table);
    return HW_OK;
}

/* Adds the values of an object whose opening brace was just taken. */
static hw_status add_object(json_table *self) {
    hw_scanner *scanner = &self->scanner;
    char name[MAX_DEPTH * (MAX_NAME + 1)];
    size_t starts[MAX_DEPTH] = {0}; /* where the keys at each depth go in the name */
    size_t depth = 0;
    for (bool first = true;;) {
        if (!hw_scan_member(scanner, '}', first)) {
            if (depth-- == 0)
                return HW_OK;
            first = false;
            continue;
        }
        hw_span key = hw_span_of("");
        if (!hw_scan_string(scanner, &key))
            hw_scan_fail(scanner, "a quoted key is missing");
        key.length = hw_min(key.length, MAX_NAME);
        size_t length = starts[depth] + hw_amazon_unescape(key, name + starts[depth]);
        hw_scan_colon(scanner);
        first = depth + 1 < MAX_DEPTH && hw_scan_take(scanner, '{');
        if (first) {
            name[length] = '.';
            starts[++depth] = length + 1;
        } else if (!scanner->error) {
            HW_TRY(add_value(self, (hw_span){name, strnlen(name, length)}));
        }
    }
}

/* JSON has no comments, but people add them. */
static bool is_comment(hw_span line) {
    return hw_is_comment(&(hw_dialect){.comments = true}, line) || hw_span_starts(line, "//");
}

/* Takes what lies before the next object, and its opening brace; or else sets `ended` or an error.
 */
static hw_status find_object(json_table *self) {
    hw_scanner *scanner = &self->scanner;
    while (!scanner->error && !hw_scan_take(scanner, '{')) {
        if (hw_scan_peek(scanner) == HW_SCAN_END) {
            hw_span line;
            HW_TRY(hw_lines_next(self->lines, &line));
            if (!line.text) {
                self->table.ended = true;
                break;
            }
            /* Files that were joined keep their byte-order marks. */
            line = hw_span_after(line, hw_span_starts(line, "\xef\xbb\xbf") ? 3 : 0);
            line.length = is_comment(line) ? 0 : line.length;
            *scanner = (hw_scanner){.at = line.text, .end = line.text + line.length};
        } else if (!self->started && !self->in_array && hw_scan_take(scanner, '[')) {
            self->in_array = true;
        } else if (self->in_array && hw_scan_take(scanner, ']')) {
            self->in_array = self->started = false;
        } else if (!hw_scan_take(scanner, ',')) {
            hw_scan_fail(scanner, "a row must start with {");
        }
    }
    return HW_OK;
}

/* As hw_scan_report, for a row that may be `alone` on its line. */
static hw_status fail_syntax(json_table *self, bool alone) {
    hw_dump *dump = self->dump;
    hw_lines *outer = dump->lines;
    dump->lines = self->lines;
    /* A row that was skipped here would lose its position. */
    hw_status status = hw_scan_report(&self->scanner, dump, alone && !dump->options->first_id);
    dump->lines = outer;
    self->scanner = (hw_scanner){.at = self->scanner.end, .end = self->scanner.end};
    return status;
}

static hw_status next_row(hw_typed_table *table) {
    json_table *self = (json_table *)table;
    hw_scanner *scanner = &self->scanner;
    for (size_t start = table->stored;; table->stored = start) {
        HW_TRY(find_object(self));
        if (table->ended && self->in_array && !self->lines->ended_early)
            return hw_refuse(self->dump, 0, "the array is not closed; is the file cut short?");
        if (table->ended)
            return HW_OK;
        table->line = self->lines->number;
        bool alone = !self->in_array && (scanner->error || hw_scan_peek(scanner) != HW_SCAN_END);
        scanner->continuation = alone ? NULL : self->lines;
        self->started = true;
        HW_TRY(add_object(self));
        scanner->continuation = NULL;
        HW_TRY(scanner->status);
        if (!scanner->error)
            return HW_OK;
        HW_TRY(fail_syntax(self, alone));
    }
}

static bool recognise(hw_span start) {
    for (hw_span rest = start; is_comment(hw_span_take_line(&rest));)
        start = rest = hw_span_skip(rest, "\r\n");
    hw_span text = hw_span_skip(start, "[ \t\r\n"), key;
    if (!hw_span_starts(text, "{"))
        return false;
    text = hw_span_skip(hw_span_after(text, 1), " \t\r\n");
    hw_scanner scanner = {.at = text.text, .end = text.text + text.length};
    return hw_scan_string(&scanner, &key) && hw_scan_take(&scanner, ':');
}

static hw_status read_json_lines(hw_dump *dump) {
    static const char nothing[] = "";
    json_table self = {
        {dump->context, dump->lines->name, next_row, .has_keys = true, .is_in_file = true},
        dump,
        dump->lines,
        .scanner = {.at = nothing, .end = nothing}};
    const hw_dump_format *format;
    hw_status status = hw_read_typed(dump, &self.table, NULL, &format);
    hw_typed_free(&self.table);
    return status;
}

const hw_dump_format hw_json_lines_format = {.name = "jsonl",
                                             .recognise = recognise,
                                             .read = read_json_lines,
                                             .has_weights = true,
                                             .looks_like_json = true};
