/* SNAP's amazon-meta.txt of 2006: a paragraph of "label: value" lines for each product. Category
 * names repeat or are empty there, so a category is the number in brackets after its name. */
#include "read/formats/amazon.h"

#include <inttypes.h>

typedef struct paragraph_reader {
    hw_dump *dump;
    char asin[HW_MAX_ID];
    size_t asin_length; /* 0 until the paragraph's ASIN line */
    bool awaits_asin, in_title;
    uint64_t paths_pending; /* announced by "categories:" and not yet seen */
    uint64_t declared, copurchases;
} paragraph_reader;

static hw_span asin_of(const paragraph_reader *product) {
    return (hw_span){product->asin, product->asin_length};
}

/* Whether the line starts with `label`; if so, it is left with the value. */
static bool take_label(hw_span *line, const char *label) {
    if (!hw_span_starts(*line, label))
        return false;
    *line = hw_span_trim(hw_span_after(*line, strlen(label)));
    return true;
}

static hw_span take_word(hw_span *rest) {
    hw_span word = {rest->text, 0};
    while (word.length < rest->length && !hw_ascii_is_blank(word.text[word.length]))
        word.length++;
    *rest = hw_span_trim(hw_span_after(*rest, word.length));
    return word;
}

static hw_status read_asin(paragraph_reader *product, hw_span asin) {
    product->awaits_asin = false;
    product->asin_length = 0;
    if (asin.length == 0 || asin.length > HW_MAX_ID)
        return hw_bad_row(product->dump, "an ASIN must have 1 to %d bytes", HW_MAX_ID);
    memcpy(product->asin, asin.text, asin.length);
    product->asin_length = asin.length;
    product->dump->rows++;
    return hw_emit(product->dump, HW_RECORD_NODE, &asin);
}

static hw_status read_similar(paragraph_reader *product, hw_span rest) {
    hw_span number = take_word(&rest);
    uint64_t announced = 0, listed = 0;
    for (hw_span counting = rest; counting.length > 0; listed++)
        take_word(&counting);
    if (!hw_span_integer(number, &announced) || announced != listed)
        return hw_bad_row(product->dump, "it announces '%s' similar products and lists %" PRIu64,
                          hw_excerpt_of(number).text, listed);
    product->copurchases += listed;
    while (rest.length > 0) {
        hw_span pair[] = {asin_of(product), take_word(&rest)};
        HW_TRY(hw_emit(product->dump, HW_RECORD_COPURCHASE, pair));
    }
    return HW_OK;
}

/* The digits of the "[123]" that ends just before `end`, or an empty span. */
static hw_span number_before(const char *start, const char *end) {
    if (end - start < 3 || end[-1] != ']')
        return (hw_span){start, 0};
    const char *digits = end - 1;
    while (digits > start + 1 && hw_ascii_is_digit(digits[-1]))
        digits--;
    return digits[-1] == '[' ? hw_span_between(digits, end - 1) : (hw_span){start, 0};
}

static hw_status read_path(paragraph_reader *product, hw_span line) {
    const char *end = line.text + line.length;
    product->paths_pending -= product->paths_pending > 0;
    if (number_before(line.text, end).length == 0)
        return hw_bad_row(product->dump, "the category path does not end in a [number]");
    hw_span parent = {0};
    for (const char *at = line.text + 1; at <= end; at++) {
        if (at < end && *at != '|')
            continue;
        hw_span category = number_before(line.text, at);
        if (category.length == 0)
            continue; /* a bar inside a name */
        HW_TRY(hw_emit(product->dump, HW_RECORD_LINK, (hw_span[]){asin_of(product), category}));
        if (parent.length > 0)
            HW_TRY(hw_emit(product->dump, HW_RECORD_AUX_EDGE, (hw_span[]){parent, category}));
        parent = category;
    }
    return HW_OK;
}

/* Makes a bad row if an ASIN or a category path that an earlier line announced has not come. */
static hw_status check_complete(paragraph_reader *product) {
    const char *missing = product->awaits_asin ? "an ASIN: line" : "a category path";
    bool broken = product->awaits_asin || product->paths_pending > 0;
    product->awaits_asin = false;
    product->paths_pending = 0;
    return broken ? hw_bad_row(product->dump, "%s is missing here; is the file cut short?", missing)
                  : HW_OK;
}

static hw_status read_field(paragraph_reader *product, hw_span line, bool after_title) {
    hw_dump *dump = product->dump;
    if (take_label(&line, "similar:"))
        return read_similar(product, line);
    if (take_label(&line, "categories:"))
        return hw_span_integer(line, &product->paths_pending)
                   ? HW_OK
                   : hw_bad_row(dump, "'%s' is not a number of categories",
                                hw_excerpt_of(line).text);
    if (take_label(&line, "group:")) {
        hw_span attribute[] = {asin_of(product), hw_span_of("group"), line};
        return line.length > 0 ? hw_emit(dump, HW_RECORD_ATTRIBUTE, attribute) : HW_OK;
    }
    if (take_label(&line, "salesrank:") || take_label(&line, "reviews:") ||
        hw_span_is(line, "discontinued product"))
        return HW_OK;
    /* A title may run over several lines. */
    product->in_title = after_title || take_label(&line, "title:");
    bool review =
        !product->in_title && hw_ascii_is_digit(line.text[0]) && hw_span_contains(line, "rating:");
    if (product->in_title || review)
        return HW_OK;
    return hw_bad_row(dump, "'%s' is no field of a product", hw_excerpt_of(line).text);
}

static hw_status read_line(paragraph_reader *product, hw_span line) {
    bool after_title = product->in_title;
    product->in_title = false;
    if (take_label(&line, "ASIN:"))
        return read_asin(product, line);
    if (line.text[0] == '|' && product->asin_length > 0 && !after_title)
        return read_path(product, line);
    HW_TRY(check_complete(product));
    if (take_label(&line, "Id:")) {
        product->asin_length = 0;
        product->awaits_asin = true;
        return HW_OK;
    }
    if (take_label(&line, "Total items:")) {
        if (!hw_span_integer(line, &product->declared))
            product->declared = 0;
        return HW_OK;
    }
    if (product->asin_length == 0)
        return hw_bad_row(product->dump, "'%s' belongs to no ASIN", hw_excerpt_of(line).text);
    return read_field(product, line, after_title);
}

hw_status hw_amazon_read_2006(hw_dump *dump, uint64_t *copurchases) {
    hw_log_guess(dump, "release", "2006");
    if (strcmp(hw_amazon_relation(dump), "also-bought") != 0)
        return hw_refuse(dump, 0, "the 2006 release has no %s relation; leave out --relation",
                         hw_amazon_relation(dump));
    paragraph_reader product = {.dump = dump};
    uint64_t earlier_rows = dump->rows;
    for (;;) {
        hw_span line;
        HW_TRY(hw_lines_next(dump->lines, &line));
        if (!line.text)
            break;
        line = hw_span_trim(line);
        if (line.length > 0 && line.text[0] != '#')
            HW_TRY(read_line(&product, line));
    }
    *copurchases += product.copurchases;
    if (dump->lines->ended_early)
        return HW_OK;
    if (dump->rows - earlier_rows < product.declared)
        hw_log_warning(dump,
                       "it announces %" PRIu64 " products and holds %" PRIu64
                       "; it is an excerpt, or was cut short",
                       product.declared, dump->rows - earlier_rows);
    return check_complete(&product);
}
