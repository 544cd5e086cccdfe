/* Merges segments of ids with a heap, in several rounds if they are too many to read at once. */
#include "convert/id_merge.h"

#include "base/memory.h"
#include "convert/id_table.h"
#include "read/dump/records.h"
#include "sort/sorter.h"

#include <assert.h>

#define MAX_FAN_IN 128

typedef struct segment_reader {
    hw_spill_reader reader;
    hw_id id;       /* of the next record */
    uint64_t start; /* its first bytes, as a number that sorts as they do */
} segment_reader;

typedef hw_status (*record_consumer)(void *self, uint64_t serial, hw_id id);

hw_status hw_id_segments_add(hw_id_segments *segments, hw_spill_stream *segment, uint64_t first,
                             uint64_t count) {
    HW_TRY(hw_grow(segment->file->spill.context, (void *)&segments->streams, &segments->capacity,
                   segments->count + 1, sizeof *segments->streams));
    segments->streams[segments->count++] = *segment;
    *segment = (hw_spill_stream){.file = segment->file};
    segments->records += count;
    segments->longest = hw_max(segments->longest, count);
    segments->serial_bound = hw_max(segments->serial_bound, first + count);
    return HW_OK;
}

void hw_id_segments_clear(hw_context *context, hw_id_segments *segments) {
    for (size_t i = 0; i < segments->count; i++)
        hw_spill_stream_clear(&segments->streams[i]);
    hw_free(context, segments->streams);
    *segments = (hw_id_segments){0};
}

static inline bool precedes(const segment_reader *a, const segment_reader *b) {
    if ((a->id.prefix == b->id.prefix) & (a->start != b->start))
        return a->start < b->start;
    return hw_id_compare(a->id, b->id) < 0;
}

static void sift_down(segment_reader **heap, size_t count, size_t at) {
    segment_reader *moved = heap[at];
    for (size_t child = 2 * at + 1; child < count; at = child, child = 2 * at + 1) {
        if (child + 1 < count)
            child += precedes(heap[child + 1], heap[child]);
        if (!precedes(heap[child], moved))
            break;
        heap[at] = heap[child];
    }
    heap[at] = moved;
}

static hw_status load_id(segment_reader *segment) {
    HW_TRY(hw_spill_reader_peek(&segment->reader));
    if (segment->reader.at) {
        segment->id = hw_id_load(segment->reader.at + 8);
        segment->start = hw_id_bytes_from(segment->id, 0);
    }
    return HW_OK;
}

static hw_status merge_readers(segment_reader *readers, size_t count, record_consumer take,
                               void *self) {
    segment_reader *heap[MAX_FAN_IN];
    size_t live = 0;
    for (size_t i = 0; i < count; i++) {
        HW_TRY(load_id(&readers[i]));
        if (readers[i].reader.at)
            heap[live++] = &readers[i];
    }
    for (size_t i = live / 2; i-- > 0;)
        sift_down(heap, live, i);
    while (live > 0) {
        segment_reader *least = heap[0];
        HW_TRY(take(self, hw_load64(least->reader.at), least->id));
        least->reader.at += 8 + hw_id_size(least->id);
        HW_TRY(load_id(least));
        if (!least->reader.at)
            heap[0] = heap[--live];
        sift_down(heap, live, 0);
    }
    return HW_OK;
}

static hw_status merge(hw_spill_stream *segments, size_t count, record_consumer take, void *self) {
    assert(count <= MAX_FAN_IN);
    segment_reader readers[MAX_FAN_IN];
    for (size_t i = 0; i < count; i++)
        readers[i] =
            (segment_reader){.reader = hw_spill_reader_open(&segments[i], HW_READ_DISCARD)};
    hw_status status = merge_readers(readers, count, take, self);
    for (size_t i = 0; i < count; i++) {
        hw_spill_reader_close(&readers[i].reader);
        hw_spill_stream_clear(&segments[i]);
    }
    return status;
}

static hw_status copy_record(void *self, uint64_t serial, hw_id id) {
    return hw_id_segment_append(self, serial, id);
}

/* Merges groups of segments until at most `fan_in` are left. */
static hw_status reduce_segments(hw_spill_stream *segments, size_t *count, size_t fan_in) {
    while (*count > fan_in) {
        size_t made = 0;
        for (size_t first = 0; first < *count; first += fan_in) {
            hw_spill_stream merged = {.file = segments[0].file};
            hw_status status =
                merge(segments + first, hw_min(fan_in, *count - first), copy_record, &merged);
            segments[made++] = merged;
            HW_TRY(status);
            HW_TRY(hw_spill_stream_flush(&segments[made - 1]));
        }
        *count = made;
    }
    return HW_OK;
}

typedef struct numbering {
    hw_id_list *ids;
    hw_sorter *by_serial;
    hw_id previous;
    char previous_text[HW_MAX_ID];
} numbering;

static hw_status number_record(void *shared, uint64_t serial, hw_id id) {
    numbering *self = shared;
    assert(hw_id_compare(id, self->previous) >= 0);
    if (hw_id_compare(id, self->previous) != 0) {
        HW_TRY(hw_id_list_add(self->ids, id));
        self->previous.prefix = id.prefix;
        memcpy(self->previous_text, id.text, hw_id_length(id));
    }
    return hw_sorter_add(self->by_serial, &(hw_pair){serial, self->ids->count - 1}, 1);
}

static hw_status keep_numbers(void *numbers, const hw_pair *pairs, size_t count) {
    return hw_column_add(numbers, (const uint64_t *)pairs + 1, 2, count);
}

hw_status hw_merge_segments(hw_id_segments *segments, hw_id_list *ids, hw_column *numbers) {
    const hw_spill_file *file = ids->stream.file;
    hw_context *context = file->spill.context;
    size_t memory = hw_memory_left(context);
    size_t fan_in = hw_max(2, hw_min(memory / 4 / file->extent_size, MAX_FAN_IN));
    HW_TRY(reduce_segments(segments->streams, &segments->count, fan_in));

    numbering state = {.ids = ids};
    state.previous.text = state.previous_text;
    hw_sorter_options options = {segments->serial_bound, segments->records, memory / 8 * 5,
                                 file->spill.temp_dir, .expected = segments->records};
    HW_TRY(hw_sorter_new(context, &options, &state.by_serial));
    hw_status status = merge(segments->streams, segments->count, number_record, &state);
    if (status == HW_OK)
        status = hw_sorter_drain(state.by_serial, keep_numbers, numbers);
    hw_sorter_free(state.by_serial);
    return status;
}

/* Whole groups are loaded, so the window may reach a group past the serial that was wanted. */
static uint64_t window_size(uint64_t longest) {
    return UINT64_C(1) << hw_bits_for(longest + HW_GROUP);
}

size_t hw_translation_memory(const hw_column *numbers, uint64_t longest) {
    return window_size(longest) * sizeof(uint64_t) + numbers->stream.file->extent_size;
}

hw_status hw_translation_open(hw_translation *translation, const hw_column *numbers,
                              uint64_t longest) {
    *translation = (hw_translation){.mask = window_size(longest) - 1};
    hw_column_cursor_open(&translation->cursor, numbers, HW_READ_KEEP);
    translation->window =
        hw_alloc(numbers->stream.file->spill.context, window_size(longest), sizeof(uint64_t));
    return translation->window ? HW_OK : HW_ERROR_MEMORY;
}

void hw_translation_close(hw_translation *translation) {
    hw_column_cursor_close(&translation->cursor);
    hw_free(translation->cursor.column->stream.file->spill.context, translation->window);
}

hw_status hw_translate(void *translation, uint64_t *values, size_t count) {
    hw_translation *self = translation;
    uint64_t *window = self->window;
    const uint64_t mask = self->mask, gap = self->gap;
    for (size_t i = 0;;) {
        for (const uint64_t loaded = self->loaded; i < count && values[i] - gap < loaded; i++) {
            assert(loaded - (values[i] - gap) <= mask + 1);
            __builtin_prefetch(window + ((values[hw_min(i + 48, count - 1)] - gap) & mask));
            values[i] = window[(values[i] - gap) & mask];
        }
        if (i == count)
            return HW_OK;
        size_t size = 0;
        HW_TRY(hw_column_cursor_unpack(&self->cursor, window + (self->loaded & mask), &size));
        assert(size > 0);
        self->loaded += size;
    }
}
