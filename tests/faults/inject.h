/* Faults for hopwalk-faulty: the real program, linked so that its calls to the system pass through
 * here first. The environment says what to do:
 *
 *   FAULT="KIND EFFECT N"  strikes the Nth call of a kind: alloc, read, write, sync, rename, open,
 *                          remove, thread, or any of them but alloc. The effect is fail, persist
 *                          (fail from then on), short, eintr, kill, int or term. N = 0 strikes
 * every other call. FAULT_REFUSE="WORDS"   acts as a system without uring, direct, tmpfile,
 * exchange or locks FAULT_SPARE=KIB        leaves only so much of the memory budget, so that small
 * inputs spill FAULT_TALLY=FILE       receives the number of calls of each kind, and of spill files
 *
 * It exits with 98 where it finds a leak, or a file published before it was synced. */
#ifndef HW_TESTS_INJECT_H
#define HW_TESTS_INJECT_H

#include <stdbool.h>

/* malloc is called before a sanitizer is ready to run instrumented code. */
#define UNSANITIZED __attribute__((no_sanitize("address", "thread", "undefined")))

typedef enum fault_kind {
    FAULT_ALLOC,
    FAULT_READ,
    FAULT_WRITE,
    FAULT_SYNC,
    FAULT_RENAME,
    FAULT_OPEN,
    FAULT_REMOVE,
    FAULT_THREAD,
    FAULT_ANY,
    FAULT_SPILL,
    FAULT_KINDS
} fault_kind;

typedef enum fault_verdict { FAULT_PASS, FAULT_REFUSE, FAULT_SHORTEN } fault_verdict;

/* Counts a call and decides its fate. With FAULT_REFUSE, errno is set. */
fault_verdict fault_decide(fault_kind kind);

/* Lets faults strike the calling thread. Until then only a sanitizer runs on it, setting it up. */
void fault_expose_thread(void);

/* Whether FAULT_REFUSE names the feature. */
bool fault_lacks(const char *feature);

_Noreturn void fault_report_bug(const char *what);

#endif
