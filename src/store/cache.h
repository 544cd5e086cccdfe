/* One thread's cache of checked pages, with clock replacement. It reads nothing itself. */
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
    hw_page_id missing; /* what the last look-up that failed was waiting for */
} hw_cache;

/* Pages in the section and in those that lead to it; 0 for NULL. */
uint64_t hw_section_total_pages(const hw_section *section);

hw_status hw_cache_init(hw_cache *cache, hw_dataset *dataset, uint64_t frames);
void hw_cache_release(hw_cache *cache);

static inline uint8_t *hw_cache_page(const hw_cache *cache, uint32_t frame) {
    return cache->pages + (size_t)(frame - 1) * HW_PAGE;
}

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

/* The page, valid until the next claim; or NULL, with `missing` set. */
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

/* A frame to fill with a page that is not there. Fewer than all may be filling at once. */
uint32_t hw_cache_reserve(hw_cache *cache, hw_page_id id);

/* Ends the filling: the page is now there, or else the frame is empty again. */
void hw_cache_finish_fill(hw_cache *cache, uint32_t frame, bool filled);

#endif
