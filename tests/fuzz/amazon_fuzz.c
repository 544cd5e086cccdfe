/* Any bytes as Amazon metadata. The input's length picks the options. */
#include "dumps/dumps.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* The builder relies on every text token being within the limits. */
static hw_status check_tokens(void *self, const hw_batch *batch) {
    (void)self;
    for (size_t i = 0; i < batch->count * hw_record_width(batch->kind); i++) {
        hw_token token = batch->tokens[i];
        size_t length = hw_token_length(token);
        if ((token & HW_TOKEN_TEXT) && (length == 0 || length > HW_MAX_TOKEN ||
                                        memchr(batch->text + hw_token_offset(token), 0, length)))
            abort();
    }
    return HW_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const relations[] = {NULL, NULL, NULL, "also-viewed", "bought-together"};
    int file = memfd_create("input", MFD_CLOEXEC);
    hw_context *context = hw_context_new();
    if (file < 0 || !context || write(file, data, size) != (ssize_t)size ||
        hw_context_set_threads(context, 1) != HW_OK)
        abort();
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    hw_source source = {.size = sizeof source,
                        .path = path,
                        .format = size % 7 == 0 ? NULL : "amazon",
                        .relation = size % 7 == 0 ? NULL : relations[size % HW_COUNT(relations)],
                        .skip_bad_rows = size % 3 != 0};
    json_t *report = NULL;
    hw_status status = hw_dump_read(context, &source, &(hw_sink){.take = check_tokens}, &report);
    if (status != HW_OK && hw_context_error(context)[0] == '\0')
        abort();
    json_decref(report);
    hw_context_free(context);
    close(file);
    return 0;
}
