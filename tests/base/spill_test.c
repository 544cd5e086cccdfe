/* A spill file returns released space to the file system. Skipped where holes cannot be punched. */
#include "base/spill.h"
#include "support/support.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>

static bool holes_unsupported;

static uint64_t bytes_held(const hw_spill *spill) {
    struct stat info;
    assert_int_equal(fstat(spill->file, &info), 0);
    return (uint64_t)info.st_blocks * 512;
}

static void gives_space_back_when_it_is_scarce(void **state) {
    sandbox *sandbox = *state;
    static uint8_t data[HW_MIB];
    memset(data, 7, sizeof data);
    hw_spill spill;
    hw_spill_init(&spill, sandbox->context, sandbox->directory);
    assert_ok(sandbox->context, hw_spill_write(&spill, data, sizeof data, 0));
    if (fallocate(spill.file, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, sizeof data, 1) != 0) {
        hw_spill_close(&spill);
        holes_unsupported = true;
        return;
    }
    spill.written = UINT64_MAX; /* as if it dwarfed the disk */
    hw_spill_release(&spill, sizeof data - 2, 1);
    assert_true(bytes_held(&spill) < sizeof data / 4);
    assert_ok(sandbox->context, hw_spill_read(&spill, data, sizeof data, 0));
    assert_true(data[0] == 7 && data[sizeof data / 2] == 0 && data[sizeof data - 1] == 7);
    assert_fails(sandbox->context, hw_spill_read(&spill, data, 2, sizeof data - 1), HW_ERROR_IO,
                 "shorter");
    hw_spill_close(&spill);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(gives_space_back_when_it_is_scarce),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    return failures == 0 && holes_unsupported ? 77 : failures; /* CTest shows 77 as skipped */
}
