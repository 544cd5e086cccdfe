/* Samples a table under each likely separator, and keeps the one that explains it best. */
#include "input/sample.h"

#include "base/context.h"

static uint64_t count_lines(const char *from, const char *to) {
    uint64_t count = 0;
    for (; from < to; from++)
        count += *from == '\n';
    return count;
}

/* A tie goes to the later rows, as titles come first. */
static size_t commonest_width(const hw_sample *sample) {
    size_t best = 0;
    size_t best_count = 0;
    for (size_t i = 0; i < sample->count; i++) {
        size_t width = sample->rows[i].row.filled;
        size_t count = 0;
        for (size_t other = 0; width != best && other < sample->count; other++)
            count += sample->rows[other].row.filled == width;
        if (width != best && count >= best_count) {
            best = width;
            best_count = count;
        }
    }
    return best;
}

void hw_sample_take(hw_sample *sample, const hw_dialect *dialect, hw_span text) {
    const hw_dialect unquoted = {dialect->separator, 0, dialect->comments};
    uint64_t line = 0;
    bool gap = false;
    sample->count = 0;
    while (text.length > 0 && sample->count < HW_SAMPLE_ROWS) {
        hw_sample_row *next = &sample->rows[sample->count];
        hw_span rest = text;
        next->text = hw_span_take_line(&rest);
        next->row = (hw_row){next->fields, HW_SAMPLE_COLUMNS, 0, 0};
        if (!hw_is_comment(dialect, next->text)) {
            rest = text;
            if (!hw_take_row(dialect, &rest, &next->row))
                hw_take_row(&unquoted, &rest, &next->row);
            hw_span_take_line(&rest);
            next->line = line;
            next->after_gap = gap;
            gap = next->row.filled == 0;
            sample->count += !gap;
        }
        line += count_lines(text.text, rest.text);
        text = rest;
    }
    sample->width = commonest_width(sample);
}

/* How many rows have each property under a separator. */
typedef struct fit {
    char separator;
    size_t rows;
    size_t split;   /* two fields or more */
    size_t regular; /* split, and as wide as the middle row */
    size_t led;     /* split, and led by a number */
    size_t numeric; /* two numbers or more, and nothing else */
    size_t paired;  /* the second field is a number */
    size_t braced;  /* the third opens a Python dictionary, as NetworkX writes */
    bool uniform;   /* the rows led by a number are equally wide */
} fit;

static fit measure(hw_sample *sample, hw_dialect dialect, char separator, hw_span text) {
    dialect.separator = separator;
    hw_sample_take(sample, &dialect, text);
    fit found = {.separator = separator, .rows = sample->count, .uniform = true};
    size_t led_width = 0;
    for (size_t i = 0; i < sample->count; i++) {
        const hw_row *row = &sample->rows[i].row;
        size_t numbers = 0;
        while (hw_is_number(hw_row_at(row, numbers)))
            numbers++;
        found.uniform &= numbers == 0 || led_width == 0 || led_width == row->width;
        led_width = numbers > 0 ? row->width : led_width;
        if (row->width < 2)
            continue;
        found.split++;
        found.regular += row->width == sample->rows[sample->count / 2].row.width;
        found.led += numbers > 0;
        found.numeric += numbers >= 2 && numbers == hw_min(row->filled, HW_SAMPLE_COLUMNS);
        found.paired += hw_is_number(hw_row_at(row, 1));
        found.braced += hw_span_starts(hw_row_at(row, 2), "{");
    }
    return found;
}

/* Spaces also occur inside fields, so they win only where they explain more. */
static bool blanks_win(const fit *blanks, const fit *other) {
    if (other->separator == '\t')
        return blanks->numeric > other->numeric && (blanks->uniform || !other->uniform);
    return blanks->braced * 2 > blanks->rows ||
           (blanks->led > other->led && blanks->paired * 2 > blanks->rows);
}

char hw_guess_separator(hw_sample *sample, hw_dialect *dialect, hw_span text, bool single) {
    static const char marks[] = {'\t', ';', '|', ','};
    fit blanks = measure(sample, *dialect, HW_SEPARATOR_BLANKS, text);
    fit best = {0};
    char rival = 0;
    for (size_t i = 0; i < sizeof marks; i++) {
        fit next = measure(sample, *dialect, marks[i], text);
        size_t needed = single && marks[i] != '\t' ? next.rows : blanks.split;
        if (next.split == 0 || (next.split * 2 < needed && next.led <= blanks.led))
            continue;
        /* Ids hold no tabs, so a tab in most rows is the separator. */
        bool more_regular =
            next.regular > best.regular && (best.separator != '\t' || best.split * 2 < next.split);
        if (!best.separator || next.led > best.led || (next.led == best.led && more_regular)) {
            best = next;
            rival = 0;
        } else if (best.separator != '\t' && best.led == 0 && next.regular == best.regular) {
            rival = marks[i];
        }
    }
    if (best.separator && !blanks_win(&blanks, &best)) {
        dialect->separator = best.separator;
        return rival;
    }
    bool names_with_spaces = single && blanks.split > 0 && blanks.led * 2 < blanks.split &&
                             (blanks.paired + 1 < blanks.rows || blanks.paired == 0);
    dialect->separator = names_with_spaces ? HW_SEPARATOR_NONE : HW_SEPARATOR_BLANKS;
    return 0;
}

char hw_guess_quote(hw_span text) {
    const hw_dialect commented = {.comments = true};
    size_t rows = 0;
    size_t quoted = 0;
    while (text.length > 0 && rows < HW_SAMPLE_ROWS) {
        hw_span line = hw_span_trim(hw_span_take_line(&text));
        if (line.length == 0 || hw_is_comment(&commented, line))
            continue;
        size_t marks = 0;
        for (size_t i = 0; i < line.length; i++)
            marks += line.text[i] == '\'';
        rows++;
        quoted += *line.text == '\'' && marks % 2 == 0;
    }
    return quoted * 2 > rows ? '\'' : '"';
}
