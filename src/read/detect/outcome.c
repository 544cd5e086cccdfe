/* Checks what the chosen columns will give, whatever the layout, by three rules:
 *
 *   1. Ids that often hold separators, brackets or quotes are probably lists or records.
 *   2. A column of nodes whose name or values say weight, rank or time probably holds none.
 *   3. A column that is left out is named if it is the likelier data.
 *
 * Each warning names the other reading and its flag. node_columns.c has applied 2 and 3 to the
 * pairs of columns in the text; here they meet the tables that offer no other pair. The check of
 * numbers that have two readings needs every row, and is in read/stream/decimal_marks.h. */
#include "read/detect/cell_lists.h"
#include "read/detect/columns.h"

#include <inttypes.h>

static void values_of(hw_column_values *values, const hw_table *table, size_t side) {
    hw_column_values_of(values, &table->layout.preview, table->layout.first_row,
                        table->chosen[side]);
}

/* The separator as a shell needs it. */
static hw_excerpt split_value(const hw_dialect *between) {
    return between->separator == '\x02' ? (hw_excerpt){"'\\x02'"} : hw_separator_name(between);
}

/* ---- Rule 1 ---- */

static bool check_for_lists(const hw_table *table, size_t side) {
    size_t column = table->chosen[side];
    hw_dialect between;
    size_t row = hw_find_list(table, column, &between);
    /* Where both ends hold the separator, it is part of the ids. */
    if (row == SIZE_MAX ||
        (table->spec->one_layer && hw_often_holds(table, table->chosen[!side], &between)))
        return false;
    hw_log_warning(table->dump,
                   "line %" PRIu64 " has '%s' as one id; if column %zu holds lists, %sadd --split "
                   "%s, and if not, --split none",
                   hw_line_of_row(&table->layout, row),
                   hw_excerpt_of(hw_cell_of(table, row, column)).text, column + 1,
                   side == 0 ? "put it second in --columns and " : "", split_value(&between).text);
    return true;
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
        if (punctuation_in(table, hw_cell_of(table, row, column)) && odd++ == 0)
            example = hw_cell_of(table, row, column);
    if (2 * odd <= hw_data_rows(table))
        return false;
    hw_log_warning(table->dump, "ids such as '%s' %s", hw_excerpt_of(example).text,
                   punctuation_in(table, example));
    return true;
}

/* ---- Rule 2 ---- */

/* What a column seems to hold, if not nodes; or NULL. Labels, types and years are often the
 * auxiliary nodes of links, and a name of one letter says little. */
static const char *other_content(const hw_table *table, size_t side) {
    /* Between blanks, the words of a comment may be no names. */
    bool is_sure = hw_has_header(table) || table->layout.dialect.separator != HW_SEPARATOR_BLANKS;
    hw_span name = is_sure ? table->names[side] : hw_span_of("");
    hw_name_kind kind = hw_meaning_of_name(name).kind;
    hw_column_values values;
    values_of(&values, table, side);
    if (kind == HW_NAME_NODE || kind == HW_NAME_ID)
        return NULL;
    if (values.times || kind == HW_NAME_TIME)
        return "times";
    bool named = table->spec->one_layer ? kind == HW_NAME_VALUE && name.length > 1
                                        : hw_stem_means(name, HW_SENSE_NEVER_ID);
    return named || (values.fractions && !values.thousands) ? "weights or other values" : NULL;
}

static void check_content(const hw_table *table) {
    const char *seems[2] = {other_content(table, 0),
                            table->lists.is_read ? NULL : other_content(table, 1)};
    /* Two columns that are alike hold nodes, however odd. */
    if (seems[0] == seems[1])
        return;
    size_t side = seems[1] != NULL;
    hw_span shown = table->names[side].length
                        ? table->names[side]
                        : hw_cell_of(table, table->layout.first_row, table->chosen[side]);
    hw_log_warning(table->dump,
                   "column %d ('%s') seems to hold %s, but was read as nodes; if the rows describe "
                   "nodes, give the file as --attrs, and if not, name the two columns of ids with "
                   "--columns",
                   table->chosen[side] + 1, hw_excerpt_of(shown).text, seems[side]);
}

/* A table about nodes has a row for each, so a first column without a name that has repeats or
 * fractions is more likely their first attribute. */
static void check_described_nodes(const hw_table *table) {
    hw_column_values ids;
    values_of(&ids, table, 0);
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

/* The chosen columns pair off one to one, as ids and titles do, or --split finds nothing to split
 * in them; and another column holds lists. */
static bool check_other_lists(const hw_table *table) {
    const hw_cell_lists *lists = &table->lists;
    hw_column_values values[2];
    values_of(&values[0], table, 0);
    values_of(&values[1], table, 1);
    bool one_to_one = values[0].distinct + values[1].distinct == 2 * hw_data_rows(table) &&
                      !values[1].numbers && !is_named_as_nodes(table->names[1]) &&
                      hw_shared_values(&values[0], &values[1]) == 0;
    if (lists->is_read
            ? lists->in_brackets || hw_often_holds(table, table->chosen[1], &lists->between)
            : !one_to_one)
        return false;
    for (size_t column = 0; column < hw_min(table->width, HW_PREVIEW_COLUMNS); column++) {
        hw_dialect between;
        if (column == table->chosen[0] || column == table->chosen[1] ||
            hw_find_list(table, column, &between) == SIZE_MAX)
            continue;
        hw_log_warning(table->dump,
                       "column %zu was left out, but seems to hold lists; if they are the nodes, "
                       "put it second in --columns and add --split %s, and if not, --columns %d,%d",
                       column + 1, split_value(&between).text, table->chosen[0] + 1,
                       table->chosen[1] + 1);
        return true;
    }
    if (lists->is_read && lists->between.separator == table->layout.dialect.separator)
        hw_log_warning(table->dump, "--split names what also separates the fields, and found no "
                                    "lists; name their own separator with --separator");
    return false;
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
    if (!options->split && !table->lists.is_read &&
        (check_for_lists(table, 1) || check_for_lists(table, 0)))
        return;
    if (!options->columns && !check_other_lists(table) && !has_warned && !check_folders(table))
        check_content(table);
}
