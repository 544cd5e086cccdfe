/* Blocking random access: looks in the cache, and reads each missing page at once. */
#include "store/reader.h"

#include "base/memory.h"
#include "store/locate.h"

struct hw_reader {
    hw_dataset *dataset;
    hw_shards *shards;
    hw_cache cache;
    uint8_t *staging;
};

hw_status hw_reader_new(hw_dataset *dataset, size_t memory, hw_reader **out) {
    hw_context *context = dataset->context;
    *out = NULL;
    hw_reader *reader = hw_alloc(context, 1, sizeof *reader);
    if (!reader)
        return hw_failure(context);
    reader->dataset = dataset;
    uint64_t pages = 0;
    for (size_t i = 0; i < dataset->section_count; i++)
        pages += dataset->sections[i]->pages;
    size_t overhead = HW_SHARDS_MEMORY + 64 * HW_KIB;
    uint64_t frames = (hw_max(memory, overhead) - overhead) / HW_CACHE_FRAME_MEMORY;
    hw_status status = hw_shards_new(dataset, HW_RANDOM_ACCESS, &reader->shards);
    if (status == HW_OK)
        status = hw_cache_init(&reader->cache, dataset, hw_min(frames, pages));
    if (status == HW_OK && dataset->codec != HW_CODEC_PACKED) {
        reader->staging = hw_pages_alloc(context, HW_EXTENT_BUFFER_SIZE / HW_PAGE);
        status = hw_check(context);
    }
    if (status == HW_OK)
        *out = reader;
    else
        hw_reader_free(reader);
    return status;
}

void hw_reader_free(hw_reader *reader) {
    if (!reader)
        return;
    hw_cache_release(&reader->cache);
    hw_shards_free(reader->shards);
    hw_free(reader->dataset->context, reader->staging);
    hw_free(reader->dataset->context, reader);
}

/* Reads the page that a look-up missed, or returns the error that it recorded. */
static hw_status fetch(hw_reader *reader, hw_lookup_status found) {
    if (found == HW_LOOKUP_FAILED)
        return hw_check(reader->dataset->context);
    hw_extent extent = hw_locate_missing(&reader->cache);
    hw_page_id id = reader->cache.missing;
    uint32_t frame = hw_cache_reserve(&reader->cache, id);
    uint8_t *bytes = hw_cache_page(&reader->cache, frame);
    uint8_t *buffer = id.section->codec == HW_CODEC_PACKED ? bytes : reader->staging;
    hw_status status = hw_shards_read(reader->shards, extent, buffer);
    if (status == HW_OK)
        status = hw_shards_check_page(reader->shards, id.section, id.page,
                                      buffer + extent.offset % HW_PAGE, extent.size, bytes);
    hw_cache_finish_fill(&reader->cache, frame, status == HW_OK);
    return status;
}

hw_status hw_reader_value(hw_reader *reader, const hw_section *section, uint64_t row,
                          uint64_t *value) {
    hw_lookup_status found;
    while ((found = hw_locate_value(&reader->cache, section, row, value)) != HW_FOUND)
        HW_TRY(fetch(reader, found));
    return HW_OK;
}

/* The row's length, and the range that starts at `item`: an empty one past the end. */
static hw_status find_range(hw_reader *reader, const hw_section *section, uint64_t row,
                            uint64_t item, hw_item_range *range, uint64_t *length) {
    *range = (hw_item_range){0};
    *length = 0;
    while (section) {
        hw_row_end end;
        hw_lookup_status found = hw_locate_row(&reader->cache, section, row, &end);
        if (found == HW_FOUND) {
            *length = end.earlier + end.count;
            if (item < *length)
                found = hw_locate_item_range(&reader->cache, section, &end, item, range);
        }
        if (found == HW_FOUND)
            break;
        HW_TRY(fetch(reader, found));
    }
    return HW_OK;
}

hw_status hw_reader_items(hw_reader *reader, const hw_section *section, uint64_t row,
                          uint64_t first, uint64_t *items, size_t capacity, uint64_t *length) {
    size_t done = 0;
    do {
        hw_item_range range;
        HW_TRY(find_range(reader, section, row, first + done, &range, length));
        size_t count = hw_min(range.count, capacity - done);
        if (count == 0)
            break;
        if (!hw_page_unpack(range.bytes, section, range.start, count, items + done))
            return hw_fail_item_past_bound(reader->dataset, section, range.page);
        done += count;
    } while (done < capacity && first + done < *length);
    return HW_OK;
}

hw_status hw_reader_text(hw_reader *reader, const hw_section *section, uint64_t row, char *text,
                         size_t *length) {
    uint64_t whole;
    *length = 0;
    do {
        hw_item_range range;
        HW_TRY(find_range(reader, section, row, *length, &range, &whole));
        if (range.count > HW_MAX_ID - *length)
            return hw_page_damaged(reader->dataset, section, range.page, "holds too long a text");
        if (range.count > 0)
            memcpy(text + *length, range.bytes + HW_PAGE_HEADER + range.start, range.count);
        *length += range.count;
    } while (*length < whole);
    text[*length] = '\0';
    return HW_OK;
}
