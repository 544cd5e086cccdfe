/* Reads the text of each case, and compares its records and messages with those expected. */
#include "read/read_cases.h"

#include "base/bytes.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct transcript {
    char text[4096];
} transcript;

#define APPEND(to, ...)                                                                            \
    snprintf((to)->text + strlen((to)->text), sizeof(to)->text - strlen((to)->text), __VA_ARGS__)

static hw_status transcribe(void *self, const hw_record_batch *batch) {
    static const char *const kinds[] = {"node",       "aux-node", "edge", "aux",   "link",
                                        "copurchase", "cast",     "attr", "place", "weight"};
    transcript *to = self;
    size_t width = hw_record_width(batch->kind);
    for (size_t i = 0; i < batch->count * width; i++) {
        hw_token token = batch->tokens[i];
        if (i % width == 0)
            APPEND(to, "%s%s ", *to->text ? "; " : "", kinds[batch->kind]);
        else
            APPEND(to, "|");
        if (i % width > 0 && batch->kind >= HW_RECORD_PLACE)
            APPEND(to, "%g", hw_bits_real(token));
        else if (token & HW_TOKEN_TEXT)
            APPEND(to, "%.*s", (int)hw_token_length(token), batch->text + hw_token_offset(token));
        else
            APPEND(to, "%" PRIu64, token);
    }
    return HW_OK;
}

static bool case_passes(sandbox *sandbox, const read_case *expected) {
    hw_source source = expected->source;
    source.path = sandbox_write_text(sandbox, "input", expected->text);
    transcript records = {""};
    hw_record_sink sink = {transcribe, &records, .directed = expected->directed};
    json_t *log;
    hw_begin(sandbox->context);
    hw_status status = hw_dump_read(sandbox->context, &source, &sink, &log);
    char *printed = json_dumps(log, 0);
    const char *output = printed ? printed : hw_context_error(sandbox->context);
    bool right = expected->records ? status == HW_OK && strcmp(records.text, expected->records) == 0
                                   : status != HW_OK;
    right &= expected->message ? strstr(output, expected->message) != NULL
                               : strstr(output, "\"warnings\": []") != NULL;
    if (!right)
        print_error("---- for\n%s\n---- got\n%s\n%s\n", expected->text, records.text, output);
    free(printed);
    json_decref(log);
    assert_int_equal(remove(source.path), 0);
    return right;
}

void check_read_cases(sandbox *sandbox, const read_case *cases, size_t count) {
    size_t wrong = 0;
    for (size_t i = 0; i < count; i++)
        wrong += !case_passes(sandbox, &cases[i]);
    assert_int_equal(wrong, 0);
}
