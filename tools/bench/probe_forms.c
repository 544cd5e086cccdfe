/* Writes the large graph in other forms: with text ids, and as a NumPy array. */
#include "bench.h"

#include "base/random.h"
#include "output/npy.h"
#include "output/output.h"

#include <string.h>

enum { ID_LENGTH = 10, BASE = 36, ENDS_AT_ONCE = 4096, MOST_END_BYTES = ID_LENGTH + 1 };
/* Coprime to BASE, so that different nodes get different digits. */
#define SCRAMBLER UINT64_C(62768369664001)
#define ID_COUNT UINT64_C(101559956668416) /* BASE to the power of ID_LENGTH - 1 */

/* Writes one end of an edge, and returns how many bytes that took. */
typedef size_t end_writer(char *out, uint32_t node, bool second);

/* A B and nine digits or capitals, like the ids of Amazon's products. */
static size_t write_text_id(char *out, uint32_t node, bool second) {
    uint64_t digits = (uint64_t)((hw_uint128)node * SCRAMBLER % ID_COUNT);
    out[0] = 'B';
    for (size_t i = ID_LENGTH - 1; i > 0; i--, digits /= BASE)
        out[i] = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"[digits % BASE];
    out[ID_LENGTH] = second ? '\n' : '\t';
    return ID_LENGTH + 1;
}

static size_t write_int64(char *out, uint32_t node, bool second) {
    (void)second;
    int64_t wide = node;
    memcpy(out, &wide, sizeof wide);
    return sizeof wide;
}

static int rewrite(char **arguments, end_writer *write_end) {
    static char buffer[ENDS_AT_ONCE * MOST_END_BYTES];
    double start = hw_now();
    size_t count = 0, used = 0;
    const uint32_t *ends = probe_read_ends(arguments[0], &count);
    hw_context *context = probe_context();
    hw_output *output = NULL;
    hw_status status = hw_output_open(context, arguments[1], &output);
    if (status == HW_OK && write_end == write_int64) {
        hw_npy_header(buffer, 'i', sizeof(int64_t), count / 2, 2);
        status = hw_output_write(output, buffer, HW_NPY_HEADER_BYTES);
    }
    for (size_t i = 0; i < count && status == HW_OK; i++) {
        used += write_end(buffer + used, ends[i], i % 2);
        if ((i + 1) % ENDS_AT_ONCE == 0 || i + 1 == count) {
            status = hw_output_write(output, buffer, used);
            used = 0;
        }
    }
    if (hw_output_close(output, status) != HW_OK)
        die("%s", hw_context_error(context));
    hw_context_free(context);
    return probe_print(hw_now() - start, count / 2);
}

int probe_text_ids(char **arguments) {
    return rewrite(arguments, write_text_id);
}

int probe_npy(char **arguments) {
    return rewrite(arguments, write_int64);
}
