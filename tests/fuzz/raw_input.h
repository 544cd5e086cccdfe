/* What the fuzzers of raw files share. */
#ifndef HW_TESTS_RAW_INPUT_H
#define HW_TESTS_RAW_INPUT_H

#include "hopwalk.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Reads `padding` bytes of blank lines and then the bytes as the dump, inside the least
 * budget. Aborts at a token that breaks the rules of records.h, at a failure without a message, and
 * at memory left charged. */
void fuzz_source(const hw_source *options, size_t padding, const uint8_t *data, size_t size);

#endif
