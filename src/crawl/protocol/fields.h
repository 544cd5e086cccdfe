/* The kinds of value that questions and answers share. Each function takes a checked JSON value
 * (json_scan.h), and `what` to call it in a problem. */
#ifndef HW_CRAWL_PROTOCOL_FIELDS_H
#define HW_CRAWL_PROTOCOL_FIELDS_H

#include "base/limits.h"
#include "crawl/protocol/json_scan.h"

/* The levels of brackets that a question or an answer may have. */
#define HW_MAX_JSON_DEPTH 64

/* Why a NUL-terminated text cannot be an id, as a clause without its subject; NULL if it can. */
const char *hw_id_problem(const char *id);

/* An id: a string, or an integer as its text. `id` needs room for `value.length` + 1 bytes. */
bool hw_field_id(hw_span value, const char *what, char *id, hw_json_problem *problem);

/* A whole number, at least `least` and below 10^18. */
bool hw_field_count(hw_span value, const char *what, uint64_t least, uint64_t *count,
                    hw_json_problem *problem);

/* A number from `least` to `most`. */
bool hw_field_real(hw_span value, const char *what, double least, double most, double *real,
                   hw_json_problem *problem);

/* Sets `*inside` for hw_json_take, if the value opens with `bracket`. An absent one is empty. */
bool hw_field_items(hw_span value, const char *what, char bracket, hw_span *inside,
                    hw_json_problem *problem);

#endif
