/* Reads weights and other numbers, and warns of those that have two readings. */

#include "base/number.h"
#include "read/dump/dump.h"
#include "read/stream/fields.h"

#include <inttypes.h>

hw_span hw_pointed_number(const hw_dump *dump, hw_marks *marks, hw_span text, char *room) {
    const char *decimal = dump->options->decimal;
    hw_span pointed = {room, text.length < HW_POINTED_ROOM ? text.length : 0};
    if (decimal && !marks->point.is_decimal && pointed.length > 0) {
        pointed = hw_with_decimal_point(text, *decimal == 'c' ? ',' : '.', room);
    } else if (pointed.length > 0) {
        char *comma = memchr(memcpy(room, text.text, text.length), ',', text.length);
        if (comma || !marks->point.is_decimal)
            hw_marks_see(marks, text, dump->lines->number);
        if (comma)
            *comma = '.';
    }
    room[pointed.length] = '\0';
    return pointed;
}

const char *hw_decimal_advice(const hw_dump *dump, hw_span text) {
    if (dump->options->decimal)
        return hw_is_number(text) ? "; its mark does not fit --decimal" : "";
    if (hw_has_thousands(text, ','))
        return "; if commas mark thousands, add --decimal point";
    return hw_has_thousands(text, '.') ? "; if points mark thousands, add --decimal comma" : "";
}

bool hw_warn_of_marks(hw_dump *dump, const hw_marks *marks) {
    const hw_mark_use *use = hw_doubtful_mark(marks);
    bool is_point = use == &marks->point;
    /* The reals of a table in memory have no marks but those that were written for this reader. */
    if (!use || dump->options->decimal || (is_point && dump->typed))
        return false;
    const hw_mark_use *other = is_point ? &marks->comma : &marks->point;
    const char *mark = is_point ? "point" : "comma";
    hw_log_warning(dump,
                   "%sthe %s in '%s' (line %" PRIu64 ") was read as a decimal mark; if it marks "
                   "thousands, add --decimal %s, and if not, --decimal %s",
                   other->is_decimal || other->line ? "numbers have both commas and points: " : "",
                   mark, use->doubtful, use->line, is_point ? "comma" : "point", mark);
    return true;
}

static bool has_nonzero_digit(const char *text) {
    return strcspn(text, "123456789") < strcspn(text, "eE");
}

/* Why the text, which has a decimal point if any mark, is no weight; or NULL. */
static const char *parse_weight(const char *text, size_t length, hw_weight *weight) {
    if (length > 0 && hw_take_plain_weight(text, text + length, weight) == text + length)
        return NULL;
    double value;
    if (!hw_parse_real(text, length, &value))
        return "is not a finite number";
    if (value < 0)
        return "is negative";
    *weight = hw_weight_of(value);
    return value == 0 && has_nonzero_digit(text) ? "is too small for a double" : NULL;
}

hw_status hw_read_weight(hw_dump *dump, hw_span text, char separator, hw_weight *weight) {
    char room[HW_POINTED_ROOM];
    *weight = HW_BAD_WEIGHT;
    if (text.length == 0)
        return hw_bad_row(dump, "the weight is missing");
    if (text.length >= sizeof room)
        return hw_bad_row(dump, "the weight '%s' is too long", hw_excerpt_of(text).text);
    dump->weight_marks.has_semicolons |= separator == ';';
    hw_span pointed = hw_pointed_number(dump, &dump->weight_marks, text, room);
    const char *error = parse_weight(room, pointed.length, weight);
    if (!error)
        return HW_OK;
    *weight = HW_BAD_WEIGHT;
    return hw_bad_row(dump, "the weight '%s' %s%s", hw_excerpt_of(text).text, error,
                      hw_decimal_advice(dump, text));
}

bool hw_asks_for_values(const hw_dump *dump) {
    return hw_in_word_list("3 weight value", hw_span_of(dump->options->edge_weights));
}

hw_status hw_check_asks_for_values(hw_dump *dump) {
    if (!hw_reads_weights(dump->options) || hw_asks_for_values(dump))
        return HW_OK;
    return hw_refuse(dump, 0,
                     "this format has no column '%s'; --edge-weights weight keeps its values",
                     hw_excerpt_of(hw_span_of(dump->options->edge_weights)).text);
}

/* Takes text up to one of `stops` that is in no quotes or brackets, or up to the end. */
static hw_span take_until(hw_span *text, const char *stops) {
    size_t depth = 0, at = 0;
    for (char quote = 0; at < text->length; at++) {
        char c = text->text[at];
        if (quote) {
            at += c == '\\' && at + 1 < text->length;
            quote = (char)(c == quote ? 0 : quote);
        } else if (depth == 0 && c != '\0' && strchr(stops, c)) {
            break;
        } else if (c == '\'' || c == '"') {
            quote = c;
        } else {
            depth += c == '(' || c == '[' || c == '{';
            depth -= depth > 0 && (c == ')' || c == ']' || c == '}');
        }
    }
    hw_span taken = {text->text, at};
    *text = hw_span_after(*text, hw_min(at + 1, text->length));
    while (taken.length > 0 && (unsigned char)*taken.text <= ' ')
        taken = hw_span_after(taken, 1);
    while (taken.length > 0 && (unsigned char)taken.text[taken.length - 1] <= ' ')
        taken.length--;
    return taken;
}

static hw_span unquote(hw_span text) {
    size_t first = hw_span_starts(text, "u'");
    bool quoted = text.length >= first + 2 && text.text[first] == text.text[text.length - 1] &&
                  (text.text[first] == '\'' || text.text[first] == '"');
    return quoted ? (hw_span){text.text + first + 1, text.length - first - 2} : text;
}

hw_span hw_unwrap_number(hw_span text) {
    const char *open = memchr(text.text, '(', text.length);
    if (open && text.text[text.length - 1] == ')' &&
        (hw_span_starts(text, "np.") || hw_span_starts(text, "Decimal(")))
        text = hw_span_between(open + 1, text.text + text.length - 1);
    return unquote(text);
}

hw_span hw_named_value(hw_span text, const char *name) {
    text = hw_span_after(text, hw_span_starts(text, "{"));
    while (text.length > 0) {
        hw_span member = take_until(&text, ",}");
        if (hw_span_is(unquote(take_until(&member, ":=")), name))
            return hw_unwrap_number(take_until(&member, ""));
    }
    return hw_span_of("");
}
