/* Recognises Amazon product metadata, and hands it to the reader of its release. */
#include "dumps/amazon.h"

typedef enum layout { NEITHER, BLOCKS, RECORDS } layout;

/* From the first few rows and not the first alone, since a title or a piece of a record may stand
 * on top. That is then a bad row like any other. */
static layout layout_of(hw_span text) {
    enum { ROWS_SEARCHED = 5 };
    bool after_id = false;
    for (unsigned rows = 0; rows < ROWS_SEARCHED && text.length > 0;) {
        hw_span line = hw_span_trim(hw_span_take_line(&text));
        if (line.length == 0 || line.text[0] == '#')
            continue;
        if (hw_span_starts(line, "Total items:") || (after_id && hw_span_starts(line, "ASIN:")))
            return BLOCKS;
        if (line.text[0] == '{' || (line.text[0] == '[' && hw_span_holds(line, "{")))
            return RECORDS;
        after_id = hw_span_starts(line, "Id:");
        rows++;
    }
    return NEITHER;
}

static bool recognise(hw_span start) {
    /* The ASIN may come late in a long record, so the keys that can open one count too. */
    static const char *const keys[] = {"asin'", "asin\"", "\"main_category\"", "\"tech1\""};
    layout found = layout_of(start);
    for (size_t i = 0; found == RECORDS && i < HW_COUNT(keys); i++) {
        if (hw_span_holds(start, keys[i]))
            return true;
    }
    return found == BLOCKS;
}

static hw_status read_metadata(hw_dump *dump) {
    hw_span start;
    HW_TRY(hw_lines_peek(dump->lines, &start));
    layout found = layout_of(start);
    /* A piece of the 2006 file may begin anywhere in a long block. */
    bool blocks = found == BLOCKS || (found == NEITHER && hw_span_holds(start, "\nASIN:"));
    if (!blocks && found != RECORDS)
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
