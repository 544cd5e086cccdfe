/* Takes previews, and guesses the separator by scoring a preview under each likely one. */
#include "read/detect/preview.h"

#include "base/context.h"

static uint64_t count_lines(const char *from, const char *to) {
    uint64_t count = 0;
    for (; from < to; from++)
        count += *from == '\n';
    return count;
}

/* A tie goes to the later rows, as titles come first. */
static size_t commonest_width(const hw_preview *preview) {
    size_t best = 0;
    size_t best_count = 0;
    for (size_t i = 0; i < preview->count; i++) {
        size_t width = preview->rows[i].row.filled;
        size_t count = 0;
        for (size_t other = 0; width != best && other < preview->count; other++)
            count += preview->rows[other].row.filled == width;
        if (width != best && count >= best_count) {
            best = width;
            best_count = count;
        }
    }
    return best;
}

void hw_preview_take(hw_preview *preview, const hw_dialect *dialect, hw_span text) {
    hw_dialect unquoted = *dialect;
    unquoted.quote = 0;
    uint64_t line = 0;
    bool gap = false;
    preview->count = 0;
    while (text.length > 0 && preview->count < HW_PREVIEW_ROWS) {
        hw_preview_row *next = &preview->rows[preview->count];
        hw_span rest = text;
        next->text = hw_span_take_line(&rest);
        next->row = (hw_row){next->fields, HW_PREVIEW_COLUMNS, 0, 0};
        if (preview->shape
                ? hw_judge_line(preview->shape, dialect, next->text, false) == HW_LINE_ROW
                : !hw_is_comment(dialect, next->text)) {
            rest = text;
            if (!hw_take_row(dialect, &rest, &next->row))
                hw_take_row(&unquoted, &rest, &next->row);
            hw_span_take_line(&rest);
            next->line = line;
            next->after_gap = gap;
            gap = next->row.filled == 0;
            preview->count += !gap;
        }
        line += count_lines(text.text, rest.text);
        text = rest;
    }
    preview->width = commonest_width(preview);
}

/* The evidence for one separator: counts of the rows that it splits in each of these ways. */
typedef struct separator_score {
    char separator;
    size_t rows;
    size_t split;         /* two fields or more */
    size_t regular;       /* split, and as wide as the middle row */
    size_t number_first;  /* split, and the first field is a number */
    size_t all_numbers;   /* two numbers or more, and nothing else */
    size_t number_second; /* the second field is a number */
    size_t dict_third; /* the third opens a Python dictionary, as NetworkX writes, or the second a
                          list */
    bool uniform;      /* the rows that open with a number are equally wide */
} separator_score;

static separator_score score_separator(hw_preview *preview, hw_dialect dialect, char separator,
                                       hw_span text) {
    dialect.separator = separator;
    hw_preview_take(preview, &dialect, text);
    separator_score found = {.separator = separator, .rows = preview->count, .uniform = true};
    size_t number_first_width = 0;
    for (size_t i = 0; i < preview->count; i++) {
        const hw_row *row = &preview->rows[i].row;
        size_t numbers = 0;
        while (hw_is_number(hw_row_at(row, numbers)))
            numbers++;
        found.uniform &=
            numbers == 0 || number_first_width == 0 || number_first_width == row->width;
        number_first_width = numbers > 0 ? row->width : number_first_width;
        if (row->width < 2)
            continue;
        found.split++;
        found.regular += row->width == preview->rows[preview->count / 2].row.width;
        found.number_first += numbers > 0;
        found.all_numbers += numbers >= 2 && numbers == hw_min(row->filled, HW_PREVIEW_COLUMNS);
        found.number_second += hw_is_number(hw_row_at(row, 1));
        found.dict_third += hw_span_starts(hw_row_at(row, 2), "{") ||
                            (dialect.brackets && hw_span_starts(hw_row_at(row, 1), "[") &&
                             hw_span_find(hw_row_at(row, 0), ":,;|") == hw_row_at(row, 0).length);
    }
    return found;
}

/* Ids hold :: too, as IPv6 addresses do. So where `other` splits every row alike, :: wins only if
 * it gives two numbers. */
static bool colons_win(const separator_score *colons, const separator_score *other,
                       bool allow_one_column) {
    bool numbered = colons->number_first * 2 > colons->rows;
    if (colons->split * 2 <= colons->rows || (allow_one_column && !numbered))
        return false;
    return other->split < colons->split ||
           (numbered && (other->regular < other->rows || colons->number_second * 2 > colons->rows));
}

/* Spaces also occur inside fields, so they win only where they explain more. */
static bool blanks_win(const separator_score *blanks, const separator_score *other) {
    if (other->separator <= '\t')
        return blanks->all_numbers > other->all_numbers && (blanks->uniform || !other->uniform);
    return blanks->dict_third * 2 > blanks->rows ||
           (blanks->number_first > other->number_first && blanks->number_second * 2 > blanks->rows);
}

char hw_guess_separator(hw_preview *preview, hw_dialect *dialect, hw_span text,
                        bool allow_one_column) {
    static const char marks[] = {'\x01', '\t', ';', '|', ','};
    separator_score blanks = score_separator(preview, *dialect, HW_SEPARATOR_BLANKS, text);
    separator_score best = {0};
    char tied = 0;
    for (size_t i = 0; i < sizeof marks; i++) {
        separator_score next = score_separator(preview, *dialect, marks[i], text);
        size_t needed = allow_one_column && marks[i] > '\t' ? next.rows : blanks.split;
        if (next.split == 0 ||
            (next.split * 2 < needed && next.number_first <= blanks.number_first))
            continue;
        /* Ids hold no tab or byte 1, so one that is in most rows is the separator. */
        bool more_regular =
            next.regular > best.regular && (best.separator > '\t' || best.split * 2 < next.split);
        if (!best.separator || next.number_first > best.number_first ||
            (next.number_first == best.number_first && more_regular)) {
            best = next;
            tied = 0;
        } else if (best.separator > '\t' && best.number_first == 0 &&
                   next.regular == best.regular) {
            tied = marks[i];
        }
    }
    bool marked = best.separator && !blanks_win(&blanks, &best);
    memcpy(dialect->text, "::", sizeof "::");
    separator_score colons = score_separator(preview, *dialect, HW_SEPARATOR_TEXT, text);
    if (colons_win(&colons, marked ? &best : &blanks, allow_one_column)) {
        dialect->separator = HW_SEPARATOR_TEXT;
        return 0;
    }
    if (marked) {
        dialect->separator = best.separator;
        return tied;
    }
    bool names_with_spaces = allow_one_column && blanks.split > 0 &&
                             blanks.number_first * 2 < blanks.split &&
                             (blanks.number_second + 1 < blanks.rows || blanks.number_second == 0);
    dialect->separator = names_with_spaces ? HW_SEPARATOR_NONE : HW_SEPARATOR_BLANKS;
    return 0;
}

void hw_guess_enclosures(hw_dialect *dialect, hw_span text) {
    const hw_dialect commented = {.comments = true};
    size_t rows = 0;
    size_t quoted = 0;
    size_t bracketed = 0;
    while (text.length > 0 && rows < HW_PREVIEW_ROWS) {
        hw_span line = hw_span_trim(hw_span_take_line(&text));
        if (line.length == 0 || hw_is_comment(&commented, line))
            continue;
        size_t marks = 0;
        for (size_t i = 0; i < line.length; i++)
            marks += line.text[i] == '\'';
        rows++;
        quoted += *line.text == '\'' && marks % 2 == 0;
        bracketed += *line.text != '[' && line.text[line.length - 1] == ']';
    }
    dialect->quote = quoted * 2 > rows ? '\'' : '"';
    dialect->brackets = bracketed * 2 > rows;
}
