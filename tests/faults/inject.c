/* Decides which calls get a fault, replaces the allocator, and looks for leaks at the end. */
#include "inject.h"

#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <locale.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { BUG_STATUS = 98, DESCRIPTORS_WATCHED = 256 };
typedef enum effect { FAIL, PERSIST, SHORT, INTERRUPT_CALL, KILL, INT, TERM, EFFECTS } effect;

static const char *const kind_names[FAULT_KINDS] = {"alloc", "read",   "write",  "sync", "rename",
                                                    "open",  "remove", "thread", "any",  "spill"};
static const char *const effect_names[EFFECTS] = {"fail", "persist", "short", "eintr",
                                                  "kill", "int",     "term"};

static struct {
    atomic_bool armed;
    fault_kind kind;
    effect effect;
    unsigned long target;
    atomic_ulong calls[FAULT_KINDS];
    size_t withheld;
    int descriptors;
} plan;

static _Thread_local bool exposed;

void fault_enable_thread(void) {
    exposed = true;
}

void fault_report_bug(const char *what) {
    fprintf(stderr, "hopwalk-faulty: %s\n", what);
    _exit(BUG_STATUS);
}

bool fault_lacks(const char *feature) {
    const char *features = getenv("FAULT_REFUSE");
    return features && strstr(features, feature);
}

UNSANITIZED static fault_verdict hit(fault_kind kind) {
    static const int errors[FAULT_KINDS] = {ENOMEM, EIO, ENOSPC, EIO, EIO, EMFILE, EIO, EAGAIN};
    if (plan.effect == SHORT)
        return FAULT_SHORTEN;
    if (plan.effect >= KILL) {
        kill(getpid(), plan.effect == KILL ? SIGKILL : plan.effect == INT ? SIGINT : SIGTERM);
        return FAULT_PASS;
    }
    errno = plan.effect == INTERRUPT_CALL ? EINTR : errors[kind];
    return FAULT_REFUSE;
}

UNSANITIZED fault_verdict fault_decide(fault_kind kind) {
    if (!plan.armed || !exposed)
        return FAULT_PASS;
    unsigned long number = ++plan.calls[kind];
    if (kind != FAULT_ALLOC && kind != FAULT_SPILL) {
        unsigned long overall = ++plan.calls[FAULT_ANY];
        if (plan.kind == FAULT_ANY)
            return overall == plan.target ? hit(kind) : FAULT_PASS;
    }
    bool due = plan.target == 0         ? number % 2 == 1
               : plan.effect == PERSIST ? number >= plan.target
                                        : number == plan.target;
    return kind == plan.kind && due ? hit(kind) : FAULT_PASS;
}

/* Defining these in the program reaches the allocations of every library that it loads. */
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *block, size_t size);
__attribute__((weak)) void *__interceptor_malloc(size_t size);
__attribute__((weak)) void *__interceptor_calloc(size_t count, size_t size);
__attribute__((weak)) void *__interceptor_realloc(void *block, size_t size);

UNSANITIZED void *malloc(size_t size) {
    if (fault_decide(FAULT_ALLOC) == FAULT_REFUSE)
        return NULL;
    return __interceptor_malloc ? __interceptor_malloc(size) : __libc_malloc(size);
}

UNSANITIZED void *calloc(size_t nmemb, size_t size) {
    if (fault_decide(FAULT_ALLOC) == FAULT_REFUSE)
        return NULL;
    return __interceptor_calloc ? __interceptor_calloc(nmemb, size) : __libc_calloc(nmemb, size);
}

UNSANITIZED void *realloc(void *ptr, size_t size) {
    if (fault_decide(FAULT_ALLOC) == FAULT_REFUSE)
        return NULL;
    return __interceptor_realloc ? __interceptor_realloc(ptr, size) : __libc_realloc(ptr, size);
}

/* glibc leaks when it fails part of the way, so here it fails whole or not at all. */
locale_t __real_newlocale(int categories, const char *name, locale_t base);
locale_t __wrap_newlocale(int categories, const char *name, locale_t base) {
    if (fault_decide(FAULT_ALLOC) == FAULT_REFUSE)
        return (locale_t)0;
    bool was_exposed = exposed;
    exposed = false;
    locale_t locale = __real_newlocale(categories, name, base);
    exposed = was_exposed;
    return locale;
}

static int count_descriptors(void) {
    int count = 0;
    for (int file = 0; file < DESCRIPTORS_WATCHED; file++)
        count += fcntl(file, F_GETFD) >= 0;
    return count;
}

/* Takes a word from the front of `*text`, and returns its index among the names. */
static int take_name(const char **text, const char *const *names, int count) {
    for (int i = 0; i < count; i++) {
        size_t length = strlen(names[i]);
        if (strncmp(*text, names[i], length) == 0 && (*text)[length] == ' ') {
            *text += length + 1;
            return i;
        }
    }
    fault_report_bug("FAULT is not KIND EFFECT N");
}

hw_context *__real_hw_context_new(void);
void __real_hw_context_free(hw_context *context);

/* A context spans all of a command's work. */
hw_context *__wrap_hw_context_new(void) {
    const char *fault = getenv("FAULT");
    plan.kind = FAULT_KINDS;
    if (fault && *fault) {
        plan.kind = (fault_kind)take_name(&fault, kind_names, FAULT_KINDS);
        plan.effect = (effect)take_name(&fault, effect_names, EFFECTS);
        plan.target = strtoul(fault, NULL, 10);
    }
    plan.descriptors = count_descriptors();
    /* Its look at the machine's limits would only add dozens of calls whose failure is ignored. */
    hw_context *context = __real_hw_context_new();
    plan.armed = true;
    fault_enable_thread();
    if (fault_decide(FAULT_ALLOC) != FAULT_REFUSE)
        return context;
    __real_hw_context_free(context);
    return NULL;
}

hw_status __real_hw_context_set_memory(hw_context *context, uint64_t bytes);
hw_status __wrap_hw_context_set_memory(hw_context *context, uint64_t bytes) {
    HW_TRY(__real_hw_context_set_memory(context, bytes));
    const char *spare = getenv("FAULT_SPARE");
    size_t left = hw_memory_left(context);
    plan.withheld = spare && *spare ? left - hw_min(left, strtoul(spare, NULL, 10) * HW_KIB) : 0;
    return hw_memory_charge(context, plan.withheld);
}

void __wrap_hw_context_free(hw_context *context) {
    plan.armed = false;
    if (context && atomic_load(&context->memory_used) != plan.withheld)
        fault_report_bug("memory is still charged to the context");
    if (context && count_descriptors() != plan.descriptors)
        fault_report_bug("a descriptor is still open");
    __real_hw_context_free(context);
    const char *path = getenv("FAULT_COUNTS");
    FILE *counts = path ? fopen(path, "we") : NULL;
    for (int kind = 0; counts && kind < FAULT_KINDS; kind++)
        fprintf(counts, "%s %lu\n", kind_names[kind], atomic_load(&plan.calls[kind]));
    if (counts)
        fclose(counts);
}
