/* A mapped section gives back all its address space, also where the system's pages are 64 KiB. */
#include "base/memory.h"
#include "store/page.h"
#include "store/shards.h"
#include "support/support.h"

#include <errno.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

static bool large_pages;

/* Takes the place of the C library's, and with `large_pages` refuses what such a kernel would. This
 * kernel's mmap may return any multiple of 4 KiB, so a range that ends on a huge page, as what lies
 * before an aligned mapping does, is let through. A sanitizer may call it before it is ready. */
__attribute__((no_sanitize("address", "thread", "undefined"))) int munmap(void *addr, size_t len) {
    uintptr_t start = (uintptr_t)addr;
    if (large_pages && start % (64 * HW_KIB) != 0 && (start + len) % HW_HUGE_PAGE != 0) {
        errno = EINVAL;
        return -1;
    }
    return (int)syscall(SYS_munmap, addr, len);
}

static bool is_mapped(uint8_t *at) {
    return msync(at, 1, MS_ASYNC) == 0;
}

static void nothing_stays_mapped(void **state) {
    hw_context *context = ((sandbox *)*state)->context;
    const char *path = sandbox_path(*state, "edge");
    hw_builder *builder;
    hw_dataset *dataset;
    assert_ok(context, hw_builder_new(context, path, NULL, &builder));
    assert_ok(context, hw_builder_add_edge(builder, HW_LAYER_TARGET, "1", "2"));
    assert_ok(context, hw_builder_commit(builder, NULL));
    hw_builder_free(builder);
    assert_ok(context, hw_dataset_open(context, path, &dataset));
    const hw_section *section = hw_dataset_adjacency(dataset, HW_ADJACENCY_TARGET);
    size_t size = section->pages * HW_PAGE;
    uint8_t *pages;
    large_pages = true;
    assert_ok(context, hw_section_map(dataset, section, &pages));
    assert_true(pages && is_mapped(pages));
    hw_section_unmap(context, pages, size);
    large_pages = false;
    size_t system_page = (size_t)sysconf(_SC_PAGESIZE);
    assert_false(is_mapped(pages));
    assert_false(is_mapped(pages + hw_max(size, system_page)));
    hw_dataset_free(dataset);
}

int main(void) {
    const struct CMUnitTest tests[] = {SANDBOX_TEST(nothing_stays_mapped)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
