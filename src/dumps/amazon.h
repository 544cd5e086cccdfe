/* Amazon product metadata, in any of its releases. */
#ifndef HW_DUMPS_AMAZON_H
#define HW_DUMPS_AMAZON_H

#include "dumps/reader.h"

extern const hw_dump_format hw_amazon_format;

/* The readers behind it. Each adds the co-purchases that it emits to `*copurchases`. */
hw_status hw_amazon_read_blocks(hw_dump *dump, uint64_t *copurchases);  /* 2006 */
hw_status hw_amazon_read_records(hw_dump *dump, uint64_t *copurchases); /* 2014, 2018, 2023 */

static inline const char *hw_amazon_relation(const hw_dump *dump) {
    return dump->source->relation ? dump->source->relation : "also-bought";
}

#endif
