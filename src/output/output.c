/* Buffers what is written to an output, compresses it if its name asks for that, and passes it to
 * the file. */
#include "output/output.h"

#include "base/memory.h"
#include "output/atomic_file.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <zstd.h>

#ifdef HW_HAVE_ISAL
#include <isa-l/igzip_lib.h>
#else
#define ZLIB_CONST
#include <zlib.h>
#endif

#define BUFFER_BYTES (256 * HW_KIB)
/* From here up, a write of its own costs less than a copy. */
#define UNBUFFERED_BYTES (64 * HW_KIB)
/* Keeps one write short enough for cancellation and write-back to stay prompt. */
#define MAX_WRITE_BYTES (8 * HW_MIB)

#define COMPRESSED_BYTES (128 * HW_KIB)
/* What each library allocates at level 1, rounded up. */
#define ZSTD_STATE_BYTES (1536 * HW_KIB)
#define ZLIB_STATE_BYTES (320 * HW_KIB)

/* Compresses with zstd, and with ISA-L or else zlib for gzip. All run at level 1, because
 * compression is what limits the speed of writing walks. */
typedef struct compressor_state {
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
} compressor_state;

static hw_status fail_compression(const compressor_state *compressor, const char *cause) {
    return hw_fail(compressor->file->context, HW_ERROR_MEMORY, "cannot compress %s: %s",
                   compressor->file->destination.given, cause);
}

static hw_status charge(compressor_state *compressor, size_t bytes) {
    HW_TRY(hw_memory_charge(compressor->file->context, bytes));
    compressor->charged = bytes;
    return HW_OK;
}

#ifdef HW_HAVE_ISAL

static hw_status start_gzip(compressor_state *compressor) {
    struct isal_zstream *stream = &compressor->gzip;
    isal_deflate_init(stream);
    stream->gzip_flag = IGZIP_GZIP;
    stream->level = 1;
    stream->level_buf = compressor->gzip_state;
    stream->level_buf_size = sizeof compressor->gzip_state;
    return HW_OK;
}

static hw_status write_gzip(compressor_state *compressor, const void *data, size_t size,
                            bool last) {
    struct isal_zstream *stream = &compressor->gzip;
    stream->next_in = (uint8_t *)data;
    stream->avail_in = (uint32_t)size;
    stream->end_of_stream = last;
    while (last ? stream->internal_state.state != ZSTATE_END : stream->avail_in > 0) {
        stream->next_out = compressor->compressed;
        stream->avail_out = COMPRESSED_BYTES;
        if (isal_deflate(stream) != COMP_OK)
            return fail_compression(compressor, "ISA-L failed");
        HW_TRY(hw_atomic_file_write(compressor->file, compressor->compressed,
                                    COMPRESSED_BYTES - stream->avail_out));
    }
    return HW_OK;
}

#else

static hw_status start_gzip(compressor_state *compressor) {
    enum { GZIP_WRAPPER = 16, MEMORY_LEVEL = 8 };
    HW_TRY(charge(compressor, ZLIB_STATE_BYTES));
    if (deflateInit2(&compressor->gzip, 1, Z_DEFLATED, MAX_WBITS + GZIP_WRAPPER, MEMORY_LEVEL,
                     Z_DEFAULT_STRATEGY) != Z_OK)
        return fail_compression(compressor, "out of memory");
    return HW_OK;
}

static hw_status write_gzip(compressor_state *compressor, const void *data, size_t size,
                            bool last) {
    z_stream *stream = &compressor->gzip;
    stream->next_in = data;
    stream->avail_in = (uInt)size;
    do {
        stream->next_out = compressor->compressed;
        stream->avail_out = COMPRESSED_BYTES;
        if (deflate(stream, last ? Z_FINISH : Z_NO_FLUSH) == Z_STREAM_ERROR)
            return fail_compression(compressor, "zlib failed");
        HW_TRY(hw_atomic_file_write(compressor->file, compressor->compressed,
                                    COMPRESSED_BYTES - stream->avail_out));
    } while (stream->avail_out == 0);
    return HW_OK;
}

#endif

static hw_status start_zstd(compressor_state *compressor) {
    HW_TRY(charge(compressor, ZSTD_STATE_BYTES));
    compressor->zstd = ZSTD_createCCtx();
    if (!compressor->zstd)
        return fail_compression(compressor, "out of memory");
    ZSTD_CCtx_setParameter(compressor->zstd, ZSTD_c_compressionLevel, 1);
    ZSTD_CCtx_setParameter(compressor->zstd, ZSTD_c_checksumFlag, 1);
    return HW_OK;
}

static hw_status write_zstd(compressor_state *compressor, const void *data, size_t size,
                            bool last) {
    ZSTD_inBuffer input = {data, size, 0};
    size_t pending;
    do {
        ZSTD_outBuffer output = {compressor->compressed, COMPRESSED_BYTES, 0};
        pending = ZSTD_compressStream2(compressor->zstd, &output, &input,
                                       last ? ZSTD_e_end : ZSTD_e_continue);
        if (ZSTD_isError(pending))
            return fail_compression(compressor, ZSTD_getErrorName(pending));
        HW_TRY(hw_atomic_file_write(compressor->file, compressor->compressed, output.pos));
    } while (last ? pending > 0 : input.pos < size);
    return HW_OK;
}

/* Accepts NULL. Writes nothing, and leaves the file open. */
static void compressor_free(compressor_state *compressor) {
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

/* Starts a stream into `file`, which must outlive it, if `name` ends in .gz or .zst. For any other
 * name it sets `*compressor` to NULL and succeeds. */
static hw_status compressor_new(hw_atomic_file *file, const char *name,
                                compressor_state **compressor) {
    *compressor = NULL;
    bool gzip = hw_has_ending(name, ".gz");
    if (!gzip && !hw_has_ending(name, ".zst"))
        return HW_OK;
    compressor_state *made = hw_alloc(file->context, 1, sizeof *made);
    if (!made)
        return hw_failure(file->context);
    made->file = file;
    hw_status status = gzip ? start_gzip(made) : start_zstd(made);
    if (status == HW_OK)
        *compressor = made;
    else
        compressor_free(made);
    return status;
}

/* Compresses `size` bytes, fewer than 2^32, into the file. `last` ends the stream. */
static hw_status compressor_write(compressor_state *compressor, const void *data, size_t size,
                                  bool last) {
    return compressor->zstd ? write_zstd(compressor, data, size, last)
                            : write_gzip(compressor, data, size, last);
}

struct hw_output {
    hw_atomic_file file;
    compressor_state *compressor;
    hw_status status; /* once a write has failed, the file has a hole and is never published */
    size_t used;
    char buffer[BUFFER_BYTES];
};

bool hw_has_ending(const char *path, const char *ending) {
    size_t length = path ? strlen(path) : 0, size = strlen(ending);
    return path && length >= size && strcmp(path + length - size, ending) == 0;
}

hw_status hw_output_open(hw_context *context, const char *path, hw_output **output) {
    *output = NULL;
    hw_output *made = hw_alloc(context, 1, sizeof *made);
    if (!made)
        return hw_failure(context);
    hw_status status = hw_atomic_file_open(context, path, &made->file);
    if (status == HW_OK)
        status = compressor_new(&made->file, path, &made->compressor);
    if (status == HW_OK)
        *output = made;
    else
        hw_output_close(made, status);
    return status;
}

static hw_status write_through(hw_output *output, const char *data, size_t size) {
    while (size > 0 && output->status == HW_OK) {
        size_t piece = hw_min(size, MAX_WRITE_BYTES);
        output->status = hw_check(output->file.context);
        if (output->status == HW_OK)
            output->status = output->compressor
                                 ? compressor_write(output->compressor, data, piece, false)
                                 : hw_atomic_file_write(&output->file, data, piece);
        data += piece;
        size -= piece;
    }
    return output->status;
}

static hw_status flush(hw_output *output) {
    size_t used = output->used;
    output->used = 0;
    return write_through(output, output->buffer, used);
}

hw_status hw_output_write(hw_output *output, const void *data, size_t size) {
    if (size >= UNBUFFERED_BYTES || size > BUFFER_BYTES - output->used)
        HW_TRY(flush(output));
    if (size >= UNBUFFERED_BYTES)
        return write_through(output, data, size);
    if (size > 0)
        memcpy(output->buffer + output->used, data, size);
    output->used += size;
    return output->status;
}

/* For text that does not fit the buffer. */
__attribute__((format(printf, 3, 0))) static hw_status
print_long(hw_output *output, size_t length, const char *format, va_list arguments) {
    hw_context *context = output->file.context;
    char *text = hw_alloc(context, length + 1, 1);
    if (!text)
        return hw_failure(context);
    vsnprintf(text, length + 1, format, arguments);
    hw_status status = hw_output_write(output, text, length);
    hw_free(context, text);
    return status;
}

hw_status hw_output_print(hw_output *output, const char *format, ...) {
    if (BUFFER_BYTES - output->used < UNBUFFERED_BYTES)
        HW_TRY(flush(output));
    size_t room = BUFFER_BYTES - output->used;
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(output->buffer + output->used, room, format, arguments);
    va_end(arguments);
    if (length < 0) {
        output->status = hw_fail(output->file.context, HW_ERROR_MEMORY, "out of memory");
    } else if ((size_t)length < room) {
        output->used += (size_t)length;
    } else {
        va_start(arguments, format);
        output->status = print_long(output, (size_t)length, format, arguments);
        va_end(arguments);
    }
    return output->status;
}

hw_status hw_output_close(hw_output *output, hw_status status) {
    if (!output)
        return status;
    if (status == HW_OK)
        status = flush(output);
    if (status == HW_OK && output->compressor)
        status = compressor_write(output->compressor, output->buffer, 0, true);
    compressor_free(output->compressor);
    status = hw_atomic_file_close(&output->file, status);
    hw_free(output->file.context, output);
    return status;
}
