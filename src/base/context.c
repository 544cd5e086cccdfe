/* Contexts: their settings, the first error of a call, cancellation and progress. */
#include "base/context.h"

#include "base/memory.h"

#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>

#define MIN_MEMORY (32 * HW_MIB)
#define PROGRESS_SECONDS 0.1

enum { MAX_THREADS = 1024, MAX_OPTION_BYTES = 4096 };

const char *hw_version(void) {
    return HW_VERSION;
}

hw_context *hw_context_new(void) {
    hw_context *context = calloc(1, sizeof *context);
    if (!context || pthread_mutex_init(&context->lock, NULL) != 0) {
        free(context);
        return NULL;
    }
    context->memory = hw_max(MIN_MEMORY, hw_machine_memory() / 2);
    context->threads = (unsigned)hw_min(hw_machine_cores(), MAX_THREADS);
    context->seed = 1;
    return context;
}

void hw_context_free(hw_context *context) {
    if (!context)
        return;
    for (size_t i = 0; i < HW_COUNT(context->spares); i++)
        hw_free(NULL, context->spares[i]);
    pthread_mutex_destroy(&context->lock);
    free(context->temp_dir);
    free(context);
}

const char *hw_context_error(const hw_context *context) {
    if (!context)
        return "out of memory";
    return atomic_load(&context->status) == HW_OK ? context->miss : context->message;
}

int hw_context_errno(const hw_context *context) {
    return context && atomic_load(&context->status) == HW_ERROR_IO ? context->error_number : 0;
}

hw_status hw_context_set_memory(hw_context *context, uint64_t bytes) {
    hw_begin(context);
    if (bytes < MIN_MEMORY)
        return hw_fail(context, HW_ERROR_USAGE,
                       "a memory budget of %" PRIu64 " bytes is too small; give 32M or more",
                       bytes);
    context->memory = bytes;
    hw_memory_trim(context);
    return HW_OK;
}

hw_status hw_context_set_threads(hw_context *context, unsigned threads) {
    hw_begin(context);
    if (threads < 1 || threads > MAX_THREADS)
        return hw_fail(context, HW_ERROR_USAGE, "the number of threads must be from 1 to %d",
                       MAX_THREADS);
    context->threads = threads;
    return HW_OK;
}

hw_status hw_context_set_temp_dir(hw_context *context, const char *path) {
    hw_begin(context);
    char *copy = NULL;
    if (path) {
        struct stat info;
        int error = stat(path, &info) != 0 ? errno : S_ISDIR(info.st_mode) ? 0 : ENOTDIR;
        if (error)
            return hw_fail_errno(context, error, "cannot keep temporary files in %s", path);
        copy = strdup(path);
        if (!copy)
            return hw_fail(context, HW_ERROR_MEMORY, "out of memory");
    }
    free(context->temp_dir);
    context->temp_dir = copy;
    return HW_OK;
}

void hw_context_set_seed(hw_context *context, uint64_t seed) {
    context->seed = seed;
}

void hw_context_set_force(hw_context *context, bool force) {
    context->force = force;
}

void hw_context_set_io(hw_context *context, hw_io io) {
    context->io = io;
}

void hw_context_set_strategy(hw_context *context, hw_strategy strategy) {
    context->strategy = strategy;
}

void hw_context_set_progress(hw_context *context, hw_progress_callback callback, void *user) {
    context->progress = callback;
    context->progress_user = user;
}

void hw_context_set_remarks(hw_context *context, hw_remark_callback callback, void *user) {
    context->remark = callback;
    context->remark_user = user;
    context->suggested_presample = false;
}

void hw_remark(hw_context *context, const char *format, ...) {
    char remark[sizeof context->message];
    HW_FORMAT_INTO(remark, format);
    if (context->remark)
        context->remark(context->remark_user, remark);
}

void hw_context_cancel(hw_context *context) {
    atomic_store(&context->cancelled, true);
}

void hw_context_reset_cancel(hw_context *context) {
    atomic_store(&context->cancelled, false);
}

static void forget_error(hw_context *context) {
    pthread_mutex_lock(&context->lock);
    if (atomic_exchange(&context->status, HW_OK) != HW_OK)
        context->message[0] = '\0';
    pthread_mutex_unlock(&context->lock);
}

void hw_begin_lookup(hw_context *context) {
    context->miss[0] = '\0';
    /* While the progress callback runs, other workers do too, and an error is theirs. */
    if (!atomic_load(&context->reporting))
        forget_error(context);
}

void hw_begin(hw_context *context) {
    atomic_store(&context->over_budget, false);
    context->miss[0] = '\0';
    forget_error(context);
    if (!atomic_exchange(&context->reporting, true)) {
        context->last_progress = -PROGRESS_SECONDS;
        atomic_store(&context->reporting, false);
    }
}

static hw_status record_error(hw_context *context, hw_status status, int error_number,
                              const char *message) {
    pthread_mutex_lock(&context->lock);
    if (atomic_load(&context->status) == HW_OK) {
        memcpy(context->message, message, strlen(message) + 1);
        context->error_number = error_number;
        atomic_store(&context->status, (int)status);
    }
    status = (hw_status)atomic_load(&context->status);
    pthread_mutex_unlock(&context->lock);
    return status;
}

/* The parentheses here and below keep the macro of the same name from expanding. */
hw_status(hw_fail)(hw_context *context, hw_status status, const char *format, ...) {
    char message[sizeof context->message];
    HW_FORMAT_INTO(message, format);
    return record_error(context, status, 0, message);
}

hw_status(hw_miss)(hw_context *context, hw_status status, const char *format, ...) {
    HW_FORMAT_INTO(context->miss, format);
    return status;
}

static const char *advice_for(int error) {
    switch (error) {
    case ENOSPC:
    case EDQUOT:
        return "; free some space or use another disk";
    case EMFILE:
        return "; raise the limit with ulimit -n";
    case EFBIG:
        return "; check ulimit -f and the file system's limit";
    default:
        return "";
    }
}

hw_status(hw_fail_errno)(hw_context *context, int error, const char *format, ...) {
    char cause[128];
    char message[sizeof context->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message - 2 * sizeof cause, format, arguments);
    va_end(arguments);
    size_t used = strlen(message);
    snprintf(message + used, sizeof message - used, ": %s%s",
             strerror_r(error, cause, sizeof cause), advice_for(error));
    return record_error(context, HW_ERROR_IO, error, message);
}

hw_status hw_check(hw_context *context) {
    hw_status status = (hw_status)atomic_load_explicit(&context->status, memory_order_acquire);
    if (status == HW_OK && atomic_load_explicit(&context->cancelled, memory_order_relaxed))
        return hw_fail(context, HW_ERROR_CANCELLED, "cancelled");
    return status;
}

static hw_status report(hw_context *context, hw_work work, const char *stage, uint64_t done,
                        uint64_t total, const char *unit) {
    if (context->progress && !atomic_exchange(&context->reporting, true)) {
        double now = hw_now();
        if (now - context->last_progress >= PROGRESS_SECONDS) {
            context->last_progress = now;
            context->reported_work = work;
            if (!context->progress(context->progress_user, stage, done, total, unit))
                hw_fail(context, HW_ERROR_CANCELLED, "cancelled by the progress callback");
        }
        atomic_store(&context->reporting, false);
    }
    return hw_check(context);
}

hw_status hw_progress(hw_context *context, const char *stage, uint64_t done, uint64_t total,
                      const char *unit) {
    return report(context, HW_WORK_OTHER, stage, done, total, unit);
}

hw_status hw_progress_of(hw_context *context, hw_work work, uint64_t done, uint64_t total) {
    return work == HW_WORK_MOVES ? report(context, work, "walking", done, total, "moves")
                                 : report(context, work, "rehearsing", done, total, "questions");
}

hw_status hw_options_copy(hw_context *context, void *ours, size_t our_size, const void *theirs) {
    memset(ours, 0, our_size);
    if (theirs) {
        size_t their_size;
        memcpy(&their_size, theirs, sizeof their_size);
        if (their_size < sizeof their_size || their_size > MAX_OPTION_BYTES)
            return hw_fail(context, HW_ERROR_USAGE,
                           "the options give their size as %zu; set `size` to their sizeof",
                           their_size);
        for (size_t i = our_size; i < their_size; i++)
            if (((const unsigned char *)theirs)[i] != 0)
                return hw_fail(context, HW_ERROR_USAGE,
                               "the options set a field that hopwalk " HW_VERSION
                               " does not know; use a later release");
        memcpy(ours, theirs, hw_min(our_size, their_size));
    }
    memcpy(ours, &our_size, sizeof our_size);
    return HW_OK;
}

double hw_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}
