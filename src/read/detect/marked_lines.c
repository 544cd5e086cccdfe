/* Judges a marked line by two questions. Does it have the shape of the rows: as many fields, with
 * numbers where they have numbers? If not, it is a comment. Does anything show that ids open with
 * its mark? If so it is a row, and if not it is doubtful: it may be a row that was commented out.
 */
#include "read/detect/marked_lines.h"

#include "base/ascii.h"
#include "base/context.h"
#include "read/detect/column_names.h"

bool hw_is_padded(const hw_dialect *dialect, hw_span line) {
    return dialect->separator != HW_SEPARATOR_BLANKS &&
           hw_span_contains(line, (char[]){dialect->separator, ' ', '\0'});
}

void hw_shape_add_row(hw_row_shape *shape, const hw_dialect *dialect, const hw_row *row,
                      hw_span line) {
    if (shape->max_width == 0) {
        shape->min_width = row->filled;
        shape->numeric = shape->coded = ~0U;
    }
    shape->min_width = hw_min(shape->min_width, row->filled);
    shape->max_width = hw_max(shape->max_width, row->filled);
    shape->padded |= hw_is_padded(dialect, line);
    for (size_t column = 0; column < HW_SHAPE_COLUMNS; column++) {
        if (!hw_is_number(hw_row_at(row, column)))
            shape->numeric &= ~(1U << column);
        if (!hw_has_digit(hw_row_at(row, column)))
            shape->coded &= ~(1U << column);
    }
}

static bool opens_with_escape(hw_span text) {
    return text.length >= 3 && *text.text == '%' && hw_ascii_is_hex(text.text[1]) &&
           hw_ascii_is_hex(text.text[2]);
}

/* Whether the text opens with a character as URLs encode it. One outside ASCII takes several
 * escapes, which tells it from a word such as %DATE. */
static bool is_percent_encoded(hw_span text) {
    return opens_with_escape(text) &&
           ((text.text[1] >= '2' && text.text[1] <= '7' && !hw_is_number(hw_span_after(text, 1))) ||
            opens_with_escape(hw_span_after(text, 3)));
}

static bool is_marked_id(hw_span id, char mark) {
    return id.length > 1 && *id.text == mark && id.text[1] != mark &&
           !hw_ascii_is_blank(id.text[1]) && !hw_is_missing(id);
}

void hw_shape_find_marked_ids(hw_row_shape *shape, const hw_dialect *dialect, hw_span text) {
    while (text.length > 0) {
        hw_span line = hw_span_trim(hw_span_take_line(&text));
        hw_field fields[2];
        hw_row row = {fields, 2, 0, 0};
        bool marked = hw_is_comment(dialect, line);
        if ((marked && !is_marked_id(line, *line.text)) || !hw_take_row(dialect, &line, &row) ||
            (marked && hw_is_column_name(hw_row_at(&row, 1))))
            continue;
        shape->hash_ids |= is_marked_id(hw_row_at(&row, 1), '#');
        shape->percent_ids |= is_marked_id(hw_row_at(&row, 1), '%');
    }
}

bool hw_is_plain_comment(hw_span line) {
    line = hw_span_trim(line);
    if (line.length < 2 || *line.text == '`')
        return true;
    hw_span rest = hw_span_after(line, 1);
    bool has_separator = hw_span_find(rest, "\t,;|") < rest.length;
    return !(hw_has_letter(rest) || hw_has_digit(rest)) || (*rest.text == ' ' && !has_separator);
}

/* Whether the fields after the first are like those of the rows. */
static bool fits_shape(const hw_row_shape *shape, const hw_row *row) {
    for (size_t column = 1; column < hw_min(row->filled, HW_SHAPE_COLUMNS); column++) {
        hw_span text = hw_row_at(row, column);
        if (shape->numeric >> column & 1 && !hw_is_number(text) && !hw_is_missing(text))
            return false;
    }
    return row->filled >= shape->min_width && row->filled <= shape->max_width;
}

/* Whether a line at the top is a header: usual names, or words above codes such as DB00001. */
static bool names_columns(const hw_row_shape *shape, const hw_row *row) {
    hw_span first = hw_row_at(row, 0);
    hw_span second = hw_row_at(row, row->filled > 1);
    if (shape->coded >> (row->filled > 1) & 1 && !hw_has_digit(second))
        return true;
    return (first.length == 1 || hw_is_column_name(first)) && hw_is_column_name(second);
}

hw_line_kind hw_judge_line(const hw_row_shape *shape, const hw_dialect *dialect, hw_span line,
                           bool at_top) {
    if (!hw_is_comment(dialect, line))
        return HW_LINE_ROW;
    line = hw_span_trim(line);
    hw_field fields[HW_SHAPE_COLUMNS];
    hw_row row = {fields, HW_SHAPE_COLUMNS, 0, 0};
    hw_span rest = line;
    if (hw_is_plain_comment(line) || !hw_take_row(dialect, &rest, &row) ||
        !fits_shape(shape, &row) || (hw_is_padded(dialect, line) && !shape->padded))
        return HW_LINE_COMMENT;
    char mark = *line.text;
    hw_span id = hw_row_at(&row, 0);
    if (is_percent_encoded(id))
        return shape->numeric & 1 ? HW_LINE_DOUBTFUL : HW_LINE_ROW;
    if (!is_marked_id(id, mark)) {
        /* The mark stands alone, is doubled, or has a space after it. */
        bool usual = dialect->separator == HW_SEPARATOR_BLANKS ? id.length == 1 : row.filled < 2;
        return usual || shape->numeric & 1 ||
                       (at_top && (line.text[1] == ' ' || names_columns(shape, &row)))
                   ? HW_LINE_COMMENT
                   : HW_LINE_DOUBTFUL;
    }
    if (shape->numeric & 1)
        return hw_is_number(hw_span_after(id, 1)) || (!at_top && row.filled > 1) ? HW_LINE_DOUBTFUL
                                                                                 : HW_LINE_COMMENT;
    bool ids_are_marked = mark == '#' ? shape->hash_ids : shape->percent_ids;
    bool both_marked = is_marked_id(hw_row_at(&row, 1), mark);
    if (at_top && !(ids_are_marked && both_marked) && names_columns(shape, &row))
        return HW_LINE_COMMENT;
    return ids_are_marked || both_marked ? HW_LINE_ROW : HW_LINE_DOUBTFUL;
}
