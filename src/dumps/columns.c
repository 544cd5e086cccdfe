/* Columns are chosen by --columns; else by the header's names; else by position, after any index
 * that pandas or R put in front. */
#include "dumps/columns.h"

#include "base/bytes.h"

#include <inttypes.h>
#include <stdio.h>
#include <strings.h>

#define NO_COLUMN SIZE_MAX

static const char never_ids[] = "weight time timestamp date rating score value";

typedef struct choice {
    hw_table *table;
    size_t unnamed; /* columns in front of those that the header names */
    size_t index;   /* columns in front that only number the rows */
    size_t width;   /* of the table, within the limit */
} choice;

static hw_span name_of(const choice *self, size_t column) {
    return column < self->unnamed ? hw_span_of("")
                                  : hw_row_at(&self->table->row, column - self->unnamed);
}

static bool is_called(const choice *self, size_t column, const char *stems) {
    return hw_among_words(stems, hw_span_of(hw_name_stem(name_of(self, column)).text));
}

static bool is_picked(const hw_table *table, size_t column) {
    for (size_t i = 0; i < table->count; i++)
        if (table->picks[i] == column)
            return true;
    return false;
}

static void pick(const choice *self, size_t column) {
    hw_table *table = self->table;
    table->names[table->count] = name_of(self, column);
    table->picks[table->count++] = (uint16_t)column;
}

/* Whether a column counts the sample's rows, one by one from `start`. */
static bool counts_rows(const hw_table_layout *layout, size_t column, uint64_t start) {
    for (size_t row = layout->first_row; row < layout->sample.count; row++) {
        hw_span text = hw_sample_at(&layout->sample, row, column);
        uint64_t value;
        if (!hw_plain_integer(text.text, text.length, &value) || value != start++)
            return false;
    }
    return true;
}

static bool is_index(const choice *self, size_t column) {
    const hw_table *table = self->table;
    const hw_table_shape *shape = table->shape;
    if (table->row.width == 0 || self->width - column <= shape->count)
        return false;
    bool nameless = name_of(self, column).length == 0 || is_called(self, column, "unnamed");
    /* An index may well hold the ids of a table that has only one column of them. */
    if (shape->takes_rest)
        return nameless && (is_called(self, column + 1, shape->columns[0].names) ||
                            is_called(self, column + 1, "unnamed") ||
                            hw_span_is(name_of(self, column + 1), "0"));
    if (shape->count == 1)
        return nameless &&
               (counts_rows(&table->layout, column, 0) || counts_rows(&table->layout, column, 1));
    hw_excerpt next = hw_name_stem(name_of(self, column + 1));
    bool before_twins = *next.text && is_called(self, column + 2, next.text);
    bool counter = is_called(self, column, "index row edge") ||
                   (is_called(self, column, "id") && before_twins);
    return nameless || (counter && table->row.filled >= self->width);
}

static size_t find_by_stems(const choice *self, const char *stems) {
    while (*stems) {
        hw_span stem = {stems, strcspn(stems, " ")};
        for (size_t column = self->index; column < self->width; column++)
            if (hw_span_is(stem, hw_name_stem(name_of(self, column)).text) &&
                !is_picked(self->table, column))
                return column;
        stems += stem.length + (stems[stem.length] != '\0');
    }
    return NO_COLUMN;
}

/* Succeeds if names settle all the columns; or all but an id, where several others leave little
 * doubt about it. */
static bool pick_by_name(const choice *self) {
    hw_table *table = self->table;
    const hw_table_shape *shape = table->shape;
    size_t missing = NO_COLUMN;
    for (size_t i = 0; i < shape->count; i++) {
        size_t column = find_by_stems(self, shape->columns[i].names);
        if (column == NO_COLUMN &&
            (missing != NO_COLUMN || shape->count < 3 || !shape->columns[i].is_id))
            return false;
        missing = column == NO_COLUMN ? i : missing;
        pick(self, column == NO_COLUMN ? HW_MAX_COLUMNS : column);
    }
    for (size_t column = self->index; missing != NO_COLUMN && column < self->width; column++) {
        if (!is_picked(table, column) && !is_called(self, column, never_ids)) {
            table->picks[missing] = (uint16_t)column;
            table->names[missing] = name_of(self, column);
            missing = NO_COLUMN;
        }
    }
    return missing == NO_COLUMN;
}

static void pick_by_position(const choice *self) {
    const hw_table_shape *shape = self->table->shape;
    size_t first = self->index;
    while (self->width > first + shape->count && is_called(self, first, never_ids))
        first++;
    /* With no column to spare, none is passed over. */
    bool tight = self->width == first + shape->count;
    for (size_t i = 0; i < shape->count; i++) {
        size_t column = first + (tight ? i : shape->columns[i].position);
        if (shape->count == 2 && i == 1 && shape->columns[i].is_id && column + 1 < self->width &&
            is_called(self, column, never_ids))
            column++;
        pick(self, column);
    }
}

static size_t find_listed(const choice *self, hw_span item) {
    uint64_t number;
    if (hw_plain_integer(item.text, item.length, &number))
        return number >= 1 && number <= HW_MAX_COLUMNS ? number - 1 : NO_COLUMN;
    for (size_t column = 0; item.length > 0 && column < self->width; column++) {
        hw_span name = name_of(self, column);
        if (name.length == item.length && strncasecmp(name.text, item.text, item.length) == 0)
            return column;
    }
    return NO_COLUMN;
}

static hw_status pick_listed(const choice *self) {
    static const hw_dialect commas = {',', '"', false};
    hw_table *table = self->table;
    const hw_table_shape *shape = table->shape;
    hw_span list = hw_span_of(table->dump->source->columns);
    for (hw_cut cut = HW_CUT_MORE; cut == HW_CUT_MORE;) {
        hw_field item = {list, false};
        cut = hw_take_field(&commas, &list, &item);
        size_t column = find_listed(self, item.span);
        const char *colon =
            column == NO_COLUMN ? memrchr(item.span.text, ':', item.span.length) : NULL;
        if (colon)
            column = find_listed(self, hw_span_between(item.span.text, colon));
        if (column >= self->width || is_picked(table, column))
            return hw_refuse(table->dump, 0,
                             "--columns names '%s', which is %s (%zu columns; %s%s)",
                             hw_excerpt_of(item.span).text,
                             column < self->width ? "a repeat" : "not in this table", self->width,
                             table->header_copy ? "header: " : "no header",
                             hw_excerpt_of(table->header_line).text);
        pick(self, column);
        if (colon)
            table->names[table->count - 1] =
                hw_span_between(colon + 1, item.span.text + item.span.length);
    }
    if (table->count == shape->count || (shape->takes_rest && table->count > shape->count))
        return HW_OK;
    char meanings[128] = "";
    for (size_t i = 0; i < shape->count; i++)
        (void)snprintf(meanings + strlen(meanings), sizeof meanings - strlen(meanings), "%s%s",
                       i ? "," : "", shape->columns[i].meaning);
    return hw_fail(table->dump->context, HW_ERROR_USAGE, "%s: --columns must list these: %s",
                   table->dump->lines->name, meanings);
}

static void report_choice(const choice *self) {
    hw_table *table = self->table;
    const hw_table_layout *layout = &table->layout;
    char listed[512] = "";
    bool in_order = true;
    for (size_t i = 0; i < table->shape->count; i++) {
        in_order &= table->picks[i] == table->shape->columns[i].position;
        (void)snprintf(listed + strlen(listed), sizeof listed - strlen(listed), "%s%s from %d",
                       i ? ", " : "", table->shape->columns[i].meaning, table->picks[i] + 1);
    }
    if (!in_order)
        hw_guessed(table->dump, "columns", "%s", listed);
    /* Without a header, an index cannot be told from ids that happen to count up. */
    size_t last = table->shape->columns[table->count > 1 ? table->shape->count - 1 : 0].position;
    if (table->row.width == 0 && table->shape->count > 1 && self->width > last + 1 &&
        layout->sample.count >= layout->first_row + 3 && counts_rows(layout, 0, 0) &&
        !counts_rows(layout, 1, 1))
        hw_warn(table->dump,
                "the first column counts 0, 1, 2 and was read as ids; if it is an index, "
                "name the columns to use, as in --columns 2,3");
}

/* A table of nodes may have its ids anywhere, under a name such as numeric_id. */
static void doubt_first_column(const choice *self) {
    hw_table *table = self->table;
    for (size_t column = self->index;
         table->names[0].length > 0 && !hw_is_column_name(table->names[0]) && column < self->width;
         column++) {
        hw_span name = name_of(self, column);
        if (name.length > 3 && strncasecmp(name.text + name.length - 3, "_id", 3) == 0) {
            if (column != table->picks[0])
                hw_warn(table->dump,
                        "ids were taken from the column '%s'; if they are in '%s', list it first "
                        "in --columns",
                        hw_excerpt_of(table->names[0]).text, hw_excerpt_of(name).text);
            return;
        }
    }
}

static hw_status pick_unaided(choice *self) {
    hw_table *table = self->table;
    while (is_index(self, self->index))
        self->index++;
    if (!pick_by_name(self)) {
        table->count = 0;
        pick_by_position(self);
        if (table->count == 1)
            doubt_first_column(self);
    }
    report_choice(self);
    if (!table->shape->takes_rest)
        return HW_OK;
    if (table->width > HW_MAX_COLUMNS)
        return hw_refuse(
            table->dump, 0,
            "the table has %zu columns, past the limit of %d; choose some with --columns",
            table->width, HW_MAX_COLUMNS);
    for (size_t column = self->index; column < self->width; column++)
        if (!is_picked(table, column))
            pick(self, column);
    return HW_OK;
}

/* Sets the widths. R writes no name over its row names, which it quotes and counts from 1. */
static void measure(choice *self) {
    hw_table *table = self->table;
    const hw_table_layout *layout = &table->layout;
    size_t named = table->row.filled;
    bool has_data = layout->first_row < layout->sample.count;
    if (has_data && named >= table->shape->count && named + 1 == layout->sample.width &&
        layout->sample.rows[layout->first_row].text.text[0] == '"' && counts_rows(layout, 0, 1))
        self->unnamed = 1;
    size_t widest = 0;
    size_t narrowest = SIZE_MAX;
    for (size_t row = layout->first_row; row < layout->sample.count; row++) {
        widest = hw_max(widest, layout->sample.rows[row].row.filled);
        narrowest = hw_min(narrowest, layout->sample.rows[row].row.width);
    }
    bool spaced = layout->dialect.separator == HW_SEPARATOR_BLANKS;
    if (named > 0 && !spaced && (table->shape->takes_rest || named >= layout->sample.width))
        table->width = named + self->unnamed;
    else if (widest <= narrowest || table->shape->takes_rest)
        table->width = widest; /* any difference between the rows is in empty fields */
    else
        table->width = layout->sample.width;
    table->width = hw_max(table->width, table->shape->count);
    self->width = hw_min(table->width, HW_MAX_COLUMNS);
}

hw_status hw_choose_columns(hw_table *table) {
    choice self = {.table = table};
    measure(&self);
    if (table->layout.sample.count > 0 && table->dump->source->columns)
        HW_TRY(pick_listed(&self));
    else
        HW_TRY(pick_unaided(&self));
    for (size_t i = 0; i < table->shape->count; i++) {
        size_t column = table->picks[i];
        table->needed = hw_max(table->needed, column + 1);
        if (table->shape->columns[i].is_id && column < HW_SAMPLE_COLUMNS &&
            table->layout.heading.numeric >> column & 1)
            table->watched |= 1U << i;
    }
    size_t ignored = table->width - hw_min(table->width, table->count + self.index);
    if (ignored > 0 && !table->dump->source->columns)
        hw_note(table->dump, "%zu more column%s ignored: weights, times and the like are not kept",
                ignored, ignored == 1 ? " is" : "s are");
    return HW_OK;
}
