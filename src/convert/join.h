/* A join is an input that describes nodes which the graph should already have: attributes,
 * communities, places, weights or a list of nodes. If its ids are not the graph's, they silently
 * become new nodes, so a sample of them is kept for the commit to check (join_check.c).
 *
 * The sample is the distinct ids whose cores (read/detect/id_core.h) have the least hashes. The
 * graph's ids with hashes as small are a like sample of the graph, and an id in both is in both
 * samples, however each spells it. A small input is its own sample. */
#ifndef HW_CONVERT_JOIN_H
#define HW_CONVERT_JOIN_H

#include "convert/id_list.h"
#include "read/table/table_reader.h"

#define HW_JOIN_SAMPLE 1024
/* The inputs that are checked one by one. Any more share the join of the last in their role. */
#define HW_SEPARATE_JOINS 8

/* An id's hashes, and as much of its text as a message needs. */
typedef struct hw_sampled_id {
    uint64_t core, exact;
    char text[24];
} hw_sampled_id;

typedef struct hw_column_value {
    uint64_t core;
    unsigned column; /* an index into the join's `columns` */
} hw_column_value;

typedef struct hw_join {
    struct hw_join *next;
    hw_role role;
    hw_layer layer;
    char name[512]; /* of its first input */
    size_t inputs, count;
    hw_sampled_id sample[HW_JOIN_SAMPLE]; /* in order of `core` and then of `exact` */
    /* The first rows of the columns that were not read as ids (read/table/table_reader.h). */
    char columns[HW_OTHER_COLUMNS][128];
    size_t rows;
    hw_column_value *values; /* distinct, in order of `core` */
    size_t value_count;
} hw_join;

/* Gives the join for an input, which it may add to the end of the list `*joins`; NULL if the
 * input's role makes none. */
hw_status hw_join_open(hw_context *context, hw_join **joins, const hw_source *dump, hw_join **join);

/* Samples the ids that a batch of the join's records describes. */
void hw_join_add(hw_join *join, const hw_record_batch *batch);

/* Moves the other columns out of the input's read log. */
hw_status hw_join_take_columns(hw_context *context, hw_join *join, json_t *log);

/* Frees a list of joins. */
void hw_joins_free(hw_context *context, hw_join *joins);

/* Whether an id with this core is in the range of hashes that the sample covers. */
static inline bool hw_join_covers(const hw_join *join, uint64_t core) {
    return join->count < HW_JOIN_SAMPLE || core <= join->sample[HW_JOIN_SAMPLE - 1].core;
}

/* The id as a sample holds it. */
hw_sampled_id hw_sampled_id_of(hw_id id, uint64_t core);

/* The position of the first in the sample that is not below these hashes. */
size_t hw_join_position(const hw_join *join, uint64_t core, uint64_t exact);

#endif
