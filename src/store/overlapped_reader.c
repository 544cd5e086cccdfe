/* Tasks whose reads overlap. A task that misses a page joins the list of those that wait for it,
 * and the page's read is started unless it is in flight already. */
#include "store/overlapped_reader.h"

#include "base/memory.h"
#include "store/read_queue.h"

#include <assert.h>

enum { LIST_END = HW_MAX_READS };

/* Pages being read may fill at most this fraction of the cache. */
enum { FRAMES_FOR_A_TASK = 4 };

typedef struct pending_read {
    uint32_t frame; /* of the cache, which it fills; 0 while this entry is free */
    hw_extent extent;
    unsigned waiters; /* the first of a list of entries */
} pending_read;

struct hw_overlapped_reader {
    hw_context *context;
    hw_cache cache;
    hw_shards *shards;
    hw_read_queue *reads;
    uint8_t *staging; /* for each read, room for a compressed page */
    unsigned width;
    pending_read pending[HW_MAX_READS];
    unsigned free_reads[HW_MAX_READS], free_count;   /* a stack of indexes into `pending` */
    uint64_t tasks[HW_MAX_READS];                    /* by entry */
    unsigned next[HW_MAX_READS];                     /* by entry: the next in its list of waiters */
    unsigned idle_entries[HW_MAX_READS], idle_count; /* a stack */

    uint64_t started; /* tasks */
    hw_read_task task;
    void *user;
};

#define FIXED_MEMORY                                                                               \
    (sizeof(hw_overlapped_reader) + HW_SHARDS_MEMORY + HW_READ_QUEUE_MEMORY + 64 * HW_KIB)

unsigned hw_overlapped_reader_width(uint64_t frames) {
    return (unsigned)hw_min(HW_MAX_READS, frames / FRAMES_FOR_A_TASK);
}

static size_t staging_per_read(const hw_dataset *dataset) {
    return dataset->codec == HW_CODEC_PACKED ? 0 : HW_EXTENT_BUFFER_SIZE;
}

size_t hw_overlapped_reader_memory(const hw_dataset *dataset, uint64_t frames) {
    return FIXED_MEMORY + frames * HW_CACHE_FRAME_MEMORY +
           hw_overlapped_reader_width(frames) * staging_per_read(dataset);
}

uint64_t hw_overlapped_reader_frames(const hw_dataset *dataset, size_t memory) {
    if (memory < hw_overlapped_reader_memory(dataset, HW_CACHE_MIN_FRAMES))
        return 0;
    size_t room = memory - FIXED_MEMORY, staging = staging_per_read(dataset);
    uint64_t frames = room / (HW_CACHE_FRAME_MEMORY + staging / FRAMES_FOR_A_TASK);
    if (hw_overlapped_reader_width(frames) < HW_MAX_READS)
        return frames;
    return (room - HW_MAX_READS * staging) / HW_CACHE_FRAME_MEMORY;
}

hw_status hw_overlapped_reader_new(hw_dataset *dataset, uint64_t frames,
                                   hw_overlapped_reader **out) {
    hw_context *context = dataset->context;
    hw_overlapped_reader *reader = *out = hw_alloc(context, 1, sizeof *reader);
    if (!reader)
        return hw_failure(context);
    reader->context = context;
    reader->width = hw_overlapped_reader_width(frames);
    for (; reader->free_count < reader->width; reader->free_count++)
        reader->free_reads[reader->free_count] = reader->free_count;
    hw_overlapped_reader_begin(reader, NULL, NULL);
    size_t staging = reader->width * staging_per_read(dataset);
    if (staging > 0 && !(reader->staging = hw_pages_alloc(context, staging / HW_PAGE)))
        return hw_failure(context);
    HW_TRY(hw_cache_init(&reader->cache, dataset, frames));
    HW_TRY(hw_shards_new(dataset, HW_RANDOM_ACCESS, &reader->shards));
    return hw_read_queue_new(context, reader->shards, &reader->reads);
}

void hw_overlapped_reader_free(hw_overlapped_reader *reader) {
    if (!reader)
        return;
    hw_read_queue_free(reader->reads);
    hw_shards_free(reader->shards);
    hw_cache_release(&reader->cache);
    hw_free(reader->context, reader->staging);
    hw_free(reader->context, reader);
}

/* Where a read puts its bytes: straight into the cache, unless they must be decoded. */
static uint8_t *read_buffer(const hw_overlapped_reader *reader, unsigned index) {
    const pending_read *read = &reader->pending[index];
    return read->extent.section->codec == HW_CODEC_PACKED
               ? hw_cache_page(&reader->cache, read->frame)
               : reader->staging + (size_t)index * HW_EXTENT_BUFFER_SIZE;
}

/* Makes the entry's task wait for the page that the cache last missed. */
static hw_status wait_for_page(hw_overlapped_reader *reader, unsigned entry) {
    hw_extent extent = hw_locate_missing(&reader->cache);
    uint32_t frame = hw_cache_frame_of(&reader->cache, reader->cache.missing);
    unsigned index = 0;
    if (frame != 0) {
        while (reader->pending[index].frame != frame)
            index++;
    } else {
        assert(reader->free_count > 0);
        index = reader->free_reads[--reader->free_count];
        reader->pending[index] = (pending_read){
            hw_cache_reserve(&reader->cache, reader->cache.missing), extent, LIST_END};
        HW_TRY(hw_read_queue_start(reader->reads, index, extent, read_buffer(reader, index)));
    }
    reader->next[entry] = reader->pending[index].waiters;
    reader->pending[index].waiters = entry;
    return HW_OK;
}

/* Calls the entry's task, which then waits for a page or leaves the entry idle. */
static hw_status serve(hw_overlapped_reader *reader, unsigned entry, bool resumed) {
    hw_lookup_status found =
        reader->task(reader->user, &reader->cache, reader->tasks[entry], entry, resumed);
    if (found != HW_FOUND)
        return found == HW_MISSING ? wait_for_page(reader, entry) : hw_failure(reader->context);
    reader->idle_entries[reader->idle_count++] = entry;
    return HW_OK;
}

hw_status hw_overlapped_reader_wait(hw_overlapped_reader *reader) {
    unsigned index;
    HW_TRY(hw_read_queue_finish(reader->reads, &index));
    pending_read read = reader->pending[index];
    hw_page_id id = reader->cache.frames[read.frame].id;
    HW_TRY(hw_shards_check_page(reader->shards, id.section, id.page,
                                read_buffer(reader, index) + read.extent.offset % HW_PAGE,
                                read.extent.size, hw_cache_page(&reader->cache, read.frame)));
    hw_cache_finish_fill(&reader->cache, read.frame, true);
    reader->pending[index].frame = 0;
    reader->free_reads[reader->free_count++] = index;
    for (unsigned entry = read.waiters, next; entry != LIST_END; entry = next) {
        next = reader->next[entry];
        HW_TRY(serve(reader, entry, true));
    }
    return hw_check(reader->context);
}

void hw_overlapped_reader_begin(hw_overlapped_reader *reader, hw_read_task task, void *user) {
    reader->task = task;
    reader->user = user;
    for (reader->idle_count = 0; reader->idle_count < reader->width; reader->idle_count++)
        reader->idle_entries[reader->idle_count] = reader->width - 1 - reader->idle_count;
}

hw_status hw_overlapped_reader_add(hw_overlapped_reader *reader, uint64_t task) {
    /* Where every page is in the cache, no read comes by to notice a cancellation. */
    if (reader->started++ % 256 == 0)
        HW_TRY(hw_check(reader->context));
    while (reader->idle_count == 0)
        HW_TRY(hw_overlapped_reader_wait(reader));
    unsigned entry = reader->idle_entries[--reader->idle_count];
    reader->tasks[entry] = task;
    return serve(reader, entry, false);
}

hw_status hw_overlapped_reader_poll(hw_overlapped_reader *reader) {
    while (hw_read_queue_has_finished(reader->reads))
        HW_TRY(hw_overlapped_reader_wait(reader));
    hw_read_queue_submit(reader->reads);
    return HW_OK;
}

hw_status hw_overlapped_reader_finish(hw_overlapped_reader *reader) {
    while (reader->idle_count < reader->width)
        HW_TRY(hw_overlapped_reader_wait(reader));
    return HW_OK;
}

hw_status hw_overlapped_reader_run(hw_overlapped_reader *reader, uint64_t count, hw_read_task task,
                                   void *user) {
    hw_overlapped_reader_begin(reader, task, user);
    for (uint64_t i = 0; i < count; i++)
        HW_TRY(hw_overlapped_reader_add(reader, i));
    return hw_overlapped_reader_finish(reader);
}
