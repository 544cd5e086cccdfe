/* Reads tar through libarchive, and adds the check that it leaves out: it accepts an archive that
 * is cut between members. */
#include "read/stream/archive.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <locale.h>
#include <stdlib.h>

/* libarchive holds a tar header whole, with its map of a sparse file, outside the budget. */
#define MAX_TAR_HEADER HW_MIB

enum { TAR_BLOCK = 512 };

typedef struct tar_stream {
    hw_archive base;
    struct archive *archive;
    struct archive_entry *entry; /* allocated here, as libarchive does not check its own */
    locale_t utf8;               /* libarchive drops a name that the thread's locale cannot spell */
    bool started;                /* a header has been read */
    uint64_t supplied;           /* bytes given to libarchive */
    uint64_t header_end;         /* the limit on `supplied` while a tar header is read; else 0 */
    uint64_t content_end;        /* just past the last supplied byte that is not zero */
} tar_stream;

static hw_status fail_in_library(tar_stream *self) {
    if (archive_errno(self->archive) == ENOMEM)
        return hw_fail(self->base.stream.input->context, HW_ERROR_MEMORY,
                       "out of memory while unpacking %s", hw_archive_name(&self->base));
    const char *cause = archive_error_string(self->archive);
    return hw_archive_fail(&self->base, cause ? cause : "it ends early");
}

/* libarchive's read callback: gives it the bytes that are buffered upstream. */
static la_ssize_t supply_bytes(struct archive *archive, void *state, const void **data) {
    (void)archive;
    tar_stream *self = state;
    hw_span ahead;
    if (self->header_end > 0 && self->supplied > self->header_end) {
        (void)hw_archive_fail(&self->base, "a header is past the limit of 1 MiB");
        return -1;
    }
    if (hw_stream_peek(self->base.stream.upstream, 1, &ahead) != HW_OK)
        return -1;
    hw_stream_skip(self->base.stream.upstream, ahead.length);
    size_t content = ahead.length;
    while (content > 0 && ahead.text[content - 1] == 0)
        content--;
    if (content > 0)
        self->content_end = self->supplied + content;
    self->supplied += ahead.length;
    *data = ahead.text;
    return (la_ssize_t)ahead.length;
}

/* libarchive's skip callback, for a file that can seek. */
static la_int64_t skip_bytes(struct archive *archive, void *state, la_int64_t count) {
    (void)archive;
    tar_stream *self = state;
    self->supplied += (uint64_t)count;
    return hw_stream_seek(self->base.stream.upstream, self->supplied) == HW_OK ? count
                                                                               : ARCHIVE_FATAL;
}

static hw_status pull_member(hw_stream *stream, char *data, size_t size, size_t *got) {
    tar_stream *self = (tar_stream *)stream;
    la_ssize_t count = archive_read_data(self->archive, data, size);
    if (count < 0)
        return fail_in_library(self);
    *got = (size_t)count;
    return HW_OK;
}

static hw_status check_end(tar_stream *self) {
    uint64_t last_header = (uint64_t)archive_read_header_position(self->archive);
    uint64_t consumed = (uint64_t)archive_filter_bytes(self->archive, 0);
    /* The containers around this one keep their checksums at their own ends. */
    const void *rest;
    while (supply_bytes(self->archive, self, &rest) > 0)
        continue;
    HW_TRY(hw_check(self->base.stream.input->context));
    if (consumed < last_header + TAR_BLOCK)
        return hw_archive_fail(&self->base, "its end mark is missing");
    return self->content_end > consumed ? hw_archive_fail(&self->base, "data follows its end mark")
                                        : HW_OK;
}

/* `*member` stays NULL unless the entry is a regular file or a link. */
static int next_entry(tar_stream *self, const char **member) {
    if (self->started && archive_read_data_skip(self->archive) < ARCHIVE_WARN)
        return ARCHIVE_FATAL;
    locale_t before = uselocale(self->utf8);
    struct archive_entry *entry = self->entry;
    self->header_end = self->supplied + MAX_TAR_HEADER;
    int result = archive_read_next_header2(self->archive, entry);
    self->header_end = 0;
    if (result == ARCHIVE_OK || result == ARCHIVE_WARN) {
        self->started = true;
        const char *path = archive_entry_pathname(entry);
        hw_archive *base = &self->base;
        base->original = archive_entry_hardlink(entry);
        base->is_link = base->original || archive_entry_filetype(entry) == AE_IFLNK;
        base->size = (uint64_t)archive_entry_size(entry);
        base->is_empty = base->size == 0 && !base->is_link;
        /* A file that was named twice is stored again as a link to itself. */
        bool is_repeat = path && base->original && strcmp(path, base->original) == 0;
        if ((archive_entry_filetype(entry) == AE_IFREG || base->is_link) && !is_repeat)
            *member = path ? path : "?";
        result = ARCHIVE_OK;
    }
    uselocale(before);
    return result;
}

static hw_status next_member(hw_archive *base, const char **member) {
    tar_stream *self = (tar_stream *)base;
    while (!*member) {
        int result = next_entry(self, member);
        if (result != ARCHIVE_OK)
            return result == ARCHIVE_EOF ? check_end(self) : fail_in_library(self);
    }
    return HW_OK;
}

static void close_tar(hw_archive *base) {
    tar_stream *self = (tar_stream *)base;
    archive_entry_free(self->entry);
    archive_read_free(self->archive);
    if (self->utf8)
        freelocale(self->utf8);
}

/* Goes by the header's checksum as well as its magic number, which the oldest tars lack. */
static bool is_tar(hw_span start) {
    enum { FIELD = 148, WIDTH = 8 };
    if (start.length < TAR_BLOCK || !memchr(start.text, 0, TAR_BLOCK))
        return false;
    char stated[WIDTH + 1] = {0};
    memcpy(stated, start.text + FIELD, WIDTH);
    unsigned long sum = 0;
    for (size_t i = 0; i < TAR_BLOCK; i++)
        sum += i >= FIELD && i < FIELD + WIDTH ? ' ' : (unsigned char)start.text[i];
    return sum == strtoul(stated, NULL, 8) || memcmp(start.text + 257, "ustar", 5) == 0;
}

hw_status hw_push_tar(hw_stream **top, hw_span start) {
    if (!is_tar(start))
        return HW_OK;
    hw_input_file *input = (*top)->input;
    tar_stream *self = hw_archive_push(input, top, sizeof *self, "tar");
    if (!self)
        return HW_ERROR_MEMORY;
    self->base.stream.pull = pull_member;
    self->base.next = next_member;
    self->base.close = close_tar;
    self->base.skips_unread = self->base.stream.upstream->can_seek;
    self->utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    self->archive = archive_read_new();
    self->entry = self->archive ? archive_entry_new2(self->archive) : NULL;
    if (!self->entry)
        return hw_fail(input->context, HW_ERROR_MEMORY, "out of memory while unpacking %s",
                       self->base.stream.name);
    int result = archive_read_support_format_tar(self->archive);
    /* The steps of archive_read_open, which goes on when the first runs out of memory. */
    if (result == ARCHIVE_OK)
        result = archive_read_set_callback_data(self->archive, self);
    if (result == ARCHIVE_OK)
        result = archive_read_set_read_callback(self->archive, supply_bytes);
    if (result == ARCHIVE_OK && self->base.skips_unread)
        result = archive_read_set_skip_callback(self->archive, skip_bytes);
    if (result == ARCHIVE_OK)
        result = archive_read_open1(self->archive);
    return result == ARCHIVE_OK ? HW_OK : fail_in_library(self);
}
