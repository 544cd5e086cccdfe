/* Reads JSON (RFC 8259) in place. One pass checks a line and finds its members; the other functions
 * take apart a value that has been checked. Unlike a parser that builds a tree, this allocates
 * nothing, so a huge answer stays within the memory budget, and a number of any size keeps its
 * text. A value is the span of its JSON text, with NULL text where there is none. */
#ifndef HW_CRAWL_PROTOCOL_JSON_SCAN_H
#define HW_CRAWL_PROTOCOL_JSON_SCAN_H

#include "base/common.h"
#include "base/span.h"

/* Why a line was refused: a clause, safe to show on a terminal. */
typedef struct hw_json_problem {
    char text[320];
} hw_json_problem;

/* Formats the problem, and returns false. */
bool hw_json_refuse(hw_json_problem *problem, const char *format, ...) HW_PRINTF(2);

/* Checks that `text` is one object in UTF-8, with at most `depth` levels of brackets, and sets
 * `values[i]` to its member `names[i]`. A null member is absent, and a repeated one is refused.
 * A byte-order mark is passed over. */
bool hw_json_find_members(hw_span text, unsigned depth, const char *const *names, size_t count,
                          hw_span *values, hw_json_problem *problem);

/* What lies between the brackets of an array or an object. */
static inline hw_span hw_json_inside(hw_span value) {
    return (hw_span){value.text + 1, value.length - 2};
}

/* Takes the next item off that, or returns false. An object gives a name and its value in turn. */
bool hw_json_take(hw_span *inside, hw_span *value);

/* Writes a string's characters, or the text of any other value, and a NUL. That needs room for
 * `value.length` + 1 bytes. A NUL or half of a surrogate pair becomes U+FFFD, and
 * makes it return false. */
bool hw_json_decode(hw_span value, char *text, size_t *length);

/* ---- The kinds of value that questions and answers share (fields.c) ----
 * Each function takes a checked value, and `what` to call it in a problem. */

/* The levels of brackets that a question or an answer may have. */
#define HW_MAX_JSON_DEPTH 64

/* Why a NUL-terminated text cannot be an id, as a clause without its subject; NULL if it can. */
const char *hw_id_problem(const char *id);

/* An id: a string, or an integer as its text. `id` needs room for `value.length` + 1 bytes. */
bool hw_field_id(hw_span value, const char *what, char *id, hw_json_problem *problem);

/* A whole number, at least `least` and below 10^18. It must be present, under that JSON key. */
bool hw_field_count(hw_span value, const char *key, uint64_t least, uint64_t *count,
                    hw_json_problem *problem);

/* A number from `least` to `most`. */
bool hw_field_real(hw_span value, const char *what, double least, double most, double *real,
                   hw_json_problem *problem);

/* Sets `*inside` for hw_json_take, if the value opens with `bracket`. An absent one is empty. */
bool hw_field_items(hw_span value, const char *what, char bracket, hw_span *inside,
                    hw_json_problem *problem);

#endif
