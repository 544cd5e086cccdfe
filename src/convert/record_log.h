/* The record log: every record given to a builder, kept in the order of arrival until the commit.
 * Each field of each kind of record has a column, in which ids stand as the id map encodes them. */
#ifndef HW_CONVERT_RECORD_LOG_H
#define HW_CONVERT_RECORD_LOG_H

#include "convert/id_map.h"
#include "convert/weight_log.h"
#include "store/dataset.h"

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
