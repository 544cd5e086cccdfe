/* Compresses with zstd, and with ISA-L or else zlib for gzip. All run at level 1, because
 * compression is what limits the speed of writing walks. */
#include "output/compressor.h"

#include "base/memory.h"

#include <string.h>
#include <zstd.h>

#ifdef HW_HAVE_ISAL
#include <isa-l/igzip_lib.h>
#else
#define ZLIB_CONST
#include <zlib.h>
#endif

#define COMPRESSED_BYTES (128 * HW_KIB)
/* What each library allocates at level 1, rounded up. */
#define ZSTD_STATE_BYTES (1536 * HW_KIB)
#define ZLIB_STATE_BYTES (320 * HW_KIB)

struct hw_compressor {
    hw_atomic_file *file;
    size_t charged;  /* to the memory budget, for what the library allocates itself */
    ZSTD_CCtx *zstd; /* NULL for gzip */
#ifdef HW_HAVE_ISAL
    struct isal_zstream gzip;
    _Alignas(64) uint8_t gzip_state[ISAL_DEF_LVL1_DEFAULT];
#else
    z_stream gzip;
#endif
    uint8_t compressed[COMPRESSED_BYTES];
};

static hw_status fail(const hw_compressor *compressor, const char *cause) {
    return hw_fail(compressor->file->context, HW_ERROR_MEMORY, "cannot compress %s: %s",
                   compressor->file->destination.given, cause);
}

static hw_status charge(hw_compressor *compressor, size_t bytes) {
    HW_TRY(hw_memory_charge(compressor->file->context, bytes));
    compressor->charged = bytes;
    return HW_OK;
}

#ifdef HW_HAVE_ISAL

static hw_status start_gzip(hw_compressor *compressor) {
    struct isal_zstream *stream = &compressor->gzip;
    isal_deflate_init(stream);
    stream->gzip_flag = IGZIP_GZIP;
    stream->level = 1;
    stream->level_buf = compressor->gzip_state;
    stream->level_buf_size = sizeof compressor->gzip_state;
    return HW_OK;
}

static hw_status write_gzip(hw_compressor *compressor, const void *data, size_t size, bool last) {
    struct isal_zstream *stream = &compressor->gzip;
    stream->next_in = (uint8_t *)data;
    stream->avail_in = (uint32_t)size;
    stream->end_of_stream = last;
    while (last ? stream->internal_state.state != ZSTATE_END : stream->avail_in > 0) {
        stream->next_out = compressor->compressed;
        stream->avail_out = COMPRESSED_BYTES;
        if (isal_deflate(stream) != COMP_OK)
            return fail(compressor, "ISA-L failed");
        HW_TRY(hw_atomic_file_write(compressor->file, compressor->compressed,
                                    COMPRESSED_BYTES - stream->avail_out));
    }
    return HW_OK;
}

#else

static hw_status start_gzip(hw_compressor *compressor) {
    enum { GZIP_WRAPPER = 16, MEMORY_LEVEL = 8 };
    HW_TRY(charge(compressor, ZLIB_STATE_BYTES));
    if (deflateInit2(&compressor->gzip, 1, Z_DEFLATED, MAX_WBITS + GZIP_WRAPPER, MEMORY_LEVEL,
                     Z_DEFAULT_STRATEGY) != Z_OK)
        return fail(compressor, "out of memory");
    return HW_OK;
}

static hw_status write_gzip(hw_compressor *compressor, const void *data, size_t size, bool last) {
    z_stream *stream = &compressor->gzip;
    stream->next_in = data;
    stream->avail_in = (uInt)size;
    do {
        stream->next_out = compressor->compressed;
        stream->avail_out = COMPRESSED_BYTES;
        if (deflate(stream, last ? Z_FINISH : Z_NO_FLUSH) == Z_STREAM_ERROR)
            return fail(compressor, "zlib failed");
        HW_TRY(hw_atomic_file_write(compressor->file, compressor->compressed,
                                    COMPRESSED_BYTES - stream->avail_out));
    } while (stream->avail_out == 0);
    return HW_OK;
}

#endif

static hw_status start_zstd(hw_compressor *compressor) {
    HW_TRY(charge(compressor, ZSTD_STATE_BYTES));
    compressor->zstd = ZSTD_createCCtx();
    if (!compressor->zstd)
        return fail(compressor, "out of memory");
    ZSTD_CCtx_setParameter(compressor->zstd, ZSTD_c_compressionLevel, 1);
    ZSTD_CCtx_setParameter(compressor->zstd, ZSTD_c_checksumFlag, 1);
    return HW_OK;
}

static hw_status write_zstd(hw_compressor *compressor, const void *data, size_t size, bool last) {
    ZSTD_inBuffer input = {data, size, 0};
    size_t pending;
    do {
        ZSTD_outBuffer output = {compressor->compressed, COMPRESSED_BYTES, 0};
        pending = ZSTD_compressStream2(compressor->zstd, &output, &input,
                                       last ? ZSTD_e_end : ZSTD_e_continue);
        if (ZSTD_isError(pending))
            return fail(compressor, ZSTD_getErrorName(pending));
        HW_TRY(hw_atomic_file_write(compressor->file, compressor->compressed, output.pos));
    } while (last ? pending > 0 : input.pos < size);
    return HW_OK;
}

hw_status hw_compressor_new(hw_atomic_file *file, const char *name, hw_compressor **compressor) {
    *compressor = NULL;
    const char *ending = strrchr(name, '.');
    bool gzip = ending && strcmp(ending, ".gz") == 0;
    if (!gzip && !(ending && strcmp(ending, ".zst") == 0))
        return HW_OK;
    hw_compressor *made = hw_alloc(file->context, 1, sizeof *made);
    if (!made)
        return hw_failure(file->context);
    made->file = file;
    hw_status status = gzip ? start_gzip(made) : start_zstd(made);
    if (status == HW_OK)
        *compressor = made;
    else
        hw_compressor_free(made);
    return status;
}

hw_status hw_compressor_write(hw_compressor *compressor, const void *data, size_t size, bool last) {
    return compressor->zstd ? write_zstd(compressor, data, size, last)
                            : write_gzip(compressor, data, size, last);
}

void hw_compressor_free(hw_compressor *compressor) {
    if (!compressor)
        return;
    hw_context *context = compressor->file->context;
    ZSTD_freeCCtx(compressor->zstd);
#ifndef HW_HAVE_ISAL
    deflateEnd(&compressor->gzip);
#endif
    hw_memory_refund(context, compressor->charged);
    hw_free(context, compressor);
}
