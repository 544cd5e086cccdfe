/* One thread's way to a dataset's shard files: opens them on demand, a bounded number at a time,
 * and turns their bytes into checked pages. */
#ifndef HW_STORE_SHARDS_H
#define HW_STORE_SHARDS_H

#include "store/codec.h"

/* The most that one handle allocates. */
#define HW_SHARDS_MEMORY (320 * HW_KIB)
/* Room for any stored page, rounded out to whole disk blocks. */
#define HW_EXTENT_ROOM (HW_BLOCK_LIMIT + HW_PAGE)

typedef struct hw_shards hw_shards;

typedef enum hw_access { HW_SEQUENTIAL, HW_SCATTERED } hw_access;

/* Some bytes of a shard. */
typedef struct hw_extent {
    const hw_section *section;
    uint64_t shard, offset;
    size_t size;
} hw_extent;

typedef struct hw_shard_name {
    char text[80];
} hw_shard_name;

hw_shard_name hw_shard_name_of(const hw_section *section, uint64_t shard);

/* Records that a page is damaged, naming its file. */
hw_status hw_page_damaged(hw_dataset *dataset, const hw_section *section, uint64_t page,
                          const char *cause);

/* Where a page is stored. `cell` is its cell in the section's extents, if there are any. */
hw_extent hw_page_extent(const hw_section *section, uint64_t page, uint64_t cell);

/* The whole 4 KiB blocks around an extent, as direct I/O needs. */
hw_extent hw_extent_blocks(hw_extent extent);

/* Page-aligned room for that many pages, and for at least 16; to be given to hw_free. */
uint8_t *hw_pages_alloc(hw_context *context, uint64_t pages);

hw_status hw_shards_new(hw_dataset *dataset, hw_access access, hw_shards **out);
void hw_shards_free(hw_shards *shards);

/* A descriptor that stays open until it is returned; -1 if all that may be open are borrowed. */
hw_status hw_shards_borrow(hw_shards *shards, const hw_section *section, uint64_t shard, int *file);
void hw_shards_return(hw_shards *shards, int file);

/* Whether reads bypass the page cache by themselves, so that they need no care afterwards. */
bool hw_shards_plain_reads(const hw_shards *shards);

/* Counts bytes read through a borrowed descriptor. */
void hw_shards_count(hw_shards *shards, size_t bytes);

/* Lets the page cache, where it is in use, start on an extent that will soon be read. */
hw_status hw_shards_prefetch(hw_shards *shards, hw_extent extent);

hw_status hw_shards_size(hw_shards *shards, const hw_section *section, uint64_t shard,
                         uint64_t *size);

/* Reads the extent's blocks into a page-aligned buffer. */
hw_status hw_shards_read(hw_shards *shards, hw_extent extent, uint8_t *blocks);

/* Checks a stored page and, if it is compressed, decodes it into `bytes`. */
hw_status hw_shards_check_page(hw_shards *shards, const hw_section *section, uint64_t page,
                               const uint8_t *stored, size_t size, uint8_t *bytes);

/* Reads and accepts a run of pages, into a page-aligned buffer. */
hw_status hw_shards_load(hw_shards *shards, const hw_section *section, uint64_t first, size_t count,
                         uint8_t *pages);

#endif
