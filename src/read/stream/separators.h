/* The names of separators, in options and in messages. */
#ifndef HW_READ_STREAM_SEPARATORS_H
#define HW_READ_STREAM_SEPARATORS_H

#include "base/context.h"
#include "read/stream/fields.h"

/* Reads two hexadecimal digits, as in the escapes \x01 and %2F; false if they are none. */
bool hw_take_hex_byte(const char *digits, char *byte);

/* A dialect with only its separator set, from a name such as "tab" or from the text itself, in
 * which \t and \x01 are escapes. The separator is 0 for NULL and for a name that is refused. */
hw_dialect hw_separator_named(const char *name);

/* HW_ERROR_USAGE unless `name` is NULL or names a separator. */
hw_status hw_check_separator(hw_context *context, const char *name);

/* The name of a dialect's separator in messages: "tab", "comma", "::" and so on. */
hw_excerpt hw_separator_name(const hw_dialect *dialect);

#endif
