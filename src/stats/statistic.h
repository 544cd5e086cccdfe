/* What is being measured. A measure is one quantity of a node, summed into bins. A statistic is a
 * list of ratios of those bins, one for each key: a degree, a label, or the name of a mean. Exact
 * values and estimates share both, since an exact scan is like a chain that meets each node once,
 * with weight 1. */
#ifndef HW_STATS_STATISTIC_H
#define HW_STATS_STATISTIC_H

#include "store/reader.h"

#define HW_MAX_STATISTICS 16

/* What a statistic reads about a node. A crawl's answers give the first three. */
typedef enum hw_reading {
    HW_READS_DEGREE,
    HW_READS_NUMBER, /* an attribute's value, if all are numbers; otherwise its label */
    HW_READS_LABEL,  /* an attribute's value as text */
    HW_READS_IN_DEGREE,
    HW_READS_OUT_DEGREE,
    HW_READS_NOTHING
} hw_reading;

/* How a statistic's values follow from the bins. */
typedef enum hw_form {
    /* With a bin for each distinct degree or label. */
    HW_FORM_SHARES,      /* a key for each bin */
    HW_FORM_CCDF,        /* a key for each bin: the share of those above it */
    HW_FORM_MEAN_DEGREE, /* one key */
    /* With the three bins below. */
    HW_FORM_MEAN /* one key */
} hw_form;

/* The sums of 1, f(u) and f(u)^2, each over weight(u). */
enum { HW_BIN_WEIGHT, HW_BIN_SUM, HW_BIN_SQUARES, HW_MEAN_BINS };

/* The statistics `nodes` and `edges` have the form of the mean degree, but are totals. */
typedef enum hw_total { HW_NO_TOTAL, HW_TOTAL_NODES, HW_TOTAL_EDGES } hw_total;

/* The node whose f(u) is wanted. */
typedef struct hw_measured_node {
    const struct hw_statistics *statistics;
    unsigned thread;
    uint64_t number; /* in the dataset; a crawl has none */
    double read;     /* what the statistic reads */
} hw_measured_node;

/* A row of the table in statistic_table.c. */
typedef struct hw_statistic_kind {
    const char *name; /* it ends with ':' where an attribute's name follows */
    hw_reading reads;
    hw_form form;
    hw_total total;
    /* The rest is for HW_FORM_MEAN. */
    bool is_share; /* every f(u) is from 0 to 1 */
    /* Sets f(u), or NaN to leave the node out. Where this is NULL, f(u) is what was read. */
    hw_status (*value)(const hw_measured_node *node, double *value);
    /* Or NULL. Fills the bins for all nodes, or the linked ones, in place of a scan. */
    hw_status (*exact)(hw_dataset *dataset, bool linked_only, double *bins);
} hw_statistic_kind;

/* Those that have a file of their own. */
extern const hw_statistic_kind hw_clustering_statistic, hw_function_statistic;

typedef struct hw_measure {
    const hw_statistic_kind *mean; /* the statistic whose f(u) it sums; NULL for a bin to a value */
    const hw_section *section;     /* where a node's value is read */
    bool numbers;                  /* the section holds reals */
    const hw_section *labels;      /* the texts of the section's codes, or NULL */
    size_t first_bin, bins;        /* its range of a chain's sums */
    uint64_t *degrees;             /* of each bin, ascending */
    uint32_t *degree_bins;         /* of each degree below the limit */
    uint64_t degree_limit;
} hw_measure;

typedef struct hw_statistic {
    const hw_statistic_kind *kind;
    const char *name;
    const char *attribute; /* the attribute's name, or NULL if it is not of one */
    hw_form form;          /* the kind's, except for the mean of an attribute that is not numeric */
    const hw_measure *measure; /* this and the next need a dataset */
    size_t keys;
} hw_statistic;

/* The statistics of one request. Those of the same quantity share a measure. */
typedef struct hw_statistics {
    hw_context *context;
    hw_dataset *dataset; /* NULL in a crawl of a source */
    hw_node_function function;
    void *user;
    char *text;  /* as it was asked for */
    char *names; /* a copy, cut into the names */
    hw_statistic list[HW_MAX_STATISTICS];
    size_t count;
    bool has_total;
    hw_measure measures[HW_MAX_STATISTICS + 1];
    size_t measure_count;
    size_t bins;          /* of all the measures */
    size_t max_keys;      /* of any one statistic */
    bool lacks_direction; /* in- or out-degree was asked of an undirected dataset */
} hw_statistics;

/* ---- statistic_table.c ---- */

/* Parses the request's `statistic`, and with a dataset lays out the bins. Also takes its `function`
 * and `user`. Close the struct after a failure too. It points into itself, so do not move it. */
hw_status hw_statistics_open(hw_statistics *statistics, hw_context *context, hw_dataset *dataset,
                             const hw_estimate_options *request);
/* Accepts one that is all zeros. */
void hw_statistics_close(hw_statistics *statistics);

/* Refuses a statistic that a crawl's answers do not give. */
hw_status hw_statistics_check_crawl(const hw_statistics *statistics);

/* Sets `*ccdf` to the degree's CCDF. Its measure is added if need be, but it does not join the
 * list. */
hw_status hw_statistics_add_degree(hw_statistics *statistics, hw_statistic *ccdf);

/* ---- measure.c ---- */

/* Gives the statistic its measure, which is added unless an earlier statistic has it. */
hw_status hw_statistic_measure(hw_statistics *statistics, hw_statistic *statistic);

/* Returns the number of the attribute whose name is the `length` bytes at `name`, or the number of
 * attributes where there is none. */
unsigned hw_find_attribute(const hw_shape *shape, const char *name, size_t length);

/* Returns whether the measure has a bin for each degree in the undirected target. */
bool hw_measure_is_degree(const hw_statistics *statistics, const hw_measure *measure);

/* Returns the measure of clustering, or NULL if no statistic needs it. */
const hw_measure *hw_statistics_clustering(const hw_statistics *statistics);

/* Returns the bin of a degree or of a label's code, counted from the measure's first; SIZE_MAX for
 * a missing value. */
size_t hw_measure_bin(const hw_measure *measure, uint64_t value);

/* Sets `*value` to f(u) for the measure of a mean. `cell` is the node's in the measure's section,
 * or the length of its row. */
hw_status hw_measure_value(const hw_measure *measure, hw_measured_node node, uint64_t cell,
                           double *value);

/* Returns whether any node had the key. `bins` are a chain's sums, or counts laid out alike. */
bool hw_key_occurs(const hw_statistic *statistic, const double *bins, size_t key);

/* A key is a degree, or else has a text. */
typedef struct hw_key {
    uint64_t degree;
    const char *text;
} hw_key;

/* Fills `key` with the statistic's key of that index. Its text may point into `room`. */
hw_status hw_key_read(const hw_statistic *statistic, hw_reader *reader, size_t index, hw_key *key,
                      char room[HW_MAX_ID + 1]);

#endif
