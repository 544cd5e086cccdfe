/* Rows whose second column is a list of ids: a|b|c, or in brackets as Python, NumPy, JSON and
 * PostgreSQL write one. Each item makes a pair with the row's first id. */
#include "read/detect/cell_lists.h"
#include "read/formats/amazon.h"
#include "read/formats/pairs.h"
#include "read/formats/scanner.h"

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

hw_status hw_emit_list(hw_dump *dump, hw_record_kind kind, const hw_cell_lists *lists,
                       const hw_span *row, hw_weight weight) {
    hw_span ids[2] = {row[0]}, items = row[1];
    char closer = 0, room[2 * HW_MAX_ID];
    size_t opening = lists->in_brackets ? hw_list_opening(items, &closer) : 0;
    const char *error =
        opening > 0 && items.text[items.length - 1] != closer ? "is never closed" : NULL;
    if (opening > 0 && !error) {
        items = (hw_span){items.text + opening, items.length - opening - 1};
    } else if (hw_is_missing(items)) {
        hw_log_left_out(dump, "lists marked as missing", items.length > 0);
        items.length = 0;
    }
    hw_dialect between = lists->between;
    if (!between.separator)
        between = opening > 0 ? separator_in(items) : (hw_dialect){.separator = HW_SEPARATOR_NONE};
    bool any = false;
    while (!error && (opening > 0 ? take_bracketed_item(&between, &items, room, &ids[1], &error)
                                  : hw_take_item(&between, &items, &ids[1]))) {
        hw_log_left_out(dump, "missing items of lists", ids[1].length == 0);
        if (error || ids[1].length == 0)
            continue;
        any = true;
        HW_TRY(hw_emit_weighted(dump, kind, ids, weight));
    }
    if (error)
        return hw_bad_row(dump, "the list '%s' %s", hw_excerpt_of(row[1]).text, error);
    return any ? HW_OK : hw_emit_first_node(dump, kind, row[0]);
}
