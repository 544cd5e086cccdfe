/* Rows whose second column is a list of ids: a|b|c, or in brackets as Python, NumPy, JSON and
 * PostgreSQL write one. Each item makes a pair with the row's first id. */
#include "read/formats/amazon.h"
#include "read/formats/amazon_scanner.h"
#include "read/formats/pairs.h"

/* What lies between the items of a list in brackets. NumPy writes no commas, but has only numbers
 * and quoted text; other words are one item. */
static hw_dialect separator_in(hw_span items) {
    items = hw_span_skip(items, " ");
    size_t first = hw_span_find(items, " \t\r\n");
    bool by_blanks = !hw_span_contains(items, ",") && hw_is_number((hw_span){items.text, first});
    return (hw_dialect){.separator = by_blanks ? HW_SEPARATOR_BLANKS : ','};
}

/* Takes an item off a list in brackets, and decodes one in quotes into `room`, which has
 * 2 * HW_MAX_ID bytes. Sets `*error` if the item is no id. */
static bool take_bracketed_item(const hw_dialect *between, hw_span *rest, char *room, hw_span *item,
                                const char **error) {
    *rest = hw_span_skip(*rest, " \t\r\n");
    hw_scanner scanner = {.at = rest->text, .end = rest->text + rest->length};
    hw_span raw;
    if (rest->length > 0 && hw_scan_string(&scanner, &raw)) {
        *item = raw.length <= 2 * (size_t)HW_MAX_ID ? (hw_span){room, hw_amazon_unescape(raw, room)}
                                                    : raw;
        *rest = hw_span_skip(hw_span_between(scanner.at, scanner.end), " \t\r\n");
        hw_span separator = hw_separator_text(between);
        if (rest->length >= separator.length &&
            memcmp(rest->text, separator.text, separator.length) == 0)
            *rest = hw_span_after(*rest, separator.length);
        return true;
    }
    if (!hw_take_item(between, rest, item))
        return false;
    *item = hw_unwrap_number(*item);
    if (scanner.error)
        *error = "has a quote that is never closed";
    else if (hw_span_is(*item, "..."))
        *error = "was shortened when it was printed";
    else if (item->length > 0 && hw_ascii_is_among(*item->text, "([{"))
        *error = "holds lists or records, and not ids";
    else if (hw_is_missing(*item))
        item->length = 0;
    return true;
}

/* Emits a pair for each item, and counts them in `*pairs`. */
static hw_status take_items(hw_table *table, hw_record_kind kind, hw_span items, bool bracketed,
                            hw_weight weight, size_t *pairs) {
    hw_dialect between = table->lists.between;
    if (!between.separator)
        between = bracketed ? separator_in(items) : (hw_dialect){.separator = HW_SEPARATOR_NONE};
    char room[2 * HW_MAX_ID];
    const char *error = NULL;
    hw_span ids[2] = {table->values[0]};
    while (bracketed ? take_bracketed_item(&between, &items, room, &ids[1], &error)
                     : hw_take_item(&between, &items, &ids[1])) {
        if (error)
            return hw_bad_row(table->dump, "the list '%s' %s", hw_excerpt_of(table->values[1]).text,
                              error);
        if (ids[1].length == 0) {
            hw_log_left_out(table->dump, "missing items of lists", 1);
            continue;
        }
        ++*pairs;
        HW_TRY(hw_emit_weighted(table->dump, kind, ids, weight));
    }
    return HW_OK;
}

hw_status hw_emit_list(hw_table *table, hw_record_kind kind) {
    hw_dump *dump = table->dump;
    const char *brackets = table->lists.brackets;
    hw_span items = table->values[1];
    bool bracketed = brackets && items.length > 0 && *items.text == *brackets;
    if (bracketed && items.text[items.length - 1] != brackets[1])
        return hw_bad_row(dump, "the list '%s' is never closed", hw_excerpt_of(items).text);
    if (bracketed)
        items = (hw_span){items.text + 1, items.length - 2};
    size_t pairs = 0;
    if (!bracketed && hw_is_missing(items)) {
        hw_log_left_out(dump, "lists marked as missing", items.length > 0);
    } else if (items.length > 0) {
        hw_weight weight;
        HW_TRY(hw_table_weight(table, &weight));
        HW_TRY(take_items(table, kind, items, bracketed, weight, &pairs));
    }
    return pairs > 0 ? HW_OK : hw_emit_first_node(dump, kind, table->values[0]);
}
