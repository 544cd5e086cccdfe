/* The records of a zip archive that describe its members (PKWARE's APPNOTE, section 4.3). Each
 * member has a local header in front of its data, and an entry in the directory at the end. */
#ifndef HW_READ_STREAM_ZIP_RECORDS_H
#define HW_READ_STREAM_ZIP_RECORDS_H

#include "read/stream/archive.h"

#define HW_ZIP_LOCAL "PK\3\4"
#define HW_ZIP_ENTRY "PK\1\2"
#define HW_ZIP_END "PK\5\6"

typedef struct hw_zip_member {
    char path[4096]; /* cut, if it is longer */
    unsigned method;
    bool encrypted;
    bool streamed; /* its CRC and sizes follow its data, in a data descriptor */
    bool is_link;  /* only the directory tells */
    uint32_t crc;
    uint64_t packed_size, size;
} hw_zip_member;

/* Takes a local header or a directory entry, whichever `signature` names, off the stream. `*found`
 * is false if none comes next, or the stream ends inside it. */
hw_status hw_zip_take_member(hw_stream *stream, const char *signature, hw_zip_member *member,
                             bool *found);

/* The path of the member whose local header opens `start`; empty if none does. */
hw_span hw_zip_first_path(hw_span start);

/* Gives the directory of the zip in `file`, a seekable stream of `size` bytes, to
 * hw_archive_expect. Passes over damage, which reading the members will report. */
hw_status hw_zip_list(hw_stream *file, uint64_t size, hw_archive *archive);

/* A little-endian number of `width` bytes, up to 8. */
static inline uint64_t hw_zip_number(const char *at, size_t width) {
    uint64_t value = 0;
    memcpy(&value, at, width);
    return value;
}

#endif
