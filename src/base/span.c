/* Searches spans, checks that they are UTF-8, and shortens and escapes them for messages. */
#include "base/span.h"

#include "base/utf8.h"

#include <stdio.h>

hw_span hw_span_skip(hw_span span, const char *characters) {
    while (span.length > 0 && hw_ascii_is_among(*span.text, characters))
        span = hw_span_after(span, 1);
    return span;
}

size_t hw_span_find(hw_span span, const char *characters) {
    size_t count = 0;
    while (count < span.length && !hw_ascii_is_among(span.text[count], characters))
        count++;
    return count;
}

bool hw_has_letter(hw_span text) {
    for (size_t i = 0; i < text.length; i++)
        if (hw_ascii_is_letter(text.text[i]) || (unsigned char)text.text[i] >= 0x80)
            return true;
    return false;
}

bool hw_in_word_list(const char *words, hw_span word) {
    while (*words) {
        size_t length = strcspn(words, " ");
        if (hw_span_equal((hw_span){words, length}, word))
            return true;
        words += length + (words[length] != '\0');
    }
    return false;
}

size_t hw_utf8_length(hw_span span) {
    if (span.length >= 4)
        return hw_utf8_width(span.text);
    char padded[4] = {0}; /* so that a character that is cut off is invalid */
    for (size_t i = 0; i < span.length; i++)
        padded[i] = span.text[i];
    return span.length > 0 ? hw_utf8_width(padded) : 0;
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
