/* The arrays that a resident graph is made of: the pages of each section of rows, and the records
 * of each view. The dataset's keeper (base/keeper.h) holds each on its own, so workloads share
 * whichever they have in common. This file finds or allocates them; resident_graph.c fills them. */
#ifndef HW_ENGINE_RESIDENT_ARRAYS_H
#define HW_ENGINE_RESIDENT_ARRAYS_H

#include "engine/strategy.h"

typedef struct hw_resident_array {
    hw_kept kept;
    uint64_t *words;             /* a view's records, or a section's page counts */
    uint8_t *pages;              /* of a section */
    size_t mapped;               /* bytes, or 0 where the pages were copied */
    uint64_t stamp;              /* of the files that it came from (hw_section_stamp) */
    bool is_filled;              /* if so, it belongs to the keeper and never changes */
    atomic_uint_least64_t moves; /* made on a mapping, by calls too short to repay a copy */
} hw_resident_array;

/* What one resident graph uses. A column and a view with no slots have no array. */
typedef struct hw_resident_arrays {
    hw_resident_array *sections[HW_MAX_SECTIONS], *views[HW_MAX_VIEWS];
    size_t charged; /* for those that are filled */
    bool has_turn;  /* to load */
} hw_resident_arrays;

/* The pages that must be read to make the plan's graph resident, given what is kept. */
uint64_t hw_resident_pages_to_load(const hw_plan *plan);

/* Takes the plan's arrays that are kept, and allocates the others, in a zeroed `arrays`. May wait
 * for another thread's load. Close them even if this fails. */
hw_status hw_resident_arrays_open(hw_resident_arrays *arrays, const hw_plan *plan);

/* Declares all the arrays filled, and gives the new ones to the keeper. */
void hw_resident_arrays_keep(hw_resident_arrays *arrays, const hw_plan *plan);

/* Returns the arrays that are filled to the keeper, and frees the others. */
void hw_resident_arrays_close(hw_resident_arrays *arrays, const hw_plan *plan);

#endif
