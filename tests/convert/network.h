/* Random networks as plain lists of records, and what a dataset of one must hold, worked out
 * naively and in memory. */
#ifndef HW_TESTS_CONVERT_NETWORK_H
#define HW_TESTS_CONVERT_NETWORK_H

#include "read/dump/records.h"
#include "sort/sorter.h"
#include "support/support.h"

typedef enum id_style {
    IDS_DENSE,
    IDS_GAPPED,
    IDS_HUGE,     /* integers on both sides of 2^64 */
    IDS_TEXT,     /* with spaces, quotes and other scripts */
    IDS_PREFIXED, /* long, and alike for most of their length */
    IDS_MIXED,    /* mostly small integers */
    ID_STYLES
} id_style;

typedef struct network_spec {
    uint64_t seed;
    size_t nodes[2];
    id_style styles[2];
    size_t records[HW_RECORD_KINDS];
    hw_build_options options;
} network_spec;

enum { ATTRIBUTES = 3 };
extern const char *const attribute_names[ATTRIBUTES];

/* `a` and `b` index the layers' ids; or `a` is a movie, or `b` an attribute. */
typedef struct record {
    hw_record_kind kind;
    size_t a, b;
    double reals[2];
    char value[8];
} record;

typedef struct pair_list {
    hw_pair *pairs;
    size_t count, capacity;
} pair_list;

typedef struct network {
    network_spec spec;
    char **ids[2]; /* in id order */
    record *records;
    size_t record_count;

    /* What a dataset built from the records must hold. */
    size_t nodes[2];
    size_t *numbers[2]; /* for each id; SIZE_MAX where it is no node */
    const char **node_ids[2];
    pair_list arcs[5]; /* by hw_adjacency, sorted */
} network;

/* Draws the records of a spec, and works out the nodes and arcs that they must give. */
network *network_new(const network_spec *spec);
void network_free(network *net);

/* Shorter first, then by bytes. */
int compare_ids(const char *a, const char *b);

/* Gives the builder the records in an order set by `shuffle`. Places keep their order. */
void network_feed(const network *net, hw_builder *builder, uint64_t shuffle);

/* Fails unless every section, count and export of the dataset is what the network must give. */
void network_check(const network *net, sandbox *sandbox, hw_dataset *dataset);

#endif
