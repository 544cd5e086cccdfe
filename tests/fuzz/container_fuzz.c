/* Any bytes as a file: compression, archives, encodings and line ends. The length picks the
 * options. */
#include "fuzz/raw_input.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    hw_source source = {.member = size % 3 == 0 ? "*" : NULL,
                        .encoding = size % 7 == 0 ? "GB18030" : NULL,
                        .edge_weights = fuzz_weights(size % 11 < 4 ? size % 11 : 0),
                        .skip_bad_rows = size % 5 == 0};
    fuzz_source(&source, 0, data, size);
    return 0;
}
