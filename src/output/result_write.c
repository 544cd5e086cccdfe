/* Streams a result as JSON, TSV or an aligned table, allocating nothing. Jansson's own writer would
 * need the whole table as a tree, and prints 0.1 as 0.10000000000000001. */
#include "output/result_storage.h"

#include "base/bytes.h"
#include "base/file.h"
#include "base/number.h"
#include "output/escape.h"

#include <stdio.h>
#include <unistd.h>

enum { ALIGNED_DIGITS = 6, MAX_ALIGNED_COLUMNS = 64, COLUMN_GAP = 2, MAX_FACT_PATH = 1024 };

typedef struct printer {
    hw_style style;
    hw_context *context; /* NULL to write to `text`, and not to `file` */
    int file;
    char *text;
    size_t capacity, length; /* of `text`; and of all that was flushed, whether or not it fitted */
    hw_status status;
    bool measuring;    /* count characters, and write none */
    size_t characters; /* UTF-8 code points since width_of began */
    size_t used;
    char buffer[16 * HW_KIB];
} printer;

static void flush(printer *out) {
    if (out->length < out->capacity)
        snprintf(out->text + out->length, out->capacity - out->length, "%.*s", (int)out->used,
                 out->buffer);
    out->length += out->used;
    if (out->status == HW_OK && out->context)
        out->status = hw_write(out->context, out->file,
                               out->file == STDOUT_FILENO ? "standard output" : "the result",
                               out->buffer, out->used);
    out->used = 0;
}

static void put_bytes(printer *out, const char *bytes, size_t size) {
    for (size_t i = 0; i < size; i++) {
        out->characters += ((unsigned char)bytes[i] & 0xc0) != 0x80;
        if (out->measuring)
            continue;
        if (out->used == sizeof out->buffer)
            flush(out);
        out->buffer[out->used++] = bytes[i];
    }
}

static void put(printer *out, const char *text) {
    put_bytes(out, text, strlen(text));
}

static void put_spaces(printer *out, size_t count) {
    while (count-- > 0)
        put(out, " ");
}

static void put_text(printer *out, const char *text) {
    const char *quote = out->style == HW_STYLE_JSON ? "\"" : "";
    put(out, quote);
    for (const char *at = text; *at;) {
        hw_escaped escaped = hw_escape(out->style, text, at);
        put(out, escaped.text);
        at += escaped.taken;
    }
    put(out, quote);
}

static void put_cell(printer *out, hw_cell cell) {
    char digits[HW_DECIMAL_ROOM];
    if (cell.type == HW_TYPE_COUNT)
        put_bytes(out, digits, (size_t)(hw_put_decimal(digits, cell.value.count) - digits));
    else if (cell.type == HW_TYPE_REAL)
        put(out,
            hw_real(cell.value.real, out->style == HW_STYLE_ALIGNED ? ALIGNED_DIGITS : 0).text);
    else if (cell.type == HW_TYPE_TEXT)
        put_text(out, cell.value.text);
    else if (out->style == HW_STYLE_JSON)
        put(out, "null");
}

static hw_cell text_cell(const char *text) {
    return (hw_cell){HW_TYPE_TEXT, {.text = text}};
}

static size_t width_of(printer *out, hw_cell cell) {
    out->measuring = true;
    out->characters = 0;
    put_cell(out, cell);
    out->measuring = false;
    return out->characters;
}

/* Starts the member or element numbered `index` on a line of its own. */
static void start_json_line(printer *out, size_t index, size_t depth, const char *key) {
    put(out, index ? ",\n" : "\n");
    put_spaces(out, 2 * depth);
    if (key) {
        put_text(out, key);
        put(out, ": ");
    }
}

static void end_json(printer *out, size_t count, size_t depth, const char *bracket) {
    if (count)
        start_json_line(out, 0, depth, NULL);
    put(out, bracket);
}

static void put_json(printer *out, json_t *value, size_t depth) {
    const char *key;
    json_t *member;
    size_t count = 0;
    if (json_is_object(value)) {
        put(out, "{");
        json_object_foreach(value, key, member) {
            start_json_line(out, count++, depth + 1, key);
            put_json(out, member, depth + 1);
        }
        end_json(out, count, depth, "}");
    } else if (json_is_array(value)) {
        put(out, "[");
        json_array_foreach(value, count, member) {
            start_json_line(out, count, depth + 1, NULL);
            put_json(out, member, depth + 1);
        }
        end_json(out, count, depth, "]");
    } else if (json_is_boolean(value)) {
        put(out, hw_json_cell(value).value.text);
    } else {
        put_cell(out, hw_json_cell(value));
    }
}

static void put_json_rows(printer *out, const hw_result *result) {
    size_t rows = hw_result_rows(result);
    put(out, "[");
    for (size_t row = 0; row < rows && out->status == HW_OK; row++) {
        start_json_line(out, row, 2, NULL);
        for (size_t column = 0; column < result->column_count; column++) {
            put(out, column ? ", " : "{");
            put_text(out, result->columns[column]);
            put(out, ": ");
            put_cell(out, hw_result_cell(result, row * result->column_count + column));
        }
        put(out, "}");
    }
    end_json(out, rows, 1, "]");
}

static void put_json_result(printer *out, const hw_result *result) {
    const char *key;
    json_t *fact;
    size_t count = 0;
    put(out, "{");
    json_object_foreach(result->facts, key, fact) {
        start_json_line(out, count++, 1, key);
        put_json(out, fact, 1);
    }
    start_json_line(out, count, 1, "warnings");
    put_json(out, result->warnings, 1);
    if (result->columns) {
        start_json_line(out, 1, 1, "results");
        put_json_rows(out, result);
    }
    put(out, "\n}\n");
}

/* Row 0 holds the names of the columns. */
static hw_cell table_cell(const hw_result *result, size_t row, size_t column) {
    return row == 0 ? text_cell(result->columns[column])
                    : hw_result_cell(result, (row - 1) * result->column_count + column);
}

/* When aligned, columns of text are padded on the right and columns of numbers on the left. */
static void put_table(printer *out, const hw_result *result) {
    size_t rows = hw_result_rows(result) + 1;
    size_t columns = result->column_count;
    bool aligned = out->style == HW_STYLE_ALIGNED && columns <= MAX_ALIGNED_COLUMNS;
    size_t widths[MAX_ALIGNED_COLUMNS] = {0};
    bool textual[MAX_ALIGNED_COLUMNS] = {false};
    for (size_t i = 0; aligned && i < rows * columns; i++) {
        hw_cell cell = table_cell(result, i / columns, i % columns);
        widths[i % columns] = hw_max(widths[i % columns], width_of(out, cell));
        textual[i % columns] |= i >= columns && cell.type == HW_TYPE_TEXT;
    }
    for (size_t i = 0; i < rows * columns && out->status == HW_OK; i++) {
        size_t column = i % columns;
        bool last = column + 1 == columns;
        hw_cell cell = table_cell(result, i / columns, column);
        size_t padding = aligned ? widths[column] - width_of(out, cell) : 0;
        size_t before = aligned && !textual[column] ? padding : 0;
        put_spaces(out, before);
        put_cell(out, cell);
        if (aligned && !last)
            put_spaces(out, padding - before + COLUMN_GAP);
        else
            put(out, last ? "\n" : "\t");
    }
}

/* A result with no table is printed as a line for each fact, in two passes: the first only measures
 * the paths. */
typedef struct fact_lines {
    char path[MAX_FACT_PATH];
    size_t width; /* of the widest path */
    bool printing;
} fact_lines;

static size_t extend_path(fact_lines *lines, size_t length, const char *key) {
    snprintf(lines->path + length, MAX_FACT_PATH - length, "%s%s", length ? "." : "", key);
    return strlen(lines->path);
}

/* Gives each scalar under `value`, whose path has that length, a line of its own. */
static void put_facts(printer *out, fact_lines *lines, size_t length, json_t *value) {
    const char *key;
    size_t index;
    json_t *member;
    if (json_is_object(value)) {
        json_object_foreach(value, key, member)
            put_facts(out, lines, extend_path(lines, length, key), member);
    } else if (json_is_array(value)) {
        json_array_foreach(value, index, member) {
            char digits[HW_DECIMAL_ROOM];
            *hw_put_decimal(digits, index) = '\0';
            put_facts(out, lines, extend_path(lines, length, digits), member);
        }
    } else if (!lines->printing) {
        lines->width = hw_max(lines->width, width_of(out, text_cell(lines->path)));
    } else {
        put_text(out, lines->path);
        if (out->style == HW_STYLE_ALIGNED)
            put_spaces(out, lines->width - width_of(out, text_cell(lines->path)) + COLUMN_GAP);
        else
            put(out, "\t");
        put_cell(out, hw_json_cell(value));
        put(out, "\n");
    }
}

size_t hw_result_facts_json(const hw_result *result, char *text, size_t capacity) {
    printer out = {.style = HW_STYLE_JSON, .text = text, .capacity = capacity};
    put_json(&out, result ? result->facts : NULL, 0);
    flush(&out);
    return out.length;
}

hw_status hw_result_write(const hw_result *result, hw_style style, int descriptor) {
    if (!result)
        return HW_ERROR_USAGE;
    hw_begin(result->context);
    if (style != HW_STYLE_TSV && style != HW_STYLE_ALIGNED && style != HW_STYLE_JSON)
        return hw_fail(result->context, HW_ERROR_USAGE, "there is no style %d", (int)style);
    printer out = {.context = result->context, .style = style, .file = descriptor};
    if (style == HW_STYLE_JSON) {
        put_json_result(&out, result);
    } else if (result->columns) {
        put_table(&out, result);
    } else {
        fact_lines lines = {.printing = false};
        put_facts(&out, &lines, 0, result->facts);
        lines.printing = true;
        put_facts(&out, &lines, 0, result->facts);
    }
    flush(&out);
    return out.status;
}
