/* Reads zip and tar through libarchive, and adds the checks that it leaves out: it accepts a tar
 * that is cut between members, and skips a zip member whose header is damaged. */
#include "input/archive.h"

#include "base/bytes.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>

/* libarchive holds a tar header whole, with its map of a sparse file, outside the budget. */
#define MAX_TAR_HEADER HW_MIB

enum { TAR_BLOCK = 512, ZIP_END_RECORD = 22 };

typedef struct archive_stream {
    hw_stream stream;
    struct archive *archive;
    struct archive_entry *entry; /* allocated here, as libarchive does not check its own */
    locale_t utf8;               /* libarchive drops a name that the thread's locale cannot spell */
    bool zip;
    bool has_content; /* the current member has given a byte */
    uint64_t entries;
    uint64_t supplied;    /* bytes given to libarchive */
    uint64_t header_end;  /* the limit on `supplied` while a tar header is read; else 0 */
    uint64_t content_end; /* just past the last supplied byte that is not zero */
    char tail[512];       /* the last bytes supplied */
    char name[768];
} archive_stream;

static hw_status fail_damaged(archive_stream *self, const char *cause) {
    hw_context *context = self->stream.input->context;
    const char *name = self->stream.upstream->name;
    if (!cause && archive_errno(self->archive) == ENOMEM)
        return hw_fail(context, HW_ERROR_MEMORY, "out of memory while unpacking %s", name);
    if (!cause)
        cause = archive_error_string(self->archive);
    hw_span text = hw_span_of(cause ? cause : "it ends early");
    return hw_fail(context, HW_ERROR_INPUT,
                   "%s: the %s archive is damaged or cut short (%s); download or copy it again",
                   name, self->stream.kind, hw_excerpt_of(hw_span_take_line(&text)).text);
}

/* libarchive's read callback: gives it the bytes that are buffered upstream. */
static la_ssize_t supply_bytes(struct archive *archive, void *state, const void **data) {
    (void)archive;
    archive_stream *self = state;
    hw_span ahead;
    if (self->header_end > 0 && self->supplied > self->header_end) {
        (void)fail_damaged(self, "a header is past the limit of 1 MiB");
        return -1;
    }
    if (hw_stream_peek(self->stream.upstream, 1, &ahead) != HW_OK)
        return -1;
    hw_stream_skip(self->stream.upstream, ahead.length);
    size_t content = ahead.length;
    while (content > 0 && ahead.text[content - 1] == 0)
        content--;
    if (content > 0)
        self->content_end = self->supplied + content;
    self->supplied += ahead.length;
    size_t fresh = hw_min(ahead.length, sizeof self->tail);
    memmove(self->tail, self->tail + fresh, sizeof self->tail - fresh);
    memcpy(self->tail + sizeof self->tail - fresh, ahead.text + ahead.length - fresh, fresh);
    *data = ahead.text;
    return (la_ssize_t)ahead.length;
}

static hw_status pull_member(hw_stream *stream, char *data, size_t size, size_t *got) {
    archive_stream *self = (archive_stream *)stream;
    /* Checked here and not at the header, so that only a member in use is refused. The methods
     * left out have windows that libarchive does not bound. */
    const char *method = archive_format_name(self->archive);
    if (self->zip && method && !strstr(method, "(uncompressed)") &&
        !strstr(method, "(deflation)")) {
        if (!strstr(method, "(bzip)"))
            return hw_fail(stream->input->context, HW_ERROR_INPUT,
                           "%s is packed as %s, which is not supported; unpack it first",
                           stream->name, method);
        HW_TRY(hw_stream_reserve(stream, 4 * HW_MIB));
    }
    /* A wrong CRC is only ARCHIVE_WARN, which is negative too. */
    la_ssize_t count = archive_read_data(self->archive, data, size);
    if (count < 0 && archive_read_has_encrypted_entries(self->archive) > 0)
        return hw_fail(stream->input->context, HW_ERROR_INPUT, "%s is encrypted; unpack it first",
                       stream->name);
    if (count < 0)
        return fail_damaged(self, NULL);
    /* A member whose header has lost one flag reads as empty, with a CRC to match. */
    if (count == 0 && self->zip && !self->has_content)
        return hw_fail(stream->input->context, HW_ERROR_INPUT,
                       "%s is empty, or its header is damaged", stream->name);
    self->has_content = true;
    *got = (size_t)count;
    return HW_OK;
}

/* Compares the number of members in the zip's end record with the number that were read. */
static hw_status check_zip_end(archive_stream *self) {
    for (size_t at = sizeof self->tail - ZIP_END_RECORD + 1; at-- > 0;) {
        const char *record = self->tail + at;
        if (memcmp(record, "PK\5\6", 4) != 0)
            continue;
        uint16_t listed = hw_load16(record + 10);
        bool agrees = listed == UINT16_MAX || listed == (uint16_t)self->entries;
        return agrees ? HW_OK
                      : fail_damaged(self, "its directory lists other members than it holds");
    }
    return HW_OK;
}

static hw_status check_end(archive_stream *self) {
    uint64_t last_header = (uint64_t)archive_read_header_position(self->archive);
    uint64_t consumed = (uint64_t)archive_filter_bytes(self->archive, 0);
    /* The containers around this one keep their checksums at their own ends. */
    const void *rest;
    while (supply_bytes(self->archive, self, &rest) > 0)
        continue;
    HW_TRY(hw_check(self->stream.input->context));
    if (self->zip)
        return check_zip_end(self);
    if (consumed < last_header + TAR_BLOCK)
        return fail_damaged(self, "its end mark is missing");
    return self->content_end > consumed ? fail_damaged(self, "data follows its end mark") : HW_OK;
}

/* `*member` stays NULL unless the entry is a regular file. */
static int next_entry(archive_stream *self, const char **member) {
    if (self->entries > 0 && archive_read_data_skip(self->archive) < ARCHIVE_WARN)
        return ARCHIVE_FATAL;
    locale_t before = uselocale(self->utf8);
    struct archive_entry *entry = self->entry;
    self->header_end = self->zip ? 0 : self->supplied + MAX_TAR_HEADER;
    int result = archive_read_next_header2(self->archive, entry);
    self->header_end = 0;
    if (result == ARCHIVE_OK || result == ARCHIVE_WARN) {
        self->entries++;
        const char *path = archive_entry_pathname(entry);
        if (archive_entry_filetype(entry) == AE_IFREG && !archive_entry_hardlink(entry))
            *member = path ? path : "?";
        result = ARCHIVE_OK;
    }
    uselocale(before);
    return result;
}

hw_status hw_archive_next(hw_stream *stream, const char **member) {
    archive_stream *self = (archive_stream *)stream;
    for (*member = NULL; !*member;) {
        int result = next_entry(self, member);
        if (result != ARCHIVE_OK)
            return result == ARCHIVE_EOF ? check_end(self) : fail_damaged(self, NULL);
    }
    (void)snprintf(self->name, sizeof self->name, "%.600s(%s)", stream->upstream->name,
                   hw_excerpt_of(hw_span_of(*member)).text);
    stream->name = self->name;
    stream->at = stream->end = 0;
    stream->ended = self->has_content = false;
    return HW_OK;
}

static void release_archive(hw_stream *stream) {
    archive_stream *self = (archive_stream *)stream;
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

hw_status hw_push_archive(hw_stream **top, hw_span start) {
    bool zip = hw_span_starts(start, "PK\3\4") || hw_span_starts(start, "PK\5\6");
    if (!zip && !is_tar(start))
        return HW_OK;
    hw_input_file *input = (*top)->input;
    archive_stream *self = hw_stream_push(input, top, sizeof *self, zip ? "zip" : "tar");
    if (!self)
        return HW_ERROR_MEMORY;
    self->zip = zip;
    self->stream.pull = pull_member;
    self->stream.release = release_archive;
    HW_TRY(hw_stream_reserve(&self->stream, zip ? 320 * HW_KIB : 0));
    self->utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    self->archive = archive_read_new();
    self->entry = self->archive ? archive_entry_new2(self->archive) : NULL;
    if (!self->entry)
        return hw_fail(input->context, HW_ERROR_MEMORY, "out of memory while unpacking %s",
                       self->stream.name);
    int result = zip ? archive_read_support_format_zip_streamable(self->archive)
                     : archive_read_support_format_tar(self->archive);
    /* The steps of archive_read_open, which goes on when the first runs out of memory. */
    if (result == ARCHIVE_OK)
        result = archive_read_set_callback_data(self->archive, self);
    if (result == ARCHIVE_OK)
        result = archive_read_set_read_callback(self->archive, supply_bytes);
    if (result == ARCHIVE_OK)
        result = archive_read_open1(self->archive);
    return result == ARCHIVE_OK ? HW_OK : fail_damaged(self, NULL);
}

bool hw_is_archive(const hw_stream *stream) {
    return stream->pull == pull_member;
}
