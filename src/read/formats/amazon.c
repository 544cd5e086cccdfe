/* Recognises Amazon product metadata, and hands it to the reader of its release. */
#include "read/formats/amazon.h"
#include "read/formats/formats.h"

typedef enum release_syntax { NEITHER, PARAGRAPHS, JSON } release_syntax;

/* Looks at the first few rows, since a title or the end of a record may come first. That is then
 * a bad row like any other. */
static release_syntax syntax_of(hw_span text) {
    enum { ROWS_SEARCHED = 5 };
    bool after_id = false;
    for (unsigned rows = 0; rows < ROWS_SEARCHED && text.length > 0;) {
        hw_span line = hw_span_trim(hw_span_take_line(&text));
        if (line.length == 0 || line.text[0] == '#')
            continue;
        if (hw_span_starts(line, "Total items:") || (after_id && hw_span_starts(line, "ASIN:")))
            return PARAGRAPHS;
        if (line.text[0] == '{' || (line.text[0] == '[' && hw_span_contains(line, "{")))
            return JSON;
        after_id = hw_span_starts(line, "Id:");
        rows++;
    }
    return NEITHER;
}

static bool recognise(hw_span start) {
    /* The ASIN may come late in a long record, so the JSON keys that can open one count too. */
    static const char *const keys[] = {"asin'", "asin\"", "\"main_category\"", "\"tech1\""};
    release_syntax found = syntax_of(start);
    for (size_t i = 0; found == JSON && i < HW_COUNT(keys); i++) {
        if (hw_span_contains(start, keys[i]))
            return true;
    }
    return found == PARAGRAPHS;
}

static hw_status read_metadata(hw_dump *dump) {
    hw_span start;
    HW_TRY(hw_lines_peek(dump->lines, &start));
    release_syntax found = syntax_of(start);
    /* An excerpt of the 2006 file may begin anywhere in a long paragraph. */
    bool paragraphs =
        found == PARAGRAPHS || (found == NEITHER && hw_span_contains(start, "\nASIN:"));
    if (!paragraphs && found != JSON)
        return hw_refuse(dump, 0,
                         "this is not Amazon product metadata, which has a {...} record or an Id: "
                         "block for each product; for an edge list, leave out --format amazon");
    uint64_t copurchases = 0, earlier_rows = dump->rows;
    HW_TRY(paragraphs ? hw_amazon_read_2006(dump, &copurchases)
                      : hw_amazon_read_json(dump, &copurchases));
    if (dump->rows == earlier_rows)
        return hw_refuse(dump, 0, "it holds no product that can be read");
    if (copurchases == 0 && !dump->lines->ended_early)
        hw_log_warning(dump, "no product has an entry under %s, so this file gives no edges",
                       dump->options->relation ? dump->options->relation : "its co-purchases");
    return HW_OK;
}

static const char *misplaced(const hw_source *options, hw_span start) {
    (void)options;
    return recognise(start)
               ? "this is Amazon product metadata; give it as the main file, with no --format"
               : NULL;
}

const hw_dump_format hw_amazon_format = {.name = "amazon",
                                         .recognise = recognise,
                                         .read = read_metadata,
                                         .misplaced = misplaced,
                                         .cannot_count = true};
