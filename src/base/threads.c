/* Runs one piece of work on several threads, all of them or none. */
#include "base/threads.h"

#include "base/memory.h"

#include <sched.h>
#include <stdlib.h>

/* The default, 8 MiB, would soon use up an address-space limit. Callbacks run on these stacks, so
 * hopwalk.h states the size, and it may never shrink. */
#define STACK_BYTES (512 * HW_KIB)

typedef struct worker_group {
    hw_context *context;
    hw_worker_function work;
    void *shared;
    pthread_mutex_t start_lock; /* held until every thread has started, or one could not */
    bool all_started;
    atomic_uint next_worker;
    atomic_int status;
} worker_group;

static void run_worker(worker_group *group, unsigned worker) {
    hw_status status = group->work(group->shared, worker);
    /* Recording it stops the other workers even where `work` has not. */
    if (status != HW_OK)
        atomic_store(&group->status, (int)hw_fail(group->context, status, "a thread failed"));
}

static void *run_thread(void *argument) {
    worker_group *group = argument;
    pthread_mutex_lock(&group->start_lock);
    pthread_mutex_unlock(&group->start_lock);
    if (group->all_started)
        run_worker(group, atomic_fetch_add(&group->next_worker, 1));
    return NULL;
}

/* Keeps new threads off the caller's core, if there is another, and gives the cores that they may
 * use. */
static bool avoid_own_core(pthread_attr_t *attributes, cpu_set_t *allowed) {
    int own = sched_getcpu();
    if (own < 0 || sched_getaffinity(0, sizeof *allowed, allowed) != 0)
        return false;
    cpu_set_t others = *allowed;
    CPU_CLR((size_t)own, &others);
    return CPU_COUNT(&others) > 0 &&
           pthread_attr_setaffinity_np(attributes, sizeof others, &others) == 0;
}

/* Returns how many started. */
static unsigned start_threads(worker_group *group, pthread_t *threads, unsigned count,
                              bool elsewhere) {
    pthread_attr_t attributes;
    unsigned started = 0;
    if (pthread_attr_init(&attributes) != 0)
        return 0;
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    cpu_set_t allowed;
    bool is_confined = elsewhere && avoid_own_core(&attributes, &allowed);
    while (started < count &&
           pthread_create(&threads[started], &attributes, run_thread, group) == 0) {
        if (is_confined)
            (void)pthread_setaffinity_np(threads[started], sizeof allowed, &allowed);
        started++;
    }
    pthread_attr_destroy(&attributes);
    return started;
}

static hw_status run_group(hw_context *context, unsigned workers, hw_worker_function work,
                           void *shared, bool elsewhere) {
    if (workers <= 1)
        return work(shared, 0);
    worker_group group = {context, work, shared, PTHREAD_MUTEX_INITIALIZER, .next_worker = 1};
    pthread_t *threads = calloc(workers - 1, sizeof *threads);
    pthread_mutex_lock(&group.start_lock);
    unsigned started = threads ? start_threads(&group, threads, workers - 1, elsewhere) : 0;
    /* A sandbox may forbid the choice of cores. */
    if (threads && elsewhere && started == 0)
        started = start_threads(&group, threads, workers - 1, false);
    group.all_started = started == workers - 1;
    pthread_mutex_unlock(&group.start_lock);
    if (group.all_started)
        run_worker(&group, 0);
    for (unsigned i = 0; i < started; i++)
        pthread_join(threads[i], NULL);
    free(threads);
    pthread_mutex_destroy(&group.start_lock);
    if (!group.all_started)
        return hw_fail(context, HW_ERROR_MEMORY,
                       "the system refused to start %u threads; give fewer with --threads",
                       workers);
    return (hw_status)atomic_load(&group.status);
}

hw_status hw_parallel(hw_context *context, unsigned workers, hw_worker_function work,
                      void *shared) {
    return run_group(context, workers, work, shared, false);
}

hw_status hw_parallel_at_once(hw_context *context, unsigned workers, hw_worker_function work,
                              void *shared) {
    return run_group(context, workers, work, shared, true);
}

unsigned hw_worker_count(const hw_context *context, size_t bytes) {
    uint64_t affordable = hw_memory_left(context) / hw_max(bytes, 1);
    return (unsigned)hw_max(1, hw_min(hw_memory_threads(context), affordable));
}
