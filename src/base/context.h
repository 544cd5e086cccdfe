/* The context of a library call: its settings, its first error, cancellation and progress. */
#ifndef HW_BASE_CONTEXT_H
#define HW_BASE_CONTEXT_H

#include "base/common.h"
#include "hopwalk.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdio.h>

/* Returns from the calling function when `call` fails. Only where nothing needs cleaning up. */
#define HW_TRY(call)                                                                               \
    do {                                                                                           \
        hw_status tried = (call);                                                                  \
        if (tried != HW_OK)                                                                        \
            return tried;                                                                          \
    } while (0)

/* In a function that takes `format, ...`: prints those arguments into the array `text`. */
#define HW_FORMAT_INTO(text, format)                                                               \
    do {                                                                                           \
        va_list arguments;                                                                         \
        va_start(arguments, format);                                                               \
        (void)vsnprintf(text, sizeof(text), format, arguments);                                    \
        va_end(arguments);                                                                         \
    } while (0)

/* What a report of progress counts, for code that must tell; its unit is only for people. */
typedef enum hw_work { HW_WORK_OTHER, HW_WORK_MOVES, HW_WORK_QUESTIONS } hw_work;

struct hw_context {
    uint64_t memory;
    unsigned threads;
    uint64_t seed;
    char *temp_dir; /* NULL unless the caller named one */
    bool force;
    hw_io io;
    hw_strategy strategy;
    hw_progress_callback progress;
    void *progress_user;
    hw_remark_callback remark;
    void *remark_user;
    bool suggested_presample; /* that remark is made only once */

    atomic_size_t memory_used;
    struct hw_keeper_link *keepers; /* of its datasets; guarded by `lock` */
    void *spares[4];                /* freed scratch blocks, or NULL; guarded likewise */
    atomic_bool over_budget;        /* since hw_begin, something did not fit the memory budget */
    atomic_bool cancelled;
    atomic_int status;
    pthread_mutex_t lock;  /* guards the recording of an error */
    atomic_bool reporting; /* held by the thread that reports progress; guards the next two */
    double last_progress;
    hw_work reported_work;
    char message[2048];
    int error_number; /* the errno that goes with the message, or 0 */
    char miss[2048];  /* see hw_miss */
};

/* Forgets the last error. Every public function that can fail starts with it. */
void hw_begin(hw_context *context);

/* hw_begin for a look-up, which a callback may make in the middle of a job. */
void hw_begin_lookup(hw_context *context);

/* Gives the caller a message and returns `status`, but records no error, so that a job under way
 * goes on. For a look-up of something that is not there. */
hw_status hw_miss(hw_context *context, hw_status status, const char *format, ...) HW_PRINTF(3);

/* Records an error, from any thread. The first since hw_begin stays, and its status is returned. */
hw_status hw_fail(hw_context *context, hw_status status, const char *format, ...) HW_PRINTF(3);

/* The same, as HW_ERROR_IO with the system's text for `error` added. */
hw_status hw_fail_errno(hw_context *context, int error, const char *format, ...) HW_PRINTF(3);

/* HW_OK, or why the job must stop: an error on any thread, or cancellation. Cheap. */
hw_status hw_check(hw_context *context);

/* Tells compilers and analysers that `status` is an error. */
static inline hw_status hw_known_failure(hw_status status) {
    if (status == HW_OK)
        __builtin_unreachable();
    return status;
}

#define hw_fail(...) hw_known_failure(hw_fail(__VA_ARGS__))
#define hw_miss(...) hw_known_failure(hw_miss(__VA_ARGS__))
#define hw_fail_errno(...) hw_known_failure(hw_fail_errno(__VA_ARGS__))

/* The error that a function has just recorded before returning NULL. */
static inline hw_status hw_failure(hw_context *context) {
    hw_status status = hw_check(context);
    return status == HW_OK ? HW_ERROR_MEMORY : status;
}

/* Reports progress, from any thread and as often as every millisecond; then as hw_check. */
hw_status hw_progress(hw_context *context, const char *stage, uint64_t done, uint64_t total,
                      const char *unit);
/* The same for the engine's moves, or the questions of rehearsed runs. */
hw_status hw_progress_of(hw_context *context, hw_work work, uint64_t done, uint64_t total);

/* Copies a caller's options struct, which may come from an older or a newer header, into `ours`.
 * Fields that it lacks become zero, as all do for NULL. Fails if it sets a field unknown to us. */
hw_status hw_options_copy(hw_context *context, void *ours, size_t our_size, const void *theirs);

/* Gives the caller a sentence to show. Only from the thread that made the public call. */
void hw_remark(hw_context *context, const char *format, ...) HW_PRINTF(2);

/* Seconds on a monotonic clock. */
double hw_now(void);

#endif
