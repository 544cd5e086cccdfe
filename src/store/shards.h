/* One thread's access to a dataset's shard files. It opens them on demand, a bounded number at a
 * time, and turns their bytes into checked pages. */
#ifndef HW_STORE_SHARDS_H
#define HW_STORE_SHARDS_H

#include "store/codec.h"

/* The most that one handle allocates. */
#define HW_SHARDS_MEMORY (320 * HW_KIB)
/* Room for any stored page, rounded out to multiples of 4 KiB. */
#define HW_EXTENT_BUFFER_SIZE (HW_STORED_PAGE_LIMIT + HW_PAGE)

typedef struct hw_shards hw_shards;

typedef enum hw_access { HW_SEQUENTIAL, HW_RANDOM_ACCESS } hw_access;

/* Some bytes of a shard. */
typedef struct hw_extent {
    const hw_section *section;
    uint64_t shard, offset;
    size_t size;
} hw_extent;

typedef struct hw_shard_name {
    char text[80];
} hw_shard_name;

/* The file name of a section's shard number `shard`. */
hw_shard_name hw_shard_name_of(const hw_section *section, uint64_t shard);

/* A hash of the identity, size and time of change of each of the section's files. It is another
 * once any has been written to, replaced or removed. */
uint64_t hw_section_stamp(const hw_dataset *dataset, const hw_section *section);

/* Records that a page is damaged, naming its file. */
hw_status hw_page_damaged(hw_dataset *dataset, const hw_section *section, uint64_t page,
                          const char *cause);

/* Where a page is stored. `cell` is its cell in the section's extents, if there are any. */
hw_extent hw_page_extent(const hw_section *section, uint64_t page, uint64_t cell);

/* An extent widened to multiples of 4 KiB, as direct I/O needs. */
hw_extent hw_extent_aligned(hw_extent extent);

/* Page-aligned room for that many pages, and for at least 16; to be given to hw_free. */
uint8_t *hw_pages_alloc(hw_context *context, uint64_t pages);

/* Makes a handle with no file open. Free it even if this fails; freeing NULL does nothing. */
hw_status hw_shards_new(hw_dataset *dataset, hw_access access, hw_shards **out);
void hw_shards_free(hw_shards *shards);

/* A descriptor that stays open until it is returned; -1 if all that may be open are borrowed. */
hw_status hw_shards_borrow(hw_shards *shards, const hw_section *section, uint64_t shard, int *file);
/* Ends one borrowing of `file`. */
void hw_shards_return(hw_shards *shards, int file);

/* Whether the caller may read a borrowed descriptor itself. False once the file system has
 * refused direct I/O, because hw_shards_read must then drop what it reads from the kernel's
 * cache. */
bool hw_shards_allow_async(const hw_shards *shards);

/* Adds bytes read through a borrowed descriptor to the dataset's `bytes_read`. */
void hw_shards_count_bytes(hw_shards *shards, size_t bytes);

/* Asks the kernel to read an extent ahead. Does nothing under direct I/O. */
hw_status hw_shards_prefetch(hw_shards *shards, hw_extent extent);

/* Sets `*size` to the bytes in a shard's file. */
hw_status hw_shards_size(hw_shards *shards, const hw_section *section, uint64_t shard,
                         uint64_t *size);

/* Reads the aligned extent into a page-aligned buffer. */
hw_status hw_shards_read(hw_shards *shards, hw_extent extent, uint8_t *buffer);

/* Checks a stored page and, if it is compressed, decodes it into `bytes`. */
hw_status hw_shards_check_page(hw_shards *shards, const hw_section *section, uint64_t page,
                               const uint8_t *stored, size_t size, uint8_t *bytes);

/* Reads, checks and decodes `count` pages from `first` on, into a page-aligned buffer. */
hw_status hw_shards_load(hw_shards *shards, const hw_section *section, uint64_t first, size_t count,
                         uint8_t *pages);

/* Sets `*pages` to the section's unchecked pages, charged to the budget; or to NULL where they are
 * better read: compressed, under direct I/O, in small shards, or where the system will not map. */
hw_status hw_section_map(hw_dataset *dataset, const hw_section *section, uint8_t **pages);
/* Unmaps the section's `size` bytes, and returns them to the budget. */
void hw_section_unmap(hw_context *context, uint8_t *pages, size_t size);

#endif
