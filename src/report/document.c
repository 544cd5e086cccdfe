/* Writing a report's files, with text escaped for HTML, TSV or gnuplot. */
#include "report/document.h"

#include "base/memory.h"
#include "base/utf8.h"
#include "output/escape.h"
#include "output/text_builder.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define WORD_JOINER "\xe2\x81\xa0"
#define ELLIPSIS "…"

hw_document hw_document_open(hw_context *context, const char *directory, const char *name,
                             const char *extension) {
    hw_document document = {.context = context};
    char *path = hw_format(context, "%s/%s.%s", directory, name, extension);
    if (path && hw_check(context) == HW_OK)
        (void)hw_output_open(context, path, &document.output);
    hw_free(context, path);
    return document;
}

hw_status hw_document_close(hw_document *document) {
    hw_status status = hw_output_close(document->output, hw_check(document->context));
    document->output = NULL;
    return status;
}

static void put_bytes(hw_document *document, const char *bytes, size_t size) {
    if (document->output && hw_check(document->context) == HW_OK)
        (void)hw_output_write(document->output, bytes, size);
}

void hw_document_printf(hw_document *document, const char *format, ...) {
    char line[2048];
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    if (length < 0 || (size_t)length >= sizeof line)
        (void)hw_fail(document->context, HW_ERROR_USAGE, "a line of the report is too long");
    else
        put_bytes(document, line, (size_t)length);
}

/* The bytes in the character at `text`, or 0 unless it is UTF-8 that an SVG file may hold. */
static size_t character_length(const char *text) {
    bool barred = strncmp(text, "\xef\xbf\xbe", 3) == 0 || strncmp(text, "\xef\xbf\xbf", 3) == 0;
    return barred ? 0 : hw_utf8_width(text);
}

/* What stands for the ASCII character at `text`, which has `before` bytes before it, or NULL where
 * it stands for itself. */
static const char *escape(hw_syntax syntax, const char *text, size_t before) {
    static const char *const html[128] = {
        ['&'] = "&amp;", ['<'] = "&lt;", ['>'] = "&gt;", ['"'] = "&quot;", ['\''] = "&#39;"};
    /* gnuplot runs what is in backquotes and expands @names before it reads octal escapes. */
    static const char *const gnuplot[128] = {
        ['`'] = "\\140", ['@'] = "\\100", ['"'] = "\\\"", ['\\'] = "\\\\"};
    unsigned char character = (unsigned char)text[0];
    const char *const *table = syntax == HW_SYNTAX_HTML ? html : gnuplot;
    if (table[character])
        return table[character];
    if (character < ' ' || character == 0x7f)
        return " ";
    if (syntax == HW_SYNTAX_GNUPLOT_TIC && character == '%')
        return "%%";
    /* gnuplot copies "&#x" into the SVG as markup. */
    if (table == gnuplot && character == '&' && text[1] == '#')
        return "&" WORD_JOINER;
    /* It also copies "]]>", which XML forbids in text. */
    if (table == gnuplot && character == '>' && before >= 2 && strncmp(text - 2, "]]", 2) == 0)
        return "&#x3e;";
    return NULL;
}

static void put_cell(hw_document *document, const char *cell) {
    for (const char *at = cell; *at;) {
        hw_escaped escaped = hw_escape(HW_STYLE_TSV, cell, at);
        put_bytes(document, escaped.text, strlen(escaped.text));
        at += escaped.taken;
    }
}

void hw_document_text(hw_document *document, hw_syntax syntax, const char *text) {
    if (syntax == HW_SYNTAX_TSV) {
        put_cell(document, text);
        return;
    }
    for (const char *start = text; *text;) {
        size_t length = character_length(text);
        const char *substitute = length == 1 ? escape(syntax, text, (size_t)(text - start)) : NULL;
        if (length == 0)
            substitute = HW_UTF8_REPLACEMENT;
        if (substitute)
            put_bytes(document, substitute, strlen(substitute));
        else
            put_bytes(document, text, length);
        text += hw_max(length, 1);
    }
}

void hw_ellipsize(char *copy, size_t size, const char *text) {
    size_t length = strlen(text);
    const char *ending = "";
    if (length >= size) {
        ending = ELLIPSIS;
        length = size - sizeof ELLIPSIS;
        while (length > 0 && ((unsigned char)text[length] & 0xc0) == 0x80)
            length--;
    }
    (void)snprintf(copy, size, "%.*s%s", (int)length, text, ending);
}

hw_real_text hw_short_number(double value) {
    if (!isfinite(value))
        return (hw_real_text){"–"};
    if (value < 99.5 || value >= 1e18)
        return hw_real(value, 3);
    hw_real_text grouped;
    (void)snprintf(grouped.text, sizeof grouped.text, "%.26s",
                   hw_format_count((uint64_t)llround(value)).text);
    return grouped;
}

hw_real_text hw_number_within(double value, double error) {
    int digits = 3;
    for (double last_place = pow(10, floor(log10(fabs(value))) - 2);
         error > 0 && 4 * last_place > error && digits < 9; digits++)
        last_place /= 10;
    /* From 99.5 up, a short number has all its whole digits and no others. */
    bool whole = value >= 99.5 && !(error > 0 && error < 2);
    if (whole || !isfinite(value))
        return hw_short_number(value);
    hw_real_text text = hw_real(value, digits);
    if (!(error > 0) || value == floor(value) || strchr(text.text, 'e'))
        return text;
    /* Zeros at the end say how closely it is known. */
    const char *first = text.text + strspn(text.text, "-0.");
    int shown = (int)strlen(first) - (strchr(first, '.') != NULL);
    size_t used = strlen(text.text);
    if (shown < digits)
        (void)snprintf(text.text + used, sizeof text.text - used, "%s%0*d",
                       strchr(text.text, '.') ? "" : ".", digits - shown, 0);
    return text;
}

hw_real_text hw_percent(double share) {
    double percent = 100 * share;
    /* Enough digits to tell a share just short of the whole from the whole. */
    int digits = fabs(percent) >= 100 ? 9 : 2;
    for (double gap = 1; percent < 100 && 100 - percent < gap && digits < 9; digits++)
        gap /= 10;
    if (fabs(percent) >= 100 || fabs(percent) < 0.1)
        percent = fabs(percent) < 1 ? round(100 * percent) / 100 : round(percent);
    hw_real_text text = {""};
    (void)snprintf(text.text, sizeof text.text, "%.30s%%", hw_real(percent + 0.0, digits).text);
    return text;
}

hw_real_text hw_full_number(double value) {
    hw_real_text text = {""};
    if (value == floor(value) && fabs(value) < 1e18)
        (void)snprintf(text.text, sizeof text.text, "%lld", llround(value));
    else if (isfinite(value))
        text = hw_real(value, 0);
    return text;
}

double hw_round_6_digits(double value) {
    hw_real_text text = hw_real(value, 6);
    return hw_parse_real(text.text, strlen(text.text), &value) ? value : NAN;
}
