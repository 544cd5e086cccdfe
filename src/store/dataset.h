/* An open dataset: its counts and its sections, as the manifest lists them. docs/format.md
 * describes the files. */
#ifndef HW_STORE_DATASET_H
#define HW_STORE_DATASET_H

#include "base/common.h"
#include "base/context.h"
#include "base/keeper.h"
#include "base/weight.h"

#include <jansson.h>

#define HW_FORMAT_VERSION 1
#define HW_MAX_ATTRIBUTES 256
#define HW_ADJACENCIES 5

typedef enum hw_section_layout {
    HW_ROWS, /* a list of items for each node: neighbours, or the bytes of a text */
    HW_CELLS /* one item for each node */
} hw_section_layout;

/* One array of a dataset, kept as 4 KiB pages in one or more shard files. */
typedef struct hw_section {
    char name[48];
    hw_section_layout layout;
    hw_codec codec;
    bool ascending; /* items rise within a row, or along the cells */
    uint64_t bound; /* every item is below it; 0 for any 64 bits */
    uint64_t rows, items, pages;
    uint64_t shard_pages;
    uint64_t bytes;
    uint64_t hash;

    /* Derived when the manifest is read. */
    unsigned width;                     /* bits in an item */
    unsigned capacity;                  /* items in a full page */
    uint64_t key;                       /* ties its pages to this dataset */
    const struct hw_section *directory; /* rows: the first row of each page */
    const struct hw_section *summary;   /* rows: the first cell of each directory page */
    const struct hw_section *extents;   /* zstd: where each page lies in its shard */
    const struct hw_section *distinct;  /* if kept: its distinct row lengths or cells */
} hw_section;

/* Adjacencies: ascending rows. Each is absent where it would be empty. */
#define HW_SECTION_TARGET "target" /* has `distinct` */
#define HW_SECTION_OUT "out"       /* has `distinct`; directed datasets only */
#define HW_SECTION_AUX "aux"
#define HW_SECTION_TARGET_LINKS "target-links"
#define HW_SECTION_AUX_LINKS "aux-links"
/* Added to an adjacency's name: rows of the codes of its weights, where its layer has any. */
#define HW_SUFFIX_WEIGHTS "-edge-weights"
/* Ids in node order: ascending cells for plain integers, else rows of bytes. Absent where the ids
 * are consecutive integers. */
#define HW_SECTION_TARGET_IDS "target-ids"
#define HW_SECTION_AUX_IDS "aux-ids"
/* Cells, with `distinct`; present with "out". */
#define HW_SECTION_IN_DEGREE "in-degree"
/* Cells of reals, present with links. u is a target node and v an auxiliary one; d is a degree,
 * l a number of links and a a weight. Sums run over a node's links in ascending order. */
#define HW_SECTION_LINK_WEIGHT "link-weight"        /* b_u: the sum of a_v / l_v */
#define HW_SECTION_AUX_DEGREE_SUM "aux-degree-flow" /* D_v: the sum of d_u / l_u */
#define HW_SECTION_AUX_UNIT_SUM "aux-unit-flow"     /* U_v: the sum of 1 / l_u */
#define HW_SECTION_LINK_DEGREE_SUM "degree-flow"    /* the sum of d_v / l_v */
#define HW_SECTION_TWO_HOP_DEGREE_SUM "degree-echo" /* the sum of D_v / l_v */
#define HW_SECTION_TWO_HOP_UNIT_SUM "unit-echo"     /* the sum of U_v / l_v */
/* Cells of reals, present with weights. */
#define HW_SECTION_WEIGHT "weight"         /* a_v > 0 */
#define HW_SECTION_WEIGHT_SUM "weight-sum" /* the sum of a_w over the linked w <= v */
/* Present with places. Reals for each auxiliary node, NaN where it has none... */
#define HW_SECTION_LATITUDE "latitude"
#define HW_SECTION_LONGITUDE "longitude"
/* ...and two cells for each placed one, sorted by (code, node). A code tells, from its highest bit,
 * which half holds the venue as the region's longer side is halved again and again. */
#define HW_SECTION_ZOOM_CODE "zoom-code"
#define HW_SECTION_ZOOM_VENUE "zoom-venue"
#define HW_ZOOM_BITS 56
/* For attribute %u: its distinct values as rows of bytes, in id order; a cell for each target node,
 * 0 for none or else 1 + its value's row; and, where every value is a number, reals or NaN. */
#define HW_SECTION_LABELS "attribute-%u-labels"
#define HW_SECTION_CODES "attribute-%u-codes"
#define HW_SECTION_NUMBERS "attribute-%u-numbers"

typedef struct hw_layer_shape {
    uint64_t nodes, edges, isolated;
    uint64_t linked;      /* nodes with a link */
    uint64_t unconnected; /* nodes with neither edge nor link */
    uint64_t first_id;    /* without an id section, node i has the id first_id + i */
    bool spaced_ids;      /* some id holds a space */
} hw_layer_shape;

/* Some target nodes, and how many of them have a link. */
typedef struct hw_reach_part {
    uint64_t nodes, linked;
} hw_reach_part;

/* How many target nodes each kind of method can reach; see store/reach.h. */
typedef struct hw_reach_counts {
    bool known;
    hw_reach_part component; /* the target's largest */
    /* The component with the most target nodes, where links and auxiliary edges join nodes too. */
    hw_reach_part two_layer_component;
    uint64_t in_linked_components; /* in those of the target's components that have a link */
    uint64_t mapped;               /* linked to an auxiliary node that has a place */
} hw_reach_counts;

/* The weights of one layer's edges, or of its arcs if it is directed. */
typedef struct hw_weight_shape {
    bool present;
    hw_weight_scale scale;
    double min, max, mean;
    uint64_t zeros;
    uint64_t hash; /* of the edges with their weights, whatever the scale */
} hw_weight_shape;

/* The counts that are known without reading a shard. */
typedef struct hw_shape {
    hw_layer_shape layers[2]; /* by hw_layer */
    bool directed;
    uint64_t arcs; /* when directed */
    uint64_t links;
    uint64_t linked_degree; /* the sum of d_u over linked target nodes */
    double linked_weight;   /* the sum of a_v over linked auxiliary nodes, and so of every b_u */
    double region[4];       /* south, west, north, east; the whole map unless one was given */
    hw_reach_counts reach;  /* optional in the manifest */
    hw_weight_shape edge_weights[3]; /* by hw_layer; optional too */
    unsigned attribute_count;
    const char *attributes[HW_MAX_ATTRIBUTES]; /* their names, in byte order */
} hw_shape;

struct hw_dataset {
    hw_context *context;
    char *path;
    int directory;
    unsigned version;
    hw_codec codec;
    uint64_t salt;
    uint64_t unweighted_fingerprint; /* the manifest's: of all but the weights of edges */
    char fingerprint[17];
    uint64_t bytes;
    hw_shape shape;
    json_t *manifest;
    json_t *provenance; /* whatever the writer recorded about dumps and options */
    hw_section **sections;
    size_t section_count, section_capacity;
    atomic_uint_least64_t bytes_read;
    hw_keeper_link link;      /* its keeper, in the context's list */
    struct hw_reader *reader; /* for the public look-ups; made on first use */
    char last_id[HW_MAX_ID + 8];
    size_t manifest_memory;
    uint64_t shard_pages;    /* for the sections being written */
    size_t unknown_sections; /* optional ones of a later release, skipped */
};

/* The section with this printf-style name, or NULL. It was checked against the shape on opening. */
const hw_section *hw_dataset_section(const hw_dataset *dataset, const char *format, ...)
    HW_PRINTF(2);

/* The sections of one attribute. All are NULL if no node has a value, and `numbers` unless it is
 * numeric. */
typedef struct hw_attribute_sections {
    const hw_section *codes, *labels, *numbers;
} hw_attribute_sections;

/* The number of the attribute whose name is the `length` bytes at `name`, or the number of
 * attributes where there is none. */
unsigned hw_find_attribute(const hw_shape *shape, const char *name, size_t length);
/* Finds the sections of the attribute of that name, or fails with the names that there are. */
hw_status hw_find_attribute_sections(const hw_dataset *dataset, const char *name,
                                     hw_attribute_sections *found);

/* The name that an adjacency's section has, if it is present. */
const char *hw_adjacency_name(hw_adjacency adjacency);
/* The section of an adjacency, or NULL if it is empty. Without direction, "out" is "target". */
const hw_section *hw_dataset_adjacency(const hw_dataset *dataset, hw_adjacency adjacency);
/* The section of the target's or the auxiliary layer's edges, likewise. */
static inline const hw_section *hw_dataset_edges(const hw_dataset *dataset, hw_layer layer) {
    return hw_dataset_adjacency(dataset,
                                layer == HW_LAYER_TARGET ? HW_ADJACENCY_TARGET : HW_ADJACENCY_AUX);
}

/* Sets aside the memory of the public look-ups, so that a callback can use them during a job. */
hw_status hw_dataset_prepare_lookups(hw_dataset *dataset);
/* The same in about `memory` bytes, in place of an eighth of what is left. */
hw_status hw_dataset_prepare_lookups_in(hw_dataset *dataset, size_t memory);

/* The rest is for the store itself.
 *
 * Appends a copy of `section` to the table, and points `*added` at it. */
hw_status hw_dataset_add(hw_dataset *dataset, const hw_section *section, const hw_section **added);

/* Opens the directory at `path` and makes a handle with no sections. `*out` is NULL on failure. */
hw_status hw_dataset_new(hw_context *context, const char *path, hw_dataset **out);

/* Fills a new handle from its directory's manifest. */
hw_status hw_manifest_read(hw_dataset *dataset);

/* Checks the sections against the shape, sets the fingerprint and writes the manifest.
 * `provenance` is borrowed, and may be NULL. */
hw_status hw_manifest_write(hw_dataset *dataset, json_t *provenance);

#endif
