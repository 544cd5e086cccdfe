/* The wanted parts of one product's record, kept until the record has proved whole: the ASIN may
 * come last, and a bad record must leave nothing behind. */
#ifndef HW_READ_FORMATS_AMAZON_PRODUCT_H
#define HW_READ_FORMATS_AMAZON_PRODUCT_H

#include "read/dump/dump.h"

typedef enum hw_product_part {
    HW_PRODUCT_ASIN,
    HW_PRODUCT_PARENT_ASIN, /* the id where there is one */
    HW_PRODUCT_COPURCHASE,
    HW_PRODUCT_PATH, /* has no text: the categories after it form a new path */
    HW_PRODUCT_CATEGORY,
    HW_PRODUCT_PRICE,
    HW_PRODUCT_BRAND,
    HW_PRODUCT_GROUP
} hw_product_part;

/* Starts zeroed but for `dump`. */
typedef struct hw_product {
    hw_dump *dump;
    char *text;
    size_t text_used, text_capacity;
    struct hw_product_piece *pieces;
    size_t piece_count, piece_capacity;
    uint64_t copurchases; /* emitted, over all records */
} hw_product;

/* Adds a part, copying `raw` and undoing its escapes. */
hw_status hw_product_add(hw_product *product, hw_product_part part, hw_span raw);

/* Emits the records of the parts added. A product without an ASIN is a bad row. */
hw_status hw_product_emit(hw_product *product);

/* Forgets the parts, and keeps the buffers for the next product. */
void hw_product_clear(hw_product *product);

/* Frees the buffers. */
void hw_product_free(hw_product *product);

#endif
