/* A header shows in one of two ways: it has text above columns of numbers, or it is made of the
 * words that columns are named with. Whatever lies above a header is a title. */
#include "input/heading.h"

#include "base/context.h"

/* How far down a header or the first row of data is looked for. */
enum { MOST_HEADING_ROWS = 12 };

static const char column_words[] =
    "id ids uid node nodes nodeid vertex source src from fromnodeid target tgt dst dest "
    "destination "
    "to tonodeid start end head tail user userid username friend friendid follower followee "
    "followed "
    "following fan actor actorid movie movieid film item itemid product asin artist venue place "
    "location poi lat latitude lon lng long longitude time timestamp date weight rating name label "
    "group category community member members neighbor neighbors neighbour neighbours aux parent "
    "child sender receiver recipient citing cited author person index unnamed type value first "
    "second left right page protein gene";

static bool is_letter(char c) {
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'z';
}

bool hw_among_words(const char *words, hw_span word) {
    while (*words) {
        size_t length = strcspn(words, " ");
        if (hw_span_equal((hw_span){words, length}, word))
            return true;
        words += length + (words[length] != '\0');
    }
    return false;
}

hw_excerpt hw_name_stem(hw_span name) {
    static const char *const endings[] = {"id", "node"};
    hw_excerpt stem = {{0}};
    size_t length = 0;
    for (size_t i = 0; i < name.length && length + 1 < sizeof stem.text; i++)
        if (is_letter(name.text[i]))
            stem.text[length++] = (char)(name.text[i] | 0x20);
    for (size_t i = 0; i < HW_COUNT(endings); i++) {
        size_t ending = strlen(endings[i]);
        if (length > ending && strcmp(stem.text + length - ending, endings[i]) == 0)
            stem.text[length -= ending] = '\0';
    }
    return stem;
}

bool hw_is_column_name(hw_span text) {
    bool known = false;
    for (size_t at = 0; at < text.length;) {
        char word[16];
        size_t length = 0;
        /* A capital after a small letter starts a new word. */
        for (bool small = false; at < text.length && is_letter(text.text[at]); at++) {
            bool capital = text.text[at] < 'a';
            if ((small && capital) || length == sizeof word)
                break;
            small = !capital;
            word[length++] = (char)(text.text[at] | 0x20);
        }
        if (length > 1 && !hw_among_words(column_words, (hw_span){word, length}))
            return false;
        known |= length > 1;
        at += length == 0;
    }
    return known;
}

static bool has_digit(hw_span text) {
    for (size_t i = 0; i < text.length; i++)
        if (hw_is_digit(text.text[i]))
            return true;
    return false;
}

typedef struct study {
    const hw_sample *sample;
    size_t least, keys;
    bool (*is_value)(hw_span text);
    unsigned typed; /* the columns that hold such values */
} study;

/* A column is typed if its values start near the top, and hardly any text follows them. */
static unsigned typed_columns(const hw_sample *sample, bool (*is_value)(hw_span), size_t needed) {
    unsigned typed = 0;
    for (size_t column = 0; column < HW_SAMPLE_COLUMNS; column++) {
        size_t values = 0;
        size_t above = 0;
        size_t among = 0;
        for (size_t row = 0; row < sample->count; row++) {
            hw_span text = hw_sample_at(sample, row, column);
            if (is_value(text))
                values++;
            else if (!hw_is_missing(text) &&
                     sample->rows[row].row.filled >= hw_min(2, sample->width))
                *(values == 0 || (row < 4 && hw_is_column_name(text)) ? &above : &among) += 1;
        }
        if (values >= needed && above <= MOST_HEADING_ROWS &&
            (among * 10 <= values || (among == 1 && values > 1)))
            typed |= 1U << column;
    }
    return typed;
}

typedef struct tally {
    size_t values, texts;
} tally;

static tally count_typed(const study *table, size_t row) {
    tally found = {0, 0};
    for (size_t column = 0; column < HW_SAMPLE_COLUMNS; column++) {
        hw_span text = hw_sample_at(table->sample, row, column);
        if (table->typed >> column & 1 && !hw_is_missing(text))
            *(table->is_value(text) ? &found.values : &found.texts) += 1;
    }
    return found;
}

static bool fits(const study *table, size_t row) {
    tally found = count_typed(table, row);
    return found.values > 0 && found.texts == 0;
}

/* Whether an id of the row comes again, other than in a copy of the row. */
static bool recurs(const study *table, size_t row) {
    const hw_sample *sample = table->sample;
    for (size_t other = row + 1; other < sample->count; other++) {
        if (hw_span_equal(sample->rows[row].text, sample->rows[other].text))
            continue;
        for (size_t pair = 0; pair < table->keys * table->keys; pair++) {
            hw_span id = hw_sample_at(sample, row, pair / table->keys);
            if (id.length > 0 && hw_span_equal(id, hw_sample_at(sample, other, pair % table->keys)))
                return true;
        }
    }
    return false;
}

static bool is_named(const study *table, size_t row) {
    size_t names = 0;
    for (size_t column = 0; row < table->sample->count && column < HW_SAMPLE_COLUMNS; column++) {
        hw_span text = hw_sample_at(table->sample, row, column);
        if (!hw_is_column_name(text))
            continue;
        /* The usual names for a column of ids need no second name to bear them out. */
        bool decisive = !has_digit(text) && hw_among_words(column == 0 ? "id node user" : "id",
                                                           hw_span_of(hw_name_stem(text).text));
        names += 1 + (size_t)decisive;
    }
    return names >= table->keys;
}

static bool keys_have_digits(const study *table, size_t row) {
    return has_digit(hw_sample_at(table->sample, row, 0)) ||
           has_digit(hw_sample_at(table->sample, row, table->keys - 1));
}

/* Whether the row could be data, going by its width alone. */
static bool is_full(const study *table, size_t row) {
    return table->sample->rows[row].row.filled == table->sample->width;
}

/* Whether the rows above `row` are set apart from it, by a gap or by their width. */
static bool set_apart(const study *table, size_t row) {
    size_t full = 0;
    for (size_t above = 0; above < row; above++)
        full += is_full(table, above);
    return full == 0 || (table->sample->rows[row].after_gap && !recurs(table, 0));
}

/* The first row that reads as a header by its words, or the sample's count. */
static size_t named_row(const study *table) {
    const hw_sample *sample = table->sample;
    for (size_t row = 0; row < hw_min(sample->count, MOST_HEADING_ROWS); row++) {
        if (table->is_value == hw_is_number && fits(table, row))
            break;
        const hw_row *cells = &sample->rows[row].row;
        /* A title may use the same words, but then it is no table's width. R leaves a name out. */
        bool as_wide = cells->width + 1 >= sample->width && cells->filled >= table->least &&
                       (is_full(table, row) || !is_named(table, row + 1));
        /* Ids such as user1 and user2 look like names too, in every row. */
        bool lone = !is_named(table, row + 1) || !keys_have_digits(table, row) ||
                    hw_sample_at(sample, row, 0).length == 0;
        bool titled =
            row + 1 < sample->count && sample->rows[row + 1].after_gap && is_named(table, row + 1);
        bool typed_above = table->is_value == hw_is_number && table->typed & 1;
        if (is_named(table, row) && as_wide && lone && !titled &&
            (typed_above || set_apart(table, row)))
            return row;
    }
    return sample->count;
}

/* The header that pandas writes for unnamed columns: 0, 1, 2 and so on, after the index's blank. */
static bool is_numbered(const study *table) {
    const hw_row *cells = &table->sample->rows[0].row;
    size_t blank = hw_row_at(cells, 0).length == 0;
    for (size_t column = blank; column < hw_min(cells->width, 10); column++)
        if (!hw_span_equal(hw_row_at(cells, column), (hw_span){&"0123456789"[column - blank], 1}))
            return false;
    size_t numbers = 0;
    for (size_t row = 1; row < table->sample->count; row++)
        numbers += hw_is_number(hw_sample_at(table->sample, row, 0)) ||
                   hw_is_number(hw_sample_at(table->sample, row, 1));
    return cells->width >= table->keys + blank &&
           (blank || (numbers == 0 && table->sample->count > 4));
}

/* Where ids below are text here and there, text in the first row shows nothing. */
static bool has_mixed_keys(const study *table, size_t from) {
    for (size_t column = 0; column < table->keys; column++) {
        tally found = {0, 0};
        for (size_t row = from; row < table->sample->count; row++)
            if (is_full(table, row))
                *(table->is_value(hw_sample_at(table->sample, row, column)) ? &found.values
                                                                            : &found.texts) += 1;
        if (found.values > 0 && found.texts * 50 > found.values && !(table->typed >> table->keys))
            return true;
    }
    return false;
}

static void find_by_type(const study *table, hw_heading *heading) {
    const hw_sample *sample = table->sample;
    size_t data = 0;
    while (data < sample->count && !fits(table, data))
        data++;
    if (data == 0 || data == sample->count)
        return;
    size_t last = data - 1;
    tally found = count_typed(table, last);
    bool over_index = table->typed & 1 && hw_sample_at(sample, last, 0).length == 0 &&
                      sample->width > table->least;
    bool wordy = found.values == 0 &&
                 (found.texts > 0 || over_index || sample->rows[last].row.filled < table->least);
    if (recurs(table, last) || recurs(table, 0) ||
        !(wordy || (sample->rows[data].after_gap && !is_full(table, last))))
        return;
    if (is_full(table, 0) && !sample->rows[data].after_gap && has_mixed_keys(table, data)) {
        heading->doubt = HW_DOUBT_MAY_BE_HEADER;
        return;
    }
    const hw_row *cells = &sample->rows[last].row;
    heading->has_header = wordy && cells->filled >= table->least &&
                          cells->filled + 1 >= sample->width &&
                          cells->filled <= sample->rows[data].row.width;
    heading->titles = data - heading->has_header;
    if (data > 1 && is_full(table, last) && is_full(table, last - 1) &&
        !sample->rows[last].after_gap)
        heading->doubt = HW_DOUBT_MAY_BE_DATA;
}

static void find_in_text(const study *table, hw_heading *heading) {
    const hw_sample *sample = table->sample;
    for (size_t row = 1; row < hw_min(sample->count, MOST_HEADING_ROWS) && !is_full(table, row - 1);
         row++)
        if (sample->rows[row].after_gap && !recurs(table, 0))
            heading->titles = row;
    if (sample->count > heading->titles + 2 && table->keys > 1 && !recurs(table, heading->titles) &&
        !keys_have_digits(table, heading->titles))
        heading->doubt = HW_DOUBT_MAY_BE_HEADER;
}

/* Lists have no width to go by: only words above numbers, or a first row of column names. */
static void find_above_lists(const study *table, hw_heading *heading) {
    const hw_sample *sample = table->sample;
    size_t data = 0;
    while (table->typed & 1 && data < sample->count && !hw_is_number(hw_sample_at(sample, data, 0)))
        data++;
    if (data > 0 && !recurs(table, data - 1) && !hw_is_number(hw_sample_at(sample, data - 1, 1))) {
        heading->has_header = true;
        heading->titles = data - 1;
    } else if (is_named(table, 0) && !keys_have_digits(table, 0) && !is_named(table, 1)) {
        heading->doubt = HW_DOUBT_MAY_BE_DATA;
    }
}

hw_heading hw_guess_heading(const hw_sample *sample, size_t least, hw_header choice) {
    study table = {sample, least, least > 1 ? 2 : 1, hw_is_number,
                   typed_columns(sample, hw_is_number, 1)};
    hw_heading heading = {.numeric = table.typed};
    if (choice == HW_HEADER_NO || sample->count == 0)
        return heading;
    size_t named = is_numbered(&table) ? 0 : named_row(&table);
    if (least == HW_ROWS_ARE_LISTS) {
        find_above_lists(&table, &heading);
    } else if (named < sample->count) {
        heading.has_header = true;
        heading.titles = named;
        if (!table.typed && recurs(&table, named))
            heading.doubt = HW_DOUBT_MAY_BE_DATA;
    } else {
        /* Ids such as u17 or B00042 tell a header apart as well as numbers do, given enough. */
        if (!table.typed) {
            table.is_value = has_digit;
            table.typed = typed_columns(sample, has_digit, 8);
        }
        (table.typed ? find_by_type : find_in_text)(&table, &heading);
    }
    if (choice == HW_HEADER_YES) {
        heading.has_header = true;
        heading.doubt = HW_DOUBT_NONE;
    }
    return heading;
}
