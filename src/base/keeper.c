/* A keeper is a short list under a lock. The list is whole after every store, so that a forked
 * process can use it even if another thread of its parent was changing it. */
#include "base/keeper.h"

#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

#define TURN_SECONDS 1.0

struct hw_keeper {
    atomic_size_t owners;
    _Atomic pid_t locker; /* the process in which a thread holds the lock, or 0 */
    _Atomic double turn_ends;
    atomic_size_t idle_bytes; /* as at the last unlocking */

    /* Under the lock. */
    hw_kept *first;
    uint64_t uses;
    double loss;
};

/* A mutex would stay locked for ever in a forked process. This lock is taken over there. */
static void lock(hw_keeper *keeper) {
    const pid_t process = getpid();
    while (atomic_exchange(&keeper->locker, process) == process)
        sched_yield();
}

static size_t count_idle_bytes(const hw_keeper *keeper) {
    size_t bytes = 0;
    for (const hw_kept *kept = keeper->first; kept; kept = kept->next)
        bytes += kept->users == 0 ? kept->bytes : 0;
    return bytes;
}

static void unlock(hw_keeper *keeper) {
    atomic_store(&keeper->idle_bytes, count_idle_bytes(keeper));
    atomic_store(&keeper->locker, 0);
}

/* The pointer to the thing of that name, or the NULL that ends the list. */
static hw_kept **find(hw_keeper *keeper, uint64_t name) {
    hw_kept **link = &keeper->first;
    while (*link && (*link)->name != name)
        link = &(*link)->next;
    return link;
}

/* Takes the thing of that name, if any, off the list. Returns it if it is idle. */
static hw_kept *unlist(hw_keeper *keeper, uint64_t name) {
    hw_kept **link = find(keeper, name), *kept = *link;
    if (!kept)
        return NULL;
    *link = kept->next;
    atomic_signal_fence(memory_order_release);
    kept->listed = false;
    return kept->users == 0 ? kept : NULL;
}

/* Freeing takes long, so it follows the unlocking. `unused` may be NULL. */
static void unlock_and_free(hw_keeper *keeper, hw_kept *unused) {
    unlock(keeper);
    if (unused)
        unused->free(unused);
}

hw_keeper *hw_keeper_new(void) {
    hw_keeper *keeper = calloc(1, sizeof *keeper);
    return keeper ? hw_keeper_share(keeper) : NULL;
}

hw_keeper *hw_keeper_share(hw_keeper *keeper) {
    atomic_fetch_add(&keeper->owners, 1);
    return keeper;
}

void hw_keeper_free(hw_keeper *keeper) {
    if (!keeper || atomic_fetch_sub(&keeper->owners, 1) > 1)
        return;
    hw_keeper_trim(keeper, 0);
    free(keeper);
}

bool hw_keeper_has(hw_keeper *keeper, uint64_t name) {
    lock(keeper);
    bool found = *find(keeper, name) != NULL;
    unlock(keeper);
    return found;
}

hw_kept *hw_keeper_take(hw_keeper *keeper, uint64_t name) {
    lock(keeper);
    hw_kept *kept = *find(keeper, name);
    if (kept)
        kept->users++;
    unlock(keeper);
    return kept;
}

void hw_keeper_add(hw_keeper *keeper, hw_kept *kept) {
    lock(keeper);
    hw_kept *replaced = unlist(keeper, kept->name);
    kept->users = 1;
    kept->listed = true;
    kept->next = keeper->first;
    atomic_signal_fence(memory_order_release);
    keeper->first = kept;
    unlock_and_free(keeper, replaced);
}

void hw_keeper_return(hw_keeper *keeper, hw_kept *kept, bool keep) {
    lock(keeper);
    if (!keep && kept->listed)
        unlist(keeper, kept->name);
    kept->last_use = ++keeper->uses;
    kept->users--;
    unlock_and_free(keeper, kept->users == 0 && !kept->listed ? kept : NULL);
}

size_t hw_keeper_trim(hw_keeper *keeper, size_t room) {
    size_t bytes;
    while ((bytes = atomic_load(&keeper->idle_bytes)) > room) {
        lock(keeper);
        const hw_kept *oldest = NULL;
        for (const hw_kept *kept = keeper->first; kept; kept = kept->next)
            if (kept->users == 0 && (!oldest || kept->last_use < oldest->last_use))
                oldest = kept;
        unlock_and_free(keeper, oldest ? unlist(keeper, oldest->name) : NULL);
    }
    return bytes;
}

double hw_keeper_add_loss(hw_keeper *keeper, double seconds) {
    lock(keeper);
    double sum = keeper->loss += seconds;
    unlock(keeper);
    return sum;
}

void hw_keeper_clear_loss(hw_keeper *keeper) {
    lock(keeper);
    keeper->loss = 0;
    unlock(keeper);
}

bool hw_keeper_try_turn(hw_keeper *keeper, double now) {
    double ends = atomic_load(&keeper->turn_ends);
    return ends <= now &&
           atomic_compare_exchange_strong(&keeper->turn_ends, &ends, now + TURN_SECONDS);
}

void hw_keeper_renew_turn(hw_keeper *keeper, double now) {
    atomic_store(&keeper->turn_ends, now + TURN_SECONDS);
}

void hw_keeper_end_turn(hw_keeper *keeper) {
    atomic_store(&keeper->turn_ends, 0);
}
