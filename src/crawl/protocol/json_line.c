/* Appends JSON values to a growing buffer. */
#include "crawl/protocol/json_line.h"

#include "base/memory.h"
#include "base/number.h"

#include <math.h>
#include <stdio.h>

void hw_json_line_add_span(hw_json_line *line, hw_span text) {
    size_t needed = line->length + text.length + 1;
    if (line->status == HW_OK && needed > line->capacity)
        line->status = hw_grow(line->context, &line->text, &line->capacity, hw_max(needed, 256), 1);
    if (line->status != HW_OK)
        return;
    memcpy(line->text + line->length, text.text, text.length);
    line->length += text.length;
    line->text[line->length] = '\0';
}

void hw_json_line_add(hw_json_line *line, const char *text) {
    hw_json_line_add_span(line, hw_span_of(text));
}

void hw_json_line_add_string(hw_json_line *line, const char *text) {
    hw_json_line_add(line, "\"");
    while (*text) {
        size_t plain = 0;
        while ((unsigned char)text[plain] >= ' ' && text[plain] != '"' && text[plain] != '\\')
            plain++;
        hw_json_line_add_span(line, (hw_span){text, plain});
        text += plain;
        if (*text) {
            char escape[8] = {'\\', *text};
            if ((unsigned char)*text < ' ')
                (void)snprintf(escape, sizeof escape, "\\u%04x", (unsigned char)*text);
            hw_json_line_add(line, escape);
            text++;
        }
    }
    hw_json_line_add(line, "\"");
}

void hw_json_line_add_count(hw_json_line *line, uint64_t value) {
    char digits[HW_DECIMAL_ROOM];
    hw_json_line_add_span(line, hw_span_of_integer(digits, value));
}

void hw_json_line_add_real(hw_json_line *line, double value) {
    hw_json_line_add(line, isfinite(value) ? hw_real(value, 0).text : "null");
}

void hw_json_line_add_comma(hw_json_line *line) {
    if (line->length > 0 && !strchr("[{", line->text[line->length - 1]))
        hw_json_line_add(line, ",");
}

void hw_json_line_add_member(hw_json_line *line, const char *key, uint64_t count) {
    hw_json_line_add_comma(line);
    hw_json_line_add_string(line, key);
    hw_json_line_add(line, ":");
    hw_json_line_add_count(line, count);
}

void hw_json_line_free(hw_json_line *line) {
    hw_free(line->context, line->text);
    *line = (hw_json_line){.context = line->context};
}
