/* Pages to files. Writes are large and aligned, which lets the page cache keep huge pages. */
#include "store/shard_writer.h"

#include "base/file.h"
#include "base/memory.h"
#include "store/schema.h"
#include "store/shards.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

hw_status hw_shard_writer_init(hw_shard_writer *spool, hw_dataset *dataset, hw_section *section,
                               size_t capacity) {
    *spool =
        (hw_shard_writer){.dataset = dataset, .section = section, .capacity = capacity, .file = -1};
    spool->buffer = hw_alloc(dataset->context, 1, capacity + HW_BLOCK_LIMIT);
    if (!spool->buffer || section->codec == HW_CODEC_PACKED)
        return hw_check(dataset->context);
    return hw_encoder_new(dataset->context, &spool->encoder);
}

void hw_shard_writer_release(hw_shard_writer *spool) {
    if (spool->file >= 0)
        (void)close(spool->file);
    hw_encoder_free(spool->encoder);
    hw_free(spool->dataset->context, spool->buffer);
    hw_free(spool->dataset->context, spool->name);
}

static hw_status create_file(hw_shard_writer *spool) {
    hw_context *context = spool->dataset->context;
    hw_free(context, spool->name);
    spool->name = hw_format(context, "%s/%s", spool->dataset->path,
                            hw_shard_name_of(spool->section, spool->shard).text);
    if (!spool->name)
        return hw_failure(context);
    spool->file = hw_open_at(AT_FDCWD, spool->name, O_WRONLY | O_CREAT | O_EXCL);
    return spool->file >= 0 ? HW_OK
                            : hw_fail_errno(context, errno, "cannot create %s", spool->name);
}

static hw_status write_out(hw_shard_writer *spool, size_t size) {
    if (spool->file < 0)
        HW_TRY(create_file(spool));
    HW_TRY(hw_write(spool->dataset->context, spool->file, spool->name, spool->buffer, size));
    /* Only a hint, which keeps the closing sync short; that one reports any failure. */
    (void)sync_file_range(spool->file, (off_t)spool->written, (off_t)size, SYNC_FILE_RANGE_WRITE);
    spool->written += size;
    spool->used -= size;
    memmove(spool->buffer, spool->buffer + size, spool->used);
    return HW_OK;
}

hw_status hw_shard_writer_finish(hw_shard_writer *spool) {
    if (spool->used > 0)
        HW_TRY(write_out(spool, spool->used));
    if (spool->file < 0)
        return HW_OK;
    int file = spool->file;
    spool->file = -1;
    spool->shard++;
    spool->written = 0;
    return hw_sync_close(spool->dataset->context, file, spool->name);
}

hw_status hw_shard_writer_add(hw_shard_writer *spool, const hw_unpacked_page *page,
                              uint64_t *extent) {
    hw_section *section = spool->section;
    uint8_t *stored = spool->buffer + spool->used;
    size_t size = HW_PAGE;
    hw_page_pack(stored, page, section->width);
    uint64_t checksum = hw_checksum(stored + HW_PAGE_HEADER, size - HW_PAGE_HEADER);
    section->hash = hw_hash_next(section->hash, checksum);
    if (spool->encoder) {
        HW_TRY(hw_encode(spool->encoder, section, page, stored, &size));
        checksum = hw_checksum(stored + HW_PAGE_HEADER, size - HW_PAGE_HEADER);
    }
    hw_page_header_write(stored, section, section->pages, checksum);
    *extent = (spool->written + spool->used) << HW_BLOCK_BITS | size;
    spool->used += size;
    section->bytes += size;
    if (++section->pages % section->shard_pages == 0)
        return hw_shard_writer_finish(spool);
    return spool->used >= spool->capacity ? write_out(spool, spool->capacity) : HW_OK;
}
