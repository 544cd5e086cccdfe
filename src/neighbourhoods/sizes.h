/* How large a batch is: as expected, for planning; and at most, for the advice in an error. */
#ifndef HW_NEIGHBOURHOODS_SIZES_H
#define HW_NEIGHBOURHOODS_SIZES_H

#include "neighbourhoods/sample.h"

/* The frontier and the draws of each hop. */
typedef struct hw_batch_size {
    double nodes[HW_MAX_HOPS], edges[HW_MAX_HOPS];
} hw_batch_size;

typedef struct hw_batch_bytes {
    double draft;     /* at its largest */
    double staggered; /* one draft in each hop */
    double scratch;   /* for finding the last frontier */
    double finished;  /* its arrays */
} hw_batch_bytes;

/* A first guess, from the mean degrees. */
hw_batch_size hw_expected_batch(const hw_neighbourhood_job *job);

hw_batch_bytes hw_batch_bytes_of(const hw_neighbourhood_job *job, const hw_batch_size *size);

/* The draws to make room for, for each node of the hop's frontier. */
double hw_draw_rate(const hw_neighbourhood_job *job, const hw_batch_size *size, size_t hop);

/* Fails if the first batch is sure not to fit. */
hw_status hw_check_first_hop(hw_neighbourhood_job *job);

/* Fails because that batch does not fit, and names what is enough for any batch. */
hw_status hw_fail_large_batch(hw_neighbourhood_job *job, uint64_t number);

#endif
