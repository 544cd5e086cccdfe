/* Decompression. A compressed file is a series of units, each complete in itself (gzip calls
 * them members, bzip2 and xz streams, zstd frames). One loop reads the units, through a small
 * adapter for each library. libarchive is not used: it checks no gzip CRC and bounds no window. */
#include "read/stream/stream.h"

#include "base/bytes.h"

#include <bzlib.h>
#include <lzma.h>
#include <zstd.h>
#include <zstd_errors.h>
#ifdef HW_HAVE_ISAL
#include <isa-l/igzip_lib.h>
#else
#include <zlib.h>
#endif

typedef struct decompressor {
    hw_stream stream;
    const struct algorithm *algorithm;
    bool in_unit;
#ifdef HW_HAVE_ISAL
    /* isal_inflate forgets a header that comes in several pieces, so it is read separately. */
    bool in_header;
    struct isal_gzip_header header;
#endif
    /* A step consumes `in`, fills `out`, and leaves here how much of each is left. */
    char *in, *out;
    size_t in_left, out_left;
    union {
#ifdef HW_HAVE_ISAL
        struct inflate_state gzip;
#else
        z_stream gzip;
#endif
        bz_stream bzip2;
        lzma_stream xz;
        ZSTD_DCtx *zstd;
    };
} decompressor;

typedef struct algorithm {
    const char *name;
    bool (*has_magic)(hw_span start);
    hw_status (*begin)(decompressor *self, hw_span start);
    hw_status (*step)(decompressor *self); /* clears in_unit at the unit's end */
    void (*release)(hw_stream *stream);
} algorithm;

static hw_status fail_damaged(decompressor *self, const char *cause) {
    return hw_fail(self->stream.input->context, HW_ERROR_INPUT,
                   "%s: the %s data is %s; download or copy the file again", self->stream.name,
                   self->stream.kind, cause);
}

static hw_status fail_out_of_memory(decompressor *self) {
    return hw_fail(self->stream.input->context, HW_ERROR_MEMORY,
                   "out of memory while decompressing %s", self->stream.name);
}

static bool is_gzip(hw_span start) {
    return hw_span_starts(start, "\x1f\x8b");
}

#ifdef HW_HAVE_ISAL
static hw_status begin_gzip(decompressor *self, hw_span start) {
    (void)start;
    isal_inflate_init(&self->gzip);
    self->gzip.crc_flag = ISAL_GZIP;
    self->header = (struct isal_gzip_header){0};
    self->in_header = true;
    return HW_OK;
}

static hw_status inflate_some(decompressor *self) {
    if (self->in_header) {
        int found = isal_read_gzip_header(&self->gzip, &self->header);
        self->in_header = found != ISAL_DECOMP_OK;
        return found == ISAL_DECOMP_OK || found == ISAL_END_INPUT ? HW_OK
                                                                  : fail_damaged(self, "damaged");
    }
    int result = isal_inflate(&self->gzip);
    self->in_unit = self->gzip.block_state != ISAL_BLOCK_FINISH;
    if (result == ISAL_DECOMP_OK)
        return HW_OK;
    return fail_damaged(self,
                        result == ISAL_INCORRECT_CHECKSUM ? "damaged (wrong CRC)" : "damaged");
}

#define release_gzip NULL
#else
static hw_status begin_gzip(decompressor *self, hw_span start) {
    (void)start;
    int result =
        self->gzip.state ? inflateReset(&self->gzip) : inflateInit2(&self->gzip, 16 + MAX_WBITS);
    return result == Z_OK ? HW_OK : fail_out_of_memory(self);
}

static hw_status inflate_some(decompressor *self) {
    int result = inflate(&self->gzip, Z_NO_FLUSH);
    self->in_unit = result != Z_STREAM_END;
    if (result == Z_OK || result == Z_STREAM_END || result == Z_BUF_ERROR)
        return HW_OK;
    if (result == Z_MEM_ERROR)
        return fail_out_of_memory(self);
    bool wrong_check = self->gzip.msg && strstr(self->gzip.msg, "data check");
    return fail_damaged(self, wrong_check ? "damaged (wrong CRC)" : "damaged");
}

static void release_gzip(hw_stream *stream) {
    inflateEnd(&((decompressor *)stream)->gzip);
}
#endif

static hw_status step_gzip(decompressor *self) {
    self->gzip.next_in = (uint8_t *)self->in;
    self->gzip.avail_in = (uint32_t)self->in_left;
    self->gzip.next_out = (uint8_t *)self->out;
    self->gzip.avail_out = (uint32_t)self->out_left;
    hw_status status = inflate_some(self);
    self->in_left = self->gzip.avail_in;
    self->out_left = self->gzip.avail_out;
    return status;
}

static bool is_bzip2(hw_span start) {
    if (start.length < 10 || !hw_span_starts(start, "BZh") || !hw_ascii_is_digit(start.text[3]))
        return false;
    hw_span block = hw_span_after(start, 4);
    return hw_span_starts(block, "1AY&SY") || hw_span_starts(block, "\x17rE8P\x90");
}

static void release_bzip2(hw_stream *stream) {
    BZ2_bzDecompressEnd(&((decompressor *)stream)->bzip2);
}

static hw_status begin_bzip2(decompressor *self, hw_span start) {
    release_bzip2(&self->stream);
    HW_TRY(hw_stream_reserve(&self->stream, 100000 + 400000 * (uint64_t)(start.text[3] - '0')));
    return BZ2_bzDecompressInit(&self->bzip2, 0, 0) == BZ_OK ? HW_OK : fail_out_of_memory(self);
}

static hw_status step_bzip2(decompressor *self) {
    self->bzip2.next_in = self->in;
    self->bzip2.avail_in = (unsigned)self->in_left;
    self->bzip2.next_out = self->out;
    self->bzip2.avail_out = (unsigned)self->out_left;
    int result = BZ2_bzDecompress(&self->bzip2);
    self->in_left = self->bzip2.avail_in;
    self->out_left = self->bzip2.avail_out;
    self->in_unit = result != BZ_STREAM_END;
    if (result == BZ_OK || result == BZ_STREAM_END)
        return HW_OK;
    return result == BZ_MEM_ERROR ? fail_out_of_memory(self) : fail_damaged(self, "damaged");
}

static bool is_xz(hw_span start) {
    return hw_span_starts(start, "\3757zXZ");
}

static hw_status begin_xz(decompressor *self, hw_span start) {
    (void)start;
    uint64_t limit = hw_max(self->stream.reserved, 1);
    return lzma_stream_decoder(&self->xz, limit, 0) == LZMA_OK ? HW_OK : fail_out_of_memory(self);
}

static hw_status step_xz(decompressor *self) {
    self->xz.next_in = (const uint8_t *)self->in;
    self->xz.avail_in = self->in_left;
    self->xz.next_out = (uint8_t *)self->out;
    self->xz.avail_out = self->out_left;
    lzma_ret result;
    /* Any block may ask for a larger window than the last. */
    while ((result = lzma_code(&self->xz, LZMA_RUN)) == LZMA_MEMLIMIT_ERROR) {
        HW_TRY(hw_stream_reserve(&self->stream, lzma_memusage(&self->xz)));
        if (lzma_memlimit_set(&self->xz, self->stream.reserved) != LZMA_OK)
            return fail_out_of_memory(self);
    }
    self->in_left = self->xz.avail_in;
    self->out_left = self->xz.avail_out;
    self->in_unit = result != LZMA_STREAM_END;
    if (result == LZMA_OK || result == LZMA_STREAM_END || result == LZMA_BUF_ERROR)
        return HW_OK;
    return result == LZMA_MEM_ERROR ? fail_out_of_memory(self) : fail_damaged(self, "damaged");
}

static void release_xz(hw_stream *stream) {
    lzma_end(&((decompressor *)stream)->xz);
}

static bool is_skippable_zstd(hw_span start) {
    return start.length >= 8 && ((uint32_t)hw_load64(start.text) & ZSTD_MAGIC_SKIPPABLE_MASK) ==
                                    ZSTD_MAGIC_SKIPPABLE_START;
}

static bool is_zstd(hw_span start) {
    return hw_span_starts(start, "\x28\xb5\x2f\xfd") || is_skippable_zstd(start);
}

/* From the frame header of RFC 8878, section 3.1.1.1. */
static uint64_t zstd_window(hw_span start) {
    if (start.length < 6 || is_skippable_zstd(start))
        return 0;
    uint64_t content = ZSTD_getFrameContentSize(start.text, start.length);
    if (content == ZSTD_CONTENTSIZE_ERROR)
        return 0;
    if (start.text[4] & 0x20)
        return hw_min(content, UINT64_C(1) << 50);
    unsigned descriptor = (unsigned char)start.text[5];
    uint64_t base = UINT64_C(1) << (10 + descriptor / 8);
    return hw_min(content, base + base / 8 * (descriptor % 8));
}

static hw_status begin_zstd(decompressor *self, hw_span start) {
    HW_TRY(hw_stream_reserve(&self->stream, zstd_window(start) + 480 * HW_KIB));
    if (!self->zstd)
        self->zstd = ZSTD_createDCtx();
    if (!self->zstd)
        return fail_out_of_memory(self);
    ZSTD_DCtx_setParameter(self->zstd, ZSTD_d_windowLogMax, 31);
    return HW_OK;
}

static hw_status step_zstd(decompressor *self) {
    ZSTD_inBuffer in = {self->in, self->in_left, 0};
    ZSTD_outBuffer out = {self->out, self->out_left, 0};
    size_t result = ZSTD_decompressStream(self->zstd, &out, &in);
    self->in_left -= in.pos;
    self->out_left -= out.pos;
    self->in_unit = result != 0;
    if (!ZSTD_isError(result))
        return HW_OK;
    bool no_memory = ZSTD_getErrorCode(result) == ZSTD_error_memory_allocation;
    return no_memory ? fail_out_of_memory(self) : fail_damaged(self, "damaged");
}

static void release_zstd(hw_stream *stream) {
    ZSTD_freeDCtx(((decompressor *)stream)->zstd);
}

static const algorithm algorithms[] = {
    {"gzip", is_gzip, begin_gzip, step_gzip, release_gzip},
    {"bzip2", is_bzip2, begin_bzip2, step_bzip2, release_bzip2},
    {"xz", is_xz, begin_xz, step_xz, release_xz},
    {"zstd", is_zstd, begin_zstd, step_zstd, release_zstd},
};

/* Starts the next unit, if there is one. Only zeros may lie between units: anything else
 * may be a unit whose start is damaged, so it is an error. */
static hw_status next_unit(decompressor *self) {
    hw_span ahead;
    size_t zeros;
    do {
        HW_TRY(hw_stream_peek(self->stream.upstream, 4 * HW_KIB, &ahead));
        for (zeros = 0; zeros < ahead.length && ahead.text[zeros] == 0;)
            zeros++;
        hw_stream_skip(self->stream.upstream, zeros);
    } while (zeros > 0);
    if (ahead.length == 0)
        return HW_OK;
    if (!self->algorithm->has_magic(ahead))
        return fail_damaged(self, "damaged (stray bytes follow it)");
    self->in_unit = true;
    return self->algorithm->begin(self, ahead);
}

static hw_status pull_decompressed(hw_stream *stream, char *data, size_t size, size_t *got) {
    decompressor *self = (decompressor *)stream;
    while (*got == 0) {
        if (!self->in_unit)
            HW_TRY(next_unit(self));
        if (!self->in_unit)
            break;
        hw_span ahead;
        HW_TRY(hw_stream_peek(stream->upstream, 1, &ahead));
        self->in = (char *)ahead.text;
        self->in_left = ahead.length;
        self->out = data;
        self->out_left = size;
        HW_TRY(self->algorithm->step(self));
        hw_stream_skip(stream->upstream, ahead.length - self->in_left);
        *got = size - self->out_left;
        if (self->in_unit && *got == 0 && self->in_left == ahead.length)
            return fail_damaged(self, ahead.length == 0 ? "cut short (truncated)" : "damaged");
    }
    return HW_OK;
}

hw_status hw_push_decompressor(hw_stream **top, hw_span start) {
    for (const algorithm *each = algorithms; each < algorithms + HW_COUNT(algorithms); each++) {
        if (!each->has_magic(start))
            continue;
        decompressor *self = hw_stream_push((*top)->input, top, sizeof *self, each->name);
        if (!self)
            return HW_ERROR_MEMORY;
        self->algorithm = each;
        self->stream.pull = pull_decompressed;
        self->stream.release = each->release;
        break;
    }
    return HW_OK;
}
