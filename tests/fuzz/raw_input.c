/* Reads a fuzzer's bytes as a raw file, and checks every token that comes out. */
#include "fuzz/raw_input.h"

#include "base/bytes.h"
#include "base/span.h"
#include "read/formats/formats.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

/* A few bytes can stand for any number of records, which are not what is being tested. */
#define MOST_RECORDS 50000

typedef struct checker {
    hw_context *context;
    size_t records;
} checker;

static bool is_legal(hw_span text, bool is_id) {
    uint64_t value;
    if (text.length == 0 || text.length > HW_MAX_ID || !hw_is_utf8(text) ||
        memchr(text.text, 0, text.length))
        return false;
    return !hw_parse_plain_integer(text.text, text.length, &value) &&
           !(is_id && (hw_span_contains(text, "\t") || hw_span_contains(text, "\n") ||
                       hw_span_contains(text, "\r")));
}

static hw_status check_tokens(void *state, const hw_record_batch *batch) {
    checker *self = state;
    size_t width = hw_record_width(batch->kind);
    for (size_t i = 0; i < batch->count * width; i++) {
        hw_token token = batch->tokens[i];
        bool is_real =
            i % width > 0 && (batch->kind == HW_RECORD_PLACE || batch->kind == HW_RECORD_WEIGHT);
        if (is_real || !(token & HW_TOKEN_TEXT))
            continue;
        hw_span text = {batch->text + hw_token_offset(token), hw_token_length(token)};
        if (!is_legal(text, i % width == 0 || batch->kind != HW_RECORD_ATTRIBUTE))
            abort();
    }
    for (size_t i = 0; batch->weights && i < batch->count; i++)
        if (batch->weights[i] == HW_BAD_WEIGHT || !hw_is_weight(hw_weight_value(batch->weights[i])))
            abort();
    self->records += batch->count;
    return self->records > MOST_RECORDS ? hw_fail(self->context, HW_ERROR_CANCELLED, "enough")
                                        : HW_OK;
}

void fuzz_source(const hw_source *options, size_t padding, const uint8_t *data, size_t size) {
    char *bytes = malloc(padding + size + 1);
    int file = memfd_create("input", MFD_CLOEXEC);
    hw_context *context = hw_context_new();
    if (!bytes || file < 0 || !context || hw_context_set_threads(context, 1) != HW_OK ||
        hw_context_set_memory(context, 32 * HW_MIB) != HW_OK)
        abort();
    for (size_t i = 0; i < padding; i++)
        bytes[i] = i % 4096 == 0 || i + 1 == padding ? '\n' : ' ';
    memcpy(bytes + padding, data, size);
    if (write(file, bytes, padding + size) != (ssize_t)(padding + size))
        abort();
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    hw_source source = *options;
    source.path = path;
    checker self = {context, 0};
    json_t *log = NULL;
    hw_status status = hw_dump_read(
        context, &source, &(hw_record_sink){check_tokens, &self, .directed = size % 2}, &log);
    if ((status != HW_OK && hw_context_error(context)[0] == '\0') || context->memory_used != 0)
        abort();
    json_decref(log);
    hw_context_free(context);
    close(file);
    free(bytes);
}
