/* A keeper holds what a dataset's calls have loaded, for later calls. A dataset shares its keeper
 * with those reopened from it, so every function here is safe from any thread, and after a fork.
 *
 * A kept thing that a call is using is charged to that call's budget. One that no call is using is
 * idle. It is charged to nobody, so hw_memory_left counts it as free, and the allocator frees it as
 * soon as a context that has the keeper needs the room. */
#ifndef HW_BASE_KEEPER_H
#define HW_BASE_KEEPER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct hw_keeper hw_keeper;

/* The start of each kept thing. Its maker sets the first three fields, and zeroes the rest. */
typedef struct hw_kept {
    uint64_t name; /* a hash of what it holds */
    size_t bytes;
    void (*free)(struct hw_kept *self);

    struct hw_kept *next;
    size_t users;
    uint64_t last_use;
    bool listed; /* hw_keeper_take can find it */
} hw_kept;

/* One of a context's keepers. */
typedef struct hw_keeper_link {
    hw_keeper *keeper;
    struct hw_keeper_link *next;
} hw_keeper_link;

/* NULL if out of memory. */
hw_keeper *hw_keeper_new(void);
/* Adds an owner, and returns the keeper. */
hw_keeper *hw_keeper_share(hw_keeper *keeper);
/* Removes an owner. The last frees the keeper and all that it holds. Accepts NULL. */
void hw_keeper_free(hw_keeper *keeper);

bool hw_keeper_has(hw_keeper *keeper, uint64_t name);
/* The thing of that name, or NULL. The caller uses it until hw_keeper_return. */
hw_kept *hw_keeper_take(hw_keeper *keeper, uint64_t name);
/* Lists a thing in place of any of the same name. The caller uses it until hw_keeper_return. */
void hw_keeper_add(hw_keeper *keeper, hw_kept *kept);
/* Ends a use. Unless `keep`, nobody can take the thing again, and its last user frees it. */
void hw_keeper_return(hw_keeper *keeper, hw_kept *kept, bool keep);

/* Frees idle things, the longest unused first, until they fit in `room`. Returns their bytes. */
size_t hw_keeper_trim(hw_keeper *keeper, size_t room);

/* Adds to the seconds that calls have lost for want of a load, and returns the sum. */
double hw_keeper_add_loss(hw_keeper *keeper, double seconds);
void hw_keeper_clear_loss(hw_keeper *keeper);

/* The turn to load lets one thread load while the others wait for its result. It lapses unless it
 * is renewed every second, since its holder may be waiting in a callback for one of those others,
 * or may not exist in a forked process. `now` is from hw_now. */
bool hw_keeper_try_turn(hw_keeper *keeper, double now);
void hw_keeper_renew_turn(hw_keeper *keeper, double now);
void hw_keeper_end_turn(hw_keeper *keeper);

#endif
