/* Building an hw_result, which holds facts (named values), warnings and perhaps a table. A failure
 * is recorded in the context and later additions do nothing, so a caller adds everything and then
 * calls hw_result_finish. Text is copied, and need not be UTF-8. */
#ifndef HW_OUTPUT_RESULT_H
#define HW_OUTPUT_RESULT_H

#include "base/context.h"

#include <jansson.h>

/* `columns` is static and ends with NULL; it is NULL for a result without a table. Returns NULL
 * after recording the error; the functions below accept that. */
hw_result *hw_result_new(hw_context *context, const char *const *columns);

/* Set the fact at a dotted path, such as "target.nodes". A real that is not finite, or NULL text,
 * becomes null. */
void hw_result_set_count(hw_result *result, const char *path, uint64_t value);
void hw_result_set_real(hw_result *result, const char *path, double value);
void hw_result_set_text(hw_result *result, const char *path, const char *value);
/* Takes over the reference; NULL counts as a failed allocation. Its integers are counts. */
void hw_result_set_json(hw_result *result, const char *path, json_t *value);

/* Append the table's next cell, left to right and row after row. A real that is not finite, or NULL
 * text, is null in JSON and empty in the other styles. */
void hw_result_add_count(hw_result *result, uint64_t value);
void hw_result_add_real(hw_result *result, double value);
void hw_result_add_text(hw_result *result, const char *value);

/* Adds a warning for the user. Very long text is cut. */
void hw_result_warn(hw_result *result, const char *format, ...) HW_PRINTF(2);

/* Hands `result` to `*out` if `status` and the context are HW_OK and `out` is not NULL, and frees
 * it otherwise. Returns the outcome. */
hw_status hw_result_finish(hw_context *context, hw_result *result, hw_status status,
                           hw_result **out);

/* A JSON string of any bytes; those that are not UTF-8 become U+FFFD. NULL without memory. */
json_t *hw_json_text(const char *text);

#endif
