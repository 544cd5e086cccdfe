/* Tables whose rows are pairs of ids: edge lists, and the bodies of KONECT and Matrix Market. */
#ifndef HW_READ_FORMATS_PAIRS_H
#define HW_READ_FORMATS_PAIRS_H

#include "read/table/table_reader.h"

typedef struct hw_pairs {
    hw_record_kind kind;
    bool both_ways;     /* each row stands for two arcs */
    bool no_header;     /* as in hw_table_spec */
    bool fixed_columns; /* likewise */
    bool counted;       /* a line of counts comes first (counts.h) */
    bool indexed;       /* the ids are integers from 1 to `max_index` */
    uint64_t max_index[2];
    uint64_t stated_rows; /* warn of fewer; 0 if the format states none */
} hw_pairs;

/* For a file whose two columns number different things. Target edges become links, with a
 * warning; auxiliary edges are refused. */
hw_status hw_pairs_set_bipartite(hw_dump *dump, hw_pairs *pairs);

/* For a file that states whether it is symmetric: sets `both_ways` if both arcs are needed. */
void hw_pairs_set_symmetry(hw_dump *dump, hw_pairs *pairs, bool symmetric);

/* Reads the rest of the dump's text as a table, and emits a record for each pair. */
hw_status hw_read_pairs(hw_dump *dump, const hw_pairs *pairs);

/* For a row of an id and a list: emits a record with the weight for each item, or only the first
 * node if there is none (cell_lists.c). */
hw_status hw_emit_list(hw_dump *dump, hw_record_kind kind, const hw_cell_lists *lists,
                       const hw_span *row, hw_weight weight);

#endif
