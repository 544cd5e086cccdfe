/* What the fuzzers of raw files share. */
#ifndef HW_TESTS_RAW_INPUT_H
#define HW_TESTS_RAW_INPUT_H

#include "hopwalk.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Reads `padding` bytes of blank lines and then the bytes as the dump, inside the least
 * budget. Aborts at a token or a weight that breaks the rules of records.h, at a failure without a
 * message, and at memory left charged. */
void fuzz_source(const hw_source *options, size_t padding, const uint8_t *data, size_t size);

/* One of the values of --edge-weights, or NULL. */
static inline const char *fuzz_weights(size_t choice) {
    static const char *const weights[] = {NULL, "3", "weight", "count"};
    return weights[choice % 4];
}

#endif
