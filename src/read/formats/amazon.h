/* What the readers of Amazon's data share. amazon.c chooses among the releases of metadata. */
#ifndef HW_READ_FORMATS_AMAZON_H
#define HW_READ_FORMATS_AMAZON_H

#include "base/number.h"
#include "read/dump/dump.h"

/* Reads the 2006 release from the dump's lines, and adds to `*copurchases` those it emits. */
hw_status hw_amazon_read_2006(hw_dump *dump, uint64_t *copurchases);

/* The same for the 2014, 2018 and 2023 releases. */
hw_status hw_amazon_read_json(hw_dump *dump, uint64_t *copurchases);

/* The relation between products that becomes the edges: --relation, or its default. */
static inline const char *hw_amazon_relation(const hw_dump *dump) {
    return dump->options->relation ? dump->options->relation : "also-bought";
}

/* ---- Decoding strings (amazon_text.c) ---- */

/* Copies `raw` to `text` with its Python or JSON escapes undone, and returns the new length,
 * which is at most the old. */
size_t hw_amazon_unescape(hw_span raw, char *text);

/* Decodes HTML entities, turns control characters into spaces, and trims, all in place. */
hw_span hw_amazon_name(char *text, size_t length);

/* The number in a price such as "$1,299.00", spelled the same however it was written; empty if the
 * text is not one amount. */
hw_real_text hw_amazon_price(hw_span text);

/* ---- One product (amazon_product.c) ----
 * The wanted details of its record are kept until the record has proved whole: the ASIN may come
 * last, and a bad record must leave nothing behind. */

typedef enum hw_product_detail {
    HW_PRODUCT_ASIN,
    HW_PRODUCT_PARENT_ASIN, /* the id where there is one */
    HW_PRODUCT_COPURCHASE,
    HW_PRODUCT_PATH, /* has no text: the categories after it form a new path */
    HW_PRODUCT_CATEGORY,
    HW_PRODUCT_PRICE,
    HW_PRODUCT_BRAND,
    HW_PRODUCT_GROUP
} hw_product_detail;

/* Starts zeroed but for `dump`. */
typedef struct hw_product {
    hw_dump *dump;
    char *text;
    size_t text_used, text_capacity;
    struct hw_product_value *values;
    size_t value_count, value_capacity;
    uint64_t copurchases; /* emitted, over all records */
} hw_product;

/* Adds a detail, copying `raw` and undoing its escapes. */
hw_status hw_product_add(hw_product *product, hw_product_detail detail, hw_span raw);

/* Emits the records of the details added. A product without an ASIN is a bad row. */
hw_status hw_product_emit(hw_product *product);

/* Forgets the details, and keeps the buffers for the next product. */
void hw_product_clear(hw_product *product);

/* Frees the buffers. */
void hw_product_free(hw_product *product);

#endif
