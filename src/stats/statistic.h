/* What is being measured. A measure is one quantity of a node, summed into bins. A statistic is a
 * list of ratios of those bins, one for each key: a degree, a label, or the name of a mean. Exact
 * values and estimates share both, since an exact scan is like a chain that meets each node once,
 * with weight 1. */
#ifndef HW_STATS_STATISTIC_H
#define HW_STATS_STATISTIC_H

#include "store/reader.h"

#define HW_MAX_STATISTICS 16

typedef enum hw_measure_kind {
    /* A bin for each distinct value. */
    HW_MEASURE_ROW_LENGTH, /* a degree that is the length of a row */
    HW_MEASURE_CELL_COUNT, /* a degree that is stored in a column */
    HW_MEASURE_LABEL,      /* the code of an attribute's value, from 1 */
    /* The three bins of a mean, below. */
    HW_MEASURE_NUMBER, /* a numeric attribute */
    HW_MEASURE_CLUSTERING,
    HW_MEASURE_FUNCTION /* the caller's f(u) */
} hw_measure_kind;

/* The sums of 1, f(u) and f(u)^2, each over weight(u). */
enum { HW_BIN_WEIGHT, HW_BIN_SUM, HW_BIN_SQUARES, HW_MEAN_BINS };

typedef struct hw_measure {
    hw_measure_kind kind;
    const hw_section *section; /* where a node's value is read */
    const hw_section *labels;  /* the texts of the codes, or NULL */
    size_t first_bin, bins;    /* its range of a chain's sums */
    uint64_t *degrees;         /* of each bin, ascending */
    uint32_t *degree_bins;     /* of each degree below the limit */
    uint64_t degree_limit;
} hw_measure;

/* How a statistic's values follow from the bins. */
typedef enum hw_form {
    HW_FORM_SHARES,      /* a key for each bin */
    HW_FORM_CCDF,        /* a key for each bin: the share of those above it */
    HW_FORM_MEAN_DEGREE, /* one key */
    HW_FORM_MEAN         /* one key */
} hw_form;

/* The statistics `nodes` and `edges` have the form of the mean degree, but are totals. */
typedef enum hw_total { HW_NO_TOTAL, HW_TOTAL_NODES, HW_TOTAL_EDGES } hw_total;

typedef struct hw_statistic {
    const char *name;
    const char *attribute; /* the attribute's name, or NULL if it is not of one */
    hw_form form;
    hw_total total;
    const hw_measure *measure;
    size_t keys;
} hw_statistic;

/* The statistics of one request. Those of the same quantity share a measure. */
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
    size_t bins;          /* of all the measures */
    size_t max_keys;      /* of any one statistic */
    bool lacks_direction; /* in- or out-degree was asked of an undirected dataset */
} hw_statistics;

/* Parses `text`, names separated by commas or NULL for the default, and lays out the bins.
 * `function` may be NULL. Close the struct after a failure too. It points into itself, so do not
 * move it. */
hw_status hw_statistics_open(hw_statistics *statistics, hw_dataset *dataset, const char *text,
                             hw_node_function function, void *user);
void hw_statistics_close(hw_statistics *statistics);

/* Sets `*ccdf` to the degree's CCDF. Its measure is added if need be, but it does not join the
 * list. */
hw_status hw_statistics_add_degree(hw_statistics *statistics, hw_statistic *ccdf);

/* Returns whether the measure is the degree in the undirected target. */
bool hw_measure_is_degree(const hw_statistics *statistics, const hw_measure *measure);

/* Returns the measure of clustering, or NULL if no statistic needs it. */
const hw_measure *hw_statistics_clustering(const hw_statistics *statistics);

/* Returns the bin of a degree or of a label's code, counted from the measure's first; SIZE_MAX for
 * a missing value. */
size_t hw_measure_bin(const hw_measure *measure, uint64_t value);

/* Sets `*value` to the caller's f(u). Fails if the function cancels. */
hw_status hw_statistics_call(const hw_statistics *statistics, unsigned thread, uint64_t node,
                             double *value);

/* Returns whether any node had the key. `bins` are a chain's sums, or counts laid out alike. */
bool hw_key_occurs(const hw_statistic *statistic, const double *bins, size_t key);

/* A key is a degree, or else has a text. */
typedef struct hw_key {
    uint64_t degree;
    const char *text;
    char room[HW_MAX_ID + 1];
} hw_key;

/* Fills `key` with the statistic's key of that index. Its text may point into `key` itself. */
hw_status hw_key_read(const hw_statistic *statistic, hw_reader *reader, size_t index, hw_key *key);

#endif
