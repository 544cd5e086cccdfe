/* Validates and writes UTF-8, one character at a time. */
#ifndef HW_BASE_UTF8_H
#define HW_BASE_UTF8_H

#include <stddef.h>

#define HW_UTF8_REPLACEMENT "\xef\xbf\xbd"

/* The length of the character that starts a NUL-terminated text; 0 where it is not valid. */
static inline size_t hw_utf8_width(const char *text) {
    const unsigned char *bytes = (const unsigned char *)text;
    unsigned lead = bytes[0];
    if (lead < 0x80)
        return 1;
    if (lead < 0xc2 || lead > 0xf4)
        return 0;
    /* The second byte's range rules out overlong forms, surrogates and values past U+10FFFF. */
    unsigned low = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
    unsigned high = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
    if (bytes[1] < low || bytes[1] > high)
        return 0;
    size_t length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    for (size_t i = 2; i < length; i++)
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
    return length;
}

/* Writes the character with this code point, and returns the end. */
static inline char *hw_utf8_put(char *at, unsigned point) {
    static const unsigned leads[] = {0x00, 0xc0, 0xe0, 0xf0};
    unsigned more = point < 0x80 ? 0 : point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
    *at++ = (char)(leads[more] | point >> 6 * more);
    while (more-- > 0)
        *at++ = (char)(0x80 | (point >> 6 * more & 0x3f));
    return at;
}

#endif
