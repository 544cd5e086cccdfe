/* Appends formatted text to a growing buffer, and formats counts and sizes. */
#include "output/text_builder.h"

#include "base/bytes.h"
#include "base/memory.h"
#include "base/number.h"
#include "output/result.h"

#include <stdarg.h>
#include <stdio.h>

#define LONGEST_PIECE 2048

static bool make_room(hw_text_builder *builder) {
    builder->failed =
        builder->failed || hw_grow(builder->context, (void *)&builder->text, &builder->capacity,
                                   builder->length + LONGEST_PIECE + 1, 1) != HW_OK;
    return !builder->failed;
}

void hw_text_builder_add(hw_text_builder *builder, const char *format, ...) {
    if (!make_room(builder))
        return;
    char *at = builder->text + builder->length;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(at, LONGEST_PIECE, format, arguments);
    va_end(arguments);
    for (; *at; at++, builder->length++) {
        /* The controls U+0080 to U+009F take two bytes in UTF-8. */
        if ((unsigned char)at[0] == 0xc2 && ((unsigned char)at[1] & 0xe0) == 0x80)
            at[0] = at[1] = '?';
        else if ((unsigned char)*at < ' ' || *at == 0x7f)
            *at = '?';
    }
}

void hw_text_builder_line(hw_text_builder *builder, const char *label, const char *format, ...) {
    if (builder->length > 0 && make_room(builder))
        builder->text[builder->length++] = '\n';
    char text[LONGEST_PIECE];
    HW_FORMAT_INTO(text, format);
    hw_text_builder_add(builder, "%-12s", label);
    hw_text_builder_add(builder, "%s", text);
}

void hw_text_builder_finish(hw_text_builder *builder, hw_result *result) {
    if (result && !builder->failed)
        hw_result_set_text(result, "summary", builder->text);
    hw_free(builder->context, builder->text);
    builder->text = NULL;
}

hw_short_text hw_format_count(uint64_t count) {
    char digits[HW_DECIMAL_ROOM];
    size_t length = (size_t)(hw_put_decimal(digits, count) - digits);
    hw_short_text formatted = {{0}};
    for (size_t i = 0, at = 0; i < length; i++) {
        if (i > 0 && (length - i) % 3 == 0)
            formatted.text[at++] = ',';
        formatted.text[at++] = digits[i];
    }
    return formatted;
}

hw_short_text hw_format_count_of(uint64_t count, const char *noun) {
    hw_short_text formatted;
    (void)snprintf(formatted.text, sizeof formatted.text, "%.26s %.48s%s",
                   hw_format_count(count).text, noun, count == 1 ? "" : "s");
    return formatted;
}

hw_short_text hw_format_size(uint64_t bytes) {
    if (bytes < HW_KIB)
        return hw_format_count_of(bytes, "byte");
    unsigned power = (63 - (unsigned)__builtin_clzll(bytes)) / 10;
    double size = (double)bytes / (double)(UINT64_C(1) << 10 * power);
    hw_short_text formatted;
    (void)snprintf(formatted.text, sizeof formatted.text, "%s %ciB",
                   hw_real(size, size < 999 ? 3 : 4).text, " KMGTPE"[power]);
    return formatted;
}
