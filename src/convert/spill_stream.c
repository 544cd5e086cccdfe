/* Writes and reads spill streams. A stream is a linked list of extents. Each extent opens with
 * two 8-byte fields, the number of the next and the bytes in use, and no record spans two extents.
 */
#include "convert/spill_stream.h"

#include "base/memory.h"

#include <assert.h>

void hw_spill_file_init(hw_spill_file *file, hw_context *context, const char *temp_dir) {
    *file = (hw_spill_file){.extent_size = 2 * HW_SPILL_MAX_RECORD};
    hw_spill_init(&file->spill, context, temp_dir);
    while (file->extent_size < hw_min(hw_memory_left(context) / 2048, 512 * HW_KIB))
        file->extent_size *= 2;
}

static hw_status write_tail(hw_spill_stream *stream) {
    hw_spill_file *file = stream->file;
    if (stream->extents++ == 0)
        stream->first = stream->next = atomic_fetch_add(&file->extents, 1);
    uint64_t extent = stream->next;
    size_t size = HW_EXTENT_HEADER + stream->used;
    stream->next = atomic_fetch_add(&file->extents, 1);
    stream->used = 0;
    hw_store64(stream->tail, stream->next);
    hw_store64(stream->tail + 8, size);
    /* Whole extents leave no gaps for the file system to track, and read back with one call. */
    return hw_spill_write(&file->spill, stream->tail, file->extent_size,
                          extent * file->extent_size);
}

hw_status hw_spill_stream_renew(hw_spill_stream *stream) {
    if (stream->tail)
        return write_tail(stream);
    stream->tail = hw_alloc(stream->file->spill.context, stream->file->extent_size, 1);
    return stream->tail ? HW_OK : HW_ERROR_MEMORY;
}

hw_status hw_spill_stream_flush(hw_spill_stream *stream) {
    hw_status status = stream->used > 0 ? write_tail(stream) : HW_OK;
    hw_free(stream->file->spill.context, stream->tail);
    stream->tail = NULL;
    return status;
}

void hw_spill_stream_clear(hw_spill_stream *stream) {
    if (stream->tail)
        hw_free(stream->file->spill.context, stream->tail);
    *stream = (hw_spill_stream){.file = stream->file};
}

hw_spill_reader hw_spill_reader_open(const hw_spill_stream *stream, hw_read_mode mode) {
    return (hw_spill_reader){.stream = stream, .mode = mode, .extent = stream->first};
}

static hw_status read_extent(hw_spill_reader *reader) {
    hw_spill_file *file = reader->stream->file;
    HW_TRY(hw_check(file->spill.context));
    if (!reader->buffer)
        reader->buffer = hw_alloc(file->spill.context, file->extent_size, 1);
    if (!reader->buffer)
        return HW_ERROR_MEMORY;
    uint64_t offset = reader->extent * file->extent_size;
    HW_TRY(hw_spill_read(&file->spill, reader->buffer, file->extent_size, offset));
    if (reader->mode == HW_READ_DISCARD)
        hw_spill_release(&file->spill, file->extent_size, offset);
    reader->extent = hw_load64(reader->buffer);
    reader->at = reader->buffer + HW_EXTENT_HEADER;
    reader->end = reader->buffer + hw_load64(reader->buffer + 8);
    return HW_OK;
}

hw_status hw_spill_reader_peek(hw_spill_reader *reader) {
    const hw_spill_stream *stream = reader->stream;
    assert(!reader->at || reader->at <= reader->end);
    if (reader->at != reader->end)
        return HW_OK;
    uint64_t position = reader->extents_read++;
    if (position < stream->extents)
        return read_extent(reader);
    bool in_tail = position == stream->extents && stream->used > 0;
    reader->at = in_tail ? stream->tail + HW_EXTENT_HEADER : NULL;
    reader->end = in_tail ? reader->at + stream->used : NULL;
    return HW_OK;
}

void hw_spill_reader_close(hw_spill_reader *reader) {
    if (reader->buffer)
        hw_free(reader->stream->file->spill.context, reader->buffer);
    reader->buffer = NULL;
}
