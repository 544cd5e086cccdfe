/* The adapter runs a kind of walk, written for uniform steps over one adjacency, on a cycle
 * (cycle.h) that has weights or several adjacencies. */
#ifndef HW_WALKS_ADAPTER_H
#define HW_WALKS_ADAPTER_H

#include "walks/kind.h"

/* The adapter's program for that kind, which each worker's context must name. */
hw_program hw_adapted_program(const hw_walk_kind *kind);

#endif
