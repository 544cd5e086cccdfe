/* Finds rows and items among cached pages, without ever waiting. On HW_MISSING, bring in the
 * cache's `missing` page and ask again. */
#ifndef HW_STORE_LOCATE_H
#define HW_STORE_LOCATE_H

#include "store/cache.h"
#include "store/shards.h"

typedef enum hw_lookup_status {
    HW_FOUND,
    HW_MISSING,
    HW_LOOKUP_FAILED /* the error is recorded */
} hw_lookup_status;

/* The page in which a row ends. The row has `earlier` items in earlier pages, and `count` here
 * from position `start`. */
typedef struct hw_row_end {
    const uint8_t *bytes;
    uint64_t page, earlier;
    unsigned start, count;
} hw_row_end;

/* `count` consecutive items of one page, from position `start`. */
typedef struct hw_item_range {
    const uint8_t *bytes;
    uint64_t page;
    unsigned start, count;
} hw_item_range;

/* Finds the end of a row in a section of rows. A row that does not exist is HW_LOOKUP_FAILED. */
hw_lookup_status hw_locate_row(hw_cache *cache, const hw_section *section, uint64_t row,
                               hw_row_end *found);

/* The items of a row from `item`, which is below its length, up to the end of their page. */
hw_lookup_status hw_locate_item_range(hw_cache *cache, const hw_section *section,
                                      const hw_row_end *row, uint64_t item, hw_item_range *range);

/* A cell, or the length of a row; 0 in a NULL section. */
hw_lookup_status hw_locate_value(hw_cache *cache, const hw_section *section, uint64_t row,
                                 uint64_t *value);

/* Item number `item` of a row, checked against the section's bound. */
hw_lookup_status hw_locate_item(hw_cache *cache, const hw_section *section, uint64_t row,
                                uint64_t item, uint64_t *value);

/* Where the cache's `missing` page is stored. If the page of extents that says so is not cached
 * either, that page becomes the missing one, and its extent is returned. */
hw_extent hw_locate_missing(hw_cache *cache);

/* Records a request for a row or item that the section does not have. */
hw_status hw_fail_no_such_row(hw_dataset *dataset, const hw_section *section, uint64_t row);

/* Records an item past its section's bound. */
hw_status hw_fail_item_past_bound(hw_dataset *dataset, const hw_section *section, uint64_t page);

#endif
