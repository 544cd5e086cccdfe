/* Reads weights, and keeps track of the commas and points in them. */

#include "base/number.h"
#include "read/dump/dump.h"
#include "read/stream/fields.h"

#include <inttypes.h>

/* Whether the mark at `at` could be one of thousands, as in 1,250 but not in 0,125 or 1,25. */
static bool may_mark_thousands(hw_span text, const char *at) {
    size_t before = (size_t)(at - text.text);
    return before >= 1 && before <= 3 && *text.text != '0' && text.length == before + 4;
}

static bool has_nonzero_digit(const char *text) {
    return strcspn(text, "123456789") < strcspn(text, "eE");
}

/* Why the text, which has a decimal point if any mark, is no weight; or NULL. */
static const char *parse_weight(const char *text, size_t length, hw_weight *weight) {
    if (hw_take_plain_weight(text, text + length, weight) == text + length)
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
    char pointed[1100]; /* enough for any double written out in full */
    *weight = HW_BAD_WEIGHT;
    if (text.length == 0)
        return hw_bad_row(dump, "the weight is missing");
    if (text.length >= sizeof pointed)
        return hw_bad_row(dump, "the weight '%s' is too long", hw_excerpt_of(text).text);
    memcpy(pointed, text.text, text.length);
    pointed[text.length] = '\0';
    const char *comma = memchr(text.text, ',', text.length);
    if (comma)
        pointed[comma - text.text] = '.';
    const char *error = parse_weight(pointed, text.length, weight);
    if (error) {
        *weight = HW_BAD_WEIGHT;
        return hw_bad_row(dump, "the weight '%s' %s", hw_excerpt_of(text).text, error);
    }
    hw_weight_marks *marks = &dump->weight_marks;
    const char *point = memchr(text.text, '.', text.length);
    marks->doubtful_point |= point && may_mark_thousands(text, point);
    marks->decimal_comma |= comma && (separator == ';' || !may_mark_thousands(text, comma));
    if (comma && marks->comma_line == 0) {
        marks->comma_line = dump->lines->number;
        marks->comma_text = hw_excerpt_of(text);
    }
    return HW_OK;
}

void hw_warn_of_weight_marks(hw_dump *dump) {
    const hw_weight_marks *marks = &dump->weight_marks;
    if (marks->comma_line > 0 && (!marks->decimal_comma || marks->doubtful_point))
        hw_log_warning(dump,
                       "the commas in weights such as '%s' (line %" PRIu64
                       ")%s were read as decimal marks; if any marks thousands, remove it",
                       marks->comma_text.text, marks->comma_line,
                       marks->doubtful_point ? " and the points in others" : "");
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
