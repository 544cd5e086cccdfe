/* Formats whose rows are lists: a node and its neighbours, or the members of a community. A row is
 * taken field by field and never held whole, so a hub's may be of any length. */
#include "base/memory.h"
#include "read/formats/formats.h"
#include "read/formats/pairs.h"

/* With this much text in memory, a field that does not end in it is too long to be an id. */
#define LOOKAHEAD (4 * (size_t)HW_MAX_ID)

typedef struct list_reader {
    hw_dump *dump;
    hw_table_layout layout;
    bool communities_format;
    bool mixed_delimiters; /* integers between several delimiters, as in "1: 2,3" */
    bool integer_ids;      /* the ids have all been integers */
    hw_record_kind kind;
    const char *line_end; /* in memory, if it has been found */
    hw_span head;         /* the row's first node, or the number of its community */
    char head_text[HW_MAX_ID + 1];
} list_reader;

static bool is_delimiter(char c) {
    return hw_ascii_is_blank(c) || c == ',' || c == ';' || c == '|' || c == ':';
}

static bool has_mixed_delimiters(const hw_table_layout *layout) {
    bool found = false;
    for (size_t row = layout->first_row; row < layout->preview.count; row++) {
        hw_span text = layout->preview.rows[row].text;
        for (size_t i = 0; i < text.length; i++) {
            char c = text.text[i];
            if (!hw_ascii_is_digit(c) && !is_delimiter(c))
                return false;
            /* A colon between digits is more likely a weight, or part of an id. */
            if (c == ':' && i + 1 < text.length && hw_ascii_is_digit(text.text[i + 1]))
                return false;
            found |= is_delimiter(c) && c != layout->dialect.separator;
        }
    }
    return found;
}

static hw_field_end take_mixed(hw_span *rest, hw_field *field) {
    size_t length = 0;
    while (length < rest->length && !is_delimiter(rest->text[length]) && rest->text[length] != '\r')
        length++;
    *field = (hw_field){{rest->text, length}, false};
    bool more = length < rest->length && rest->text[length] != '\r';
    *rest = hw_span_after(*rest, length + more);
    return more ? HW_FIELD_MORE : HW_FIELD_LAST;
}

/* What is in memory of the rest of the row: all of it, or more than LOOKAHEAD. */
static hw_status peek_rest(list_reader *self, hw_span *rest) {
    hw_lines *lines = self->dump->lines;
    while (!self->line_end && (size_t)(lines->end - lines->at) <= LOOKAHEAD && !lines->finished) {
        HW_TRY(hw_lines_more(lines));
        self->line_end = memchr(lines->at, '\n', (size_t)(lines->end - lines->at));
    }
    *rest = hw_span_between(lines->at, self->line_end ? self->line_end : lines->end);
    return HW_OK;
}

static hw_status finish_row(list_reader *self) {
    hw_lines *lines = self->dump->lines;
    hw_span rest;
    while (!self->line_end && !lines->finished) {
        lines->at = lines->end;
        HW_TRY(peek_rest(self, &rest));
    }
    lines->at += (self->line_end ? self->line_end + 1 : lines->end) - lines->at;
    return HW_OK;
}

static hw_status take_id(list_reader *self, hw_span id) {
    hw_dump *dump = self->dump;
    self->integer_ids = self->integer_ids && hw_check_integer_id(dump, id);
    if (self->head.length == 0) {
        dump->rows++;
        self->head.text = self->head_text;
        if (self->communities_format) {
            self->head = hw_span_of_integer(self->head_text, ++*dump->communities);
        } else {
            self->head.length = hw_min(id.length, sizeof self->head_text);
            memcpy(self->head_text, id.text, self->head.length);
            return hw_emit_first_node(dump, self->kind, id);
        }
    }
    hw_span pair[2] = {self->head, self->head};
    pair[!self->communities_format] = id;
    return hw_emit(dump, self->kind, pair);
}

static hw_status take_fields(list_reader *self) {
    hw_dump *dump = self->dump;
    const hw_dialect *dialect = &self->layout.dialect;
    self->head.length = 0;
    for (hw_field_end ending = HW_FIELD_MORE; ending == HW_FIELD_MORE;) {
        hw_span rest;
        hw_field field;
        HW_TRY(peek_rest(self, &rest));
        ending = self->mixed_delimiters ? take_mixed(&rest, &field)
                                        : hw_take_field(dialect, &rest, &field);
        if (ending == HW_FIELD_UNCLOSED)
            return hw_bad_row(dump,
                              "a quote is never closed in '%s'; --quote none reads quotes as text",
                              hw_excerpt_of(rest).text);
        if (rest.length == 0 && !self->line_end)
            return hw_bad_row(dump, "the id '%s' is longer than the limit of %d bytes",
                              hw_excerpt_of(field.span).text, HW_MAX_ID);
        dump->lines->at += rest.text - dump->lines->at;
        if (field.escaped)
            hw_unescape(dialect, &field);
        if (field.span.length > 0)
            HW_TRY(take_id(self, field.span));
    }
    return HW_OK;
}

/* A row of members that opens with its own number looks just like one that does not. */
static void check_numbered_rows(const list_reader *self) {
    enum { ENOUGH_ROWS = 4 };
    const hw_table_layout *layout = &self->layout;
    const hw_preview *preview = &layout->preview;
    uint64_t first = 0;
    bool pairs = true;
    for (size_t row = layout->first_row; row < preview->count; row++) {
        hw_span text = hw_preview_at(preview, row, 0);
        text.length -= text.length > 1 && is_delimiter(text.text[text.length - 1]);
        uint64_t number;
        if (!hw_span_integer(text, &number))
            return;
        first = row == layout->first_row ? number : first;
        if (first > 1 || number != first + row - layout->first_row)
            return;
        pairs &= preview->rows[row].row.filled == 2;
    }
    if (preview->count >= layout->first_row + ENOUGH_ROWS)
        hw_log_warning(self->dump, "its first column counts the rows, and was read as members; %s",
                       pairs ? "if a row is a node and its community, give the file with --links"
                             : "if it numbers the communities, add --format "
                               "communities=named-communities");
}

static hw_status take_lists(list_reader *self) {
    hw_dump *dump = self->dump;
    hw_lines *lines = dump->lines;
    if (dump->options->columns)
        return hw_fail(dump->context, HW_ERROR_USAGE, "%s: a list has no --columns to choose from",
                       lines->name);
    HW_TRY(hw_detect_layout(dump, HW_ROWS_ARE_LISTS, dump->options->header, &self->layout));
    self->mixed_delimiters = !dump->options->separator && has_mixed_delimiters(&self->layout);
    self->integer_ids = (self->layout.heading.numeric & 3) == 3;
    if (self->communities_format && !dump->options->format)
        check_numbered_rows(self);
    HW_TRY(hw_skip_heading(dump, &self->layout));
    for (;;) {
        hw_span rest;
        self->line_end = memchr(lines->at, '\n', (size_t)(lines->end - lines->at));
        HW_TRY(peek_rest(self, &rest));
        if (lines->at == lines->end) {
            hw_warn_of_comments(dump, &self->layout);
            return HW_OK;
        }
        lines->number++;
        if (!hw_skips_comment(dump, &self->layout, rest))
            HW_TRY(take_fields(self));
        HW_TRY(finish_row(self));
    }
}

static hw_status read_lists(hw_dump *dump, hw_record_kind kind, bool communities_format) {
    list_reader *self = hw_alloc(dump->context, 1, sizeof *self);
    if (!self)
        return HW_ERROR_MEMORY;
    self->dump = dump;
    self->kind = kind;
    self->communities_format = communities_format;
    hw_status status = take_lists(self);
    hw_free(dump->context, self);
    return status;
}

static hw_status read_adjacency(hw_dump *dump) {
    return read_lists(dump, hw_pair_kind(dump), false);
}

static hw_status read_communities(hw_dump *dump) {
    hw_log_note(dump, "each community is an auxiliary node, numbered from 1 in the order read");
    return read_lists(dump, HW_RECORD_LINK, true);
}

const hw_dump_format hw_adjacency_format = {.name = "adjacency", .read = read_adjacency};
const hw_dump_format hw_communities_format = {.name = "communities", .read = read_communities};
