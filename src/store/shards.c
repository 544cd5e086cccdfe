/* Reads shard files, with or without the page cache. */
#include "store/shards.h"

#include "base/memory.h"
#include "base/random.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_OPEN = 256, SEQUENTIAL_OPEN = 2 };
#define STAGING (64 * HW_KIB)

typedef struct open_shard {
    const hw_section *section; /* NULL for a free entry */
    uint64_t shard;
    int file;
    unsigned borrowers;
} open_shard;

struct hw_shards {
    hw_dataset *dataset;
    hw_access access;
    bool direct_refused;
    unsigned limit, hand;
    open_shard open[MAX_OPEN];

    /* For zstd only. After its STAGING bytes, `staging` holds one page of extents. */
    hw_decoder *decoder;
    uint8_t *staging;
    const hw_section *extents;
    uint64_t extents_page;
};

hw_shard_name hw_shard_name_of(const hw_section *section, uint64_t shard) {
    hw_shard_name name;
    (void)snprintf(name.text, sizeof name.text, "%s.%" PRIu64 ".shard", section->name, shard);
    return name;
}

uint64_t hw_section_stamp(const hw_dataset *dataset, const hw_section *section) {
    uint64_t stamp = 0;
    for (uint64_t shard = 0; shard * section->shard_pages < section->pages; shard++) {
        struct stat info;
        if (fstatat(dataset->directory, hw_shard_name_of(section, shard).text, &info, 0) != 0)
            return 0;
        const uint64_t words[] = {info.st_ino, (uint64_t)info.st_size,
                                  (uint64_t)info.st_mtim.tv_sec, (uint64_t)info.st_mtim.tv_nsec};
        for (size_t i = 0; i < HW_COUNT(words); i++)
            stamp = hw_mix(stamp + words[i]);
    }
    return stamp;
}

hw_status hw_page_damaged(hw_dataset *dataset, const hw_section *section, uint64_t page,
                          const char *cause) {
    return hw_fail(dataset->context, HW_ERROR_CORRUPT,
                   "%s/%s is damaged: page %" PRIu64 " %s; restore the file, or convert again",
                   dataset->path, hw_shard_name_of(section, page / section->shard_pages).text,
                   page % section->shard_pages, cause);
}

hw_extent hw_page_extent(const hw_section *section, uint64_t page, uint64_t cell) {
    hw_extent extent = {section, page / section->shard_pages, cell >> HW_STORED_SIZE_BITS,
                        cell % HW_STORED_PAGE_LIMIT};
    if (section->codec == HW_CODEC_PACKED) {
        extent.offset = page % section->shard_pages * HW_PAGE;
        extent.size = HW_PAGE;
    }
    return extent;
}

hw_extent hw_extent_aligned(hw_extent extent) {
    size_t lead = extent.offset % HW_PAGE;
    extent.offset -= lead;
    extent.size = (lead + extent.size + HW_PAGE - 1) / HW_PAGE * HW_PAGE;
    return extent;
}

uint8_t *hw_pages_alloc(hw_context *context, uint64_t pages) {
    return hw_alloc(context, hw_max(pages, 16), HW_PAGE);
}

static unsigned open_limit(const hw_context *context, hw_access access) {
    struct rlimit limit;
    if (access == HW_SEQUENTIAL || getrlimit(RLIMIT_NOFILE, &limit) != 0)
        return SEQUENTIAL_OPEN;
    uint64_t share = limit.rlim_cur / 4 / context->threads;
    return (unsigned)hw_min(MAX_OPEN, hw_max(SEQUENTIAL_OPEN, share));
}

hw_status hw_shards_new(hw_dataset *dataset, hw_access access, hw_shards **out) {
    hw_context *context = dataset->context;
    hw_shards *shards = *out = hw_alloc(context, 1, sizeof *shards);
    if (!shards)
        return hw_failure(context);
    shards->dataset = dataset;
    shards->access = access;
    shards->limit = open_limit(context, access);
    if (dataset->codec == HW_CODEC_PACKED)
        return HW_OK;
    shards->staging = hw_alloc(context, 1, STAGING + HW_PAGE);
    return shards->staging ? hw_decoder_new(context, &shards->decoder) : hw_failure(context);
}

static void close_shard(open_shard *entry) {
    if (entry->section)
        (void)close(entry->file);
    entry->section = NULL;
}

void hw_shards_free(hw_shards *shards) {
    if (!shards)
        return;
    for (unsigned i = 0; i < shards->limit; i++)
        close_shard(&shards->open[i]);
    hw_decoder_free(shards->decoder);
    hw_free(shards->dataset->context, shards->staging);
    hw_free(shards->dataset->context, shards);
}

static bool is_direct(const hw_shards *shards) {
    return shards->dataset->context->io == HW_IO_DIRECT && !shards->direct_refused;
}

bool hw_shards_allow_async(const hw_shards *shards) {
    return !shards->direct_refused;
}

static hw_status fail_on_shard(hw_shards *shards, const hw_section *section, uint64_t shard,
                               int error) {
    hw_dataset *dataset = shards->dataset;
    hw_shard_name name = hw_shard_name_of(section, shard);
    if (error == ENOENT)
        return hw_fail(dataset->context, HW_ERROR_CORRUPT,
                       "%s/%s is missing: the dataset is damaged, or was replaced while in use",
                       dataset->path, name.text);
    return hw_fail_errno(dataset->context, error, "cannot read %s/%s", dataset->path, name.text);
}

/* Closes every shard that is not borrowed, and tells whether there was one. */
static bool close_idle(hw_shards *shards) {
    bool closed = false;
    for (unsigned i = 0; i < shards->limit; i++) {
        if (shards->open[i].section && shards->open[i].borrowers == 0) {
            close_shard(&shards->open[i]);
            closed = true;
        }
    }
    return closed;
}

static int open_file(hw_shards *shards, const char *name) {
    for (;;) {
        /* O_NONBLOCK, so that a FIFO in a shard's place is an error and not a wait. */
        int flags = O_RDONLY | O_CLOEXEC | O_NOFOLLOW | (is_direct(shards) ? O_DIRECT : 0);
        int file = openat(shards->dataset->directory, name, flags | O_NONBLOCK);
        if (file >= 0) {
            (void)fcntl(file, F_SETFL, flags);
            if (shards->access == HW_RANDOM_ACCESS)
                (void)posix_fadvise(file, 0, 0, POSIX_FADV_RANDOM);
            return file;
        }
        if (errno == EINVAL && is_direct(shards))
            shards->direct_refused = true;
        else if (errno != EINTR && !(errno == EMFILE && close_idle(shards)))
            return -1;
    }
}

hw_status hw_shards_borrow(hw_shards *shards, const hw_section *section, uint64_t shard,
                           int *file) {
    open_shard *entry = NULL;
    *file = -1;
    for (unsigned i = 0; i < shards->limit && !entry; i++)
        if (shards->open[i].section == section && shards->open[i].shard == shard)
            entry = &shards->open[i];
    for (unsigned tries = 0; tries < shards->limit && !entry; tries++) {
        open_shard *victim = &shards->open[shards->hand];
        shards->hand = (shards->hand + 1) % shards->limit;
        if (victim->borrowers > 0)
            continue;
        close_shard(victim);
        int opened = open_file(shards, hw_shard_name_of(section, shard).text);
        if (opened < 0)
            return fail_on_shard(shards, section, shard, errno);
        *victim = (open_shard){section, shard, opened, 0};
        entry = victim;
    }
    if (entry) {
        entry->borrowers++;
        *file = entry->file;
    }
    return HW_OK;
}

void hw_shards_return(hw_shards *shards, int file) {
    for (unsigned i = 0; i < shards->limit; i++) {
        if (shards->open[i].section && shards->open[i].file == file) {
            assert(shards->open[i].borrowers > 0);
            shards->open[i].borrowers--;
            return;
        }
    }
}

void hw_shards_count_bytes(hw_shards *shards, size_t bytes) {
    atomic_fetch_add(&shards->dataset->bytes_read, bytes);
}

hw_status hw_shards_prefetch(hw_shards *shards, hw_extent extent) {
    if (is_direct(shards))
        return HW_OK;
    int file;
    HW_TRY(hw_shards_borrow(shards, extent.section, extent.shard, &file));
    (void)posix_fadvise(file, (off_t)extent.offset, (off_t)extent.size, POSIX_FADV_WILLNEED);
    hw_shards_return(shards, file);
    return HW_OK;
}

hw_status hw_shards_size(hw_shards *shards, const hw_section *section, uint64_t shard,
                         uint64_t *size) {
    int file;
    HW_TRY(hw_shards_borrow(shards, section, shard, &file));
    struct stat status;
    int error = fstat(file, &status) == 0 ? 0 : errno;
    hw_shards_return(shards, file);
    *size = error ? 0 : (uint64_t)status.st_size;
    return error ? fail_on_shard(shards, section, shard, error) : HW_OK;
}

/* Reads until `needed` of the extent's bytes are there or the file ends. Returns an errno value. */
static int read_aligned(hw_shards *shards, int file, hw_extent aligned, size_t needed,
                        uint8_t *buffer, size_t *done) {
    while (*done < needed) {
        ssize_t got =
            pread(file, buffer + *done, aligned.size - *done, (off_t)(aligned.offset + *done));
        if (got == 0)
            break;
        if (got > 0) {
            *done += (size_t)got;
        } else if (errno != EINTR) {
            /* The file system wants another alignment: go on through the page cache. */
            int error = errno, flags = fcntl(file, F_GETFL);
            if (error != EINVAL || flags < 0 || !(flags & O_DIRECT) ||
                fcntl(file, F_SETFL, flags & ~O_DIRECT) != 0)
                return error;
            shards->direct_refused = true;
        }
    }
    if (shards->direct_refused)
        (void)posix_fadvise(file, (off_t)aligned.offset, (off_t)aligned.size, POSIX_FADV_DONTNEED);
    return 0;
}

hw_status hw_shards_read(hw_shards *shards, hw_extent extent, uint8_t *buffer) {
    hw_dataset *dataset = shards->dataset;
    int file;
    HW_TRY(hw_shards_borrow(shards, extent.section, extent.shard, &file));
    size_t needed = extent.offset % HW_PAGE + extent.size, done = 0;
    int error = read_aligned(shards, file, hw_extent_aligned(extent), needed, buffer, &done);
    hw_shards_return(shards, file);
    hw_shards_count_bytes(shards, done);
    if (error)
        return fail_on_shard(shards, extent.section, extent.shard, error);
    if (done < needed)
        return hw_fail(dataset->context, HW_ERROR_CORRUPT,
                       "%s/%s is damaged: it is cut short; restore the file, or convert again",
                       dataset->path, hw_shard_name_of(extent.section, extent.shard).text);
    return HW_OK;
}

hw_status hw_shards_check_page(hw_shards *shards, const hw_section *section, uint64_t page,
                               const uint8_t *stored, size_t size, uint8_t *bytes) {
    if (!hw_page_header_valid(stored, size, section, page))
        return hw_page_damaged(shards->dataset, section, page,
                               "fails its checksum, or belongs to another file or dataset");
    bool valid = section->codec == HW_CODEC_PACKED
                     ? hw_page_valid(stored, section, page)
                     : hw_decode(shards->decoder, section, page, stored, size, bytes);
    return valid ? HW_OK : hw_page_damaged(shards->dataset, section, page, "is malformed");
}

/* Both loaders read at most `*count` pages in one read, and set `*count` to how many they read. */
static hw_status load_packed(hw_shards *shards, const hw_section *section, uint64_t first,
                             size_t *count, uint8_t *pages) {
    hw_extent extent = hw_page_extent(section, first, 0);
    extent.size = *count * HW_PAGE;
    HW_TRY(hw_shards_read(shards, extent, pages));
    for (size_t i = 0; i < *count; i++)
        HW_TRY(
            hw_shards_check_page(shards, section, first + i, pages + i * HW_PAGE, HW_PAGE, NULL));
    return HW_OK;
}

static hw_extent listed_extent(const hw_shards *shards, const hw_section *section, uint64_t page) {
    const hw_section *extents = section->extents;
    return hw_page_extent(
        section, page,
        hw_page_item(shards->staging + STAGING, extents->width, page % extents->capacity));
}

static hw_status load_compressed(hw_shards *shards, const hw_section *section, uint64_t first,
                                 size_t *count, uint8_t *pages) {
    const hw_section *extents = section->extents;
    uint64_t extents_page = first / extents->capacity;
    if (shards->extents != extents || shards->extents_page != extents_page) {
        size_t one = 1;
        shards->extents = NULL;
        HW_TRY(load_packed(shards, extents, extents_page, &one, shards->staging + STAGING));
        shards->extents = extents;
        shards->extents_page = extents_page;
    }
    const size_t room = *count * HW_PAGE;
    const size_t most = hw_min(*count, extents->capacity - first % extents->capacity);
    hw_extent range = listed_extent(shards, section, first);
    /* What is too long for the staging buffer is read into the end of `pages`, and decoded towards
     * their start. No page may then overwrite a later one that is still stored. `excess` is the
     * most by which the last few of those are longer than they will be as pages. */
    size_t excess = range.size - hw_min(range.size, HW_PAGE);
    for (*count = 1; *count < most; ++*count) {
        hw_extent next = listed_extent(shards, section, first + *count);
        excess = hw_max(excess + next.size, HW_PAGE) - HW_PAGE;
        bool fits_pages = (*count + 3) * HW_PAGE + excess <= room;
        if (next.offset != range.offset + range.size ||
            (range.size + next.size > STAGING - HW_PAGE && !fits_pages))
            break;
        range.size += next.size;
    }
    uint8_t *buffer = range.size > STAGING - HW_PAGE ? pages + room - hw_extent_aligned(range).size
                                                     : shards->staging;
    HW_TRY(hw_shards_read(shards, range, buffer));
    const uint8_t *stored = buffer + range.offset % HW_PAGE;
    for (size_t i = 0; i < *count; i++) {
        size_t size = listed_extent(shards, section, first + i).size;
        HW_TRY(hw_shards_check_page(shards, section, first + i, stored, size, pages + i * HW_PAGE));
        stored += size;
    }
    return HW_OK;
}

hw_status hw_shards_load(hw_shards *shards, const hw_section *section, uint64_t first, size_t count,
                         uint8_t *pages) {
    while (count > 0) {
        size_t taken = hw_min(count, section->shard_pages - first % section->shard_pages);
        HW_TRY(section->codec == HW_CODEC_PACKED
                   ? load_packed(shards, section, first, &taken, pages)
                   : load_compressed(shards, section, first, &taken, pages));
        first += taken;
        count -= taken;
        pages += taken * HW_PAGE;
    }
    return HW_OK;
}
