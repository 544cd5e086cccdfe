/* The memory budget, and the allocator that draws on it. */
#include "base/memory.h"

#include <assert.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#ifdef __has_feature
#if __has_feature(address_sanitizer)
#define ADDRESS_SANITIZER
#endif
#endif

/* AddressSanitizer sees overruns and leaks only on the heap, so under it nothing is mapped. */
#if defined(__SANITIZE_ADDRESS__) || defined(ADDRESS_SANITIZER)
#include <sanitizer/asan_interface.h>
#define MAP_LARGE_BLOCKS false
#else
#define ASAN_POISON_MEMORY_REGION(start, size) ((void)0)
#define ASAN_UNPOISON_MEMORY_REGION(start, size) ((void)0)
#define MAP_LARGE_BLOCKS true
#endif

/* Resident memory that is never charged: the program and its shared libraries, the heap's slack,
 * and the part of each thread's stack that gets touched. */
#define PROCESS_ALLOWANCE (7 * HW_MIB + 512 * HW_KIB)
#define THREAD_ALLOWANCE (64 * HW_KIB)

#define CACHE_LINE ((size_t)64)
#define LARGE_BLOCK (64 * HW_KIB)
#define HUGE_BLOCK (4 * HW_MIB)

/* Lies just before each block. */
typedef struct header {
    char *start;  /* of what the system gave */
    size_t bytes; /* its length, which is also what was charged */
    bool mapped;
} header;

unsigned hw_memory_threads(const hw_context *context) {
    return (unsigned)hw_max(1, hw_min(context->threads, context->memory / (2 * HW_MIB)));
}

static uint64_t allowance(const hw_context *context) {
    return PROCESS_ALLOWANCE + hw_memory_threads(context) * THREAD_ALLOWANCE;
}

static size_t left_after(const hw_context *context, size_t used) {
    return context->memory - hw_min(context->memory, allowance(context) + used);
}

/* Held back from hw_memory_left, so that blocks which add up to it fit with their headers. */
static size_t rounding_reserve(const hw_context *context) {
    return (32 + 8 * (size_t)hw_memory_threads(context)) * (size_t)sysconf(_SC_PAGESIZE);
}

size_t hw_memory_left(const hw_context *context) {
    return left_after(context, atomic_load(&context->memory_used) + rounding_reserve(context));
}

static hw_status fail_over_budget(hw_context *context, uint64_t bytes, const char *what) {
    atomic_store(&context->over_budget, true);
    /* A larger budget admits more threads, so leave room for all of their stacks. */
    uint64_t held = PROCESS_ALLOWANCE + context->threads * (2 * THREAD_ALLOWANCE) +
                    rounding_reserve(context) + atomic_load(&context->memory_used);
    return hw_fail(context, HW_ERROR_MEMORY,
                   "%s does not fit the memory budget of %" PRIu64 "M; give --memory %" PRIu64
                   "M or more",
                   what, context->memory / HW_MIB, held / HW_MIB + bytes / HW_MIB + 2);
}

hw_status hw_memory_require(hw_context *context, uint64_t bytes, const char *what) {
    return bytes <= hw_memory_left(context) ? HW_OK : fail_over_budget(context, bytes, what);
}

void hw_memory_add_keeper(hw_context *context, hw_keeper_link *link) {
    pthread_mutex_lock(&context->lock);
    link->next = context->keepers;
    context->keepers = link;
    pthread_mutex_unlock(&context->lock);
}

void hw_memory_remove_keeper(hw_context *context, hw_keeper_link *link) {
    pthread_mutex_lock(&context->lock);
    hw_keeper_link **at = &context->keepers;
    while (*at && *at != link)
        at = &(*at)->next;
    if (*at)
        *at = link->next;
    pthread_mutex_unlock(&context->lock);
}

static bool is_first_of_its_keeper(const hw_context *context, const hw_keeper_link *link) {
    const hw_keeper_link *first = context->keepers;
    while (first != link && first->keeper != link->keeper)
        first = first->next;
    return first == link;
}

void hw_memory_trim(hw_context *context) {
    pthread_mutex_lock(&context->lock);
    size_t room = left_after(context, atomic_load(&context->memory_used));
    for (const hw_keeper_link *link = context->keepers; link; link = link->next)
        if (is_first_of_its_keeper(context, link))
            room -= hw_keeper_trim(link->keeper, room);
    for (void **spare = context->spares; spare < context->spares + HW_COUNT(context->spares);
         spare++) {
        if (hw_block_charge(*spare) > room) {
            hw_free(NULL, *spare);
            *spare = NULL;
        }
        room -= hw_block_charge(*spare);
    }
    pthread_mutex_unlock(&context->lock);
}

hw_status hw_memory_charge(hw_context *context, size_t bytes) {
    size_t used = atomic_load(&context->memory_used);
    do {
        if (bytes > left_after(context, used))
            return fail_over_budget(context, bytes, "the work");
    } while (!atomic_compare_exchange_weak(&context->memory_used, &used, used + bytes));
    hw_memory_trim(context);
    return HW_OK;
}

void hw_memory_refund(hw_context *context, size_t bytes) {
    if (!context)
        return;
    assert(bytes <= atomic_load(&context->memory_used));
    atomic_fetch_sub(&context->memory_used, bytes);
}

static size_t padding_to(size_t alignment, uintptr_t position) {
    return -position & (alignment - 1);
}

/* Maps `bytes`, of which all but the first page lie on huge pages if they are many. */
static char *map_pages(size_t bytes, size_t page) {
    size_t slack = bytes > HUGE_BLOCK ? HW_HUGE_PAGE : 0;
    char *start =
        mmap(NULL, bytes + slack, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (start == MAP_FAILED)
        return NULL;
    if (slack) {
        size_t before = padding_to(HW_HUGE_PAGE, (uintptr_t)start + page);
        if (before)
            munmap(start, before);
        start += before;
        munmap(start + bytes, slack - before);
        madvise(start + page, bytes - page, MADV_HUGEPAGE);
    }
    return start;
}

void *hw_alloc(hw_context *context, size_t count, size_t size) {
    size_t wanted;
    if (__builtin_mul_overflow(count, size, &wanted) || wanted > SIZE_MAX / 2) {
        hw_fail(context, HW_ERROR_MEMORY, "%zu items of %zu bytes fit no memory", count, size);
        return NULL;
    }
    size_t alignment = wanted >= LARGE_BLOCK ? (size_t)sysconf(_SC_PAGESIZE) : CACHE_LINE;
    header head = {.mapped = wanted >= LARGE_BLOCK ? MAP_LARGE_BLOCKS : false};
    head.bytes = alignment + wanted + (head.mapped ? padding_to(alignment, wanted) : sizeof head);
    if (hw_memory_charge(context, head.bytes) != HW_OK)
        return NULL;
    head.start = head.mapped ? map_pages(head.bytes, alignment) : calloc(1, head.bytes);
    if (!head.start) {
        hw_memory_refund(context, head.bytes);
        hw_fail(context, HW_ERROR_MEMORY,
                "out of memory: the system refused %zu bytes; give a smaller --memory", wanted);
        return NULL;
    }
    char *block = head.start + sizeof head;
    block += padding_to(alignment, (uintptr_t)block);
    memcpy(block - sizeof head, &head, sizeof head);
    ASAN_POISON_MEMORY_REGION(head.start, (size_t)(block - head.start));
    ASAN_POISON_MEMORY_REGION(block + wanted, (size_t)(head.start + head.bytes - block) - wanted);
    return block;
}

static header header_of(const void *block) {
    header head;
    const char *at = (const char *)block - sizeof head;
    ASAN_UNPOISON_MEMORY_REGION(at, sizeof head);
    memcpy(&head, at, sizeof head);
    ASAN_POISON_MEMORY_REGION(at, sizeof head);
    return head;
}

size_t hw_block_charge(const void *block) {
    return block ? header_of(block).bytes : 0;
}

void hw_free(hw_context *context, void *block) {
    if (!block)
        return;
    header head = header_of(block);
    if (head.mapped)
        munmap(head.start, head.bytes);
    else
        free(head.start);
    hw_memory_refund(context, head.bytes);
}

void *hw_scratch_alloc(hw_context *context, size_t count, size_t size) {
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    size_t wanted;
    if (__builtin_mul_overflow(count, size, &wanted) || wanted > HUGE_BLOCK)
        return hw_alloc(context, count, size);
    /* Only a block of the same size serves, so that the budget goes as far as with hw_alloc. */
    const size_t bytes = page + wanted + padding_to(page, wanted);
    void *block = NULL;
    pthread_mutex_lock(&context->lock);
    for (size_t i = 0; !block && i < HW_COUNT(context->spares); i++) {
        if (hw_block_charge(context->spares[i]) == bytes) {
            block = context->spares[i];
            context->spares[i] = NULL;
        }
    }
    pthread_mutex_unlock(&context->lock);
    if (!block)
        return hw_alloc(context, count, size);
    if (hw_memory_charge(context, bytes) == HW_OK)
        return block;
    hw_free(NULL, block);
    return NULL;
}

void hw_scratch_free(hw_context *context, void *block) {
    if (!block || !header_of(block).mapped || hw_block_charge(block) > HUGE_BLOCK) {
        hw_free(context, block);
        return;
    }
    hw_memory_refund(context, hw_block_charge(block));
    /* It goes first, and moves the others along as far as a gap, or else the oldest out. */
    pthread_mutex_lock(&context->lock);
    for (size_t i = 0; block && i < HW_COUNT(context->spares); i++) {
        void *older = context->spares[i];
        context->spares[i] = block;
        block = older;
    }
    pthread_mutex_unlock(&context->lock);
    hw_free(NULL, block);
}

hw_status hw_grow(hw_context *context, void *array, size_t *capacity, size_t needed, size_t size) {
    if (needed <= *capacity)
        return HW_OK;
    size_t larger = hw_max(needed, *capacity * 2);
    void *old;
    void *grown = hw_alloc(context, larger, size);
    if (!grown)
        return hw_failure(context);
    memcpy(&old, array, sizeof old);
    if (old)
        memcpy(grown, old, *capacity * size);
    hw_free(context, old);
    memcpy(array, &grown, sizeof grown);
    *capacity = larger;
    return HW_OK;
}

char *hw_format(hw_context *context, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    if (length < 0) {
        hw_fail(context, HW_ERROR_MEMORY, "out of memory");
        return NULL;
    }
    char *text = hw_alloc(context, (size_t)length + 1, 1);
    if (text) {
        va_start(arguments, format);
        vsnprintf(text, (size_t)length + 1, format, arguments);
        va_end(arguments);
    }
    return text;
}
