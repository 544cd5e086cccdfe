/* Temporary files whose space goes back to the file system as they are consumed. */
#include "base/spill.h"

#include "base/file.h"

#include <fcntl.h>
#include <sys/statvfs.h>
#include <unistd.h>

#define NAME "a temporary file (--temp-dir chooses their place)"
#define DISK_BLOCK ((uint64_t)4096)

void hw_spill_init(hw_spill *spill, hw_context *context, const char *temp_dir) {
    *spill = (hw_spill){context, temp_dir, PTHREAD_MUTEX_INITIALIZER, -1, 0};
}

void hw_spill_close(hw_spill *spill) {
    if (spill->file >= 0)
        close(spill->file);
    spill->file = -1;
}

hw_status hw_spill_write(hw_spill *spill, const void *data, size_t size, uint64_t offset) {
    hw_status status = HW_OK;
    pthread_mutex_lock(&spill->lock);
    if (spill->file < 0)
        status = hw_temp_file(spill->context, spill->temp_dir, &spill->file);
    spill->written += size;
    pthread_mutex_unlock(&spill->lock);
    HW_TRY(status);
    return hw_write_at(spill->context, spill->file, NAME, data, size, offset);
}

hw_status hw_spill_read(hw_spill *spill, void *data, size_t size, uint64_t offset) {
    size_t got = 0;
    HW_TRY(hw_read_at(spill->context, spill->file, NAME, data, size, offset, &got));
    if (got < size)
        return hw_fail(spill->context, HW_ERROR_IO, "%s is shorter than was written", NAME);
    return HW_OK;
}

/* Punching a hole can force cached pages to the disk first, where otherwise they might never have
 * gone. So a file that is small beside the free space keeps its blocks until it is closed. */
void hw_spill_release(hw_spill *spill, size_t size, uint64_t offset) {
    uint64_t first = (offset + DISK_BLOCK - 1) / DISK_BLOCK * DISK_BLOCK;
    uint64_t end = (offset + size) / DISK_BLOCK * DISK_BLOCK;
    struct statvfs disk;
    if (end < first + 4 * DISK_BLOCK || fstatvfs(spill->file, &disk) != 0)
        return;
    pthread_mutex_lock(&spill->lock);
    bool scarce = spill->written > (uint64_t)disk.f_bavail * disk.f_frsize / 8;
    pthread_mutex_unlock(&spill->lock);
    /* Where the file system cannot do it, the space only comes back later. */
    if (scarce)
        (void)fallocate(spill->file, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, (off_t)first,
                        (off_t)(end - first));
}
