/* Reads the columns in folders' names, as Hive, Spark, Arrow and DuckDB write them. */
#include "read/detect/added_columns.h"

#include "read/stream/separators.h"

/* Copies text to `*out` with escapes such as %2F undone, and moves `*out` past it. */
static hw_span decode(hw_span text, char **out) {
    char *start = *out;
    for (size_t i = 0; i < text.length; i++) {
        bool escape =
            text.text[i] == '%' && i + 2 < text.length && hw_take_hex_byte(text.text + i + 1, *out);
        if (!escape)
            **out = text.text[i];
        i += escape ? 2 : 0;
        ++*out;
    }
    return hw_span_between(start, *out);
}

void hw_add_columns(hw_added_columns *added, const char *folders, const char *first_id) {
    added->names[0] = added->values[0] = hw_span_of("");
    if (first_id)
        hw_span_integer(hw_span_of(first_id), &added->first_id);
    char *out = added->folder_text;
    for (const char *end; added->folders < HW_MAX_FOLDER_COLUMNS && (end = strchr(folders, '/'));
         folders = end + 1) {
        const char *equals = memchr(folders, '=', (size_t)(end - folders));
        if (!equals || equals == folders)
            continue;
        hw_span value = decode(hw_span_between(equals + 1, end), &out);
        added->folders++;
        added->names[added->folders] = decode(hw_span_between(folders, equals), &out);
        added->values[added->folders] =
            hw_span_is(value, "__HIVE_DEFAULT_PARTITION__") ? hw_span_of("") : value;
    }
    added->any = first_id || added->folders > 0;
}
