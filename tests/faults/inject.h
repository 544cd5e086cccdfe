/* Fault injection for hopwalk-faulty: the real program, linked so that its system calls pass
 * through here first. Environment variables say what to do.
 *
 * FAULT="KIND EFFECT N" injects a fault into the Nth call of a kind, or with N = 0 into every other
 * call. KIND is alloc, read, write, sync, rename, open, remove, thread, or any (all but alloc).
 * EFFECT is fail, persist (fail from then on), short, eintr, kill, int or term.
 *
 * FAULT_REFUSE="WORDS" acts as a system without uring, direct, tmpfile, exchange or locks. More
 * words: enter-denied, enter-busy   io_uring_enter always gives EPERM, or EAGAIN enter-starved it
 * gives ENOMEM from the third call on, with reads in flight lower-out                  `out` lies
 * in a lower layer of overlayfs mounted-out                `out` is a bind mount mounted-volume
 * every directory named `volume` is one
 *
 * FAULT_SPARE=KIB leaves only that much of the memory budget, so that small inputs spill.
 *
 * FAULT_COUNTS=FILE receives the number of calls of each kind, and of spill files.
 *
 * FAULT_RUNNER=1 makes it run its command on request, many times: see runner.c.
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

/* Enables faults on the calling thread. Until then only a sanitizer runs on it, setting it up. */
void fault_enable_thread(void);

/* Whether FAULT_REFUSE names the feature. */
bool fault_lacks(const char *feature);

/* Prints `what` as a bug of the program under test, and exits with 98. */
_Noreturn void fault_report_bug(const char *what);

#endif
