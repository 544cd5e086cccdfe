/* Finds the heading of a table: any title rows, and the header that names the columns. It looks
 * at the preview only, and takes the first one or two columns for ids. There are three tests.
 *
 * 1. By name, tried first: a row is made of usual column names (column_names.c), of R's V1, V2,
 * or of pandas' 0, 1, 2. The rows above it are titles.
 *
 *       Friends in 2019     title
 *       source,target       header
 *       ann,bo
 *
 * 2. By numbers, if some column is numeric: the data starts at the first row with numbers and no
 * text in the numeric columns. The row above is the header if it is about as wide as the data,
 * and otherwise a title.
 *
 *       who,knows           header
 *       1,2
 *
 * 3. By pattern, if no column is numeric: the first row has no digits, its pattern of capitals,
 * small letters and digits is unlike any below, and six or more rows follow, all with digits in
 * their ids.
 *
 *       buyer,bought        header
 *       u17,B00042
 *
 * A row whose ids come again further down is probably data, so it is not dropped on a guess.
 * Where the evidence is weak, the result has a doubt:
 *
 *       from,to             MAY_BE_DATA: these are column names,
 *       to,be               but "to" is also an id here
 *
 *       ann,bo              MAY_BE_HEADER: it is read as data,
 *       cy,di               but nothing shows that it is
 *       ed,flo
 *
 * A "gap" below is an empty row, which often follows a title. */
#include "read/detect/preview.h"

#include "base/context.h"
#include "read/detect/column_names.h"

/* How far down a header or the first row of data is looked for. */
enum { MAX_HEADING_ROWS = 12 };

typedef struct detector {
    const hw_preview *preview;
    size_t min_fields;
    size_t id_columns; /* the leading columns that are taken for ids */
    unsigned numeric;  /* as in hw_heading */
} detector;

static hw_span cell(const detector *table, size_t row, size_t column) {
    return row < table->preview->count ? hw_preview_at(table->preview, row, column)
                                       : hw_span_of("");
}

/* Whether the row could be data, going by its width alone. */
static bool has_usual_width(const detector *table, size_t row) {
    return table->preview->rows[row].row.filled == table->preview->width;
}

static bool precedes_gap(const detector *table, size_t row) {
    return row + 1 < table->preview->count && table->preview->rows[row + 1].after_gap;
}

static bool ids_have_digits(const detector *table, size_t row) {
    return hw_has_digit(cell(table, row, 0)) ||
           hw_has_digit(cell(table, row, table->id_columns - 1));
}

/* A hash of the streaks of capitals, small letters, digits and other scripts, and of the
 * punctuation between them: "u17" and "user3" have one pattern, "User3" another. */
static uint64_t pattern_of(hw_span text) {
    uint64_t pattern = text.length == 1;
    unsigned last = 0;
    for (size_t i = 0; i < text.length; i++) {
        unsigned kind = (unsigned)hw_min((unsigned char)text.text[i], 0x80);
        if (hw_ascii_is_letter(text.text[i]) || hw_ascii_is_digit(text.text[i]))
            kind = 0x100 + kind / 32;
        pattern = kind == last ? pattern : pattern * 1009 + kind;
        last = kind;
    }
    return pattern;
}

static bool same_pattern(hw_span a, hw_span b) {
    return pattern_of(a) == pattern_of(b);
}

static bool same_stem(hw_span a, hw_span b) {
    return hw_has_digit(b) && strcmp(hw_name_stem(a).text, hw_name_stem(b).text) == 0;
}

/* Whether an id of the row is like one further down, other than in a copy of the row. */
static bool has_similar_id_below(const detector *table, size_t row,
                                 bool (*alike)(hw_span, hw_span)) {
    const hw_preview *preview = table->preview;
    for (size_t other = row + 1; other < preview->count; other++) {
        if (hw_span_equal(preview->rows[row].text, preview->rows[other].text))
            continue;
        for (size_t pair = 0; pair < table->id_columns * table->id_columns; pair++) {
            hw_span id = cell(table, row, pair / table->id_columns);
            if (id.length > 0 && alike(id, cell(table, other, pair % table->id_columns)))
                return true;
        }
    }
    return false;
}

static bool id_recurs(const detector *table, size_t row) {
    return has_similar_id_below(table, row, hw_span_equal);
}

/* Whether no id below has the pattern of one in this row, or only this row has several words in
 * its first field. */
static bool is_unlike_rest(const detector *table, size_t row) {
    size_t textual = 0;
    for (size_t below = row + 1; below < table->preview->count; below++)
        textual += hw_span_contains(cell(table, below, 0), " ") &&
                   !hw_is_column_name(cell(table, below, 0));
    return !has_similar_id_below(table, row, same_pattern) ||
           (textual == 0 && hw_span_contains(cell(table, row, 0), " "));
}

/* A bit for each column whose numbers start near the top and are followed by hardly any text. */
static unsigned numeric_columns(const hw_preview *preview) {
    unsigned numeric = 0;
    for (size_t column = 0; column < HW_PREVIEW_COLUMNS; column++) {
        size_t numbers = 0;
        size_t above = 0;
        size_t among = 0;
        for (size_t row = 0; row < preview->count; row++) {
            hw_span text = hw_preview_at(preview, row, column);
            if (hw_is_number(text))
                numbers++;
            else if (hw_is_missing(text) ||
                     preview->rows[row].row.filled < hw_min(2, preview->width))
                continue;
            else if (numbers == 0 || (row < 4 && hw_is_column_name(text)))
                above++;
            else
                among++;
        }
        bool few_among = among * 10 <= numbers || (among == 1 && numbers > 1);
        /* A lone number past the usual width is more likely the year in a title. */
        if (numbers > (column >= preview->width) && above <= MAX_HEADING_ROWS && few_among)
            numeric |= 1U << column;
    }
    return numeric;
}

typedef struct cell_counts {
    size_t numbers, texts;
} cell_counts;

/* Counts the numbers and the texts that the row has in the numeric columns. A list of numbers is
 * no text. */
static cell_counts count_row(const detector *table, size_t row) {
    cell_counts found = {0, 0};
    for (size_t column = 0; column < HW_PREVIEW_COLUMNS; column++) {
        hw_span text = cell(table, row, column);
        if (!(table->numeric >> column & 1) || hw_is_missing(text))
            continue;
        bool is_list = hw_span_skip(text, "0123456789,;|: \x02").length == 0;
        found.numbers += hw_is_number(text);
        found.texts += !hw_is_number(text) && !is_list;
    }
    return found;
}

static bool fits_numeric_columns(const detector *table, size_t row) {
    cell_counts found = count_row(table, row);
    return found.numbers > 0 && found.texts == 0;
}

/* Whether the row opens like V1, V2, as R and others name their columns. */
static bool has_serial_names(const detector *table, size_t row) {
    hw_span first = cell(table, row, 0);
    hw_span second = cell(table, row, 1);
    size_t last = first.length - 1;
    return first.length > 1 && second.length == first.length &&
           memcmp(first.text, second.text, last) == 0 && first.text[last] == '1' &&
           second.text[last] == '2' && hw_ascii_is_letter(*first.text) &&
           !hw_has_digit((hw_span){first.text, last}) && row + 1 < table->preview->count;
}

static bool has_column_names(const detector *table, size_t row) {
    size_t names = has_serial_names(table, row) ? 2 : 0;
    for (size_t column = 0; column < HW_PREVIEW_COLUMNS; column++) {
        hw_span text = cell(table, row, column);
        if (!hw_is_column_name(text))
            continue;
        /* A usual name for a column of ids is enough alone, so it counts twice. */
        bool decisive = column == 0 ? hw_stem_means(text, HW_WANTED_NODE)
                                    : strcmp(hw_name_stem(text).text, "id") == 0;
        names += decisive && !hw_has_digit(text) ? 2 : 1;
    }
    if (names < table->id_columns)
        return false;
    /* Ids such as user1 and user2 look like names too, but then user3 follows. */
    return !ids_have_digits(table, row) ||
           (row + 1 < table->preview->count && !has_similar_id_below(table, row, same_stem));
}

/* Whether no row above `row` is data, going by its width, a gap after it, or its pattern. */
static bool only_titles_above(const detector *table, size_t row) {
    for (size_t above = 0; above < row; above++) {
        bool unlike = table->numeric & 1 || table->preview->rows[row].after_gap ||
                      is_unlike_rest(table, above);
        if (has_usual_width(table, above) && (!unlike || id_recurs(table, above)))
            return false;
    }
    return true;
}

/* The header that pandas writes for unnamed columns: 0, 1, 2 and so on, after the index's blank. */
static bool has_numbered_header(const detector *table) {
    size_t width = table->preview->rows[0].row.width;
    size_t blank = cell(table, 0, 0).length == 0;
    for (size_t column = blank; column < hw_min(width, 10); column++)
        if (!hw_span_equal(cell(table, 0, column), (hw_span){&"0123456789"[column - blank], 1}))
            return false;
    size_t numbers = 0;
    for (size_t row = 1; row < table->preview->count; row++)
        numbers += hw_is_number(cell(table, row, 0)) || hw_is_number(cell(table, row, 1));
    return width >= table->id_columns + blank &&
           (blank || (numbers == 0 && table->preview->count > 4));
}

/* Test 1. Returns whether it found a header. */
static bool find_by_name(const detector *table, hw_heading *heading) {
    const hw_preview *preview = table->preview;
    heading->has_header = has_numbered_header(table);
    for (size_t row = 0; !heading->has_header && row < hw_min(preview->count, MAX_HEADING_ROWS) &&
                         !fits_numeric_columns(table, row);
         row++) {
        const hw_row *cells = &preview->rows[row].row;
        /* A title may be made of column names too. A header may be one field short, as R writes
         * no name over its row names. */
        bool is_title = (!has_usual_width(table, row) || precedes_gap(table, row)) &&
                        has_column_names(table, row + 1);
        if (!has_column_names(table, row) || is_title || cells->width + 1 < preview->width ||
            cells->filled < table->min_fields || !only_titles_above(table, row))
            continue;
        heading->has_header = true;
        heading->titles = row;
        if (!table->numeric && id_recurs(table, row))
            heading->doubt = HW_DOUBT_MAY_BE_DATA;
    }
    return heading->has_header;
}

/* Whether the ids from row `from` on mix numbers and text, with no other numeric column. Text
 * above such ids is no sign of a header. */
static bool has_mixed_ids(const detector *table, size_t from) {
    for (size_t column = 0; column < table->id_columns; column++) {
        cell_counts found = {0, 0};
        for (size_t row = from; row < table->preview->count; row++)
            if (has_usual_width(table, row))
                *(hw_is_number(cell(table, row, column)) ? &found.numbers : &found.texts) += 1;
        if (found.numbers > 0 && found.texts * 50 > found.numbers &&
            !(table->numeric >> table->id_columns))
            return true;
    }
    return false;
}

/* Test 2. */
static void find_by_numbers(const detector *table, hw_heading *heading) {
    const hw_preview *preview = table->preview;
    size_t data = 0;
    while (data < preview->count && !fits_numeric_columns(table, data))
        data++;
    if (data == 0 || data == preview->count || id_recurs(table, 0) || id_recurs(table, data - 1))
        return;
    size_t last = data - 1;
    const hw_row *cells = &preview->rows[last].row;
    cell_counts found = count_row(table, last);
    bool over_index = table->numeric & 1 && cell(table, last, 0).length == 0 &&
                      preview->width > table->min_fields;
    bool textual =
        found.numbers == 0 && (found.texts > 0 || over_index || cells->filled < table->min_fields);
    if (!textual && (has_usual_width(table, last) || !precedes_gap(table, last)))
        return;
    if (has_usual_width(table, 0) && !precedes_gap(table, last) && has_mixed_ids(table, data)) {
        heading->doubt = HW_DOUBT_MAY_BE_HEADER;
        return;
    }
    heading->has_header = textual && cells->filled >= table->min_fields &&
                          cells->filled + !precedes_gap(table, last) >= preview->width &&
                          cells->filled <= preview->rows[data].row.width;
    heading->titles = data - heading->has_header;
    if (last > 0 && has_usual_width(table, last) && has_usual_width(table, last - 1) &&
        !precedes_gap(table, last - 1))
        heading->doubt = HW_DOUBT_MAY_BE_DATA;
}

/* Whether enough rows follow, all with ids such as u17 or B00042. */
static bool coded_ids_follow(const detector *table, size_t row) {
    for (size_t below = row + 1; below < table->preview->count; below++)
        if (!ids_have_digits(table, below))
            return false;
    return table->preview->count > row + 6;
}

/* Test 3. Titles are known here by a gap after them, or by being too narrow and unlike the rest. */
static void find_by_pattern(const detector *table, hw_heading *heading) {
    const hw_preview *preview = table->preview;
    for (size_t row = 0;
         row + 1 < hw_min(preview->count, MAX_HEADING_ROWS) && !id_recurs(table, row); row++) {
        bool unlike = is_unlike_rest(table, row);
        bool narrow = preview->rows[row].row.filled < table->min_fields;
        if (has_usual_width(table, row) ? unlike && precedes_gap(table, row)
                                        : precedes_gap(table, row) || (unlike && narrow))
            heading->titles = row + 1;
        else if (has_usual_width(table, row))
            break;
    }
    size_t first = heading->titles;
    if (preview->count < first + 3 || id_recurs(table, first))
        return;
    bool unlike = is_unlike_rest(table, first);
    if (unlike && has_usual_width(table, first) && !ids_have_digits(table, first) &&
        coded_ids_follow(table, first))
        heading->has_header = true;
    else if (unlike || (table->id_columns > 1 && !ids_have_digits(table, first)))
        heading->doubt = HW_DOUBT_MAY_BE_HEADER;
}

/* For rows that are lists, which have no usual width. Text above a column of numbers is a
 * header; column names above anything else are a doubt. */
static void find_above_lists(const detector *table, hw_heading *heading) {
    size_t data = 0;
    while (table->numeric & 1 && data < table->preview->count &&
           !hw_is_number(cell(table, data, 0)))
        data++;
    if (data > 0 && !id_recurs(table, data - 1) && !hw_is_number(cell(table, data - 1, 1))) {
        heading->has_header = true;
        heading->titles = data - 1;
    } else if (has_column_names(table, 0) && !ids_have_digits(table, 0) &&
               !has_column_names(table, 1)) {
        heading->doubt = HW_DOUBT_MAY_BE_DATA;
    }
}

hw_heading hw_guess_heading(const hw_preview *preview, size_t min_fields, hw_header choice) {
    detector table = {preview, min_fields, min_fields > 1 ? 2 : 1, numeric_columns(preview)};
    hw_heading heading = {.numeric = table.numeric};
    if (choice == HW_HEADER_NO || preview->count == 0)
        return heading;
    if (min_fields == HW_ROWS_ARE_LISTS)
        find_above_lists(&table, &heading);
    else if (!find_by_name(&table, &heading))
        (table.numeric ? find_by_numbers : find_by_pattern)(&table, &heading);
    if (choice == HW_HEADER_YES) {
        heading.has_header = true;
        heading.doubt = HW_DOUBT_NONE;
    }
    return heading;
}
