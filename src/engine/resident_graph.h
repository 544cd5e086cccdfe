/* The resident graph: all that a workload's views need, checked and in memory.
 *
 * Adjacencies stay in their stored pages. Properties are gathered into an array of records for each
 * view, with one record for each node and one word in it for each slot, so that looking up a node
 * costs one cache miss. The property of a row also says where the row lies, so that following it
 * costs only one more:
 *
 *     a row within one page:    [0] [ its first bit in the section: 51 ] [ length: 12 ]
 *     a long row (spans pages): [1] [ its last page: 27 ] [ length: 36 ]
 *
 * The top bit is HW_LONG_ROW. */
#ifndef HW_ENGINE_RESIDENT_GRAPH_H
#define HW_ENGINE_RESIDENT_GRAPH_H

#include "engine/resident_arrays.h"
#include "store/page.h"

#define HW_RESIDENT_MAX_PAGES (UINT64_C(1) << (63 - HW_LONG_LENGTH_BITS))

typedef struct hw_resident_section {
    const hw_section *section;
    uint8_t *pages; /* NULL for a column, whose cells are kept only in the records */
    /* Each page's `earlier` and `items` in one word, which spares a long row the cache miss on the
     * page's trailer. */
    uint64_t *page_counts;
    size_t mapped; /* bytes, or 0 where the pages were copied */
} hw_resident_section;

typedef struct hw_resident_view {
    uint64_t *records;
    uint64_t nodes;
    size_t stride, last; /* the properties in a record, and the index of its last */
} hw_resident_view;

/* All that is needed to follow the rows of one view and slot, in one cache line. */
typedef struct hw_row_accessor {
    _Alignas(64) const uint64_t *properties; /* node n's is at n * stride */
    uint64_t nodes;
    size_t stride;
    const uint8_t *pages;
    uint64_t width, mask, bound; /* of an item, which must be below the bound */
    const hw_resident_section *rows;
} hw_row_accessor;

typedef struct hw_resident_graph {
    hw_row_accessor accessors[HW_MAX_VIEWS][HW_MAX_PROPERTIES];
    hw_row_accessor direct; /* for hw_go, which follows no row: its one item is 0 */
    hw_resident_view views[HW_MAX_VIEWS];
    hw_plan *plan;
    hw_resident_section sections[HW_MAX_SECTIONS];
    uint64_t zero;             /* the item of `direct`, and the record of a view with no slots */
    hw_resident_arrays arrays; /* which hold the pages and the records */
} hw_resident_graph;

/* The most bytes that loading takes; UINT64_MAX if a section is too large to be resident. */
uint64_t hw_resident_graph_memory(const hw_plan *plan);

/* Maps or reads the plan's sections into a zeroed `graph`, checking every page, unless the
 * dataset has kept them from an earlier call. Release the graph even if this fails. */
hw_status hw_resident_graph_load(hw_resident_graph *graph, hw_plan *plan);
void hw_resident_graph_release(hw_resident_graph *graph);

/* The bit in the section at which an item of a long row lies, given the row's property. UINT64_MAX
 * if the pages contradict each other. */
__attribute__((pure)) uint64_t hw_long_row_bit(const hw_resident_section *rows, uint64_t property,
                                               uint64_t item);

#endif
