/* Tables whose rows are pairs of ids: edge lists, and the bodies of KONECT and Matrix Market. */
#ifndef HW_DUMPS_PAIRS_H
#define HW_DUMPS_PAIRS_H

#include "dumps/table.h"

typedef struct hw_pairs {
    hw_record_kind kind;
    bool both_ways; /* each row stands for two arcs */
    bool headless;  /* as in hw_table_shape */
    bool indexed;   /* the ids are integers from 1 to `most` */
    uint64_t most[2];
    uint64_t stated_rows; /* warn of fewer; 0 if the format states none */
} hw_pairs;

/* What a pair is in the dump's role. */
hw_record_kind hw_pair_kind(const hw_dump *dump);

/* Makes the pairs links, as their two columns number different things. */
hw_status hw_pairs_bipartite(hw_dump *dump, hw_pairs *pairs);

/* Takes note of whether the format calls the graph symmetric. */
void hw_pairs_symmetry(hw_dump *dump, hw_pairs *pairs, bool symmetric);

hw_status hw_read_pairs(hw_dump *dump, const hw_pairs *pairs);

#endif
