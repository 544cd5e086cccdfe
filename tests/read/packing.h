/* Packs bytes with libarchive's writers, and reads them back through the input layer. */
#ifndef HW_TESTS_PACKING_H
#define HW_TESTS_PACKING_H

#include "read/stream/lines.h"
#include "support/support.h"

/* Every span returned here lasts until packing_teardown. */
int packing_teardown(void **state);
#define PACKING_TEST(test) cmocka_unit_test_setup_teardown(test, sandbox_setup, packing_teardown)

hw_span joined(hw_span first, hw_span second);
hw_span repeated(const char *text, size_t times);
/* Rows of random integers, each ended by `ending`. The same count gives the same integers. */
hw_span random_rows(size_t count, const char *ending);

/* `method` is "gzip", "bzip2", "xz" or "zstd". */
hw_span compressed(const char *method, hw_span content);
hw_span compressed_at(const char *method, const char *options, hw_span content);

typedef struct member {
    const char *name;
    hw_span content;
} member;

/* `format` is "zip", "pax", "v7tar" and so on; `members` ends with a NULL name. */
hw_span archived(const char *format, const char *options, const member *members);

/* Reads a file of these bytes, and gives the lines of all its texts, each ended by LF. `input`
 * may be NULL, or name a member, an encoding or the memory. */
hw_status unpacked(sandbox *sandbox, hw_span file, hw_input_file *input, hw_span *lines);

void assert_unpacks(sandbox *sandbox, hw_span file, hw_input_file *input, hw_span expected);
void assert_refused(sandbox *sandbox, hw_span file, hw_input_file *input, const char *words);

#endif
