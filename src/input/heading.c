/* A header shows in one of three ways, tried in this order: it is made of the words that columns
 * are named with; it has text above columns of numbers; or its cells are shaped unlike the ids
 * below. Whatever lies above it is a title. A row whose ids come again is never dropped. */
#include "input/heading.h"

#include "base/context.h"
#include "input/names.h"

/* How far down a header or the first row of data is looked for. */
enum { MOST_HEADING_ROWS = 12 };

typedef struct study {
    const hw_sample *sample;
    size_t least;
    size_t keys;      /* the leading columns that are taken for ids */
    unsigned numeric; /* as in hw_heading */
} study;

static hw_span cell(const study *table, size_t row, size_t column) {
    return row < table->sample->count ? hw_sample_at(table->sample, row, column) : hw_span_of("");
}

/* Whether the row could be data, going by its width alone. */
static bool is_full(const study *table, size_t row) {
    return table->sample->rows[row].row.filled == table->sample->width;
}

static bool precedes_gap(const study *table, size_t row) {
    return row + 1 < table->sample->count && table->sample->rows[row + 1].after_gap;
}

static bool has_digit(hw_span text) {
    for (size_t i = 0; i < text.length; i++)
        if (hw_is_digit(text.text[i]))
            return true;
    return false;
}

static bool keys_have_digits(const study *table, size_t row) {
    return has_digit(cell(table, row, 0)) || has_digit(cell(table, row, table->keys - 1));
}

/* A hash of the runs of capitals, small letters, digits and other scripts, and the marks between.
 */
static uint64_t shape_of(hw_span text) {
    uint64_t shape = text.length == 1;
    unsigned last = 0;
    for (size_t i = 0; i < text.length; i++) {
        unsigned kind = (unsigned)hw_min((unsigned char)text.text[i], 0x80);
        if (hw_is_letter(text.text[i]) || hw_is_digit(text.text[i]))
            kind = 0x100 + kind / 32;
        shape = kind == last ? shape : shape * 1009 + kind;
        last = kind;
    }
    return shape;
}

static bool same_shape(hw_span a, hw_span b) {
    return shape_of(a) == shape_of(b);
}

static bool same_stem(hw_span a, hw_span b) {
    return has_digit(b) && strcmp(hw_name_stem(a).text, hw_name_stem(b).text) == 0;
}

/* Whether an id of the row is like one further down, other than in a copy of the row. */
static bool has_like(const study *table, size_t row, bool (*alike)(hw_span, hw_span)) {
    const hw_sample *sample = table->sample;
    for (size_t other = row + 1; other < sample->count; other++) {
        if (hw_span_equal(sample->rows[row].text, sample->rows[other].text))
            continue;
        for (size_t pair = 0; pair < table->keys * table->keys; pair++) {
            hw_span id = cell(table, row, pair / table->keys);
            if (id.length > 0 && alike(id, cell(table, other, pair % table->keys)))
                return true;
        }
    }
    return false;
}

static bool recurs(const study *table, size_t row) {
    return has_like(table, row, hw_span_equal);
}

/* Whether the row is shaped unlike any below, or is alone in opening with several words. */
static bool is_odd(const study *table, size_t row) {
    size_t wordy = 0;
    for (size_t below = row + 1; below < table->sample->count; below++)
        wordy +=
            hw_span_holds(cell(table, below, 0), " ") && !hw_is_column_name(cell(table, below, 0));
    return !has_like(table, row, same_shape) ||
           (wordy == 0 && hw_span_holds(cell(table, row, 0), " "));
}

/* A column is numeric if its numbers start near the top, and hardly any text follows them. */
static unsigned numeric_columns(const hw_sample *sample) {
    unsigned numeric = 0;
    for (size_t column = 0; column < HW_SAMPLE_COLUMNS; column++) {
        size_t numbers = 0;
        size_t above = 0;
        size_t among = 0;
        for (size_t row = 0; row < sample->count; row++) {
            hw_span text = hw_sample_at(sample, row, column);
            if (hw_is_number(text))
                numbers++;
            else if (hw_is_missing(text) || sample->rows[row].row.filled < hw_min(2, sample->width))
                continue;
            else if (numbers == 0 || (row < 4 && hw_is_column_name(text)))
                above++;
            else
                among++;
        }
        bool few_among = among * 10 <= numbers || (among == 1 && numbers > 1);
        /* A lone number past the usual width is more likely the year in a title. */
        if (numbers > (column >= sample->width) && above <= MOST_HEADING_ROWS && few_among)
            numeric |= 1U << column;
    }
    return numeric;
}

typedef struct tally {
    size_t numbers, texts;
} tally;

/* What the row has in the numeric columns. */
static tally count_row(const study *table, size_t row) {
    tally found = {0, 0};
    for (size_t column = 0; column < HW_SAMPLE_COLUMNS; column++) {
        hw_span text = cell(table, row, column);
        if (table->numeric >> column & 1 && !hw_is_missing(text))
            *(hw_is_number(text) ? &found.numbers : &found.texts) += 1;
    }
    return found;
}

static bool fits(const study *table, size_t row) {
    tally found = count_row(table, row);
    return found.numbers > 0 && found.texts == 0;
}

/* R and others number their columns: V1, V2. */
static bool is_serial(const study *table, size_t row) {
    hw_span first = cell(table, row, 0);
    hw_span second = cell(table, row, 1);
    size_t last = first.length - 1;
    return first.length > 1 && second.length == first.length &&
           memcmp(first.text, second.text, last) == 0 && first.text[last] == '1' &&
           second.text[last] == '2' && hw_is_letter(*first.text) &&
           !has_digit((hw_span){first.text, last}) && row + 1 < table->sample->count;
}

static bool is_named(const study *table, size_t row) {
    size_t names = is_serial(table, row) ? 2 : 0;
    for (size_t column = 0; column < HW_SAMPLE_COLUMNS; column++) {
        hw_span text = cell(table, row, column);
        if (!hw_is_column_name(text))
            continue;
        /* The usual names for a column of ids need no second name to bear them out. */
        const char *decisive = column == 0 ? "id node user" : "id";
        names += !has_digit(text) && hw_among_words(decisive, hw_span_of(hw_name_stem(text).text))
                     ? 2
                     : 1;
    }
    if (names < table->keys)
        return false;
    /* Ids such as user1 and user2 look like names too, but so do their kin. */
    return !keys_have_digits(table, row) ||
           (row + 1 < table->sample->count && !has_like(table, row, same_stem));
}

/* Whether the rows above `row` are no data, going by their width, a gap, or their looks. */
static bool set_apart(const study *table, size_t row) {
    for (size_t above = 0; above < row; above++) {
        bool odd = table->numeric & 1 || table->sample->rows[row].after_gap || is_odd(table, above);
        if (is_full(table, above) && (!odd || recurs(table, above)))
            return false;
    }
    return true;
}

/* The header that pandas writes for unnamed columns: 0, 1, 2 and so on, after the index's blank. */
static bool is_numbered(const study *table) {
    size_t width = table->sample->rows[0].row.width;
    size_t blank = cell(table, 0, 0).length == 0;
    for (size_t column = blank; column < hw_min(width, 10); column++)
        if (!hw_span_equal(cell(table, 0, column), (hw_span){&"0123456789"[column - blank], 1}))
            return false;
    size_t numbers = 0;
    for (size_t row = 1; row < table->sample->count; row++)
        numbers += hw_is_number(cell(table, row, 0)) || hw_is_number(cell(table, row, 1));
    return width >= table->keys + blank && (blank || (numbers == 0 && table->sample->count > 4));
}

static bool find_by_name(const study *table, hw_heading *heading) {
    const hw_sample *sample = table->sample;
    heading->has_header = is_numbered(table);
    for (size_t row = 0; !heading->has_header && row < hw_min(sample->count, MOST_HEADING_ROWS) &&
                         !fits(table, row);
         row++) {
        const hw_row *cells = &sample->rows[row].row;
        /* A title may use the same words. R leaves one name out. */
        bool is_title =
            (!is_full(table, row) || precedes_gap(table, row)) && is_named(table, row + 1);
        if (!is_named(table, row) || is_title || cells->width + 1 < sample->width ||
            cells->filled < table->least || !set_apart(table, row))
            continue;
        heading->has_header = true;
        heading->titles = row;
        if (!table->numeric && recurs(table, row))
            heading->doubt = HW_DOUBT_MAY_BE_DATA;
    }
    return heading->has_header;
}

/* Where the ids below are text here and there, text above them shows nothing. */
static bool has_mixed_keys(const study *table, size_t from) {
    for (size_t column = 0; column < table->keys; column++) {
        tally found = {0, 0};
        for (size_t row = from; row < table->sample->count; row++)
            if (is_full(table, row))
                *(hw_is_number(cell(table, row, column)) ? &found.numbers : &found.texts) += 1;
        if (found.numbers > 0 && found.texts * 50 > found.numbers &&
            !(table->numeric >> table->keys))
            return true;
    }
    return false;
}

static void find_by_numbers(const study *table, hw_heading *heading) {
    const hw_sample *sample = table->sample;
    size_t data = 0;
    while (data < sample->count && !fits(table, data))
        data++;
    if (data == 0 || data == sample->count || recurs(table, 0) || recurs(table, data - 1))
        return;
    size_t last = data - 1;
    const hw_row *cells = &sample->rows[last].row;
    tally found = count_row(table, last);
    bool over_index =
        table->numeric & 1 && cell(table, last, 0).length == 0 && sample->width > table->least;
    bool wordy =
        found.numbers == 0 && (found.texts > 0 || over_index || cells->filled < table->least);
    if (!wordy && (is_full(table, last) || !precedes_gap(table, last)))
        return;
    if (is_full(table, 0) && !precedes_gap(table, last) && has_mixed_keys(table, data)) {
        heading->doubt = HW_DOUBT_MAY_BE_HEADER;
        return;
    }
    heading->has_header = wordy && cells->filled >= table->least &&
                          cells->filled + !precedes_gap(table, last) >= sample->width &&
                          cells->filled <= sample->rows[data].row.width;
    heading->titles = data - heading->has_header;
    if (last > 0 && is_full(table, last) && is_full(table, last - 1) &&
        !precedes_gap(table, last - 1))
        heading->doubt = HW_DOUBT_MAY_BE_DATA;
}

/* Whether enough rows follow, all with ids such as u17 or B00042. */
static bool codes_follow(const study *table, size_t row) {
    for (size_t below = row + 1; below < table->sample->count; below++)
        if (!keys_have_digits(table, below))
            return false;
    return table->sample->count > row + 6;
}

static void find_by_shape(const study *table, hw_heading *heading) {
    const hw_sample *sample = table->sample;
    for (size_t row = 0; row + 1 < hw_min(sample->count, MOST_HEADING_ROWS) && !recurs(table, row);
         row++) {
        bool odd = is_odd(table, row);
        bool narrow = sample->rows[row].row.filled < table->least;
        if (is_full(table, row) ? odd && precedes_gap(table, row)
                                : precedes_gap(table, row) || (odd && narrow))
            heading->titles = row + 1;
        else if (is_full(table, row))
            break;
    }
    size_t first = heading->titles;
    if (sample->count < first + 3 || recurs(table, first))
        return;
    bool odd = is_odd(table, first);
    if (odd && is_full(table, first) && !keys_have_digits(table, first) &&
        codes_follow(table, first))
        heading->has_header = true;
    else if (odd || (table->keys > 1 && !keys_have_digits(table, first)))
        heading->doubt = HW_DOUBT_MAY_BE_HEADER;
}

/* Lists have no width to go by: only words above numbers, or a first row of column names. */
static void find_above_lists(const study *table, hw_heading *heading) {
    size_t data = 0;
    while (table->numeric & 1 && data < table->sample->count && !hw_is_number(cell(table, data, 0)))
        data++;
    if (data > 0 && !recurs(table, data - 1) && !hw_is_number(cell(table, data - 1, 1))) {
        heading->has_header = true;
        heading->titles = data - 1;
    } else if (is_named(table, 0) && !keys_have_digits(table, 0) && !is_named(table, 1)) {
        heading->doubt = HW_DOUBT_MAY_BE_DATA;
    }
}

hw_heading hw_guess_heading(const hw_sample *sample, size_t least, hw_header choice) {
    study table = {sample, least, least > 1 ? 2 : 1, numeric_columns(sample)};
    hw_heading heading = {.numeric = table.numeric};
    if (choice == HW_HEADER_NO || sample->count == 0)
        return heading;
    if (least == HW_ROWS_ARE_LISTS)
        find_above_lists(&table, &heading);
    else if (!find_by_name(&table, &heading))
        (table.numeric ? find_by_numbers : find_by_shape)(&table, &heading);
    if (choice == HW_HEADER_YES) {
        heading.has_header = true;
        heading.doubt = HW_DOUBT_NONE;
    }
    return heading;
}
