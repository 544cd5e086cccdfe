/* Checks what the chosen columns will give, whatever the layout, by three rules:
 *
 *   1. Ids that often hold separators, brackets or quotes are probably lists or records.
 *   2. A column of nodes whose name or values say weight, rank or time probably holds none.
 *   3. A column that is left out is named if it is the likelier data.
 *
 * Each warning names the other reading and its flag. node_columns.c has applied 2 and 3 to the
 * pairs of columns in the text; here they meet the tables that offer no other pair. The check of
 * numbers that have two readings needs every row, and is in read/stream/decimal_marks.h. */
#include "read/detect/columns.h"

#include <inttypes.h>

static hw_span cell_of(const hw_table *table, size_t row, size_t column) {
    return hw_preview_at(&table->layout.preview, row, column);
}

static size_t data_rows(const hw_table *table) {
    return table->layout.preview.count - table->layout.first_row;
}

/* ---- Rule 1 ---- */

/* Whether the text is a whole cell of the column, or of the one that holds the other ends. */
static bool is_whole_id(const hw_table *table, size_t column, hw_span text) {
    size_t other = table->spec->one_layer ? table->chosen[table->chosen[0] == column] : column;
    for (size_t row = table->layout.first_row; row < table->layout.preview.count; row++)
        if (hw_span_equal(text, cell_of(table, row, column)) ||
            hw_span_equal(text, cell_of(table, row, other)))
            return true;
    return false;
}

typedef enum list_sign { NO_LIST, MAY_BE_LIST, IS_LIST } list_sign;

/* Names hold commas and spaces too, as "Doe, J" does. So with those, a cell is like a list only if
 * its items are ids elsewhere, or are codes, or are many. Sets their number, up to a few. */
static list_sign judge_cell(const hw_table *table, size_t column, const hw_dialect *between,
                            hw_span cell, size_t *items) {
    size_t known = 0, numbers = 0, codes = 0, phrases = 0;
    hw_span item;
    for (*items = 0; *items < 8 && hw_take_item(between, &cell, &item); ++*items) {
        bool is_phrase = hw_span_contains(item, " ");
        known += is_whole_id(table, column, item);
        numbers += hw_is_number(item);
        codes += hw_has_digit(item) && !is_phrase;
        phrases += is_phrase;
    }
    if (*items < 2)
        return NO_LIST;
    if (known == *items || (numbers == *items && numbers > 2))
        return IS_LIST;
    bool many = between->separator == ',' && (known > 1 || *items > 3 + phrases);
    return !hw_ascii_is_among(between->separator, ", ") || codes == *items || many ? MAY_BE_LIST
                                                                                   : NO_LIST;
}

/* A row whose cell is like a list with this separator, if a fifth are; else SIZE_MAX. Ids such as
 * sp|P1|A all have equally many parts, which lists seldom do. */
static size_t find_list(const hw_table *table, size_t column, const hw_dialect *between) {
    size_t lists = 0, example = SIZE_MAX, last = 0;
    bool convincing = false;
    for (size_t row = table->layout.first_row; row < table->layout.preview.count; row++) {
        size_t items;
        list_sign sign = judge_cell(table, column, between, cell_of(table, row, column), &items);
        convincing |= sign == IS_LIST || (last > 0 && items != last);
        last = items;
        if (sign != NO_LIST && lists++ == 0)
            example = row;
    }
    return convincing && 5 * lists >= data_rows(table) ? example : SIZE_MAX;
}

/* Whether a tenth of the column's cells hold the separator. */
static bool often_holds(const hw_table *table, size_t column, const hw_dialect *between) {
    size_t holding = 0;
    hw_span separator = hw_separator_text(between);
    for (size_t row = table->layout.first_row; row < table->layout.preview.count; row++) {
        hw_span cell = cell_of(table, row, column);
        holding += memmem(cell.text, cell.length, separator.text, separator.length) != NULL;
    }
    return 10 * holding >= data_rows(table);
}

static void check_for_lists(const hw_table *table, size_t side) {
    size_t column = table->chosen[side];
    for (const char *mark = "\x02|;, "; *mark; mark++) {
        const hw_dialect between = {.separator = *mark};
        if (!often_holds(table, column, &between))
            continue;
        size_t row = find_list(table, column, &between);
        /* Where both ends hold the separator, it is part of the ids. */
        if (row == SIZE_MAX ||
            (table->spec->one_layer && often_holds(table, table->chosen[!side], &between)))
            continue;
        hw_log_warning(table->dump,
                       "line %" PRIu64 " has '%s' as one id; if column %zu holds lists, %sadd "
                       "--split %s%s%s, and if not, --split none",
                       hw_line_of_row(&table->layout, row),
                       hw_excerpt_of(cell_of(table, row, column)).text, column + 1,
                       side == 0 ? "put it second in --columns and " : "", *mark < ' ' ? "'" : "",
                       hw_separator_name(&between).text, *mark < ' ' ? "'" : "");
        return;
    }
}

/* What is odd about an id that seems to be a piece of something else, and what to do; or NULL. */
static const char *punctuation_in(const hw_table *table, hw_span id) {
    size_t opened = 0, closed = 0;
    for (size_t i = 0; i < id.length; i++) {
        opened += hw_ascii_is_among(id.text[i], "([{<");
        closed += hw_ascii_is_among(id.text[i], ")]}>");
    }
    if (opened > closed && !table->dump->typed)
        return "open a bracket that they do not close; add --format tuples if each tuple is an "
               "edge, or if ids or lists hold the separator, name another with --separator or put "
               "them in quotes";
    if (hw_span_starts(id, "{") && hw_span_contains(id, "\":"))
        return "are records; name the two columns of ids with --columns";
    if (id.length > 2 && *id.text == '\'' && id.text[id.length - 1] == '\'' &&
        !table->dump->options->quote && !table->dump->typed)
        return "keep their quotes; --quote single takes them off";
    return NULL;
}

static bool check_punctuation(const hw_table *table, size_t column) {
    size_t odd = 0;
    hw_span example = {0};
    for (size_t row = table->layout.first_row; row < table->layout.preview.count; row++)
        if (punctuation_in(table, cell_of(table, row, column)) && odd++ == 0)
            example = cell_of(table, row, column);
    if (2 * odd <= data_rows(table))
        return false;
    hw_log_warning(table->dump, "ids such as '%s' %s", hw_excerpt_of(example).text,
                   punctuation_in(table, example));
    return true;
}

/* Whether every cell of the column that is not missing opens with the bracket. Braces also enclose
 * ids, such as GUIDs, and dictionaries, so those need a comma and no colon. */
static bool holds_bracketed_lists(const hw_table *table, size_t column, const char *brackets) {
    bool found = false;
    for (size_t row = table->layout.first_row; row < table->layout.preview.count; row++) {
        hw_span cell = cell_of(table, row, column);
        if (cell.length == 0 || hw_is_missing(cell))
            continue;
        /* The preview may show only the start of a long cell, and of its last row. */
        bool closed = cell.text[cell.length - 1] == brackets[1] || cell.length > 256 ||
                      (row + 1 == table->layout.preview.count && found);
        if (*cell.text != *brackets || !closed || (*brackets == '{' && hw_span_contains(cell, ":")))
            return false;
        found |= *brackets == '[' || hw_span_contains(cell, ",");
    }
    return found;
}

void hw_detect_lists(hw_table *table) {
    const char *split = table->dump->options->split;
    hw_cell_lists *lists = &table->lists;
    lists->between = hw_separator_named(split);
    if (!hw_is_pair_table(table->spec) || lists->between.separator == HW_SEPARATOR_NONE)
        return;
    for (const char *brackets = "[]{}"; *brackets; brackets += 2)
        if (holds_bracketed_lists(table, table->chosen[1], brackets) &&
            (split || !holds_bracketed_lists(table, table->chosen[0], brackets)))
            lists->brackets = brackets;
    lists->is_read = split || lists->brackets;
    if (lists->brackets && !split)
        hw_log_guess(table->dump, "lists", "in brackets (--split none keeps them whole)");
}

/* ---- Rule 2 ---- */

/* What a column seems to hold, if not nodes; or NULL. Labels, types and years are often the
 * auxiliary nodes of links, and a name of one letter says little. */
static const char *other_content(const hw_table *table, size_t side, hw_column_values *values) {
    /* Between blanks, the words of a comment may be no names. */
    bool is_sure = hw_has_header(table) || table->layout.dialect.separator != HW_SEPARATOR_BLANKS;
    hw_span name = is_sure ? table->names[side] : hw_span_of("");
    hw_name_kind kind = hw_meaning_of_name(name).kind;
    hw_column_values_of(values, &table->layout.preview, table->layout.first_row,
                        table->chosen[side]);
    if (kind == HW_NAME_NODE || kind == HW_NAME_ID)
        return NULL;
    if (values->times || kind == HW_NAME_TIME)
        return "times";
    bool named = table->spec->one_layer ? kind == HW_NAME_VALUE && name.length > 1
                                        : hw_stem_means(name, HW_SENSE_NEVER_ID);
    return named || values->fractions ? "weights or other values" : NULL;
}

static bool check_content(const hw_table *table) {
    hw_column_values values[2];
    const char *seems[2] = {other_content(table, 0, &values[0]),
                            table->lists.is_read ? NULL : other_content(table, 1, &values[1])};
    /* Two columns that are alike hold nodes, however odd. */
    if (seems[0] == seems[1])
        return false;
    size_t side = seems[1] != NULL;
    hw_span shown = table->names[side].length
                        ? table->names[side]
                        : cell_of(table, table->layout.first_row, table->chosen[side]);
    hw_log_warning(table->dump,
                   "column %d ('%s') seems to hold %s, but was read as nodes; if the rows describe "
                   "nodes, give the file as --attrs, and if not, name the two columns of ids with "
                   "--columns",
                   table->chosen[side] + 1, hw_excerpt_of(shown).text, seems[side]);
    return true;
}

/* A table about nodes has a row for each, so a first column without a name that has repeats or
 * fractions is more likely their first attribute. */
static void check_described_nodes(const hw_table *table) {
    hw_column_values ids;
    hw_column_values_of(&ids, &table->layout.preview, table->layout.first_row, table->chosen[0]);
    hw_name_kind kind = hw_meaning_of_name(table->names[0]).kind;
    if (kind == HW_NAME_ID || kind == HW_NAME_NODE || hw_is_column_name(table->names[0]) ||
        !(ids.fractions || (ids.count > 0 && 4 * ids.distinct <= 3 * ids.count)))
        return;
    hw_log_warning(table->dump,
                   "ids were taken from column %d, which has %s; if the table has no ids and its "
                   "rows are the nodes in order, add " HW_FIRST_ID_ADVICE
                   ", and if not, list the ids first in --columns",
                   table->chosen[0] + 1, ids.fractions ? "fractions" : "repeats");
}

/* ---- Rule 3 ---- */

static bool is_named_as_nodes(hw_span name) {
    hw_name_meaning meaning = hw_meaning_of_name(name);
    return meaning.kind == HW_NAME_NODE || meaning.kind == HW_NAME_ID || meaning.end > 0;
}

/* The folders name nodes, and a chosen column does not. */
static bool check_folders(const hw_table *table) {
    size_t column = hw_folder_of_nodes(table);
    bool named[2] = {is_named_as_nodes(table->names[0]), is_named_as_nodes(table->names[1])};
    if (column == SIZE_MAX || (named[0] && named[1]) ||
        hw_max(table->chosen[0], table->chosen[1]) >= HW_MAX_COLUMNS)
        return false;
    hw_span name = table->added.names[column - HW_MAX_COLUMNS];
    hw_excerpt shown = hw_excerpt_of(name);
    char digits[HW_DECIMAL_ROOM];
    hw_excerpt kept = hw_excerpt_of(hw_span_of_integer(digits, table->chosen[named[1]] + 1U));
    bool is_second = hw_meaning_of_name(name).end == 2;
    hw_log_warning(table->dump,
                   "the column '%s' in the folders' names was left out; if it holds nodes, add "
                   "--columns %s,%s, and if not, --columns %d,%d",
                   shown.text, is_second ? kept.text : shown.text,
                   is_second ? shown.text : kept.text, table->chosen[0] + 1, table->chosen[1] + 1);
    return true;
}

/* --split finds nothing to split in the chosen column, but would in another. */
static void check_split_column(const hw_table *table) {
    const hw_dialect *between = &table->lists.between;
    if (table->lists.brackets || often_holds(table, table->chosen[1], between))
        return;
    for (size_t column = 0; column < hw_min(table->width, HW_PREVIEW_COLUMNS); column++)
        if (column != table->chosen[0] && often_holds(table, column, between)) {
            hw_log_warning(table->dump,
                           "--split found few lists in column %d; if they are in column %zu, put "
                           "that second in --columns",
                           table->chosen[1] + 1, column + 1);
            return;
        }
}

/* A table of nodes may have its ids anywhere, under a name such as numeric_id. */
static bool check_other_id_column(const hw_table *table) {
    if (table->names[0].length == 0 || hw_is_column_name(table->names[0]) ||
        hw_stem_means(table->names[0], table->spec->columns[0].names))
        return false;
    for (size_t column = 0; column < hw_min(table->row.width, HW_MAX_COLUMNS); column++) {
        hw_span name = hw_row_at(&table->row, column);
        if (name.length <= 3 || !hw_ascii_equal_n(name.text + name.length - 3, "_id", 3))
            continue;
        if (name.text == table->names[0].text)
            return false;
        hw_log_warning(table->dump,
                       "ids were taken from the column '%s'; if they are in '%s', list it first "
                       "in --columns",
                       hw_excerpt_of(table->names[0]).text, hw_excerpt_of(name).text);
        return true;
    }
    return false;
}

void hw_check_outcome(const hw_table *table, bool has_warned) {
    const hw_source *options = table->dump->options;
    const hw_table_spec *spec = table->spec;
    if (table->layout.first_row >= table->layout.preview.count || spec->fixed_columns)
        return;
    if (spec->count == 1 && !options->columns && !options->first_id &&
        !check_other_id_column(table) && spec->wants_all_columns && table->count > 1)
        check_described_nodes(table);
    if (!hw_is_pair_table(spec))
        return;
    if (!options->columns && !hw_names_format(options) &&
        (check_punctuation(table, table->chosen[0]) ||
         (!table->lists.is_read && check_punctuation(table, table->chosen[1]))))
        return;
    for (size_t side = 0; side < 2 && !options->split && !table->lists.is_read; side++)
        check_for_lists(table, side);
    if (options->columns || has_warned || check_folders(table) || check_content(table))
        return;
    if (table->lists.is_read)
        check_split_column(table);
}
