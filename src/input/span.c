/* Checks UTF-8, and quotes a file's text in messages. */
#include "input/span.h"

#include <stdio.h>

size_t hw_utf8_length(hw_span span) {
    const unsigned char *bytes = (const unsigned char *)span.text;
    if (span.length == 0 || bytes[0] < 0x80)
        return span.length > 0;
    size_t length = bytes[0] >= 0xf0 ? 4 : 2 + (size_t)(bytes[0] >= 0xe0);
    if (bytes[0] < 0xc2 || bytes[0] > 0xf4 || span.length < length)
        return 0;
    unsigned code = bytes[0] & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3fU);
    }
    static const unsigned least[] = {0, 0, 0x80, 0x800, 0x10000};
    bool surrogate = code >= 0xd800 && code < 0xe000;
    return code < least[length] || code > 0x10ffff || surrogate ? 0 : length;
}

bool hw_is_utf8(hw_span span) {
    size_t length;
    while ((length = hw_utf8_length(span)) > 0)
        span = hw_span_after(span, length);
    return span.length == 0;
}

hw_excerpt hw_excerpt_of(hw_span span) {
    hw_excerpt shown = {{0}};
    size_t used = 0;
    while (span.length > 0 && used < 72) {
        size_t length = hw_utf8_length(span);
        unsigned char first = (unsigned char)span.text[0];
        bool high_control = length == 2 && first == 0xc2 && (unsigned char)span.text[1] < 0xa0;
        if (length == 0 || first < ' ' || first == 0x7f || high_control) {
            char *at = shown.text + used;
            used += (size_t)(first == '\t' ? snprintf(at, 5, "\\t")
                                           : snprintf(at, 5, "\\x%02x", first));
            length = 1;
        } else {
            memcpy(shown.text + used, span.text, length);
            used += length;
        }
        span = hw_span_after(span, length);
    }
    if (span.length > 0)
        memcpy(shown.text + used, "...", 4);
    return shown;
}
