/* JSON text in any locale. Jansson spells real numbers by the calling thread's locale, which it
 * learns through a buffer that all threads share: it aborts where two threads' locales differ, or
 * where the decimal point takes more than one byte. So call these, and never its json_load* or
 * json_dump*. Its functions that build and inspect values are safe. */
#ifndef HW_BASE_JSON_H
#define HW_BASE_JSON_H

#include <jansson.h>
#include <stdbool.h>

/* json_loadb. On NULL, `*out_of_memory` tells whether that was the cause; if not, `error` has it.
 */
json_t *hw_json_load(const char *text, size_t size, size_t flags, json_error_t *error,
                     bool *out_of_memory);

/* json_dumpb: writes at most `size` bytes, with no NUL, and returns how many the whole text takes;
 * 0 without memory. */
size_t hw_json_dump(const json_t *value, char *buffer, size_t size, size_t flags);

#endif
