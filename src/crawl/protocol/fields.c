/* Checks and converts the ids, numbers and lists in questions and answers. */
#include "crawl/protocol/json_scan.h"

#include "base/ascii.h"
#include "base/number.h"

#include <inttypes.h>

const char *hw_id_problem(const char *id) {
    size_t length = 0;
    unsigned char bits = 0;
    for (; (unsigned char)id[length] >= ' '; length++)
        bits |= (unsigned char)id[length];
    if (id[length])
        return "holds a tab, a line break or another control character";
    if (length == 0)
        return "is empty";
    if (length > HW_MAX_ID)
        return "is longer than the limit of 4000 bytes";
    return bits < 0x80 || hw_is_utf8((hw_span){id, length}) ? NULL : "is not UTF-8";
}

static bool is_integer(hw_span value) {
    for (size_t i = 0; i < value.length; i++)
        if (!hw_ascii_is_digit(value.text[i]) && value.text[i] != '-')
            return false;
    return true;
}

static bool refuse_missing(const char *what, hw_json_problem *problem) {
    return hw_json_refuse(problem, "%s is missing", what);
}

bool hw_field_id(hw_span value, const char *what, char *id, hw_json_problem *problem) {
    size_t length = 0;
    if (!value.text)
        return refuse_missing(what, problem);
    const char *cause =
        value.text[0] != '"' && !is_integer(value) ? "is neither a string nor an integer"
        : hw_json_decode(value, id, &length)       ? hw_id_problem(id)
                                                   : "holds a NUL, or half of a surrogate pair";
    return !cause || hw_json_refuse(problem, "%s %s: %s", what, cause, hw_excerpt_of(value).text);
}

bool hw_field_count(hw_span value, const char *key, uint64_t least, uint64_t *count,
                    hw_json_problem *problem) {
    return (hw_span_integer(value, count) && *count >= least) ||
           hw_json_refuse(problem, "\"%s\" must be a whole number from %" PRIu64 ", not %s", key,
                          least, hw_excerpt_of(value).text);
}

bool hw_field_real(hw_span value, const char *what, double least, double most, double *real,
                   hw_json_problem *problem) {
    if (!value.text)
        return refuse_missing(what, problem);
    return (hw_parse_real(value.text, value.length, real) && *real >= least && *real <= most) ||
           hw_json_refuse(problem, "%s must be a number from %s to %s, not %s", what,
                          hw_real(least, 0).text, hw_real(most, 0).text, hw_excerpt_of(value).text);
}

bool hw_field_items(hw_span value, const char *what, char bracket, hw_span *inside,
                    hw_json_problem *problem) {
    if (value.text && value.text[0] != bracket)
        return hw_json_refuse(problem, "%s must be %s, not %s", what,
                              bracket == '[' ? "a list" : "an object", hw_excerpt_of(value).text);
    *inside = value.text ? hw_json_inside(value) : hw_span_of("");
    return true;
}
