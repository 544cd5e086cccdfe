/* Judges a column's cells in the preview. */
#include "read/detect/cell_lists.h"

size_t hw_list_opening(hw_span cell, char *closer) {
    static const char collections[] = "List Set Vector ArraySeq WrappedArray CompactBuffer c set";
    size_t name = hw_span_find(cell, "([{");
    if (name == cell.length ||
        (name > 0 && !hw_in_word_list(collections, (hw_span){cell.text, name})))
        return 0;
    *closer = (char)(cell.text[name] == '(' ? ')' : cell.text[name] + 2);
    return name + 1;
}

/* Whether nearly all the cells that are not missing are lists in brackets. Braces also enclose
 * GUIDs and dictionaries, so those need a comma and no colon. Parentheses also enclose ids such as
 * (0, 1), so those need a name in front, or --split. */
static bool holds_bracketed_lists(const hw_table *table, size_t column) {
    size_t cells = 0, lists = 0;
    bool convincing = false;
    for (size_t row = table->layout.first_row; row < table->layout.preview.count; row++) {
        hw_span cell = hw_cell_of(table, row, column);
        char closer = 0;
        size_t opening = hw_list_opening(cell, &closer);
        cells += !hw_is_missing(cell);
        /* The preview may show only the start of a long cell. */
        if (cell.length == 0 || opening == 0 ||
            (cell.text[cell.length - 1] != closer && cell.length <= 256) ||
            (closer == '}' && hw_span_contains(cell, ":")))
            continue;
        lists++;
        convincing |=
            closer == ']' || opening > 1 ||
            (hw_span_contains(cell, ",") && (closer == '}' || table->dump->options->split));
    }
    return convincing && 4 * lists >= 3 * cells;
}

void hw_detect_lists(hw_table *table) {
    const char *split = table->dump->options->split;
    hw_cell_lists *lists = &table->lists;
    lists->between = hw_separator_named(split);
    if (!hw_is_pair_table(table->spec) || lists->between.separator == HW_SEPARATOR_NONE)
        return;
    lists->in_brackets = holds_bracketed_lists(table, table->chosen[1]) &&
                         (split || !holds_bracketed_lists(table, table->chosen[0]));
    lists->is_read = split || lists->in_brackets;
    if (lists->in_brackets && !split)
        hw_log_guess(table->dump, "lists", "in brackets (--split none keeps them whole)");
}

/* Whether the text is a whole cell of the column, or of the one that holds the other ends. */
static bool is_whole_id(const hw_table *table, size_t column, hw_span text) {
    size_t other = table->spec->one_layer ? table->chosen[table->chosen[0] == column] : column;
    for (size_t row = table->layout.first_row; row < table->layout.preview.count; row++)
        if (hw_span_equal(text, hw_cell_of(table, row, column)) ||
            hw_span_equal(text, hw_cell_of(table, row, other)))
            return true;
    return false;
}

typedef enum list_sign { NO_LIST, MAY_BE_LIST, IS_LIST } list_sign;

/* Names hold commas and spaces too, as "Doe, J" does. So with those, a cell is like a list only if
 * its items are ids elsewhere, or are codes, or are many. Sets their number, up to a few. */
static list_sign judge_cell(const hw_table *table, size_t column, const hw_dialect *between,
                            hw_span cell, size_t *items) {
    size_t known = 0, numbers = 0, codes = 0, phrases = 0;
    bool is_number = hw_has_thousands(cell, ',');
    hw_span item;
    for (*items = 0; *items < 8 && hw_take_item(between, &cell, &item); ++*items) {
        bool is_phrase = hw_span_contains(item, " ");
        known += is_whole_id(table, column, item);
        numbers += hw_is_number(item);
        codes += hw_has_digit(item) && !is_phrase && item.text[item.length - 1] != ',';
        phrases += is_phrase;
    }
    if (*items < 2 || (is_number && known < *items))
        return NO_LIST;
    if (known == *items || (numbers == *items && numbers > 2))
        return IS_LIST;
    bool coded = codes == *items && (between->separator == ',' || numbers == codes || codes > 2);
    bool many = between->separator == ',' && (known > 1 || *items > 3 + phrases);
    return !hw_ascii_is_among(between->separator, ", ") || coded || many ? MAY_BE_LIST : NO_LIST;
}

/* A row whose cell is like a list with this separator, if a fifth are; else SIZE_MAX. Ids such as
 * sp|P1|A all have equally many parts, which lists seldom do. */
static size_t find_list_with(const hw_table *table, size_t column, const hw_dialect *between) {
    size_t lists = 0, example = SIZE_MAX, last = 0;
    bool convincing = false;
    for (size_t row = table->layout.first_row; row < table->layout.preview.count; row++) {
        size_t items;
        list_sign sign = judge_cell(table, column, between, hw_cell_of(table, row, column), &items);
        convincing |= sign == IS_LIST || (last > 0 && items != last);
        last = items;
        if (sign != NO_LIST && lists++ == 0)
            example = row;
    }
    return convincing && 5 * lists >= hw_data_rows(table) ? example : SIZE_MAX;
}

bool hw_often_holds(const hw_table *table, size_t column, const hw_dialect *between) {
    size_t holding = 0;
    hw_span separator = hw_separator_text(between);
    for (size_t row = table->layout.first_row; row < table->layout.preview.count; row++) {
        hw_span cell = hw_cell_of(table, row, column);
        holding += memmem(cell.text, cell.length, separator.text, separator.length) != NULL;
    }
    return 10 * holding >= hw_data_rows(table);
}

size_t hw_find_list(const hw_table *table, size_t column, hw_dialect *between) {
    size_t row = SIZE_MAX;
    for (const char *mark = "\x02|;, "; row == SIZE_MAX && *mark; mark++) {
        *between = (hw_dialect){.separator = *mark};
        if (hw_often_holds(table, column, between))
            row = find_list_with(table, column, between);
    }
    return row;
}
