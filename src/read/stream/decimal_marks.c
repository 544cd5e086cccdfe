/* Tells decimal marks from those of thousands. */
#include "read/stream/decimal_marks.h"

static hw_span without_sign(hw_span number) {
    return hw_span_after(number, hw_span_starts(number, "-") || hw_span_starts(number, "+"));
}

/* How many bytes of an unsigned number are groups such as 12,345,678; 0 if it opens with none. */
static size_t grouped_length(hw_span number, char mark) {
    size_t first = hw_leading_digits(number), at = first;
    if (first < 1 || first > 3 || *number.text == '0')
        return 0;
    while (at < number.length && number.text[at] == mark &&
           hw_leading_digits(hw_span_after(number, at + 1)) == 3)
        at += 4;
    return at > first ? at : 0;
}

bool hw_may_mark_thousands(hw_span number) {
    number = without_sign(number);
    return number.length >= 5 && number.length <= 7 &&
           hw_ascii_is_among(number.text[number.length - 4], ".,") &&
           grouped_length(number, number.text[number.length - 4]) == number.length;
}

bool hw_has_thousands(hw_span text, char mark) {
    text = without_sign(text);
    hw_span rest = hw_span_after(text, grouped_length(text, mark));
    return rest.length < text.length &&
           (rest.length == 0 || (*rest.text == (mark == '.' ? ',' : '.') &&
                                 hw_leading_digits(hw_span_after(rest, 1)) == rest.length - 1));
}

void hw_marks_see(hw_marks *marks, hw_span number, uint64_t line) {
    size_t at = 0;
    while (at < number.length && number.text[at] != '.' && number.text[at] != ',')
        at++;
    if (at == number.length) {
        marks->has_whole = true;
        return;
    }
    hw_mark_use *use = number.text[at] == '.' ? &marks->point : &marks->comma;
    if (use->is_decimal || !hw_may_mark_thousands(number)) {
        use->is_decimal = true;
    } else if (use->line == 0) {
        use->line = line;
        memcpy(use->doubtful, number.text, number.length);
    }
}

const hw_mark_use *hw_doubtful_mark(const hw_marks *marks) {
    const hw_mark_use *point = &marks->point, *comma = &marks->comma;
    if (comma->line > 0 && !comma->is_decimal && !marks->has_semicolons)
        return comma;
    /* A program that writes three decimals also writes 3 as 3.000. */
    bool unusual =
        marks->has_whole || marks->has_semicolons || comma->is_decimal || comma->line > 0;
    return point->line > 0 && !point->is_decimal && unusual ? point : NULL;
}

hw_span hw_with_decimal_point(hw_span number, char decimal, char *room) {
    char thousands = decimal == '.' ? ',' : '.';
    hw_span digits = without_sign(number);
    size_t grouped = number.length - digits.length + grouped_length(digits, thousands);
    size_t length = 0;
    for (size_t i = 0; i < number.length; i++) {
        if (number.text[i] != thousands)
            room[length++] = (char)(number.text[i] == decimal ? '.' : number.text[i]);
        else if (i >= grouped)
            return (hw_span){room, 0};
    }
    return (hw_span){room, length};
}
