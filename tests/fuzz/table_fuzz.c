/* Any text as each tabular format. The first four bytes pick the role and the overrides. */
#include "fuzz/raw_input.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const formats[] = {NULL,     "adjacency", "mtx",    "edges",
                                          "matrix", "counted",   "tuples", "metis"};
    static const char *const separators[] = {"tab", "space", "comma", "none",
                                             ":",   "::",    " - ",   NULL};
    static const char *const splits[] = {"comma", "::", "space", NULL, NULL, NULL, NULL, NULL};
    static const char *const decimals[] = {NULL, NULL, "point", "comma"};
    static const char *const columns[] = {"2,1",      "id,3:x", "1,2,3", "4,3,2,1",
                                          "id,to.id", NULL,     NULL,    NULL};
    if (size < 4)
        return 0;
    hw_source source = {.role = (hw_role)(data[0] % 16 % (HW_ROLE_AUX_WEIGHTS + 1)),
                        .header = (hw_header)(data[0] / 16 % 4 % 3),
                        .skip_bad_rows = data[0] & 64,
                        .no_comments = data[0] & 128,
                        .separator = separators[data[1] % 8],
                        .columns = columns[data[1] / 8 % 8],
                        .edge_weights = fuzz_weights(data[3]),
                        .split = splits[data[3] / 4 % 8],
                        .first_id = data[3] & 32 ? "1" : NULL,
                        .decimal = decimals[data[3] / 64]};
    if (source.role <= HW_ROLE_LINKS || source.role == HW_ROLE_CAST)
        source.format = formats[data[1] / 64 + data[2] % 2 * 4];
    /* Now and then the text lies across the end of the first block. */
    size_t padding = data[2] >= 248 ? 128 * 1024 - size / 2 % 65536 : 0;
    fuzz_source(&source, padding, data + 4, size - 4);
    return 0;
}
