/* Chooses a table's columns: by --columns; else by the header's names; else by position, after
 * any index that pandas or R put in front. node_columns.c then checks a choice of two ids. */
#include "read/detect/columns.h"

#include "base/ascii.h"
#include "read/detect/cell_lists.h"

#include <inttypes.h>
#include <stdio.h>

#define NO_COLUMN SIZE_MAX

typedef struct column_chooser {
    hw_table *table;
    size_t unnamed; /* columns in front of those that the header names */
    size_t index;   /* columns in front that only number the rows */
    size_t width;   /* of the table, within the limit */
    size_t folders; /* how many columns in the folders' names may be chosen */
    size_t given;   /* 1 if the first wanted column is the row's position, else 0 */
    bool warned;    /* the choice has been called doubtful */
} column_chooser;

static hw_span name_of(const column_chooser *self, size_t column) {
    if (column >= HW_MAX_COLUMNS)
        return column - HW_MAX_COLUMNS <= self->table->added.folders
                   ? self->table->added.names[column - HW_MAX_COLUMNS]
                   : hw_span_of("");
    return column < self->unnamed ? hw_span_of("")
                                  : hw_row_at(&self->table->row, column - self->unnamed);
}

/* The first column from `column` on that may be chosen: those in the text, then those in the
 * folders' names. NO_COLUMN past the last. */
static size_t column_from(const column_chooser *self, size_t column) {
    if (column < self->width)
        return column;
    column = hw_max(column, HW_FIRST_FOLDER_COLUMN);
    return column - HW_FIRST_FOLDER_COLUMN < self->folders ? column : NO_COLUMN;
}

static bool is_called(const column_chooser *self, size_t column, hw_sense sense) {
    return hw_stem_means(name_of(self, column), sense);
}

static bool has_stem(const column_chooser *self, size_t column, hw_span stem) {
    return hw_span_is(stem, hw_name_stem(name_of(self, column)).text);
}

static bool is_chosen(const hw_table *table, size_t column) {
    for (size_t i = 0; i < table->count; i++)
        if (table->chosen[i] == column)
            return true;
    return false;
}

static void choose(const column_chooser *self, size_t column) {
    hw_table *table = self->table;
    table->names[table->count] = name_of(self, column);
    table->chosen[table->count++] = (uint16_t)column;
}

static void start_choosing(const column_chooser *self) {
    self->table->count = 0;
    if (self->given)
        choose(self, HW_POSITION_COLUMN);
}

/* Whether a column counts the preview's rows, one by one from `start`. */
static bool counts_rows(const hw_table_layout *layout, size_t column, uint64_t start) {
    for (size_t row = layout->first_row; row < layout->preview.count; row++) {
        hw_span text = hw_preview_at(&layout->preview, row, column);
        uint64_t value;
        if (!hw_span_integer(text, &value) || value != start++)
            return false;
    }
    return true;
}

/* Whether the column only numbers the rows, as the index of pandas or R does. */
static bool is_index(const column_chooser *self, size_t column) {
    const hw_table *table = self->table;
    const hw_table_spec *spec = table->spec;
    if (table->row.width == 0 || self->width - column <= spec->count)
        return false;
    bool nameless = name_of(self, column).length == 0 || is_called(self, column, HW_SENSE_UNNAMED);
    /* An index may well hold the ids of a table that has only one column of them. */
    if (spec->wants_all_columns)
        return nameless && (is_called(self, column + 1, spec->columns[0].names) ||
                            is_called(self, column + 1, HW_SENSE_UNNAMED) ||
                            hw_span_is(name_of(self, column + 1), "0"));
    if (spec->count == 1)
        return nameless &&
               (counts_rows(&table->layout, column, 0) || counts_rows(&table->layout, column, 1));
    hw_excerpt next = hw_name_stem(name_of(self, column + 1));
    bool before_same_stems = *next.text && has_stem(self, column + 2, hw_span_of(next.text));
    bool counter = is_called(self, column, HW_SENSE_ROW_NUMBER) ||
                   (has_stem(self, column, hw_span_of("id")) && before_same_stems);
    /* A sparse matrix has row, col and value; and what follows an index must hold two ids. */
    bool holds_ids = is_called(self, column + 1, HW_SENSE_COLUMN_NUMBER) ||
                     (self->width == column + 3 && is_called(self, column + 2, HW_SENSE_NEVER_ID));
    return nameless || (counter && !holds_ids && table->row.filled >= self->width);
}

/* Warns if a column that only its name marks as an index has a value twice, as ids would. */
static void warn_of_repeats_in_index(const column_chooser *self, size_t column) {
    const hw_table_layout *layout = &self->table->layout;
    if (name_of(self, column).length == 0 || is_called(self, column, HW_SENSE_UNNAMED))
        return;
    for (size_t row = layout->first_row; row < layout->preview.count; row++) {
        hw_span value = hw_preview_at(&layout->preview, row, column);
        for (size_t above = layout->first_row; above < row; above++) {
            if (!hw_span_equal(value, hw_preview_at(&layout->preview, above, column)))
                continue;
            hw_log_warning(self->table->dump,
                           "the column '%s' was passed over as row numbers, but has '%s' twice; "
                           "if it holds ids, name the columns to use, as in --columns 1,2",
                           hw_excerpt_of(name_of(self, column)).text, hw_excerpt_of(value).text);
            return;
        }
    }
}

static size_t find_by_stems(const column_chooser *self, const char *stems) {
    while (*stems) {
        hw_span stem = {stems, strcspn(stems, " ")};
        for (size_t column = self->index; (column = column_from(self, column)) != NO_COLUMN;
             column++)
            if (has_stem(self, column, stem) && !is_chosen(self->table, column))
                return column;
        stems += stem.length + (stems[stem.length] != '\0');
    }
    return NO_COLUMN;
}

/* Succeeds if the header names all the wanted columns. Where three or more are wanted, one id
 * may go unnamed: it is the first unused column that could hold ids. */
static bool choose_by_name(const column_chooser *self) {
    hw_table *table = self->table;
    const hw_table_spec *spec = table->spec;
    size_t missing = NO_COLUMN;
    start_choosing(self);
    for (size_t i = self->given; i < spec->count; i++) {
        size_t column = find_by_stems(self, hw_words_for(spec->columns[i].names));
        if (column == NO_COLUMN &&
            (missing != NO_COLUMN || spec->count < 3 || !spec->columns[i].is_id))
            return false;
        missing = column == NO_COLUMN ? i : missing;
        choose(self, column == NO_COLUMN ? UINT16_MAX : column);
    }
    for (size_t column = self->index; missing != NO_COLUMN && column < self->width; column++) {
        if (!is_chosen(table, column) && !is_called(self, column, HW_SENSE_NEVER_ID)) {
            table->chosen[missing] = (uint16_t)column;
            table->names[missing] = name_of(self, column);
            missing = NO_COLUMN;
        }
    }
    return missing == NO_COLUMN;
}

size_t hw_folder_of_nodes(const hw_table *table) {
    for (size_t i = 1; i <= table->added.folders; i++) {
        hw_name_kind kind = hw_meaning_of_name(table->added.names[i]).kind;
        if (kind == HW_NAME_NODE || kind == HW_NAME_ID)
            return HW_MAX_COLUMNS + i;
    }
    return NO_COLUMN;
}

/* A text with one column of a pair has the other in its folders' names. */
static bool choose_beside_folder(const column_chooser *self) {
    size_t folder = hw_folder_of_nodes(self->table);
    if (!hw_is_pair_table(self->table->spec) || self->width > 1 || self->given ||
        folder == NO_COLUMN)
        return false;
    bool is_second = hw_meaning_of_name(name_of(self, folder)).end == 2;
    start_choosing(self);
    choose(self, is_second ? 0 : folder);
    choose(self, is_second ? folder : 0);
    return true;
}

static void choose_by_position(const column_chooser *self) {
    const hw_table_spec *spec = self->table->spec;
    size_t first = self->index, wanted = spec->count - self->given;
    while (self->width > first + wanted && is_called(self, first, HW_SENSE_NEVER_ID))
        first++;
    /* With no column to spare, none is passed over. */
    bool tight = self->width == first + wanted;
    start_choosing(self);
    for (size_t i = self->given; i < spec->count; i++) {
        size_t column = first + (tight ? i : spec->columns[i].position) - self->given;
        if (spec->count == 2 && i == 1 && spec->columns[i].is_id && column + 1 < self->width &&
            is_called(self, column, HW_SENSE_NEVER_ID))
            column++;
        choose(self, column);
    }
}

static size_t find_listed(const column_chooser *self, hw_span item) {
    uint64_t number;
    if (hw_span_integer(item, &number))
        return number >= 1 && number <= HW_MAX_COLUMNS ? number - 1 : NO_COLUMN;
    for (size_t column = 0; item.length > 0 && (column = column_from(self, column)) != NO_COLUMN;
         column++)
        if (hw_span_equal_any_case(name_of(self, column), item) ||
            (column == 0 && self->table->layout.comment_is_header && *item.text == '#' &&
             hw_span_equal_any_case(name_of(self, column), hw_span_after(item, 1))))
            return column;
    return NO_COLUMN;
}

static hw_status choose_listed(const column_chooser *self) {
    static const hw_dialect commas = {.separator = ',', .quote = '"'};
    hw_table *table = self->table;
    const hw_table_spec *spec = table->spec;
    hw_span list = hw_span_of(table->dump->options->columns);
    start_choosing(self);
    for (hw_field_end ending = HW_FIELD_MORE; ending == HW_FIELD_MORE;) {
        hw_field item = {list, false};
        ending = hw_take_field(&commas, &list, &item);
        size_t column = find_listed(self, item.span);
        const char *colon =
            column == NO_COLUMN ? memrchr(item.span.text, ':', item.span.length) : NULL;
        if (colon)
            column = find_listed(self, hw_span_between(item.span.text, colon));
        bool exists = column != NO_COLUMN && column_from(self, column) == column;
        if (!exists || is_chosen(table, column) || table->count == HW_MAX_COLUMNS)
            return hw_refuse(table->dump, 0,
                             "--columns names '%s', which is %s (%zu columns; %s%s)",
                             hw_excerpt_of(item.span).text,
                             !exists                    ? "not in this table"
                             : is_chosen(table, column) ? "a repeat"
                                                        : "one too many",
                             self->width, table->header_copy ? "header: " : "no header",
                             hw_excerpt_of(table->header_line).text);
        choose(self, column);
        if (colon)
            table->names[table->count - 1] =
                hw_span_between(colon + 1, item.span.text + item.span.length);
    }
    if (table->count == spec->count || (spec->wants_all_columns && table->count > spec->count))
        return HW_OK;
    char meanings[128] = "";
    for (size_t i = self->given; i < spec->count; i++)
        hw_append_item(meanings, sizeof meanings, ",", spec->columns[i].meaning);
    return hw_fail(table->dump->context, HW_ERROR_USAGE, "%s: --columns must list these: %s",
                   table->dump->lines->name, meanings);
}

static void log_choice(const column_chooser *self) {
    hw_table *table = self->table;
    const hw_table_layout *layout = &table->layout;
    char listed[512] = "";
    bool in_order = true;
    for (size_t i = self->given; i < table->spec->count; i++) {
        char digits[HW_DECIMAL_ROOM];
        size_t column = table->chosen[i];
        in_order &= column + self->given == table->spec->columns[i].position;
        (void)snprintf(listed + strlen(listed), sizeof listed - strlen(listed), "%s%s from %s",
                       *listed ? ", " : "", table->spec->columns[i].meaning,
                       column < HW_MAX_COLUMNS
                           ? hw_excerpt_of(hw_span_of_integer(digits, column + 1)).text
                           : "the folders' names");
    }
    if (!in_order)
        hw_log_guess(table->dump, "columns", "%s", listed);
    /* Without a header, an index cannot be told from ids that happen to count up. */
    size_t last = table->spec->columns[table->count > 1 ? table->spec->count - 1 : 0].position;
    if (table->row.width == 0 && table->spec->count > 1 && self->width > last + 1 &&
        !self->warned && table->chosen[0] == 0 && layout->preview.count >= layout->first_row + 3 &&
        counts_rows(layout, 0, 0) && !counts_rows(layout, 1, 1))
        hw_log_warning(table->dump,
                       "the first column counts 0, 1, 2 and was read as ids; if it is an index, "
                       "name the columns to use, as in --columns 2,3");
}

static hw_status check_pair(column_chooser *self, bool by_name) {
    hw_table *table = self->table;
    if (!hw_is_pair_table(table->spec) || table->spec->fixed_columns || table->dump->options->split)
        return HW_OK;
    hw_column_choice choice = {
        {table->chosen[0], table->chosen[1]}, by_name, self->index, .warned = false};
    for (size_t column = 0; column < HW_PREVIEW_COLUMNS; column++)
        choice.names[column] = name_of(self, column);
    HW_TRY(hw_check_node_columns(table, &choice));
    self->warned = choice.warned;
    table->count = 0;
    choose(self, choice.columns[0]);
    choose(self, choice.columns[1]);
    return HW_OK;
}

/* Some jobs keep a column in the text as well as in the folders' names. */
static bool repeats_own_name(const column_chooser *self, size_t column) {
    return column >= HW_FIRST_FOLDER_COLUMN &&
           find_listed(self, name_of(self, column)) < self->width;
}

static hw_status choose_by_guess(column_chooser *self) {
    hw_table *table = self->table;
    while (is_index(self, self->index))
        self->index++;
    /* The text's own names come first, so that src,dst is no different in a folder source=web. */
    self->folders = 0;
    bool by_name = choose_by_name(self);
    self->folders = table->added.folders;
    by_name =
        by_name || (self->folders > 0 && (choose_by_name(self) || choose_beside_folder(self)));
    /* Names in a comment are too weak a sign to turn the first two columns round. */
    if (by_name && hw_is_pair_table(table->spec) && !hw_has_header(table) &&
        table->chosen[0] == 1 && table->chosen[1] == 0) {
        by_name = false;
        hw_log_warning(table->dump,
                       "the comment on line %" PRIu64 " names the first two columns in the other "
                       "order; if it is their header, add --header yes, and if not, --columns 1,2",
                       table->layout.last_comment_line);
    }
    /* A data frame's ids are as often in its index, which is not among these columns. */
    if (!by_name && table->dump->header && table->spec->wants_all_columns)
        return hw_refuse(table->dump, 0,
                         "no column has a name for ids (%s); list the ids first in --columns, or "
                         "make them the frame's index and give that a name",
                         hw_words_for(table->spec->columns[0].names));
    if (!by_name) {
        choose_by_position(self);
        if (self->index > 0)
            warn_of_repeats_in_index(self, self->index - 1);
    }
    HW_TRY(check_pair(self, by_name));
    log_choice(self);
    if (!table->spec->wants_all_columns)
        return HW_OK;
    if (table->width + self->folders + self->given > HW_MAX_COLUMNS)
        return hw_refuse(
            table->dump, 0,
            "the table has %zu columns, past the limit of %d; choose some with --columns",
            table->width + self->folders + self->given, HW_MAX_COLUMNS);
    for (size_t column = self->index; (column = column_from(self, column)) != NO_COLUMN; column++)
        if (!is_chosen(table, column) && !repeats_own_name(self, column))
            choose(self, column);
    return HW_OK;
}

/* Sets the widths. R writes no name over its row names, which it quotes and counts from 1. */
static void set_widths(column_chooser *self) {
    hw_table *table = self->table;
    const hw_table_layout *layout = &table->layout;
    size_t named = table->row.filled;
    bool has_data = layout->first_row < layout->preview.count;
    if (has_data && named >= table->spec->count && named + 1 == layout->preview.width &&
        layout->preview.rows[layout->first_row].text.text[0] == '"' && counts_rows(layout, 0, 1))
        self->unnamed = 1;
    size_t widest = 0;
    size_t narrowest = SIZE_MAX;
    for (size_t row = layout->first_row; row < layout->preview.count; row++) {
        widest = hw_max(widest, layout->preview.rows[row].row.filled);
        narrowest = hw_min(narrowest, layout->preview.rows[row].row.width);
    }
    bool spaced = layout->dialect.separator == HW_SEPARATOR_BLANKS;
    if (named > 0 && !spaced && (table->spec->wants_all_columns || named >= layout->preview.width))
        table->width = named + self->unnamed;
    else if (widest <= narrowest || table->spec->wants_all_columns)
        table->width = widest; /* any difference between the rows is in empty fields */
    else
        table->width = layout->preview.width;
    bool adds = self->given || self->folders > 0;
    table->width = hw_max(table->width, hw_max(table->spec->count - adds, 1));
    self->width = hw_min(table->width, HW_MAX_COLUMNS);
}

/* Whether the preview has text in the column that is not in quotes. */
static bool has_bare_text(const hw_table_layout *layout, size_t column) {
    for (size_t row = layout->first_row; row < layout->preview.count; row++) {
        hw_span text = hw_preview_at(&layout->preview, row, column);
        if (hw_has_letter(text) && !hw_is_missing(text) && !hw_is_number(text) &&
            !hw_was_quoted(&layout->dialect, text))
            return true;
    }
    return false;
}

/* Sets what the reader of the rows is to expect. */
static void set_expectations(hw_table *table) {
    const hw_table_layout *layout = &table->layout;
    /* With commas and blanks, quotes are a convention. With other separators they are rare. */
    bool seldom_quoted =
        !table->dump->options->quote && !hw_ascii_is_among(layout->dialect.separator, ",; ");
    for (size_t i = 0; i < table->spec->count; i++) {
        size_t column = table->chosen[i];
        if (column < HW_MAX_COLUMNS)
            table->needed = hw_max(table->needed, column + 1);
        if (!table->spec->columns[i].is_id || column >= HW_PREVIEW_COLUMNS ||
            (i == 1 && table->lists.is_read))
            continue;
        table->integer_ids |= (layout->heading.numeric >> column & 1) << i;
        table->bare_ids |= (unsigned)(seldom_quoted && has_bare_text(layout, column)) << i;
    }
}

static void note_ignored_columns(const column_chooser *self) {
    const hw_table *table = self->table;
    const hw_source *options = table->dump->options;
    size_t used = table->count - self->given + self->index + table->weights.is_read;
    size_t all = table->width + self->folders;
    size_t ignored = table->weights.name ? 0 : all - hw_min(all, used);
    if (ignored > 0 && !options->columns && !table->spec->wants_all_columns)
        hw_log_note(table->dump, "%zu more column%s ignored%s%s", ignored,
                    ignored == 1 ? " is" : "s are",
                    self->folders > 0 ? ", counting any in the folders' names" : "",
                    !options->edge_weights && hw_is_pair_table(table->spec)
                        ? "; --edge-weights keeps one as weights"
                        : "");
}

hw_status hw_choose_columns(hw_table *table) {
    const hw_source *options = table->dump->options;
    column_chooser self = {
        .table = table, .folders = table->added.folders, .given = options->first_id != NULL};
    set_widths(&self);
    if (table->layout.preview.count > 0 && options->columns)
        HW_TRY(choose_listed(&self));
    else
        HW_TRY(choose_by_guess(&self));
    if (options->edge_weights)
        HW_TRY(
            hw_choose_weight_column(table, find_listed(&self, hw_span_of(options->edge_weights))));
    table->weights.column_name = name_of(&self, table->weights.column);
    hw_detect_lists(table);
    hw_check_outcome(table, self.warned);
    set_expectations(table);
    note_ignored_columns(&self);
    return HW_OK;
}
