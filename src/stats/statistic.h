/* What is being measured. A measure is one quantity of the nodes or the edges, summed into bins. A
 * statistic turns those bins into a value for each of its keys: a degree, a label, a quantile's
 * level, or its own name. Exact values and estimates share both, since an exact scan is like a
 * chain that meets each node once, with weight 1.
 *
 * With --by, a chain has the bins several times over: for all nodes (group 0), and then for those
 * with each value of the attribute. */
#ifndef HW_STATS_STATISTIC_H
#define HW_STATS_STATISTIC_H

#include "distances/distances.h"
#include "store/reader.h"

#define HW_MAX_STATISTICS 16

#define HW_QUANTILES 6
extern const unsigned hw_quantile_percents[HW_QUANTILES];

__extension__ typedef __int128 hw_int128;

/* What a statistic describes. Only those of nodes can be taken over a part of the nodes. */
typedef enum hw_subject { HW_OF_NODES, HW_OF_EDGES, HW_OF_PAIRS } hw_subject;

/* What a statistic reads about a node. */
typedef enum hw_reading {
    HW_READS_DEGREE,
    HW_READS_NUMBER, /* an attribute's value, if all are numbers; otherwise its label */
    HW_READS_LABEL,  /* an attribute's value as text */
    HW_READS_IN_DEGREE,
    HW_READS_OUT_DEGREE,
    HW_READS_ARCS, /* the degree, and the number of arcs in and out */
    HW_READS_NOTHING
} hw_reading;

/* How a statistic's values follow from the bins. */
typedef enum hw_form {
    /* With a bin for each distinct degree or label, or for a range of numbers. */
    HW_FORM_SHARES,      /* a key for each bin */
    HW_FORM_CCDF,        /* a key for each bin: the share of those above it */
    HW_FORM_QUANTILES,   /* a key for each of hw_quantile_percents */
    HW_FORM_MEAN_DEGREE, /* one key, as have the next two */
    HW_FORM_MEAN,        /* with the three bins below */
    HW_FORM_FORMULA,     /* of sums over the edges; see edges.h */
    HW_FORM_DISTANCES    /* with no bins and no sampler; see pairs.h */
} hw_form;

/* The sums of 1, f(u) and f(u)^2, each over weight(u). */
enum { HW_BIN_WEIGHT, HW_BIN_SUM, HW_BIN_SQUARES, HW_MEAN_BINS };

/* The statistics `nodes` and `edges` have the form of the mean degree, but are totals. */
typedef enum hw_total { HW_NO_TOTAL, HW_TOTAL_NODES, HW_TOTAL_EDGES } hw_total;

/* The node whose f(u) is wanted. */
typedef struct hw_measured_node {
    const struct hw_statistics *statistics;
    unsigned thread;
    uint64_t number; /* in the dataset; in a crawl, its token */
    double read;     /* what the statistic reads */
    double arcs;     /* for HW_READS_ARCS */
} hw_measured_node;

struct hw_measure;
struct hw_measured_edge;
struct hw_statistic;

/* A row of the table in statistic_table.c. Any field after `form` may be left out. */
typedef struct hw_statistic_kind {
    const char *name; /* it ends with ':' where an attribute's name follows */
    hw_reading reads;
    hw_form form;
    hw_subject subject;
    hw_total total;
    double least, most;    /* the values that a mean or a formula can take; both 0 for any */
    bool whole;            /* its exact value is a whole number */
    const char *undefined; /* the reason, when it has no value */
    /* Finds what it needs to know of the dataset, before its measure is added. */
    hw_status (*prepare)(struct hw_statistics *statistics, struct hw_statistic *statistic,
                         struct hw_measure *measure);
    /* Fills in what a scan cannot, in the bins of every measure that has this same function. */
    hw_status (*exact)(const struct hw_statistics *statistics, bool linked_only, double *bins);

    /* HW_FORM_MEAN: sets f(u), or NaN to leave the node out. Without it, f(u) is what was read. */
    hw_status (*value)(const hw_measured_node *node, double *value);

    /* HW_FORM_FORMULA: adds an edge's terms; and gives the value from the measure's bins, or NaN.
     */
    void (*add_edge)(const struct hw_measure *measure, const struct hw_measured_edge *edge);
    double (*formula)(const struct hw_statistic *statistic, const double *bins);
    bool needs_common;

    /* HW_FORM_DISTANCES: gives its one value. Without it, there is a share for each distance. */
    hw_distance_value (*of_distances)(const hw_distance_counts *counts);
} hw_statistic_kind;

/* Those that have a file in kinds/. */
extern const hw_statistic_kind hw_clustering_statistic, hw_function_statistic,
    hw_triangles_statistic, hw_transitivity_statistic, hw_assortativity_statistic,
    hw_attribute_assortativity_statistic, hw_homophily_statistic, hw_reciprocity_statistic;

/* Of a number at the end of a uniform edge, where the nodes without one are left out. */
typedef struct hw_end_moments {
    bool known;
    double mean, variance, range;
    double paths; /* of two edges, through those nodes */
} hw_end_moments;

typedef struct hw_measure {
    const hw_statistic_kind
        *kind; /* the mean or formula whose sums it holds; NULL for a bin to a value */
    const hw_section *section; /* where a node's value is read */
    bool numbers;              /* the section holds reals */
    const hw_section *labels;  /* the texts of the section's codes, or NULL */
    size_t first_bin, bins;    /* its range of a chain's sums */
    uint64_t *degrees;         /* of each bin, ascending */
    uint32_t *degree_bins;     /* of each degree below the limit */
    uint64_t degree_limit;
    uint64_t *cuts;       /* of each bin of a number, ascending, as hw_ordered_bits */
    double centre, scale; /* for the kind's own use */
} hw_measure;

typedef struct hw_statistic {
    const hw_statistic_kind *kind;
    const char *name;
    const char *attribute; /* the attribute's name, or NULL if it is not of one */
    hw_form form;          /* the kind's, except for the mean of an attribute that is not numeric */
    /* What the value would be if every sample had the event that it counts, such as one triangle on
     * each edge. A rare event's interval allows for a few such samples more. 1 unless `prepare`
     * changes it. */
    double unit;
    const hw_measure *measure; /* NULL without a dataset, and for distances */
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
    size_t of_subject[HW_OF_PAIRS + 1]; /* how many there are of each */
    const char *by;                     /* the attribute that makes the groups, or NULL */
    const hw_section *group_codes, *group_labels;
    size_t groups; /* besides group 0 */
    hw_end_moments degree_moments;
    hw_measure measures[HW_MAX_STATISTICS + 1];
    size_t measure_count;
    size_t bins;          /* of all the measures, for one group */
    size_t max_keys;      /* of any one statistic, or bins of a formula */
    bool unused_pairs;    /* pairs were given, but no statistic of pairs */
    bool lacks_direction; /* in- or out-degree was asked of an undirected dataset */
} hw_statistics;

/* The bins of all the groups. */
static inline size_t hw_all_bins(const hw_statistics *statistics) {
    return statistics->bins * (statistics->groups + 1);
}

/* Results have rows for the groups from this one to `groups`. */
static inline size_t hw_first_group(const hw_statistics *statistics) {
    return statistics->groups > 0;
}

/* ---- statistic_table.c ---- */

/* Parses the request's `statistic`, and with a dataset lays out the bins. Also takes its `by`,
 * `function` and `user`, and checks them and its `population` against the statistics. Close the
 * struct after a failure too. It points into itself, so do not move it. */
hw_status hw_statistics_open(hw_statistics *statistics, hw_context *context, hw_dataset *dataset,
                             const hw_estimate_options *request);
/* Accepts one that is all zeros. */
void hw_statistics_close(hw_statistics *statistics);

/* Refuses a statistic that a crawl's answers do not give. Formulas over the edges need a method
 * whose steps are uniform edges. */
hw_status hw_statistics_check_crawl(const hw_statistics *statistics, const char *method,
                                    bool uniform_steps);

/* Sets `*ccdf` to the degree's CCDF. Its measure is added if need be, but it does not join the
 * list. */
hw_status hw_statistics_add_degree(hw_statistics *statistics, hw_statistic *ccdf);

/* ---- measure.c ---- */

/* Gives the statistic its measure, which is added unless an earlier statistic has it. */
hw_status hw_statistic_measure(hw_statistics *statistics, hw_statistic *statistic);

/* Returns whether the measure has a bin for each degree in the undirected target. */
bool hw_measure_is_degree(const hw_statistics *statistics, const hw_measure *measure);

/* Returns the measure of a mean or a formula that reads no attribute, or NULL if it is not asked
 * for. */
const hw_measure *hw_statistics_measure_of(const hw_statistics *statistics,
                                           const hw_statistic_kind *kind);

/* Finds the groups of the attribute `by`. */
hw_status hw_statistics_group(hw_statistics *statistics);

/* Returns the bin of a degree, a label's code or a number's bits, counted from the measure's first;
 * SIZE_MAX for a missing value. */
size_t hw_measure_bin(const hw_measure *measure, uint64_t value);

/* Returns what a node's cell in the measure's section, or the length of its row, stands for: a
 * number, a degree, or a label's number from 0. NaN for a missing value. */
double hw_measure_read(const hw_measure *measure, uint64_t cell);

/* Sets `*value` to f(u) for the measure of a mean. */
hw_status hw_measure_value(const hw_measure *measure, hw_measured_node node, uint64_t cell,
                           double *value);

/* Records that the statistic's sums leave the range of a double. */
hw_status hw_fail_overflow(hw_context *context, const hw_statistic *statistic);

/* Records that the statistic's attribute has values that are no numbers. */
hw_status hw_fail_no_quantiles(hw_context *context, const hw_statistic *statistic);

/* Returns whether the key has a row: that of a distribution only if some node had it. `bins` are a
 * chain's sums, or counts laid out alike. */
bool hw_key_occurs(const hw_statistic *statistic, const double *bins, size_t key);

/* A key has a text or a level, or else is a degree or a distance. */
typedef struct hw_key {
    uint64_t degree;
    const char *text;
    double level;      /* of a quantile; otherwise 0 */
    const char *group; /* NULL for group 0 */
} hw_key;

/* Room for the texts of a key. */
typedef struct hw_key_room {
    char text[HW_MAX_ID + 1], group[HW_MAX_ID + 1];
} hw_key_room;

/* Fills `key` with the statistic's key of that index, in a group. */
hw_status hw_key_read(const hw_statistics *statistics, const hw_statistic *statistic,
                      hw_reader *reader, size_t group, size_t index, hw_key *key,
                      hw_key_room *room);

/* ---- cuts.c ---- */

/* Gives a measure of numbers its bins. The attribute has `values` distinct texts. */
hw_status hw_measure_cut(const hw_statistics *statistics, hw_measure *measure, uint64_t values);

/* Returns an integer that is ordered as the numbers are. */
uint64_t hw_ordered_bits(double value);

/* Returns the degree of a bin, or the greatest number in it. */
double hw_bin_value(const hw_measure *measure, size_t bin);

#endif
