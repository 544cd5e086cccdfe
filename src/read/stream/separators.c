/* Turns a separator's name into a dialect, and back. */
#include "read/stream/separators.h"

#include <stdlib.h>

static const struct {
    const char *name;
    char separator;
} names[] = {
    {"tab", '\t'}, {"space", HW_SEPARATOR_BLANKS}, {"comma", ','}, {"semicolon", ';'},
    {"bar", '|'},  {"none", HW_SEPARATOR_NONE},    {"pipe", '|'},  {"spaces", HW_SEPARATOR_BLANKS}};

bool hw_take_hex_byte(const char *digits, char *byte) {
    if (!hw_ascii_is_hex(digits[0]) || !hw_ascii_is_hex(digits[1]))
        return false;
    *byte = (char)strtol((char[]){digits[0], digits[1], '\0'}, NULL, 16);
    return true;
}

/* Takes a byte, or an escape for one, off the front of `*text`. */
static char take_byte(const char **text) {
    const char *at = (*text)++;
    if (at[0] == '\\' && at[1] == 't') {
        *text = at + 2;
        return '\t';
    }
    char byte = *at;
    if (at[0] == '\\' && at[1] == 'x' && hw_take_hex_byte(at + 2, &byte))
        *text = at + 4;
    return byte;
}

hw_dialect hw_separator_named(const char *name) {
    const hw_dialect refused = {0};
    for (size_t i = 0; name && i < HW_COUNT(names); i++)
        if (strcmp(names[i].name, name) == 0)
            return (hw_dialect){.separator = names[i].separator};
    /* Any other word is far more likely a misspelt name than a separator. */
    if (!name || (strlen(name) > 1 && !name[strspn(name, "abcdefghijklmnopqrstuvwxyz")]))
        return refused;
    hw_dialect dialect = {.separator = HW_SEPARATOR_TEXT};
    size_t length = 0;
    while (*name) {
        char byte = take_byte(&name);
        if (length == HW_MAX_SEPARATOR || strchr("\"\r\n", byte))
            return refused;
        dialect.text[length++] = byte;
    }
    if (length > 1)
        return dialect;
    return hw_ascii_is_digit(*dialect.text) ? refused : (hw_dialect){.separator = *dialect.text};
}

hw_status hw_check_separator(hw_context *context, const char *name) {
    if (!name || hw_separator_named(name).separator)
        return HW_OK;
    return hw_fail(context, HW_ERROR_USAGE,
                   "unknown separator '%s'; use tab, space, comma, semicolon, bar, none, or up to "
                   "%d bytes of text, such as :: or \\x01, without a double quote or a line break. "
                   "Write the first letter of a word as an escape, as in \\x74o for to",
                   hw_excerpt_of(hw_span_of(name)).text, HW_MAX_SEPARATOR);
}

hw_excerpt hw_separator_name(const hw_dialect *dialect) {
    for (size_t i = 0; i < HW_COUNT(names); i++)
        if (names[i].separator == dialect->separator)
            return hw_excerpt_of(hw_span_of(names[i].name));
    return hw_excerpt_of(hw_separator_text(dialect));
}
