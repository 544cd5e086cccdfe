/* Detection and most formats work on text, so this writes a typed table as text: a row is a line,
 * with tabs between its fields, and all that is not a number is in double quotes.
 *
 * A format that reads a plain table is shown only the first rows, to choose its columns by, and
 * then takes every row from the cells (typed_rows.c). Any other, such as a matrix, reads all the
 * table as text. */
#include "read/table/read_typed.h"

#include "base/memory.h"
#include "read/stream/fields.h"

#include <inttypes.h>

/* The most of a value that the text of the first rows shows. */
enum { MAX_SHOWN = 512 };

typedef struct typed_text {
    hw_lines lines;
    hw_typed_table *typed;
    char *buffer; /* the lines lie within it, between two paddings */
    size_t capacity;
} typed_text;

/* Makes room for `more` bytes after the unread lines, which may move. */
static hw_status make_room(typed_text *self, size_t more) {
    hw_lines *lines = &self->lines;
    size_t start = self->buffer ? (size_t)(lines->at - self->buffer) : HW_LINE_PADDING;
    size_t unread = self->buffer ? (size_t)(lines->end - lines->at) : 0;
    if (start + unread + more + HW_LINE_PADDING <= self->capacity)
        return HW_OK;
    HW_TRY(hw_grow(self->typed->context, &self->buffer, &self->capacity,
                   unread + more + 2 * (size_t)HW_LINE_PADDING, 1));
    lines->at = memmove(self->buffer + HW_LINE_PADDING, self->buffer + start, unread);
    lines->end = lines->at + unread;
    return HW_OK;
}

/* Needs room for twice the text and two more. Control characters become spaces if `plain`. */
static char *put_quoted(char *at, hw_span text, bool plain) {
    *at++ = '"';
    for (size_t i = 0; i < text.length; i++) {
        *at++ = (char)(plain && (unsigned char)text.text[i] < ' ' ? ' ' : text.text[i]);
        if (text.text[i] == '"')
            *at++ = '"';
    }
    *at++ = '"';
    return at;
}

/* A cell as the text of the first rows shows it: the start of its value, or of its first item. */
static hw_span shown(hw_cell cell) {
    hw_span text = cell.text;
    if (cell.kind == HW_CELL_LIST)
        text.length = strnlen(text.text, text.length);
    text.length = hw_min(text.length, MAX_SHOWN);
    return text;
}

/* Whether the text has \" before a tab or a line break, where it would seem to end the field. */
static bool seems_to_end_early(hw_span text) {
    for (const char *at; (at = memmem(text.text, text.length, "\\\"", 2));) {
        text = hw_span_skip(hw_span_between(at + 2, text.text + text.length), " ");
        if (text.length > 0 && hw_span_find(text, "\t\n\r") == 0)
            return true;
    }
    return false;
}

/* Writes the current row: exactly, or as `shown`. */
static hw_status put_row(typed_text *self, uint64_t line, bool exactly) {
    const hw_typed_table *typed = self->typed;
    hw_lines *lines = &self->lines;
    size_t length = 0;
    for (size_t i = 0; i < typed->width; i++) {
        hw_cell cell = typed->columns[i].cell;
        hw_span text = exactly ? cell.text : shown(cell);
        length += 2 * text.length + strlen("\"\"\t");
        if (exactly &&
            (cell.kind >= HW_CELL_LIST || seems_to_end_early(text) || length > HW_MAX_LINE))
            return hw_fail(typed->context, HW_ERROR_INPUT,
                           "%s:%" PRIu64 ": the value in column %zu cannot be read in this format; "
                           "leave out --format",
                           typed->name, line, i + 1);
        HW_TRY(make_room(self, 2 * text.length + strlen("\"\"\t")));
        lines->end = text.length == 0 || hw_is_number(text)
                         ? mempcpy(lines->end, text.text, text.length)
                         : put_quoted(lines->end, text, !exactly);
        *lines->end++ = i + 1 < typed->width ? '\t' : '\n';
    }
    *lines->end = '\0';
    return HW_OK;
}

/* The lines' `more`, for a format that reads all the table as text. */
static hw_status put_more_rows(hw_lines *lines) {
    typed_text *self = (typed_text *)lines;
    size_t enough = (size_t)(lines->end - lines->at) + HW_PEEK;
    while (!lines->finished && (size_t)(lines->end - lines->at) < enough) {
        uint64_t line;
        HW_TRY(hw_typed_next(self->typed, &line));
        lines->finished = line == 0;
        lines->ended_early = self->typed->ended_early;
        HW_TRY(lines->finished ? HW_OK : put_row(self, line, true));
    }
    return hw_typed_progress(self->typed);
}

static hw_status put_first_rows(typed_text *self) {
    self->lines.finished = true;
    size_t place = 0;
    for (uint64_t line; (size_t)(self->lines.end - self->lines.at) < HW_PEEK &&
                        (line = hw_typed_show(self->typed, &place));)
        HW_TRY(put_row(self, line, false));
    return HW_OK;
}

/* The names as a line that is equal to no row, for hw_free. NULL after recording the error. */
static char *header_of(const hw_typed_table *typed) {
    size_t size = 1;
    for (size_t i = 0; i < typed->width; i++)
        size += 2 * strlen(typed->columns[i].array.name) + strlen("\"\"\t");
    char *header = hw_alloc(typed->context, size, 1);
    char *at = header;
    for (size_t i = 0; header && i < typed->width; i++) {
        at = put_quoted(at, hw_span_of(typed->columns[i].array.name), false);
        *at++ = i + 1 < typed->width ? '\t' : ' '; /* no row ends in a space */
    }
    return header;
}

/* The options, changed so that they read the text that is written here. */
static hw_source options_for(const hw_typed_table *typed, hw_source options) {
    options.header = HW_HEADER_NO;
    options.separator = "tab";
    options.quote = "double";
    options.no_comments = true;
    options.skip_lines = 0;
    options.decimal = NULL;
    /* A table with no column to spare can only be a list of pairs, so nothing is guessed. */
    if (hw_has_pairs(options.role) && !hw_names_format(&options) && !options.first_id &&
        typed->width == 2U + hw_reads_weights(&options)) {
        options.format = "edges";
        options.columns = options.columns || typed->columns[0].array.name ? options.columns : "1,2";
    }
    return options;
}

static hw_status read_text(hw_dump *dump, typed_text *text, const hw_dump_format **format) {
    const hw_source *options = dump->options;
    HW_TRY(make_room(text, HW_PEEK));
    if (text->typed->columns[0].array.name && !(dump->header = header_of(text->typed)))
        return HW_ERROR_MEMORY;
    HW_TRY(dump->choose(dump, hw_span_of(""), format));
    dump->has_typed_rows = !hw_has_pairs(options->role) || !hw_names_format(options) ||
                           strcmp(options->format, "edges") == 0;
    HW_TRY(dump->has_typed_rows ? put_first_rows(text) : put_more_rows(&text->lines));
    return (*format)->read(dump);
}

hw_status hw_read_typed(hw_dump *dump, hw_typed_table *typed, const char *format_name,
                        const hw_dump_format **format) {
    *format = NULL;
    typed->keeps_empty_rows = dump->options->first_id != NULL;
    typed->start_only = dump->start_only;
    dump->weight_marks.point.is_decimal = true; /* 1.250 is written here for a number */
    HW_TRY(hw_typed_load_start(typed));
    if (typed->stored == 0 || typed->width == 0)
        return HW_OK;
    const hw_source *given = dump->options;
    hw_lines *outer = dump->lines;
    hw_source options = *given;
    options.format = format_name;
    options = options_for(typed, options);
    typed_text text = {{.name = typed->name, .more = put_more_rows}, .typed = typed};
    dump->options = &options;
    dump->lines = &text.lines;
    dump->typed = typed;
    hw_status status = read_text(dump, &text, format);
    hw_free(dump->context, dump->header);
    hw_free(dump->context, text.buffer);
    dump->ended_early |= typed->ended_early;
    dump->options = given;
    dump->lines = outer;
    dump->typed = NULL;
    dump->header = NULL;
    dump->has_typed_rows = false;
    return status;
}
