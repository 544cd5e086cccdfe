/* Any bytes as Amazon metadata or reviews. The input's length picks the options. */
#include "fuzz/raw_input.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const relations[] = {NULL, NULL, NULL, "also-viewed", "bought-together"};
    hw_source source = {.format = size % 7 == 0 ? NULL : "amazon",
                        .relation = size % 7 == 0 ? NULL : relations[size % 5],
                        .skip_bad_rows = size % 3 != 0};
    if (size % 4 == 0)
        source = (hw_source){.role = HW_ROLE_LINKS,
                             .format = "reviews",
                             .edge_weights = fuzz_weights(size / 4),
                             .skip_bad_rows = source.skip_bad_rows};
    fuzz_source(&source, 0, data, size);
    return 0;
}
