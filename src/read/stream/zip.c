/* Reads a zip from front to back, so that it may come from a pipe or another container. Every
 * member that is read is checked against its CRC and size, and at the end the members met are
 * compared with the directory.
 *
 * libarchive is not used. Reading in this order, its release 3.6 passes over a streamed member by
 * searching for a marker, which a zip inside it also holds; cannot read a streamed bzip2 member;
 * calls a member over 4 GiB damaged if Java wrote it; and never reports symbolic links. */
#include "read/stream/archive.h"

#include "read/stream/zip_records.h"

#include <bzlib.h>
#include <zlib.h>

#define DESCRIPTOR "PK\7\10"

enum { STORED = 0, DEFLATED = 8, BZIP2 = 12 };
/* The longest data descriptor, and the start of the record after it. */
enum { DESCRIPTOR_ROOM = 26 };

typedef struct zip_stream {
    hw_archive archive;
    hw_zip_member member;
    bool in_member;   /* some of the member's data or its descriptor is still upstream */
    uint64_t taken;   /* of the member's packed bytes */
    uint64_t given;   /* of its unpacked bytes */
    uint32_t crc;     /* of those */
    uint64_t members; /* passed so far */
    uint64_t crc_sum; /* of the CRCs that they state */
    z_stream deflated;
    bz_stream bzip2;
} zip_stream;

/* One step of unpacking: from `in` to `out`, which has `room`. */
typedef struct unpack_step {
    hw_span in;
    char *out;
    size_t room;
    size_t taken, given;
    bool ended; /* the member's data has */
} unpack_step;

static hw_status fail_out_of_memory(zip_stream *self) {
    return hw_fail(self->archive.stream.input->context, HW_ERROR_MEMORY,
                   "out of memory while unpacking %s", self->archive.stream.name);
}

static bool can_unpack(const hw_zip_member *member) {
    return !member->encrypted &&
           (member->method == STORED || member->method == DEFLATED || member->method == BZIP2);
}

/* Measures the packed bytes that surely belong to the member. Those of a streamed one end at the
 * descriptor that states their number; a descriptor of a zip inside it states fewer. */
static void measure_packed(const zip_stream *self, unpack_step *step) {
    hw_span in = step->in;
    if (!self->member.streamed) {
        step->taken = hw_min(hw_min(in.length, step->room), self->member.packed_size - self->taken);
        step->ended = self->taken + step->taken == self->member.packed_size;
    } else if (in.length >= DESCRIPTOR_ROOM) {
        step->ended = hw_span_starts(in, DESCRIPTOR) &&
                      hw_zip_number(in.text + 8, 4) == (uint32_t)self->taken;
        const char *next = memmem(in.text + 1, in.length - 1, DESCRIPTOR, 4);
        if (!step->ended)
            step->taken = hw_min(next ? (size_t)(next - in.text) : in.length - 3, step->room);
    }
}

static hw_status inflate_some(zip_stream *self, unpack_step *step) {
    z_stream *state = &self->deflated;
    if (self->taken == 0 &&
        (state->state ? inflateReset(state) : inflateInit2(state, -MAX_WBITS)) != Z_OK)
        return fail_out_of_memory(self);
    state->next_in = (Bytef *)step->in.text;
    state->avail_in = (uInt)step->in.length;
    state->next_out = (Bytef *)step->out;
    state->avail_out = (uInt)step->room;
    int result = inflate(state, Z_NO_FLUSH);
    step->taken = step->in.length - state->avail_in;
    step->given = step->room - state->avail_out;
    step->ended = result == Z_STREAM_END;
    if (result == Z_OK || result == Z_STREAM_END || result == Z_BUF_ERROR)
        return HW_OK;
    return result == Z_MEM_ERROR ? fail_out_of_memory(self)
                                 : hw_archive_fail(&self->archive, "a member cannot be inflated");
}

static hw_status bunzip_some(zip_stream *self, unpack_step *step) {
    bz_stream *state = &self->bzip2;
    if (self->taken == 0) {
        BZ2_bzDecompressEnd(state);
        HW_TRY(hw_stream_reserve(&self->archive.stream, 4 * HW_MIB));
        if (BZ2_bzDecompressInit(state, 0, 0) != BZ_OK)
            return fail_out_of_memory(self);
    }
    state->next_in = (char *)step->in.text;
    state->avail_in = (unsigned)step->in.length;
    state->next_out = step->out;
    state->avail_out = (unsigned)step->room;
    int result = BZ2_bzDecompress(state);
    step->taken = step->in.length - state->avail_in;
    step->given = step->room - state->avail_out;
    step->ended = result == BZ_STREAM_END;
    if (result == BZ_OK || result == BZ_STREAM_END)
        return HW_OK;
    return result == BZ_MEM_ERROR ? fail_out_of_memory(self)
                                  : hw_archive_fail(&self->archive, "a member's bzip2 is invalid");
}

/* The signature is optional, and the sizes have 4 or 8 bytes. Java chooses 8 without saying so in
 * the local header, so the width is told from what follows. */
static hw_status take_descriptor(zip_stream *self) {
    hw_stream *upstream = self->archive.stream.upstream;
    hw_span ahead;
    HW_TRY(hw_stream_peek(upstream, DESCRIPTOR_ROOM, &ahead));
    if (ahead.length < DESCRIPTOR_ROOM)
        return hw_archive_fail(&self->archive, "it ends early");
    const char *crc = ahead.text + (hw_span_starts(ahead, DESCRIPTOR) ? 4 : 0);
    bool wide = hw_zip_number(crc + 4, 8) == self->taken && memcmp(crc + 20, "PK", 2) == 0;
    size_t width = wide ? 8 : 4;
    self->member.crc = (uint32_t)hw_zip_number(crc, 4);
    self->member.size = hw_zip_number(crc + 4 + width, width);
    hw_stream_skip(upstream, (size_t)(crc - ahead.text) + 4 + 2 * width);
    return HW_OK;
}

/* Takes some of the member's data, and its descriptor after the last. Without `out` the packed
 * bytes are only passed over. */
static hw_status advance(zip_stream *self, unpack_step *step) {
    hw_stream *upstream = self->archive.stream.upstream;
    const hw_zip_member *member = &self->member;
    HW_TRY(hw_stream_peek(upstream, DESCRIPTOR_ROOM, &step->in));
    if (!step->out || member->method == STORED || (!member->streamed && member->packed_size == 0)) {
        measure_packed(self, step);
        if (step->out)
            memcpy(step->out, step->in.text, step->given = step->taken);
    } else {
        HW_TRY(member->method == DEFLATED ? inflate_some(self, step) : bunzip_some(self, step));
    }
    hw_stream_skip(upstream, step->taken);
    self->taken += step->taken;
    if (!step->ended)
        return step->taken + step->given > 0 ? HW_OK
                                             : hw_archive_fail(&self->archive, "it ends early");
    self->in_member = false;
    if (member->streamed)
        HW_TRY(take_descriptor(self));
    self->members++;
    self->crc_sum += member->crc;
    return HW_OK;
}

static hw_status pull_member(hw_stream *stream, char *data, size_t size, size_t *got) {
    zip_stream *self = (zip_stream *)stream;
    const hw_zip_member *member = &self->member;
    if (member->encrypted)
        return hw_fail(stream->input->context, HW_ERROR_INPUT, "%s is encrypted; unpack it first",
                       stream->name);
    if (!can_unpack(member))
        return hw_fail(stream->input->context, HW_ERROR_INPUT,
                       "%s is packed by zip method %u, which is not supported; unpack it first, "
                       "or pipe it in as -",
                       stream->name, member->method);
    while (self->in_member && *got == 0) {
        unpack_step step = {.room = hw_min(size, 1U << 30)};
        step.out = data;
        HW_TRY(advance(self, &step));
        *got = step.given;
        self->given += step.given;
        self->crc = (uint32_t)crc32(self->crc, (const Bytef *)data, (uInt)step.given);
        /* Some writers keep only the low 32 bits of a size. */
        if (step.ended &&
            (self->crc != member->crc || (uint32_t)self->given != (uint32_t)member->size))
            return hw_archive_fail(&self->archive, "a member has a wrong CRC or size");
    }
    return HW_OK;
}

/* A streamed member that is compressed is unpacked, as its descriptor may have no signature. */
static hw_status pass_member(zip_stream *self) {
    char unused[16 * HW_KIB];
    const hw_zip_member *member = &self->member;
    bool unpack = member->streamed && member->method != STORED && can_unpack(member);
    if (self->in_member && self->archive.skips_unread && self->taken < member->packed_size) {
        HW_TRY(
            hw_stream_seek_ahead(self->archive.stream.upstream, member->packed_size - self->taken));
        self->taken = member->packed_size;
    }
    while (self->in_member) {
        unpack_step step = {.out = unpack ? unused : NULL,
                            .room = unpack ? sizeof unused : SIZE_MAX};
        HW_TRY(advance(self, &step));
    }
    return HW_OK;
}

/* Passes over any padding, up to a local header, the directory or the end of the bytes. */
static hw_status find_record(hw_stream *upstream) {
    for (;;) {
        hw_span ahead;
        HW_TRY(hw_stream_peek(upstream, 4, &ahead));
        if (ahead.length < 4 || hw_span_starts(ahead, HW_ZIP_LOCAL) ||
            hw_span_starts(ahead, HW_ZIP_ENTRY) || hw_span_starts(ahead, HW_ZIP_END))
            return HW_OK;
        const char *next = memchr(ahead.text + 1, 'P', ahead.length - 1);
        hw_stream_skip(upstream, next ? (size_t)(next - ahead.text) : ahead.length);
    }
}

static hw_status check_directory(zip_stream *self) {
    hw_stream *upstream = self->archive.stream.upstream;
    uint64_t entries = 0;
    uint64_t crc_sum = 0;
    for (;; entries++) {
        bool found;
        HW_TRY(hw_zip_take_member(upstream, HW_ZIP_ENTRY, &self->member, &found));
        if (!found)
            break;
        crc_sum += self->member.crc;
        if (self->member.is_link)
            HW_TRY(hw_archive_check_link(&self->archive, self->member.path));
    }
    /* The containers around this one keep their checksums at their own ends. */
    for (hw_span rest = {"", 1}; rest.length > 0; hw_stream_skip(upstream, rest.length))
        HW_TRY(hw_stream_peek(upstream, 1, &rest));
    if (entries == self->members && crc_sum == self->crc_sum)
        return HW_OK;
    return hw_archive_fail(&self->archive, entries == 0
                                               ? "its directory is missing"
                                               : "its directory lists other members than it holds");
}

/* Whether the member that starts here is stated to be empty, or opens as an empty one does. */
static bool is_empty(const hw_zip_member *member, hw_span data) {
    if (!member->streamed)
        return member->size == 0;
    if (member->method == DEFLATED)
        return data.length >= 2 && memcmp(data.text, "\3", 2) == 0;
    return member->method == STORED && hw_span_starts(data, DESCRIPTOR);
}

static hw_status next_member(hw_archive *archive, const char **path) {
    zip_stream *self = (zip_stream *)archive;
    hw_stream *upstream = archive->stream.upstream;
    do {
        HW_TRY(pass_member(self));
        HW_TRY(find_record(upstream));
        HW_TRY(hw_zip_take_member(upstream, HW_ZIP_LOCAL, &self->member, &self->in_member));
        if (!self->in_member)
            return check_directory(self);
        self->taken = self->given = self->crc = 0;
        archive->skips_unread = upstream->can_seek && !self->member.streamed;
    } while (*self->member.path && self->member.path[strlen(self->member.path) - 1] == '/');
    hw_span data;
    HW_TRY(hw_stream_peek(upstream, 4, &data));
    archive->is_empty = is_empty(&self->member, data) && self->member.crc == 0;
    archive->size = self->member.size;
    *path = self->member.path;
    return HW_OK;
}

static void close_zip(hw_archive *archive) {
    zip_stream *self = (zip_stream *)archive;
    inflateEnd(&self->deflated);
    BZ2_bzDecompressEnd(&self->bzip2);
}

hw_status hw_push_zip(hw_stream **top, hw_span start) {
    if (!hw_span_starts(start, HW_ZIP_LOCAL) && !hw_span_starts(start, HW_ZIP_END))
        return HW_OK;
    zip_stream *self = hw_archive_push((*top)->input, top, sizeof *self, "zip");
    if (!self)
        return HW_ERROR_MEMORY;
    self->archive.stream.pull = pull_member;
    self->archive.next = next_member;
    self->archive.close = close_zip;
    return hw_stream_reserve(&self->archive.stream, 64 * HW_KIB);
}
