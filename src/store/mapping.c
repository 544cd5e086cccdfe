/* Maps a section's shards into one range of memory. The range starts on a huge-page boundary,
 * because TLB misses limit the speed of a random walk. */

#include "base/memory.h"
#include "store/shards.h"

#include <sys/mman.h>

enum { MAX_MAPPINGS = 8192 };

/* Whole huge pages are reserved: munmap takes only a multiple of the system's page size, which may
 * be 64 KiB. */
static size_t reserved_size(size_t size) {
    return (size + HW_HUGE_PAGE - 1) / HW_HUGE_PAGE * HW_HUGE_PAGE;
}

static uint8_t *reserve_aligned(size_t wanted) {
    size_t size = reserved_size(wanted);
    uint8_t *area = mmap(NULL, size + HW_HUGE_PAGE, PROT_NONE,
                         MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (area == MAP_FAILED)
        return NULL;
    size_t lead = -(uintptr_t)area % HW_HUGE_PAGE;
    if (lead > 0)
        (void)munmap(area, lead);
    (void)munmap(area + lead + size, HW_HUGE_PAGE - lead);
    return area + lead;
}

/* A shard that is too short is left to the reads, which report it; touching it would be SIGBUS. */
static hw_status map_shards(hw_shards *shards, const hw_section *section, uint8_t *area,
                            bool *mapped) {
    *mapped = true;
    for (uint64_t first = 0; *mapped && first < section->pages; first += section->shard_pages) {
        uint64_t shard = first / section->shard_pages, found;
        size_t size = hw_min(section->shard_pages, section->pages - first) * HW_PAGE;
        int file;
        HW_TRY(hw_shards_size(shards, section, shard, &found));
        HW_TRY(hw_shards_borrow(shards, section, shard, &file));
        *mapped = found >= size && mmap(area + first * HW_PAGE, size, PROT_READ,
                                        MAP_SHARED | MAP_FIXED, file, 0) != MAP_FAILED;
        hw_shards_return(shards, file);
    }
    return HW_OK;
}

hw_status hw_section_map(hw_dataset *dataset, const hw_section *section, uint8_t **pages) {
    hw_context *context = dataset->context;
    size_t size = section->pages * HW_PAGE;
    *pages = NULL;
    if (section->codec != HW_CODEC_PACKED || context->io == HW_IO_DIRECT ||
        section->shard_pages * HW_PAGE % HW_HUGE_PAGE != 0 ||
        section->pages / section->shard_pages > MAX_MAPPINGS)
        return HW_OK;
    HW_TRY(hw_memory_charge(context, size));
    hw_shards *shards = NULL;
    bool mapped = false;
    uint8_t *area = reserve_aligned(size);
    hw_status status = hw_shards_new(dataset, HW_SEQUENTIAL, &shards);
    if (status == HW_OK && area)
        status = map_shards(shards, section, area, &mapped);
    hw_shards_free(shards);
    if (status != HW_OK || !mapped) {
        hw_section_unmap(context, area, size);
        return status;
    }
    (void)madvise(area, size, MADV_HUGEPAGE);
    atomic_fetch_add(&dataset->bytes_read, size);
    *pages = area;
    return HW_OK;
}

void hw_section_unmap(hw_context *context, uint8_t *pages, size_t size) {
    if (pages)
        (void)munmap(pages, reserved_size(size));
    hw_memory_refund(context, size);
}
