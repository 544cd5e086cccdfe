/* The inner loop of a sweep: serves the walkers of a bucket from their chunk, a bundle of 64 at a
 * time. A bundle goes through three passes, and each prefetches what the next will read:
 *
 *   1. Find the page that each walker needs.
 *   2. Give it its property, and step it. If it follows a row of this page, find the item.
 *   3. Give it that item, and move it to the bucket of the chunk that it needs next. This pass is
 *      repeated for the walkers that ask for more of the same row.
 *
 * An item of a long row may lie before the row's last page, and so in another chunk. The walker
 * then asks again, for that page (HW_NEED_PAGE_ITEM). pending.h gives the encoding of a request. */
#include "engine/buckets.h"

#include "base/memory.h"
#include "store/locate.h"

#define NO_ROW UINT64_MAX

/* Where the value lies that a walker needs. */
typedef struct location {
    const hw_chunk *chunk;
    const uint8_t *bytes;
    uint64_t row; /* that the walker asked about; NO_ROW if it asked for an item of a page */
    size_t page;  /* within the chunk */
    size_t index; /* of the cell or item within the page */
    /* The row's length, and how many of its items lie before those that begin at `start`. */
    uint64_t length, earlier, start;
} location;

/* Enough for the walkers, a partly filled bundle in each bucket, and the bundles being emptied. */
static uint64_t bundles_for(uint64_t chunks, uint64_t walkers) {
    return walkers / HW_BUNDLE_WALKERS + hw_min(chunks + 1, walkers) + 3;
}

uint64_t hw_buckets_memory(const hw_workload *workload, uint64_t chunks, uint64_t walkers) {
    return bundles_for(chunks, walkers) * (HW_BUNDLE_WALKERS * hw_pending_size(workload) + 4) +
           (chunks + 1) * sizeof(hw_bucket) + sizeof(hw_buckets) + 4UL * HW_PAGE;
}

hw_status hw_buckets_init(hw_buckets *buckets, const hw_chunks *chunks, uint64_t walkers) {
    hw_context *context = chunks->plan->dataset->context;
    uint32_t streamed = chunks->count - chunks->kept;
    uint64_t bundles = bundles_for(streamed, walkers);
    buckets->chunks = chunks;
    buckets->capacity = walkers;
    buckets->bundle_count = (uint32_t)bundles;
    buckets->walker_size = hw_pending_size(&chunks->plan->workload);
    buckets->list = hw_alloc(context, streamed + 1, sizeof *buckets->list);
    buckets->bundles = hw_alloc(context, bundles, HW_BUNDLE_WALKERS * buckets->walker_size);
    buckets->next = hw_alloc(context, bundles + 1, sizeof *buckets->next);
    return hw_check(context);
}

void hw_buckets_release(hw_buckets *buckets, hw_context *context) {
    hw_free(context, buckets->list);
    hw_free(context, buckets->bundles);
    hw_free(context, buckets->next);
}

HW_INLINE hw_pending *walker_at(const hw_buckets *buckets, uint32_t bundle, size_t index) {
    size_t position = (size_t)(bundle - 1) * HW_BUNDLE_WALKERS + index;
    return (hw_pending *)(buckets->bundles + position * buckets->walker_size);
}

static uint32_t allocate_bundle(hw_buckets *buckets) {
    uint32_t bundle = buckets->free_list;
    assert(bundle != 0 || buckets->bundles_used < buckets->bundle_count);
    if (bundle == 0)
        return ++buckets->bundles_used;
    buckets->free_list = buckets->next[bundle];
    return bundle;
}

static void free_bundle(hw_buckets *buckets, uint32_t bundle) {
    buckets->next[bundle] = buckets->free_list;
    buckets->free_list = bundle;
}

/* Copies the walker into the bucket of the chunk that it needs, unless it has stopped. */
HW_INLINE void add_to_bucket(hw_buckets *buckets, hw_pending *walker) {
    const hw_chunks *chunks = buckets->chunks;
    hw_need need = hw_pending_need(walker);
    if (need != HW_NEED_NOTHING && need != HW_NEED_PAGE_ITEM &&
        walker->node >= hw_pending_section(&buckets->worker, walker)->rows)
        hw_pending_fail(&buckets->worker, walker);
    if (hw_pending_need(walker) == HW_NEED_NOTHING) {
        buckets->live--;
        return;
    }
    unsigned section =
        chunks->plan->section_index[hw_pending_view(walker)][hw_pending_slot(walker)];
    uint32_t chunk = need == HW_NEED_PAGE_ITEM ? chunks->ranges[section].first +
                                                     (uint32_t)(walker->node / chunks->chunk_pages)
                                               : hw_chunk_of_row(chunks, section, walker->node);
    assert(chunk < chunks->count && walker->request >> HW_CHUNK_SHIFT == 0);
    hw_bucket *bucket = hw_bucket_of(buckets, chunk);
    uint32_t bundle = hw_bucket_bundle(bucket);
    if (bundle == 0 || bucket->used == HW_BUNDLE_WALKERS) {
        uint32_t added = allocate_bundle(buckets);
        buckets->next[added] = bundle;
        atomic_store_explicit(&bucket->bundle, bundle = added, memory_order_relaxed);
        bucket->used = 0;
    }
    hw_pending *copy = walker_at(buckets, bundle, bucket->used++);
    copy->node = walker->node;
    copy->request = walker->request | (uint64_t)chunk << HW_CHUNK_SHIFT;
    if (buckets->walker_size == sizeof *copy + sizeof copy->rest[0])
        copy->rest[0] = walker->rest[0];
    else
        memcpy(copy->rest, walker->rest, buckets->walker_size - sizeof *copy);
    if (bucket->used < HW_BUNDLE_WALKERS) /* the end of the next walker's place */
        __builtin_prefetch((char *)copy + 2 * buckets->walker_size - 1, 1, 2);
}

/* The kept chunks are too many for their tables to stay in the processor's cache. */
HW_INLINE void prefetch_tables(const hw_buckets *buckets, const hw_pending *walker) {
    const hw_chunk *chunk = &buckets->chunks->list[walker->request >> HW_CHUNK_SHIFT];
    size_t hint = hw_chunk_buffer_hint(&chunk->buffer, chunk->pages, walker->node);
    __builtin_prefetch(&chunk->buffer.hints[hint]);
    __builtin_prefetch(&chunk->buffer.row_ends[hint / HW_HINTS_PER_PAGE]);
}

/* The first pass. Also clears the chunk from the walker's request. */
HW_INLINE void find_page(const hw_buckets *buckets, hw_pending *walker,
                         const hw_chunk_buffer *streamed, location *at) {
    const hw_chunk *chunk = &buckets->chunks->list[walker->request >> HW_CHUNK_SHIFT];
    const hw_chunk_buffer *buffer = streamed ? streamed : &chunk->buffer;
    const hw_section *section = chunk->section;
    size_t prefetch_offset = HW_PAGE - 1;
    walker->request &= UINT64_MAX >> HW_CHUNK_BITS;
    at->row = NO_ROW;
    if (section->layout == HW_CELLS) {
        at->page = walker->node / section->capacity - chunk->first_page;
        at->index = walker->node % section->capacity;
        prefetch_offset = HW_PAGE_HEADER + at->index * section->width / 8;
    } else if (hw_pending_need(walker) == HW_NEED_PAGE_ITEM) {
        at->page = walker->node - chunk->first_page;
    } else {
        at->row = walker->node;
        at->page = hw_chunk_buffer_page_of(buffer, chunk->pages, walker->node);
        uint64_t first_row = at->page > 0 ? buffer->row_ends[at->page - 1] : buffer->first_row;
        /* Only a prefetch uses this; the remainder keeps its address within the page. */
        size_t row = (walker->node - first_row) % 2048;
        __builtin_prefetch(buffer->pages + at->page * HW_PAGE + HW_PAGE_TRAILER - 2 * row, 0, 2);
    }
    at->chunk = chunk;
    at->bytes = buffer->pages + at->page * HW_PAGE;
    __builtin_prefetch(at->bytes + prefetch_offset, 0, 2);
}

/* Records the page as damaged, stops the walker, and returns false. */
static bool fail_damaged(hw_buckets *buckets, hw_pending *walker, const location *at) {
    buckets->worker.status =
        hw_page_damaged(buckets->worker.plan->dataset, at->chunk->section,
                        at->chunk->first_page + at->page, "contradicts the rest of the dataset");
    hw_pending_stop(walker);
    return false;
}

/* Whether the walker needs the length or an item of the row at that location. */
HW_INLINE bool needs_same_row(const hw_buckets *buckets, const hw_pending *walker,
                              const location *at) {
    hw_need need = hw_pending_need(walker);
    return walker->node == at->row && (need == HW_NEED_ITEM || need == HW_NEED_PROPERTY) &&
           hw_pending_section(&buckets->worker, walker) == at->chunk->section;
}

/* Gives the walker the length of the row at its location as often as it asks. True if it then needs
 * an item of that row in this page, the one at `at->index`. */
HW_INLINE bool serve_row(hw_buckets *buckets, hw_pending *walker, location *at) {
    while (hw_pending_need(walker) == HW_NEED_PROPERTY) {
        hw_pending_take_property(&buckets->worker, walker, at->length, true);
        if (!needs_same_row(buckets, walker, at))
            return false;
    }
    uint64_t item = hw_pending_item(walker);
    if (item >= at->length)
        return fail_damaged(buckets, walker, at);
    at->index = at->start + item - at->earlier;
    if (item >= at->earlier)
        return true;
    hw_item_location before = hw_item_location_before(
        at->chunk->section, at->chunk->first_page + at->page, at->earlier - item);
    walker->node = before.page;
    walker->request = hw_request(HW_NEED_PAGE_ITEM, hw_pending_to(walker), hw_pending_view(walker),
                                 hw_pending_slot(walker), before.from_end);
    return false;
}

/* The second pass, on a page of rows. True if the walker then needs the item at `at->index`. */
HW_INLINE bool serve_page(hw_buckets *buckets, hw_pending *walker, location *at) {
    const hw_page_trailer trailer = hw_page_trailer_of(at->bytes);
    if (hw_pending_need(walker) == HW_NEED_PAGE_ITEM) {
        at->index = trailer.items - 1 - hw_pending_item(walker);
        return hw_pending_item(walker) < trailer.items || fail_damaged(buckets, walker, at);
    }
    const uint64_t row = at->row - trailer.first_row;
    if (row >= (uint64_t)trailer.rows - trailer.continues)
        return fail_damaged(buckets, walker, at);
    at->start = hw_page_row_start(at->bytes, row);
    at->earlier = row == 0 ? trailer.earlier : 0;
    at->length = at->earlier + hw_page_row_start(at->bytes, row + 1) - at->start;
    return serve_row(buckets, walker, at);
}

HW_INLINE bool read_location(hw_buckets *buckets, hw_pending *walker, const location *at,
                             uint64_t *value) {
    *value = hw_page_item(at->bytes, at->chunk->section->width, at->index);
    return hw_within_bound(at->chunk->section, *value) || fail_damaged(buckets, walker, at);
}

HW_INLINE void prefetch_item(const location *at) {
    const uint8_t *item = at->bytes + HW_PAGE_HEADER + at->index * at->chunk->section->width / 8;
    __builtin_prefetch(item, 0, 2);
    __builtin_prefetch(item + 7, 0, 2);
}

static void serve_bundle(hw_buckets *buckets, uint32_t bundle, size_t count,
                         const hw_chunk_buffer *streamed) {
    location locations[HW_BUNDLE_WALKERS];
    uint8_t readers[HW_BUNDLE_WALKERS]; /* the walkers that have an item to read */
    size_t reader_count = 0;
    uint64_t value;
    for (size_t i = 0; !streamed && i < count; i++)
        prefetch_tables(buckets, walker_at(buckets, bundle, i));
    for (size_t i = 0; i < count; i++)
        find_page(buckets, walker_at(buckets, bundle, i), streamed, &locations[i]);
    for (size_t i = 0; i < count; i++) {
        hw_pending *walker = walker_at(buckets, bundle, i);
        location *at = &locations[i];
        const hw_section *section = at->chunk->section;
        if (section->layout == HW_ROWS && serve_page(buckets, walker, at)) {
            prefetch_item(at);
            readers[reader_count++] = (uint8_t)i;
            continue;
        }
        if (section->layout == HW_CELLS && read_location(buckets, walker, at, &value))
            hw_pending_take_property(&buckets->worker, walker, value, false);
        add_to_bucket(buckets, walker);
    }
    while (reader_count > 0) {
        size_t turns = reader_count;
        reader_count = 0;
        for (size_t turn = 0; turn < turns; turn++) {
            hw_pending *walker = walker_at(buckets, bundle, readers[turn]);
            location *at = &locations[readers[turn]];
            if (read_location(buckets, walker, at, &value))
                hw_pending_take_item(&buckets->worker, walker, value);
            if (needs_same_row(buckets, walker, at) && serve_row(buckets, walker, at)) {
                prefetch_item(at);
                readers[reader_count++] = readers[turn];
            } else {
                add_to_bucket(buckets, walker);
            }
        }
    }
}

/* Serves a bucket until it is empty. `streamed` holds its chunk, and is NULL for the kept chunks.
 */
static hw_status drain(hw_buckets *buckets, hw_bucket *bucket, const hw_chunk_buffer *streamed) {
    uint32_t bundle;
    while (buckets->worker.status == HW_OK && (bundle = hw_bucket_bundle(bucket)) != 0) {
        /* Detach the whole list, so that walkers which return to this bucket fill new bundles. */
        size_t count = bucket->used;
        atomic_store_explicit(&bucket->bundle, 0, memory_order_relaxed);
        for (uint32_t next; bundle != 0; bundle = next, count = HW_BUNDLE_WALKERS) {
            next = buckets->next[bundle];
            for (size_t line = 0; next != 0 && line < buckets->walker_size; line++)
                __builtin_prefetch((char *)walker_at(buckets, next, 0) + line * HW_BUNDLE_WALKERS);
            serve_bundle(buckets, bundle, count, streamed);
            free_bundle(buckets, bundle);
        }
    }
    return buckets->worker.status;
}

/* Serves the kept chunks, and starts new walkers for as long as there is room for them. */
static hw_status refill(hw_buckets *buckets) {
    HW_TRY(drain(buckets, &buckets->list[0], NULL));
    while (buckets->next_walker < buckets->end_walker && buckets->live < buckets->capacity) {
        uint64_t count =
            hw_min(buckets->end_walker - buckets->next_walker, buckets->capacity - buckets->live);
        uint32_t bundle = allocate_bundle(buckets);
        hw_pending *walker = walker_at(buckets, bundle, 0);
        for (buckets->live += count; count > 0; count--) {
            hw_pending_start(&buckets->worker, walker, buckets->next_walker++);
            add_to_bucket(buckets, walker);
        }
        free_bundle(buckets, bundle);
        HW_TRY(drain(buckets, &buckets->list[0], NULL));
    }
    return HW_OK;
}

hw_status hw_buckets_start(hw_buckets *buckets, uint64_t first, uint64_t end) {
    buckets->live = 0;
    buckets->next_walker = first;
    buckets->end_walker = end;
    return refill(buckets);
}

hw_status hw_buckets_visit(hw_buckets *buckets, uint32_t chunk, hw_chunk_buffer buffer) {
    HW_TRY(drain(buckets, hw_bucket_of(buckets, chunk), &buffer));
    return refill(buckets);
}
