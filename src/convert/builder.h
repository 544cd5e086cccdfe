/* The builder: a dataset under construction. It logs the records that it is given (add_records.c),
 * and a commit turns the log into sections (commit.c, steps.h). */
#ifndef HW_CONVERT_BUILDER_H
#define HW_CONVERT_BUILDER_H

#include "convert/batch_queue.h"
#include "convert/join.h"
#include "output/staging.h"
#include "sort/sorter.h"
#include "store/writer.h"

/* Why a part of the input was merged or left out. summary.c has the words for each. */
typedef enum hw_drop_reason {
    HW_DROP_REPEATED_EDGES,
    HW_DROP_REPEATED_AUX_EDGES,
    HW_DROP_REPEATED_LINKS,
    HW_DROP_SELF_LOOPS,
    HW_DROP_AUX_SELF_LOOPS,
    HW_DROP_UNKNOWN_PRODUCTS,
    HW_DROP_UNKNOWN_COPURCHASES,
    HW_DROP_ISOLATED_NODES,
    HW_DROP_OUTSIDE_VENUES,
    HW_DROP_UNPLACED_VENUES,
    HW_DROP_FILTERED_AUX_EDGES,
    HW_DROP_FILTERED_LINKS,
    HW_DROP_OTHER_PLACES,
    HW_DROP_OTHER_WEIGHTS,
    HW_DROP_OTHER_VALUES,
    HW_DROP_REASONS
} hw_drop_reason;

/* Where the weights of some edges come from. */
typedef enum hw_weighting {
    HW_UNWEIGHTED = 1,
    HW_WEIGHTS_GIVEN = 2,
    HW_WEIGHTS_COUNTED = 4
} hw_weighting;

/* What another module of the library adds to a commit. Either function may be NULL. */
typedef struct hw_commit_hooks {
    /* Called once the ids are numbered. It may replace a layer's ids by as many others in order. */
    hw_status (*numbered)(void *self, hw_builder *builder);
    /* Called once the dataset is complete, and before it is published. */
    hw_status (*written)(void *self, const hw_builder *builder);
    void *self;
} hw_commit_hooks;

struct hw_builder {
    hw_context *context;
    hw_build_options options; /* its `region` is NULL or points into the dataset */
    char *path;
    hw_staging *staging;
    char *directory; /* a copy of the staging path, which temporary files need for longer */
    hw_dataset *dataset;
    bool closed;  /* takes no more calls: it was committed, or a call failed part of the way */
    bool dry_run; /* it has no path or dataset, reads only the start of a dump, and logs nothing */
    hw_commit_hooks hooks;

    hw_spill_file spill_file;
    hw_record_log log;
    uint64_t communities; /* how many the readers have numbered so far */
    json_t *dumps;        /* a description of each file read */
    hw_join *joins;
    const hw_source *open_dump; /* the file being read, or NULL */
    hw_join *open_join;         /* that of the file being read, or NULL */
    hw_batch_queue *queue;      /* likewise */
    unsigned weightings[3];     /* for each hw_layer, the hw_weightings of its edges so far */

    /* Filled by the steps of the commit. The columns have a value for each node. */
    struct hw_row_lengths {
        hw_column links, degrees;
    } row_lengths[2];  /* by hw_layer */
    hw_column weights; /* of auxiliary nodes; empty unless some were given */
    uint64_t dropped[HW_DROP_REASONS];
    bool communities_unmatched; /* a warning has said that their ids are not the graph's */
};

/* The number of nodes in the target or the auxiliary layer, once the ids are numbered. */
static inline uint64_t hw_builder_nodes(const hw_builder *builder, hw_layer layer) {
    return builder->log.id_map.spaces[layer].ids.count;
}

/* How the repeats of a layer's weighted edges are joined. Counts are always summed. */
static inline hw_repeats hw_builder_repeats(const hw_builder *builder, hw_layer layer) {
    return builder->weightings[layer] & HW_WEIGHTS_COUNTED ? HW_REPEATS_SUM
                                                           : builder->options.repeats[layer];
}

/* As hw_builder_new, for a dry run. The builder can only read dumps and be freed. */
hw_status hw_builder_new_dry_run(hw_context *context, const hw_build_options *options,
                                 hw_builder **builder);

/* Starts a public call. Fails if the builder is closed or the work was cancelled. */
hw_status hw_builder_begin(hw_builder *builder);

/* Logs a batch, and closes the builder `self` if that fails. Refuses, with no such effect, edges
 * that are weighted unlike the others of their layer. Serves as an hw_record_sink's `take`. */
hw_status hw_builder_add_batch(void *self, const hw_record_batch *batch);

/* The bytes that a step may allocate, leaving enough for its columns and so many section writers.
 */
size_t hw_builder_step_memory(const hw_builder *builder, unsigned writers);

/* Makes a sorter, for the caller to free, for about `expected` pairs that are below `bounds`. */
hw_status hw_builder_sorter(const hw_builder *builder, hw_pair bounds, uint64_t expected,
                            size_t memory, hw_sorter **sorter);

/* Writes a whole column as a section of cells. The spec's layout and rows need not be set. */
hw_status hw_builder_write_cells(hw_builder *builder, hw_section_spec spec,
                                 const hw_column *column);

#endif
