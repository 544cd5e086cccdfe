/* All that a workload's views need, checked and in memory. Each node has one record in each view,
 * so that its properties cost one cache miss; a row's property also says where the row lies. */
#ifndef HW_ENGINE_IMAGE_H
#define HW_ENGINE_IMAGE_H

#include "engine/strategy.h"
#include "store/page.h"

/* The property of a row within one page is (its first bit in the section) << 12 | length. That of a
 * row which spans pages is HW_LONG_ROW | (its last page) << 36 | length. */
#define HW_IMAGE_MAX_PAGES (UINT64_C(1) << 27)

typedef struct hw_image_section {
    const hw_section *section;
    uint8_t *pages;  /* of rows; cells live on only in the records */
    uint64_t *spans; /* for each page, earlier << 16 | items: spares long rows a miss on it */
    size_t mapped;   /* bytes, or 0 where the pages were copied */
} hw_image_section;

typedef struct hw_image_view {
    uint64_t *records;
    uint64_t nodes;
    size_t stride, last; /* the properties in a record, and the index of its last */
} hw_image_view;

/* All that following a row of one view and slot takes, in one cache line. */
typedef struct hw_route {
    _Alignas(64) const uint64_t *properties;
    uint64_t nodes;
    size_t stride;
    const uint8_t *pages;
    uint64_t width, mask, bound;
    const hw_image_section *rows;
} hw_route;

typedef struct hw_image {
    hw_route routes[HW_MAX_VIEWS][HW_MAX_PROPERTIES];
    hw_route outright; /* for a node that was named: its one item is 0 */
    hw_image_view views[HW_MAX_VIEWS];
    hw_plan *plan;
    hw_image_section sections[HW_MAX_SECTIONS];
    uint64_t no_properties;
} hw_image;

/* The most that loading takes; UINT64_MAX if no amount would do. */
uint64_t hw_image_memory(const hw_plan *plan);

/* Release the image even if this fails. */
hw_status hw_image_load(hw_image *image, hw_plan *plan);
void hw_image_release(hw_image *image);

/* The bit in the section at which an item of a long row lies; UINT64_MAX if the pages lie. */
__attribute__((pure)) uint64_t hw_image_long_row_bit(const hw_image_section *rows,
                                                     uint64_t property, uint64_t item);

#endif
