/* Any bytes as a NumPy array, or as the arrays of a sparse matrix. The first byte picks the
 * options. A zip is put together here, since few changes to one would leave its checksums right. */
#include "fuzz/raw_input.h"

#include "base/bytes.h"
#include "base/common.h"

#include <stdio.h>
#include <zlib.h>

enum { MEMBERS = 7, MOST_BYTES = 2048 };

static char *put_number(char *at, uint64_t value, size_t width) {
    return mempcpy(at, &value, width);
}

static char *put_member(char *at, const char *name, const char *type, size_t count,
                        const uint8_t *items, size_t size) {
    char array[128 + MOST_BYTES] = "\x93NUMPY\1";
    int length = snprintf(array + 10, 118, "{'descr':'%s','fortran_order':False,'shape':(%zu,)}",
                          type, count);
    hw_store16(array + 8, (uint16_t)length);
    size = (size_t)((char *)mempcpy(array + 10 + length, items, size) - array);
    at = put_number(put_number(mempcpy(at, "PK\3\4", 4), 0, 8), 0, 2);
    at = put_number(at, crc32(0, (const Bytef *)array, (uInt)size), 4);
    at = put_number(put_number(put_number(at, size, 4), size, 4), strlen(name), 4);
    return mempcpy(mempcpy(at, name, strlen(name)), array, size);
}

/* Each member takes a byte for its type and one for its length, and then its items. */
static size_t make_zip(char *zip, const uint8_t *data, size_t size) {
    static const char *const names[MEMBERS] = {"format.npy", "shape.npy", "data.npy", "indices.npy",
                                               "indptr.npy", "row.npy",   "col.npy"};
    static const char *const types[] = {"|u1", "|i1", ">i2", "<f2", "|S3", ">f4", "<i8", "<U1"};
    char *at = zip;
    for (size_t i = 0; i < MEMBERS && size >= 2; i++) {
        const char *type = types[data[0] % HW_COUNT(types)];
        size_t taken = hw_min((size_t)data[1] * (size_t)(type[2] - '0'), size - 2);
        at = put_member(at, names[i], type, data[1], data + 2, taken);
        data += 2 + taken;
        size -= 2 + taken;
    }
    return (size_t)(at - zip);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const formats[] = {NULL, "edges", "edge-index", "matrix"};
    static const hw_role roles[] = {HW_ROLE_TARGET, HW_ROLE_LINKS, HW_ROLE_ATTRIBUTES,
                                    HW_ROLE_NODES};
    static char zip[MEMBERS * (256 + MOST_BYTES)];
    if (size < 1)
        return 0;
    hw_source source = {.role = roles[data[0] / 2 % 4],
                        .skip_bad_rows = data[0] & 8,
                        .edge_weights = fuzz_weights(data[0] / 16U % 4),
                        .format = formats[data[0] / 64]};
    if (data[0] % 2)
        fuzz_source(&source, 0, (const uint8_t *)zip, make_zip(zip, data + 1, size - 1));
    else
        fuzz_source(&source, 0, data + 1, size - 1);
    return 0;
}
