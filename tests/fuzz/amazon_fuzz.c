/* Any bytes as Amazon metadata. The input's length picks the options. */
#include "fuzz/raw_input.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const relations[] = {NULL, NULL, NULL, "also-viewed", "bought-together"};
    hw_source source = {.format = size % 7 == 0 ? NULL : "amazon",
                        .relation = size % 7 == 0 ? NULL : relations[size % 5],
                        .skip_bad_rows = size % 3 != 0};
    fuzz_source(&source, 0, data, size);
    return 0;
}
