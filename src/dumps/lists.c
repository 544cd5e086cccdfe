/* Formats whose rows are lists: a node and its neighbours, or the members of a community. A row is
 * taken field by field and never held whole, so a hub's may be of any length. */
#include "base/bytes.h"
#include "base/memory.h"
#include "dumps/formats.h"
#include "dumps/pairs.h"

/* With this much text in memory, a field that does not end in it is too long to be an id. */
#define LOOKAHEAD (4 * (size_t)HW_MAX_ID)

typedef struct lists {
    hw_dump *dump;
    hw_table_layout layout;
    bool of_members;
    bool mixed;   /* integers between assorted marks, as in "1: 2,3" */
    bool watched; /* the ids have all been integers */
    hw_record_kind kind;
    const char *line_end; /* in memory, if it has been found */
    hw_span owner;
    char owner_text[HW_MAX_ID + 1];
} lists;

static bool is_mark(char c) {
    return hw_is_blank(c) || c == ',' || c == ';' || c == '|' || c == ':';
}

static bool is_mixed(const hw_table_layout *layout) {
    bool found = false;
    for (size_t row = layout->first_row; row < layout->sample.count; row++) {
        hw_span text = layout->sample.rows[row].text;
        for (size_t i = 0; i < text.length; i++) {
            char c = text.text[i];
            if (!hw_is_digit(c) && !is_mark(c))
                return false;
            /* A colon between digits is more likely a weight, or part of an id. */
            if (c == ':' && i + 1 < text.length && hw_is_digit(text.text[i + 1]))
                return false;
            found |= is_mark(c) && c != layout->dialect.separator;
        }
    }
    return found;
}

static hw_cut take_mixed(hw_span *rest, hw_field *field) {
    size_t length = 0;
    while (length < rest->length && !is_mark(rest->text[length]) && rest->text[length] != '\r')
        length++;
    *field = (hw_field){{rest->text, length}, false};
    bool more = length < rest->length && rest->text[length] != '\r';
    *rest = hw_span_after(*rest, length + more);
    return more ? HW_CUT_MORE : HW_CUT_LAST;
}

/* What is in memory of the rest of the row: all of it, or more than LOOKAHEAD. */
static hw_status see_rest(lists *self, hw_span *rest) {
    hw_lines *lines = self->dump->lines;
    while (!self->line_end && (size_t)(lines->end - lines->at) <= LOOKAHEAD && !lines->finished) {
        HW_TRY(hw_lines_more(lines));
        self->line_end = memchr(lines->at, '\n', (size_t)(lines->end - lines->at));
    }
    *rest = hw_span_between(lines->at, self->line_end ? self->line_end : lines->end);
    return HW_OK;
}

static hw_status finish_row(lists *self) {
    hw_lines *lines = self->dump->lines;
    hw_span rest;
    while (!self->line_end && !lines->finished) {
        lines->at = lines->end;
        HW_TRY(see_rest(self, &rest));
    }
    lines->at += (self->line_end ? self->line_end + 1 : lines->end) - lines->at;
    return HW_OK;
}

static hw_status take_id(lists *self, hw_span id) {
    hw_dump *dump = self->dump;
    self->watched = self->watched && hw_watch_id(dump, id);
    if (self->owner.length == 0) {
        dump->rows++;
        self->owner.text = self->owner_text;
        if (self->of_members) {
            self->owner.length =
                (size_t)(hw_put_decimal(self->owner_text, ++*dump->communities) - self->owner_text);
        } else {
            self->owner.length = hw_min(id.length, sizeof self->owner_text);
            memcpy(self->owner_text, id.text, self->owner.length);
            /* A movie is no node. */
            if (self->kind == HW_RECORD_CAST)
                return HW_OK;
            return hw_emit(
                dump, self->kind == HW_RECORD_AUX_EDGE ? HW_RECORD_AUX_NODE : HW_RECORD_NODE, &id);
        }
    }
    hw_span pair[2] = {self->owner, self->owner};
    pair[!self->of_members] = id;
    return hw_emit(dump, self->kind, pair);
}

static hw_status take_fields(lists *self) {
    hw_dump *dump = self->dump;
    const hw_dialect *dialect = &self->layout.dialect;
    self->owner.length = 0;
    for (hw_cut cut = HW_CUT_MORE; cut == HW_CUT_MORE;) {
        hw_span rest;
        hw_field field;
        HW_TRY(see_rest(self, &rest));
        cut = self->mixed ? take_mixed(&rest, &field) : hw_take_field(dialect, &rest, &field);
        if (cut == HW_CUT_UNCLOSED)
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

static hw_status take_lists(lists *self) {
    hw_dump *dump = self->dump;
    hw_lines *lines = dump->lines;
    if (dump->source->columns)
        return hw_fail(dump->context, HW_ERROR_USAGE, "%s: a list has no --columns to choose from",
                       lines->name);
    HW_TRY(hw_settle_layout(dump, HW_ROWS_ARE_LISTS, dump->source->header, &self->layout));
    self->mixed = !dump->source->separator && is_mixed(&self->layout);
    self->watched = (self->layout.heading.numeric & 3) == 3;
    HW_TRY(hw_skip_heading(dump, &self->layout));
    for (;;) {
        hw_span rest;
        self->line_end = memchr(lines->at, '\n', (size_t)(lines->end - lines->at));
        HW_TRY(see_rest(self, &rest));
        if (lines->at == lines->end)
            return HW_OK;
        lines->number++;
        if (hw_is_comment(&self->layout.dialect, rest))
            hw_left_out(dump, "comment lines among the rows", 1);
        else
            HW_TRY(take_fields(self));
        HW_TRY(finish_row(self));
    }
}

static hw_status read_lists(hw_dump *dump, hw_record_kind kind, bool of_members) {
    lists *self = hw_alloc(dump->context, 1, sizeof *self);
    if (!self)
        return HW_ERROR_MEMORY;
    self->dump = dump;
    self->kind = kind;
    self->of_members = of_members;
    hw_status status = take_lists(self);
    hw_free(dump->context, self);
    return status;
}

static hw_status read_adjacency(hw_dump *dump) {
    return read_lists(dump, hw_pair_kind(dump), false);
}

static hw_status read_communities(hw_dump *dump) {
    hw_note(dump, "each community is an auxiliary node, numbered from 1 in the order read");
    return read_lists(dump, HW_RECORD_LINK, true);
}

const hw_dump_format hw_adjacency_format = {"adjacency", NULL, read_adjacency};
const hw_dump_format hw_communities_format = {"communities", NULL, read_communities};
