/* Buffers what is written to an output, and passes it to the compressor or straight to the file. */
#include "output/output.h"

#include "base/memory.h"
#include "output/compressor.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define BUFFER_BYTES (256 * HW_KIB)
/* From here up, a write of its own costs less than a copy. */
#define UNBUFFERED_BYTES (64 * HW_KIB)
/* Keeps one write short enough for cancellation and write-back to stay prompt. */
#define MAX_WRITE_BYTES (8 * HW_MIB)

struct hw_output {
    hw_atomic_file file;
    hw_compressor *compressor;
    hw_status status; /* once a write has failed, the file has a hole and is never published */
    size_t used;
    char buffer[BUFFER_BYTES];
};

hw_status hw_output_open(hw_context *context, const char *path, hw_output **output) {
    *output = NULL;
    hw_output *made = hw_alloc(context, 1, sizeof *made);
    if (!made)
        return hw_failure(context);
    hw_status status = hw_atomic_file_open(context, path, &made->file);
    if (status == HW_OK)
        status = hw_compressor_new(&made->file, path, &made->compressor);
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
                                 ? hw_compressor_write(output->compressor, data, piece, false)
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
        status = hw_compressor_write(output->compressor, output->buffer, 0, true);
    hw_compressor_free(output->compressor);
    status = hw_atomic_file_close(&output->file, status);
    hw_free(output->file.context, output);
    return status;
}
