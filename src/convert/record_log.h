/* The record log: every record given to a builder, kept in the order of arrival until the commit.
 * Each field of each kind of record has a column, in which ids stand as the id map encodes them. */
#ifndef HW_CONVERT_RECORD_LOG_H
#define HW_CONVERT_RECORD_LOG_H

#include "convert/id_map.h"
#include "store/dataset.h"

/* The logged weights of one layer: one for each of its logged edges, in the same order. */
typedef struct hw_weight_log {
    hw_column column; /* of hw_weights */
    bool has_doubles; /* some weight is no short decimal */
    /* For each number of decimals, the largest digits and their sum, which stops growing at
     * HW_DECIMAL_CODE_BOUND. */
    uint64_t largest[HW_WEIGHT_MAX_DECIMALS + 1], sums[HW_WEIGHT_MAX_DECIMALS + 1];
} hw_weight_log;

/* Appends weights as hw_column_add does values. */
hw_status hw_weight_log_add(hw_weight_log *log, const hw_weight *weights, size_t stride,
                            size_t count);

/* How the weights will be coded. Bounds are as in hw_section_spec. */
typedef struct hw_weight_coding {
    hw_weight_scale scale;
    uint64_t bound;        /* of the codes logged */
    uint64_t joined_bound; /* of the codes once repeats are joined */
} hw_weight_coding;

/* Chooses decimal codes if every weight has one, and so has twice the largest or, with `summed`,
 * the sum of all. The choice does not depend on the order of the weights. */
hw_weight_coding hw_weight_log_coding(const hw_weight_log *log, bool summed);

typedef struct hw_record_log {
    hw_id_map id_map;
    hw_column columns[HW_RECORD_KINDS][3];
    uint64_t counts[HW_RECORD_KINDS]; /* of records */
    hw_weight_log edge_weights[3];    /* by hw_layer */
    /* In order of first use. An attribute record is logged with the index of its name. */
    char *attribute_names[HW_MAX_ATTRIBUTES];
    unsigned attribute_count, last_attribute;
} hw_record_log;

/* Starts a zeroed log, which must not move afterwards. Its id map may hold `memory` bytes. */
void hw_record_log_init(hw_record_log *log, hw_spill_file *file, size_t memory);

/* Appends a batch of any size. After a failure the log holds part of it, and can only be freed. */
hw_status hw_record_log_add(hw_record_log *log, const hw_record_batch *batch);

/* Frees the columns of one kind of record. Its count stays. */
void hw_record_log_drop(hw_record_log *log, hw_record_kind kind);

/* Frees all that the log holds. */
void hw_record_log_clear(hw_record_log *log);

#endif
