/* Writes pages to shard files. Writes are large and aligned, which lets the kernel's page cache
 * use huge pages. */
#include "store/shard_writer.h"

#include "base/file.h"
#include "base/memory.h"
#include "store/schema.h"
#include "store/shards.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

hw_status hw_shard_writer_init(hw_shard_writer *writer, hw_dataset *dataset, hw_section *section,
                               size_t capacity) {
    *writer =
        (hw_shard_writer){.dataset = dataset, .section = section, .capacity = capacity, .file = -1};
    writer->buffer = hw_alloc(dataset->context, 1, capacity + HW_STORED_PAGE_LIMIT);
    if (!writer->buffer || section->codec == HW_CODEC_PACKED)
        return hw_check(dataset->context);
    return hw_encoder_new(dataset->context, &writer->encoder);
}

void hw_shard_writer_release(hw_shard_writer *writer) {
    if (writer->file >= 0)
        (void)close(writer->file);
    hw_encoder_free(writer->encoder);
    hw_free(writer->dataset->context, writer->buffer);
    hw_free(writer->dataset->context, writer->name);
}

static hw_status create_file(hw_shard_writer *writer) {
    hw_context *context = writer->dataset->context;
    hw_free(context, writer->name);
    writer->name = hw_format(context, "%s/%s", writer->dataset->path,
                             hw_shard_name_of(writer->section, writer->shard).text);
    if (!writer->name)
        return hw_failure(context);
    writer->file = hw_open_at(AT_FDCWD, writer->name, O_WRONLY | O_CREAT | O_EXCL);
    return writer->file >= 0 ? HW_OK
                             : hw_fail_errno(context, errno, "cannot create %s", writer->name);
}

static hw_status write_out(hw_shard_writer *writer, size_t size) {
    if (writer->file < 0)
        HW_TRY(create_file(writer));
    HW_TRY(hw_write(writer->dataset->context, writer->file, writer->name, writer->buffer, size));
    /* Only a hint, which keeps the closing sync short; that one reports any failure. */
    (void)sync_file_range(writer->file, (off_t)writer->written, (off_t)size, SYNC_FILE_RANGE_WRITE);
    writer->written += size;
    writer->used -= size;
    memmove(writer->buffer, writer->buffer + size, writer->used);
    return HW_OK;
}

hw_status hw_shard_writer_finish(hw_shard_writer *writer) {
    if (writer->used > 0)
        HW_TRY(write_out(writer, writer->used));
    if (writer->file < 0)
        return HW_OK;
    int file = writer->file;
    writer->file = -1;
    writer->shard++;
    writer->written = 0;
    return hw_sync_close(writer->dataset->context, file, writer->name);
}

hw_status hw_shard_writer_add(hw_shard_writer *writer, const hw_unpacked_page *page,
                              uint64_t *extent) {
    hw_section *section = writer->section;
    uint8_t *stored = writer->buffer + writer->used;
    size_t size = HW_PAGE;
    hw_page_pack(stored, page, section->width);
    uint64_t checksum = hw_checksum(stored + HW_PAGE_HEADER, size - HW_PAGE_HEADER);
    section->hash = hw_hash_next(section->hash, checksum);
    if (writer->encoder) {
        HW_TRY(hw_encode(writer->encoder, section, page, stored, &size));
        checksum = hw_checksum(stored + HW_PAGE_HEADER, size - HW_PAGE_HEADER);
    }
    hw_page_header_write(stored, section, section->pages, checksum);
    *extent = (writer->written + writer->used) << HW_STORED_SIZE_BITS | size;
    writer->used += size;
    section->bytes += size;
    if (++section->pages % section->shard_pages == 0)
        return hw_shard_writer_finish(writer);
    return writer->used >= writer->capacity ? write_out(writer, writer->capacity) : HW_OK;
}
