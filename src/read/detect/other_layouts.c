/* The signs of each layout that is not an edge list, and what to tell the user about it. */
#include "read/detect/detect.h"

#include "read/detect/column_values.h"
#include "read/detect/grid.h"
#include "read/stream/words.h"

#include <inttypes.h>

#define ENDS_ADVICE                                                                                \
    "one row of first ends and one of second ends, as in an edge_index; transpose it, so that "    \
    "each line holds an edge"

/* Counts the words of a line, and those after the first that could be ids among numbers. */
static size_t count_words(hw_span line, size_t *whole_numbers) {
    size_t words = 0;
    *whole_numbers = 0;
    for (hw_span word; (word = hw_take_word(&line)).length > 0; words++)
        *whole_numbers += words > 0 && hw_is_whole_number(word);
    return words;
}

/* How many of the first words of `a`, from its third on, stand at another position in `b`. */
static size_t count_crossings(hw_span a, hw_span b) {
    size_t crossings = 0;
    for (size_t i = 0; i < 64 && a.length > 0; i++) {
        hw_span word = hw_take_word(&a);
        hw_span rest = b;
        bool found = false;
        for (size_t j = 0; i >= 2 && !found && j < 256 && rest.length > 0; j++)
            found = hw_span_equal(word, hw_take_word(&rest)) && i != j;
        crossings += found;
    }
    return crossings;
}

/* Whether commas between digits stand beside another separator, and so are decimal marks. */
static bool has_decimal_commas(hw_span line) {
    bool comma = false;
    bool other = false;
    for (size_t i = 1; i + 1 < line.length; i++) {
        bool inside = hw_separates_words(line.text[i]) && hw_ascii_is_digit(line.text[i - 1]) &&
                      hw_ascii_is_digit(line.text[i + 1]);
        comma |= inside && line.text[i] == ',';
        other |= inside && line.text[i] != ',';
    }
    return comma && other;
}

/* Two rows of ends may have a header above them and a row of weights below. */
static hw_status check_for_long_rows(hw_dump *dump, hw_span start) {
    hw_span lines[5];
    size_t words[5] = {0};
    size_t numbers[5] = {0};
    size_t count = 0;
    for (hw_span rest = start; count < 5 && (lines[count] = hw_take_data_line(&rest)).length > 0;
         count++)
        words[count] = count_words(lines[count], &numbers[count]);
    if (count == 0 || count == 5)
        return HW_OK;
    if (!hw_peek_is_whole(start))
        return words[0] < 500
                   ? HW_OK
                   : hw_refuse(dump, 0,
                               "the rows are too long for edges. Add --format matrix for "
                               "a matrix, or --format adjacency for lists of neighbours. "
                               "Or it may be " ENDS_ADVICE);
    size_t first = count > 2 && (count == 4 || numbers[2] + 1 >= words[2] || numbers[1] == 0);
    size_t width = words[first];
    if (count < 2 || width < 4 || words[first + 1] != width || has_decimal_commas(lines[first]))
        return HW_OK;
    bool numbered = numbers[first] + 1 == width && numbers[first + 1] + 1 == width;
    size_t crossings = count_crossings(lines[first], lines[first + 1]) +
                       count_crossings(lines[first + 1], lines[first]);
    bool names_columns = first == 1 && numbers[0] == 0;
    if (numbered && width >= 10 && !names_columns && crossings >= 2)
        return hw_refuse(dump, 0, "this seems to be " ENDS_ADVICE " (" HW_EDGES_ADVICE ")");
    if (!names_columns &&
        (numbered ? width >= 6 || (count - first == 2 && count < 3 + (width > 4) && crossings >= 1)
                  : crossings >= 3 && !hw_span_contains(lines[first], "{")))
        hw_log_warning(dump, "each line was read as one edge, but this may be " ENDS_ADVICE);
    return HW_OK;
}

hw_status hw_check_for_other_lines(hw_dump *dump) {
    hw_span start;
    HW_TRY(hw_lines_peek(dump->lines, &start));
    HW_TRY(hw_check_for_tagged_lines(dump, start));
    if (hw_survey_grid(start, dump->options->separator).verdict == HW_NO_MATRIX)
        return check_for_long_rows(dump, start);
    hw_log_warning(dump, "each line was read as an edge, but this may be a matrix; if so add "
                         "--format matrix, and if not --format edges");
    return HW_OK;
}

/* Rows of many lengths, full of what look like ids, are more likely neighbour lists or names with
 * spaces than edges with a weight here and there. */
static hw_status check_row_lengths(const hw_table *table) {
    const hw_preview *preview = &table->layout.preview;
    bool spaced = table->layout.dialect.separator == HW_SEPARATOR_BLANKS;
    uint64_t widths = 0;
    size_t odd = 0;
    bool texts = false;
    for (size_t row = table->layout.first_row; row < preview->count; row++) {
        const hw_row *cells = &preview->rows[row].row;
        bool numbered = hw_is_number(hw_row_at(cells, 0)) || hw_is_number(hw_row_at(cells, 1));
        for (size_t column = 2; column < hw_min(cells->filled, HW_PREVIEW_COLUMNS); column++) {
            hw_span text = hw_row_at(cells, column);
            uint64_t value;
            if (numbered ? !hw_span_integer(text, &value)
                         : text.length == 0 || hw_is_number(text) || *text.text == '{')
                return HW_OK;
        }
        if (cells->filled < 2)
            continue;
        texts |= !numbered;
        widths |= UINT64_C(1) << cells->filled % 64;
        odd = odd == 0 && cells->filled != preview->width ? row + 1 : odd;
    }
    if (odd == 0 || __builtin_popcountll(widths) < (texts && spaced ? 2 : 3))
        return HW_OK;
    return hw_refuse(table->dump, hw_line_of_row(&table->layout, odd - 1),
                     "the rows differ in length ('%s'); use --format adjacency if each lists a "
                     "node and its neighbours, --format metis if each lists only the neighbours, "
                     "below a line of counts, --communities if each lists members, --separator if "
                     "ids hold spaces, or --format edges to take the first two columns",
                     hw_excerpt_of(preview->rows[odd - 1].text).text);
}

/* Refuses check-ins, which would otherwise be read as edges from users to times or to venues. */
static hw_status check_for_times(const hw_table *table) {
    const hw_table_layout *layout = &table->layout;
    const hw_row *row = &layout->preview.rows[layout->first_row].row;
    bool has_place = !table->header_copy && hw_is_number(hw_row_at(row, 2)) &&
                     hw_is_number(hw_row_at(row, 3)) && !hw_is_whole_number(hw_row_at(row, 2));
    hw_span id = hw_row_at(row, has_place ? 1 : table->chosen[1]);
    if (table->width < 3 || !hw_is_time(id) ||
        (!has_place && (id.length < 10 || id.text[4] != '-')))
        return HW_OK;
    return hw_refuse(table->dump, hw_line_of_row(layout, layout->first_row),
                     "'%s' looks like a time, not a node; give check-ins with --checkins, or name "
                     "the two columns of ids with --columns",
                     hw_excerpt_of(id).text);
}

/* The fields of a row that lie before its first number or NetworkX dictionary. With `dictionary`,
 * only the second ends them, and the result is 0 if there is none. */
static size_t leading_words(const hw_row *row, bool dictionary) {
    size_t count = 0;
    for (; count < hw_min(row->filled, HW_PREVIEW_COLUMNS); count++) {
        hw_span text = hw_row_at(row, count);
        if (hw_span_starts(text, "{}") || hw_span_starts(text, "{'") ||
            (!dictionary && (hw_is_number(text) || hw_is_time(text))))
            return count;
    }
    return dictionary ? 0 : count;
}

/* Where spaces separate the fields, more than two words before a row's data are ids with spaces. */
static hw_status check_for_spaces(const hw_table *table) {
    const hw_table_layout *layout = &table->layout;
    const hw_preview *preview = &layout->preview;
    size_t fewest = SIZE_MAX;
    size_t most = 0;
    size_t longest = 0;
    for (size_t row = layout->first_row; row < preview->count; row++) {
        size_t before_dictionary = leading_words(&preview->rows[row].row, true);
        if (before_dictionary == 1 && !table->lists.is_read)
            return hw_refuse(table->dump, hw_line_of_row(layout, row),
                             "this seems to be a multiline adjacency list of NetworkX ('%s'); save "
                             "the graph with write_edgelist",
                             hw_excerpt_of(preview->rows[row].text).text);
        if (layout->dialect.separator != HW_SEPARATOR_BLANKS)
            continue;
        if (before_dictionary > 2)
            return hw_refuse(
                table->dump, hw_line_of_row(layout, row),
                "ids hold spaces, which also separate the fields ('%s'); save the file "
                "with another separator, such as a tab, or with its ids in quotes",
                hw_excerpt_of(preview->rows[row].text).text);
        size_t words = leading_words(&preview->rows[row].row, false);
        if (words < 2 || words == preview->rows[row].row.filled)
            continue;
        fewest = hw_min(fewest, words);
        longest = words > most ? row : longest;
        most = hw_max(most, words);
    }
    if (most > fewest)
        hw_log_warning(
            table->dump,
            "line %" PRIu64 " ('%s') has more words than others; if ids hold spaces, save "
            "the file with another separator, such as a tab, or with its ids in quotes",
            hw_line_of_row(layout, longest), hw_excerpt_of(preview->rows[longest].text).text);
    return HW_OK;
}

hw_status hw_check_for_other_rows(const hw_table *table) {
    if (table->layout.first_row >= table->layout.preview.count)
        return HW_OK;
    HW_TRY(check_for_spaces(table));
    HW_TRY(check_row_lengths(table));
    return check_for_times(table);
}
