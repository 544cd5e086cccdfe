/* One thread's cache of checked pages. A frame is the memory for one page. The cache does no
 * I/O: its user reserves a frame, reads the page into it, and then finishes the fill. */
#ifndef HW_STORE_CACHE_H
#define HW_STORE_CACHE_H

#include "base/random.h"
#include "store/page.h"

/* What each frame costs, bookkeeping included. */
#define HW_CACHE_FRAME_MEMORY (HW_PAGE + 32)
#define HW_CACHE_MIN_FRAMES 32

typedef struct hw_page_id {
    const hw_section *section;
    uint64_t page;
} hw_page_id;

/* Frames are numbered from 1, so that 0 can end a chain. */
typedef struct hw_cache_frame {
    hw_page_id id;
    uint32_t next;
    uint8_t credit; /* turns of the clock that it survives unused */
    bool filling;
} hw_cache_frame;

typedef struct hw_cache {
    hw_dataset *dataset;
    uint8_t *pages;
    hw_cache_frame *frames;
    uint32_t *chains;
    uint32_t count, hand;
    uint64_t fills;     /* the frames reserved so far */
    hw_page_id missing; /* what the last look-up that failed was waiting for */
} hw_cache;

/* The pages of the section and of the indexes needed to read it; 0 for NULL. */
uint64_t hw_section_total_pages(const hw_section *section);

/* Allocates `frames` frames, or HW_CACHE_MIN_FRAMES if that is more. Release it even on failure. */
hw_status hw_cache_init(hw_cache *cache, hw_dataset *dataset, uint64_t frames);
/* Frees the frames. A zeroed cache may be released too. */
void hw_cache_release(hw_cache *cache);

/* The HW_PAGE bytes of a frame. */
static inline uint8_t *hw_cache_page(const hw_cache *cache, uint32_t frame) {
    return cache->pages + (size_t)(frame - 1) * HW_PAGE;
}

/* The head of the hash chain in which the page belongs. */
static inline uint32_t *hw_cache_chain(const hw_cache *cache, hw_page_id id) {
    uint64_t hash = (id.page + id.section->key) * HW_GOLDEN >> 32;
    return &cache->chains[hash * (2 * (uint64_t)cache->count) >> 32];
}

/* The frame that holds the page or is being filled with it, or 0. */
static inline uint32_t hw_cache_frame_of(const hw_cache *cache, hw_page_id id) {
    uint32_t frame = *hw_cache_chain(cache, id);
    while (frame != 0 && (cache->frames[frame].id.page != id.page ||
                          cache->frames[frame].id.section != id.section))
        frame = cache->frames[frame].next;
    return frame;
}

/* The page, valid until the next hw_cache_reserve; or NULL, with `missing` set. */
static inline const uint8_t *hw_cache_find(hw_cache *cache, const hw_section *section,
                                           uint64_t page) {
    hw_page_id id = {section, page};
    uint32_t frame = hw_cache_frame_of(cache, id);
    if (frame == 0 || cache->frames[frame].filling) {
        cache->missing = id;
        return NULL;
    }
    /* A page of cells (an index or a column) serves many more nodes than a page of rows. */
    cache->frames[frame].credit = section->layout == HW_CELLS ? 3 : 1;
    return hw_cache_page(cache, frame);
}

/* Evicts a page if need be, and returns a frame marked as filling with `id`. Requires that `id`
 * has no frame yet, and that some frame is not filling. */
uint32_t hw_cache_reserve(hw_cache *cache, hw_page_id id);

/* Ends the filling: the page is now there, or else the frame is empty again. */
void hw_cache_finish_fill(hw_cache *cache, uint32_t frame, bool filled);

#endif
