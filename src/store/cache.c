/* Allocates the page cache's frames, and chooses which to reuse by the clock algorithm. */
#include "store/cache.h"

#include "base/memory.h"

#include <assert.h>

uint64_t hw_section_total_pages(const hw_section *section) {
    if (!section)
        return 0;
    const hw_section *indexes[] = {section->directory, section->summary, section->extents};
    uint64_t pages = section->pages;
    for (size_t i = 0; i < HW_COUNT(indexes); i++)
        pages += indexes[i] ? indexes[i]->pages : 0;
    return pages;
}

hw_status hw_cache_init(hw_cache *cache, hw_dataset *dataset, uint64_t frames) {
    hw_context *context = dataset->context;
    frames = hw_min(hw_max(frames, HW_CACHE_MIN_FRAMES), UINT32_MAX / 4);
    *cache = (hw_cache){.dataset = dataset, .count = (uint32_t)frames};
    cache->pages = hw_alloc(context, frames, HW_PAGE);
    cache->frames = hw_alloc(context, frames + 1, sizeof *cache->frames);
    cache->chains = hw_alloc(context, 2 * frames, sizeof *cache->chains);
    return hw_check(context);
}

void hw_cache_release(hw_cache *cache) {
    if (!cache->dataset)
        return;
    hw_free(cache->dataset->context, cache->pages);
    hw_free(cache->dataset->context, cache->frames);
    hw_free(cache->dataset->context, cache->chains);
}

static void evict(hw_cache *cache, uint32_t frame) {
    if (!cache->frames[frame].id.section)
        return;
    uint32_t *link = hw_cache_chain(cache, cache->frames[frame].id);
    while (*link != frame)
        link = &cache->frames[*link].next;
    *link = cache->frames[frame].next;
    cache->frames[frame] = (hw_cache_frame){0};
}

uint32_t hw_cache_reserve(hw_cache *cache, hw_page_id id) {
    assert(hw_cache_frame_of(cache, id) == 0);
    for (;;) {
        cache->hand = cache->hand % cache->count + 1;
        hw_cache_frame *frame = &cache->frames[cache->hand];
        if (frame->filling)
            continue;
        if (frame->credit > 0) {
            frame->credit--;
            continue;
        }
        evict(cache, cache->hand);
        uint32_t *chain = hw_cache_chain(cache, id);
        *frame = (hw_cache_frame){.id = id, .next = *chain, .credit = 1, .filling = true};
        *chain = cache->hand;
        cache->fills++;
        return cache->hand;
    }
}

void hw_cache_finish_fill(hw_cache *cache, uint32_t frame, bool filled) {
    assert(cache->frames[frame].filling);
    if (filled)
        cache->frames[frame].filling = false;
    else
        evict(cache, frame);
}
