/* What is being measured. A measure is one quantity of a node, summed into bins; a statistic is a
 * list of ratios of those bins. The exact values and the estimates share both: a census is a chain
 * that meets each node once, with weight 1. */
#ifndef HW_STATS_STATISTIC_H
#define HW_STATS_STATISTIC_H

#include "store/reader.h"

#define HW_MAX_STATISTICS 16

typedef enum hw_measure_kind {
    /* A bin for each distinct value. */
    HW_MEASURE_ROW_LENGTH,
    HW_MEASURE_CELL_COUNT,
    HW_MEASURE_LABEL,
    /* The three bins below. */
    HW_MEASURE_NUMBER,
    HW_MEASURE_CLUSTERING,
    HW_MEASURE_FUNCTION
} hw_measure_kind;

enum { HW_BIN_WEIGHT, HW_BIN_SUM, HW_BIN_SQUARES, HW_MEAN_BINS };

typedef struct hw_measure {
    hw_measure_kind kind;
    const hw_section *section;
    const hw_section *labels;
    size_t first_bin, bins;
    uint64_t *degrees;     /* of each bin, ascending */
    uint32_t *degree_bins; /* of each degree below the limit */
    uint64_t degree_limit;
} hw_measure;

typedef enum hw_form {
    HW_FORM_SHARES,      /* a key for each bin */
    HW_FORM_CCDF,        /* a key for each bin: the share of those above it */
    HW_FORM_MEAN_DEGREE, /* one key */
    HW_FORM_MEAN         /* one key */
} hw_form;

typedef struct hw_statistic {
    const char *name;
    const char *attribute; /* NULL for the others */
    hw_form form;
    const hw_measure *measure;
    size_t keys;
} hw_statistic;

typedef struct hw_statistics {
    hw_dataset *dataset;
    hw_node_function function;
    void *user;
    char *text;  /* the request */
    char *names; /* a copy, cut at the commas */
    hw_statistic list[HW_MAX_STATISTICS];
    size_t count;
    hw_measure measures[HW_MAX_STATISTICS + 1];
    size_t measure_count;
    size_t bins; /* of all the measures */
    size_t most_keys;
    bool lacks_direction; /* in- or out-degree was asked of an undirected dataset */
} hw_statistics;

/* `text` may be NULL for the default. Close it after a failure too; do not move it. */
hw_status hw_statistics_open(hw_statistics *statistics, hw_dataset *dataset, const char *text,
                             hw_node_function function, void *user);
void hw_statistics_close(hw_statistics *statistics);

/* The degree's CCDF, which is measured from now on whether or not it was asked for. */
hw_status hw_statistics_add_degree(hw_statistics *statistics, hw_statistic *ccdf);

/* Whether the measure is the degree in the undirected target. */
bool hw_measure_is_degree(const hw_statistics *statistics, const hw_measure *measure);

/* The bin, counted from the measure's first, of a degree or a label's code; SIZE_MAX for none. */
size_t hw_measure_bin(const hw_measure *measure, uint64_t value);

/* The caller's f(u). */
hw_status hw_statistics_call(const hw_statistics *statistics, unsigned thread, uint64_t node,
                             double *value);

/* Whether a key's own bin holds anything, in sums or in counts. */
bool hw_key_occurs(const hw_statistic *statistic, const double *bins, size_t key);

/* A key is a degree, or else has a text. */
typedef struct hw_key {
    uint64_t degree;
    const char *text;
    char room[HW_MAX_ID + 1];
} hw_key;

hw_status hw_key_read(const hw_statistic *statistic, hw_reader *reader, size_t index, hw_key *key);

#endif
