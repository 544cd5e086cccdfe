/* For the resident strategy: one worker's walkers, partitioned by the range of nodes that each is
 * in. Stepping one partition at a time keeps the accesses within a few hundred pages, whose
 * addresses the processor can keep translated. The idea is FlashMob's.
 *
 * That pays where random access is slow, as in a virtual machine with no huge pages beneath it, and
 * elsewhere it only adds work. So a worker times its steps both ways, and goes on with the faster.
 * A walk does not depend on the order in which walkers step. */
#ifndef HW_ENGINE_PARTITIONS_H
#define HW_ENGINE_PARTITIONS_H

#include "engine/strategy.h"

/* The walkers that a worker of the resident strategy keeps active. */
enum { HW_INTERLEAVED = 256 };

enum { HW_MAX_PARTITIONS = 512 };

/* Only programs whose state is this one word are partitioned. */
typedef struct hw_held_walker {
    uint64_t node, state;
} hw_held_walker;

/* A linked list of bundles of HW_INTERLEAVED walkers. Bundles count from 1. */
typedef struct hw_partition {
    uint32_t bundle; /* the first, or 0; all the others are full */
    uint32_t room;   /* for more walkers in the first */
} hw_partition;

/* A batch goes through these in order, or from the first straight to the last. */
typedef enum hw_partition_stage {
    HW_TIMING,      /* walkers are only interleaved, and that is timed */
    HW_FILLING,     /* walkers are started and put into the partitions */
    HW_CYCLING,     /* the partitions take turns, for as long as that is faster */
    HW_INTERLEAVING /* walkers are only interleaved, and those still held are run to their ends */
} hw_partition_stage;

typedef struct hw_partitions {
    _Alignas(64) hw_partition_stage stage;
    const uint64_t *properties; /* one for each node; only prefetched */
    hw_held_walker *bundles;
    uint32_t *next;     /* for each bundle, the next in its list */
    uint32_t free_list; /* bundles that have been used and freed */
    uint32_t bundles_used;
    uint64_t held, capacity; /* in walkers */
    unsigned shift;          /* a node's partition is node >> shift */
    unsigned turn;           /* the partition whose turn is next */
    hw_partition serving;    /* what is left of the one whose turn it is */

    /* A lap is a stretch of steps that is timed: a fixed number of them, or a cycle. */
    double lap_began, interleaved_seconds; /* the latter for one step */
    uint64_t lap_steps;
    unsigned laps;
    double batch_steps;
    double lost_seconds; /* by cycles against interleaving, since they were last ahead */

    hw_partition list[HW_MAX_PARTITIONS];
} hw_partitions;

/* How many walkers each worker should be able to hold, within `memory` bytes for all. 0 if
 * partitions could not help this plan. */
uint64_t hw_partitions_capacity(const hw_plan *plan, uint64_t batch, size_t memory);

/* Sets up zeroed `partitions` for `capacity` walkers, at least HW_INTERLEAVED, on that many nodes.
 * Release them even if this fails. */
hw_status hw_partitions_init(hw_partitions *partitions, hw_context *context, uint64_t nodes,
                             uint64_t capacity);
void hw_partitions_release(hw_partitions *partitions, hw_context *context);

/* Empties the partitions for a new batch, in which this worker will take roughly `steps` steps. It
 * begins with HW_TIMING. A step reads its node's entry in `properties`. */
void hw_partitions_begin(hw_partitions *partitions, const uint64_t *properties, double steps);

/* Call before each round, with the checked nodes and the states of the `count` active walkers. May
 * put others in their place, and returns how many are active then. If it returns 0 while the stage
 * is HW_FILLING, start as many as can be active and call again; otherwise 0 means that none is
 * held. */
size_t hw_partitions_exchange(hw_partitions *partitions, uint64_t *nodes, char *states,
                              size_t count);

#endif
