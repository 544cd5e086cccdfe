/* The readers for the releases of Amazon product metadata, between which amazon.c chooses. */
#ifndef HW_READ_FORMATS_AMAZON_RELEASES_H
#define HW_READ_FORMATS_AMAZON_RELEASES_H

#include "read/dump/dump.h"

/* Reads the 2006 release from the dump's lines, and adds to `*copurchases` those it emits. */
hw_status hw_amazon_read_blocks(hw_dump *dump, uint64_t *copurchases);

/* The same for the 2014, 2018 and 2023 releases. */
hw_status hw_amazon_read_json(hw_dump *dump, uint64_t *copurchases);

/* The relation between products that becomes the edges: --relation, or its default. */
static inline const char *hw_amazon_relation(const hw_dump *dump) {
    return dump->source->relation ? dump->source->relation : "also-bought";
}

#endif
