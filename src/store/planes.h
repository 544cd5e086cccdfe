/* The second half of decoding a zstd page (codec.h): from byte planes to a packed page. */
#ifndef HW_STORE_PLANES_H
#define HW_STORE_PLANES_H

#include "store/page.h"

/* This many bytes after the last plane may be read, and do not matter. */
#define HW_PLANES_SLACK 16

/* Packs a page into `bytes`, all but its header. `page` has a valid trailer and ends, and its items
 * may be overwritten. `planes` holds each item's lowest byte, then each one's second, and so on;
 * in an ascending section, those of its gap from the item before it in the row. Sums wrap at the
 * width, so any items survive, whether or not they ascend. */
void hw_planes_pack(uint8_t *bytes, hw_unpacked_page *page, const hw_section *section,
                    const uint8_t *planes);

/* The same, without the wider instructions that hw_planes_pack chooses at run time. */
void hw_planes_pack_portably(uint8_t *bytes, hw_unpacked_page *page, const hw_section *section,
                             const uint8_t *planes);

#endif
