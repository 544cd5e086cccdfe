/* The line of counts that may open an edge list: "NODES EDGES", "NODES NODES EDGES", one count
 * alone, or each on a line of its own. Such a line may look like an edge, so it is held back until
 * the rows below have been counted. */
#ifndef HW_READ_DETECT_COUNTS_H
#define HW_READ_DETECT_COUNTS_H

#include "read/detect/detect.h"

/* How many nodes a file may declare beyond two for each row. They cost time and disk, and a few
 * bytes could otherwise ask for any number. */
#define HW_MAX_UNUSED_NODES (UINT64_C(1) << 26)

typedef struct hw_counts {
    size_t count; /* of `values`; 0 if nothing is held back */
    uint64_t values[3];
    uint64_t line;
    hw_excerpt text;
    bool stated;             /* by --format counted, and so no guess */
    bool has_two_ids;        /* the line could be read as an edge */
    bool has_usual_width;    /* it is as wide as the rows */
    uint64_t min_id, max_id; /* of the rows so far; an id that is no integer counts as UINT64_MAX */
} hw_counts;

/* Takes the first lines of a table that has just been opened, if they may be counts. With `stated`
 * they must be. */
hw_status hw_counts_take(hw_counts *counts, hw_table *table, bool stated);

/* Whether further ids could change the verdict. None can once one is far past every count. */
static inline bool hw_counts_are_open(const hw_counts *counts) {
    return counts->count > 0 && counts->max_id / 2 <= hw_max(counts->values[0], counts->values[1]);
}

/* Notes an id of the rows. */
static inline void hw_counts_see(hw_counts *counts, uint64_t id) {
    counts->min_id = hw_min(counts->min_id, id);
    counts->max_id = hw_max(counts->max_id, id);
}

void hw_counts_see_text(hw_counts *counts, hw_span id);

/* After the last row: declares the nodes if the line held counts, and otherwise emits it as a
 * record of `kind`, with a warning where there is doubt. */
hw_status hw_counts_settle(const hw_counts *counts, hw_table *table, hw_record_kind kind);

/* Emits `count` nodes of `kind`, numbered from `first`. */
hw_status hw_declare_nodes(hw_dump *dump, hw_record_kind kind, uint64_t first, uint64_t count);

#endif
