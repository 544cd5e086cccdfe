/* The logged weights of one layer: one for each of its logged edges, in the same order. */
#ifndef HW_CONVERT_WEIGHT_LOG_H
#define HW_CONVERT_WEIGHT_LOG_H

#include "base/weight.h"
#include "convert/column.h"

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

#endif
