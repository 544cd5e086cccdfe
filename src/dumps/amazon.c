/* Recognises Amazon product metadata, and hands it to the reader of its release. */
#include "dumps/amazon.h"

/* The text from its first line that is neither blank nor a comment. */
static hw_span content_of(hw_span text) {
    for (hw_span rest = text; rest.length > 0; text = rest) {
        hw_span line = hw_span_trim(hw_span_take_line(&rest));
        if (line.length > 0 && line.text[0] != '#')
            break;
    }
    return hw_span_trim(text);
}

static bool opens_with_record(hw_span content) {
    if (hw_span_starts(content, "["))
        content = content_of((hw_span){content.text + 1, content.length - 1});
    return hw_span_starts(content, "{");
}

static bool opens_with_block(hw_span content) {
    return hw_span_starts(content, "Total items:") ||
           (hw_span_starts(content, "Id:") && hw_span_holds(content, "ASIN:"));
}

static bool recognise(hw_span start) {
    /* The ASIN may come late in a long record, so the keys that can open one count too. */
    static const char *const keys[] = {"asin'", "asin\"", "\"main_category\"", "\"tech1\""};
    hw_span content = content_of(start);
    if (!opens_with_record(content))
        return opens_with_block(content);
    for (size_t i = 0; i < HW_COUNT(keys); i++) {
        if (hw_span_holds(content, keys[i]))
            return true;
    }
    return false;
}

static hw_status read_metadata(hw_dump *dump) {
    hw_span start;
    HW_TRY(hw_lines_peek(dump->lines, &start));
    hw_span content = content_of(start);
    /* An excerpt may open with a piece of a record, which is then a bad row like any other. */
    bool blocks = opens_with_block(content) ||
                  (!opens_with_record(content) && hw_span_holds(content, "\nASIN:"));
    if (!blocks && !hw_span_holds(content, "{"))
        return hw_refuse(dump, 0,
                         "this is not Amazon product metadata, which has a {...} record or an Id: "
                         "block for each product; for an edge list, leave out --format amazon");
    uint64_t copurchases = 0, earlier_rows = dump->rows;
    HW_TRY(blocks ? hw_amazon_read_blocks(dump, &copurchases)
                  : hw_amazon_read_records(dump, &copurchases));
    if (dump->rows == earlier_rows)
        return hw_refuse(dump, 0, "it holds no product that can be read");
    if (copurchases == 0)
        hw_warn(dump, "no product has an entry under %s, so this file gives no edges",
                dump->source->relation ? dump->source->relation : "its co-purchases");
    return HW_OK;
}

const hw_dump_format hw_amazon_format = {"amazon", recognise, read_metadata};
