/* Walkers are served a block at a time, in three passes, each prefetching for the next: find the
 * page, step, take the item. */
#include "engine/buckets.h"

#include "base/memory.h"
#include "store/locate.h"

/* Where an errand's answer lies. */
typedef struct spot {
    const hw_chunk *chunk;
    const uint8_t *bytes;
    size_t page; /* within the chunk */
    size_t slot;
    bool has_item;
} spot;

static uint64_t blocks_for(uint64_t chunks, uint64_t walkers) {
    return walkers / HW_BLOCK_ERRANDS + hw_min(chunks + 1, walkers) + 3;
}

uint64_t hw_buckets_memory(const hw_workload *workload, uint64_t chunks, uint64_t walkers) {
    return blocks_for(chunks, walkers) * (HW_BLOCK_ERRANDS * hw_errand_size(workload) + 4) +
           (chunks + 1) * sizeof(hw_bucket) + sizeof(hw_buckets) + 4UL * HW_PAGE;
}

hw_status hw_buckets_init(hw_buckets *buckets, const hw_chunks *chunks, uint64_t walkers) {
    hw_context *context = chunks->plan->dataset->context;
    uint32_t streamed = chunks->count - chunks->kept;
    uint64_t blocks = blocks_for(streamed, walkers);
    buckets->chunks = chunks;
    buckets->errand_size = hw_errand_size(&chunks->plan->workload);
    buckets->list = hw_alloc(context, streamed + 1, sizeof *buckets->list);
    buckets->blocks = hw_alloc(context, blocks, HW_BLOCK_ERRANDS * buckets->errand_size);
    buckets->next = hw_alloc(context, blocks + 1, sizeof *buckets->next);
    return hw_check(context);
}

void hw_buckets_release(hw_buckets *buckets, hw_context *context) {
    hw_free(context, buckets->list);
    hw_free(context, buckets->blocks);
    hw_free(context, buckets->next);
}

HW_INLINE hw_errand *errand_at(const hw_buckets *buckets, uint32_t block, size_t index) {
    size_t place = (size_t)(block - 1) * HW_BLOCK_ERRANDS + index;
    return (hw_errand *)(buckets->blocks + place * buckets->errand_size);
}

static uint32_t take_block(hw_buckets *buckets) {
    uint32_t block = buckets->spare;
    if (block == 0)
        return ++buckets->fresh;
    buckets->spare = buckets->next[block];
    return block;
}

static void give_block(hw_buckets *buckets, uint32_t block) {
    buckets->next[block] = buckets->spare;
    buckets->spare = block;
}

HW_INLINE void file_errand(hw_buckets *buckets, hw_errand *errand) {
    const hw_chunks *chunks = buckets->chunks;
    hw_need need = hw_errand_need(errand);
    if (need != HW_NEED_NOTHING && need != HW_NEED_PLACE &&
        errand->node >= hw_errand_section(&buckets->runner, errand)->rows)
        hw_errand_astray(&buckets->runner, errand);
    if (hw_errand_need(errand) == HW_NEED_NOTHING) {
        buckets->live--;
        return;
    }
    unsigned place = chunks->plan->places[hw_errand_view(errand)][hw_errand_slot(errand)];
    uint32_t chunk = need == HW_NEED_PLACE ? chunks->ranges[place].first +
                                                 (uint32_t)(errand->node / chunks->chunk_pages)
                                           : hw_chunk_of_row(chunks, place, errand->node);
    hw_bucket *bucket = hw_bucket_of(buckets, chunk);
    uint32_t block = hw_bucket_block(bucket);
    if (block == 0 || bucket->used == HW_BLOCK_ERRANDS) {
        uint32_t fresh = take_block(buckets);
        buckets->next[fresh] = block;
        atomic_store_explicit(&bucket->block, block = fresh, memory_order_relaxed);
        bucket->used = 0;
    }
    hw_errand *copy = errand_at(buckets, block, bucket->used++);
    copy->node = errand->node;
    copy->order = errand->order | (uint64_t)chunk << (64 - HW_CHUNK_BITS);
    if (buckets->errand_size == sizeof *copy + sizeof copy->rest[0])
        copy->rest[0] = errand->rest[0];
    else
        memcpy(copy->rest, errand->rest, buckets->errand_size - sizeof *copy);
}

/* The chunks that stay are too many for their tables to be in the cache. */
HW_INLINE void fetch_tables(const hw_buckets *buckets, const hw_errand *errand) {
    const hw_chunk *chunk = &buckets->chunks->list[errand->order >> (64 - HW_CHUNK_BITS)];
    size_t guess = hw_window_guess(&chunk->window, chunk->pages, errand->node);
    __builtin_prefetch(&chunk->window.guesses[guess]);
    __builtin_prefetch(&chunk->window.row_ends[guess / HW_GUESSES_PER_PAGE]);
}

HW_INLINE void find_page(const hw_buckets *buckets, hw_errand *errand, const hw_window *streamed,
                         spot *at) {
    const hw_chunk *chunk = &buckets->chunks->list[errand->order >> (64 - HW_CHUNK_BITS)];
    const hw_window *window = streamed ? streamed : &chunk->window;
    const hw_section *section = chunk->section;
    size_t ahead = HW_PAGE - 1;
    errand->order &= UINT64_MAX >> HW_CHUNK_BITS;
    if (section->layout == HW_CELLS) {
        at->page = errand->node / section->capacity - chunk->first_page;
        at->slot = errand->node % section->capacity;
        ahead = HW_PAGE_HEADER + at->slot * section->width / 8;
    } else if (hw_errand_need(errand) == HW_NEED_PLACE) {
        at->page = errand->node - chunk->first_page;
    } else {
        at->page = hw_window_page_of(window, chunk->pages, errand->node);
        uint64_t first_row = at->page > 0 ? window->row_ends[at->page - 1] : window->first_row;
        size_t row = (errand->node - first_row) % 2048;
        __builtin_prefetch(window->pages + at->page * HW_PAGE + HW_PAGE_TRAILER - 2 * row, 0, 2);
    }
    at->chunk = chunk;
    at->bytes = window->pages + at->page * HW_PAGE;
    __builtin_prefetch(at->bytes + ahead, 0, 2);
}

static bool damaged(hw_buckets *buckets, hw_errand *errand, const spot *at) {
    buckets->runner.status =
        hw_page_damaged(buckets->runner.plan->dataset, at->chunk->section,
                        at->chunk->first_page + at->page, "contradicts the rest of the dataset");
    errand->order = hw_order(HW_NEED_NOTHING, 0, 0, 0, 0);
    return false;
}

/* Gives the errand what its row can. True if it then wants the item in the spot's slot. */
HW_INLINE bool serve_row(hw_buckets *buckets, hw_errand *errand, spot *at) {
    const hw_section *section = at->chunk->section;
    const hw_page_trailer trailer = hw_page_trailer_of(at->bytes);
    if (hw_errand_need(errand) == HW_NEED_PLACE) {
        at->slot = trailer.items - 1 - hw_errand_item(errand);
        return hw_errand_item(errand) < trailer.items || damaged(buckets, errand, at);
    }
    const uint64_t node = errand->node, row = node - trailer.first_row;
    if (row >= (uint64_t)trailer.rows - trailer.continues)
        return damaged(buckets, errand, at);
    size_t start = hw_page_row_start(at->bytes, row);
    uint64_t earlier = row == 0 ? trailer.earlier : 0;
    uint64_t length = earlier + hw_page_row_start(at->bytes, row + 1) - start;
    if (hw_errand_need(errand) == HW_NEED_PROPERTY) {
        hw_errand_take_property(&buckets->runner, errand, length, true);
        if (hw_errand_need(errand) != HW_NEED_ITEM || errand->node != node ||
            hw_errand_section(&buckets->runner, errand) != section)
            return false;
    }
    uint64_t item = hw_errand_item(errand);
    if (item >= length)
        return damaged(buckets, errand, at);
    at->slot = start + item - earlier;
    if (item >= earlier)
        return true;
    hw_item_location place =
        hw_item_location_before(section, at->chunk->first_page + at->page, earlier - item);
    errand->node = place.page;
    errand->order = hw_order(HW_NEED_PLACE, hw_errand_to(errand), hw_errand_view(errand),
                             hw_errand_slot(errand), place.from_end);
    return false;
}

HW_INLINE bool read_spot(hw_buckets *buckets, hw_errand *errand, const spot *at, uint64_t *value) {
    *value = hw_page_item(at->bytes, at->chunk->section->width, at->slot);
    return hw_within_bound(at->chunk->section, *value) || damaged(buckets, errand, at);
}

static void serve_block(hw_buckets *buckets, uint32_t block, size_t count,
                        const hw_window *streamed) {
    spot spots[HW_BLOCK_ERRANDS];
    uint64_t value;
    for (size_t i = 0; !streamed && i < count; i++)
        fetch_tables(buckets, errand_at(buckets, block, i));
    for (size_t i = 0; i < count; i++)
        find_page(buckets, errand_at(buckets, block, i), streamed, &spots[i]);
    for (size_t i = 0; i < count; i++) {
        hw_errand *errand = errand_at(buckets, block, i);
        spot *at = &spots[i];
        const hw_section *section = at->chunk->section;
        at->has_item = section->layout == HW_ROWS && serve_row(buckets, errand, at);
        if (at->has_item) {
            const uint8_t *item = at->bytes + HW_PAGE_HEADER + at->slot * section->width / 8;
            __builtin_prefetch(item, 0, 2);
            __builtin_prefetch(item + 7, 0, 2);
        } else if (section->layout == HW_CELLS && read_spot(buckets, errand, at, &value)) {
            hw_errand_take_property(&buckets->runner, errand, value, false);
        }
    }
    for (size_t i = 0; i < count; i++) {
        hw_errand *errand = errand_at(buckets, block, i);
        if (spots[i].has_item && read_spot(buckets, errand, &spots[i], &value))
            hw_errand_take_item(&buckets->runner, errand, value);
        file_errand(buckets, errand);
    }
}

/* `streamed` holds the bucket's chunk; it is NULL for the chunks that stay. */
static hw_status drain(hw_buckets *buckets, hw_bucket *bucket, const hw_window *streamed) {
    uint32_t block;
    while (buckets->runner.status == HW_OK && (block = hw_bucket_block(bucket)) != 0) {
        /* The whole chain is taken, so that walkers who come back fill blocks of their own. */
        size_t count = bucket->used;
        atomic_store_explicit(&bucket->block, 0, memory_order_relaxed);
        for (uint32_t next; block != 0; block = next, count = HW_BLOCK_ERRANDS) {
            next = buckets->next[block];
            for (size_t line = 0; next != 0 && line < buckets->errand_size; line++)
                __builtin_prefetch((char *)errand_at(buckets, next, 0) + line * HW_BLOCK_ERRANDS);
            serve_block(buckets, block, count, streamed);
            give_block(buckets, block);
        }
    }
    return buckets->runner.status;
}

hw_status hw_buckets_start(hw_buckets *buckets, uint64_t first, uint64_t end) {
    uint32_t block = take_block(buckets);
    hw_errand *errand = errand_at(buckets, block, 0);
    buckets->live = end - first;
    for (uint64_t walker = first; walker < end; walker++) {
        hw_errand_start(&buckets->runner, errand, walker);
        file_errand(buckets, errand);
    }
    give_block(buckets, block);
    return drain(buckets, &buckets->list[0], NULL);
}

hw_status hw_buckets_visit(hw_buckets *buckets, uint32_t chunk, hw_window window) {
    HW_TRY(drain(buckets, hw_bucket_of(buckets, chunk), &window));
    return drain(buckets, &buckets->list[0], NULL);
}
