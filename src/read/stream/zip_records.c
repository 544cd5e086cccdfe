/* Parses a zip's local headers and directory entries, and finds the directory of a file. */
#include "read/stream/zip_records.h"

#include <sys/stat.h>
#include <zlib.h>

enum { LOCAL_SIZE = 30, ENTRY_SIZE = 46, END_SIZE = 22, END64_SIZE = 56 };
enum { EXTRA_ZIP64 = 1, EXTRA_UTF8_PATH = 0x7075, MADE_ON_UNIX = 3, MADE_ON_MACOS = 19 };

static void set_path(hw_zip_member *member, hw_span path) {
    size_t length = hw_min(path.length, sizeof member->path - 1);
    memcpy(member->path, path.text, length);
    member->path[length] = '\0';
    /* Some programs on Windows write its separator. */
    if (!strchr(member->path, '/'))
        for (char *at = member->path; (at = strchr(at, '\\'));)
            *at = '/';
}

/* A path in UTF-8 counts only if it was made from the member's own, whose CRC is `path_crc`: a
 * program that renames the member may leave it behind. */
static void parse_extras(hw_zip_member *member, hw_span extras, uint32_t path_crc) {
    while (extras.length >= 4) {
        uint64_t kind = hw_zip_number(extras.text, 2);
        hw_span field = {extras.text + 4,
                         hw_min(hw_zip_number(extras.text + 2, 2), extras.length - 4)};
        extras = hw_span_after(extras, 4 + field.length);
        if (kind == EXTRA_UTF8_PATH && field.length > 5 && *field.text == 1 &&
            hw_zip_number(field.text + 1, 4) == path_crc)
            set_path(member, hw_span_after(field, 5));
        uint64_t *sizes[] = {&member->size, &member->packed_size};
        for (size_t i = 0; kind == EXTRA_ZIP64 && i < 2 && field.length >= 8; i++) {
            if (*sizes[i] == UINT32_MAX) {
                *sizes[i] = hw_zip_number(field.text, 8);
                field = hw_span_after(field, 8);
            }
        }
    }
}

/* Takes exactly `length` bytes, or clears `*found`. They last until the stream is next used. */
static hw_status take(hw_stream *stream, size_t length, hw_span *bytes, bool *found) {
    HW_TRY(hw_stream_peek(stream, length, bytes));
    *found = *found && bytes->length >= length;
    bytes->length = *found ? length : 0;
    hw_stream_skip(stream, bytes->length);
    return HW_OK;
}

hw_status hw_zip_take_member(hw_stream *stream, const char *signature, hw_zip_member *member,
                             bool *found) {
    bool local = strcmp(signature, HW_ZIP_LOCAL) == 0;
    hw_span bytes;
    HW_TRY(hw_stream_peek(stream, 4, &bytes));
    *found = hw_span_starts(bytes, signature);
    HW_TRY(take(stream, local ? LOCAL_SIZE : ENTRY_SIZE, &bytes, found));
    if (!*found)
        return HW_OK;
    /* From the flags to the length of the extras, the two records are alike. */
    const char *fields = bytes.text + (local ? 6 : 8);
    member->encrypted = fields[0] & 1;
    member->streamed = fields[0] & 8;
    member->method = (unsigned)hw_zip_number(fields + 2, 2);
    member->crc = (uint32_t)hw_zip_number(fields + 8, 4);
    member->packed_size = hw_zip_number(fields + 12, 4);
    member->size = hw_zip_number(fields + 16, 4);
    member->is_link = !local && (bytes.text[5] == MADE_ON_UNIX || bytes.text[5] == MADE_ON_MACOS) &&
                      S_ISLNK(hw_zip_number(bytes.text + 40, 2));
    size_t extras = hw_zip_number(fields + 22, 2);
    size_t comment = local ? 0 : hw_zip_number(fields + 24, 2);
    HW_TRY(take(stream, hw_zip_number(fields + 20, 2), &bytes, found));
    set_path(member, bytes);
    uint32_t path_crc = (uint32_t)crc32(0, (const Bytef *)bytes.text, (uInt)bytes.length);
    HW_TRY(take(stream, extras, &bytes, found));
    parse_extras(member, bytes, path_crc);
    return take(stream, comment, &bytes, found);
}

hw_span hw_zip_first_path(hw_span start) {
    if (!hw_span_starts(start, HW_ZIP_LOCAL) || start.length < LOCAL_SIZE)
        return hw_span_of("");
    return (hw_span){start.text + LOCAL_SIZE,
                     hw_min(hw_zip_number(start.text + 26, 2), start.length - LOCAL_SIZE)};
}

/* The last record with this signature that lies whole in `tail`, or NULL. */
static const char *find_last(hw_span tail, const char *signature, size_t size) {
    for (size_t end = tail.length; end >= size; end--)
        if (memcmp(tail.text + end - size, signature, 4) == 0)
            return tail.text + end - size;
    return NULL;
}

hw_status hw_zip_list(hw_stream *file, uint64_t size, hw_archive *archive) {
    hw_span tail;
    HW_TRY(hw_stream_seek(file, size - hw_min(size, HW_STREAM_BUFFER)));
    HW_TRY(hw_stream_peek(file, HW_STREAM_BUFFER, &tail));
    const char *end = find_last(tail, HW_ZIP_END, END_SIZE);
    uint64_t start = end ? hw_zip_number(end + 16, 4) : size;
    if (start == UINT32_MAX && (end = find_last(tail, "PK\6\6", END64_SIZE)))
        start = hw_zip_number(end + 48, 8);
    HW_TRY(hw_stream_seek(file, hw_min(start, size)));
    for (;;) {
        hw_zip_member member;
        bool found;
        HW_TRY(hw_zip_take_member(file, HW_ZIP_ENTRY, &member, &found));
        if (!found)
            return HW_OK;
        HW_TRY(hw_archive_expect(archive, member.path, member.is_link));
    }
}
