/* A dataset in the making: the log of its records, and the steps that turn the log into sections.
 */
#ifndef HW_CONVERT_BUILDER_H
#define HW_CONVERT_BUILDER_H

#include "convert/naming.h"
#include "output/staging.h"
#include "sort/sorter.h"
#include "store/writer.h"

/* Actors in one movie. They make about half its square in edges. */
#define HW_MAX_CAST 10000

/* What was merged or left out. summary.c has the words for each. */
typedef enum hw_tally {
    HW_TALLY_REPEATED_EDGES,
    HW_TALLY_REPEATED_AUX_EDGES,
    HW_TALLY_REPEATED_LINKS,
    HW_TALLY_SELF_LOOPS,
    HW_TALLY_AUX_SELF_LOOPS,
    HW_TALLY_UNKNOWN_PRODUCTS,
    HW_TALLY_UNKNOWN_COPURCHASES,
    HW_TALLY_ISOLATED_NODES,
    HW_TALLY_OUTSIDE_VENUES,
    HW_TALLY_UNPLACED_VENUES,
    HW_TALLY_LOST_AUX_EDGES,
    HW_TALLY_LOST_LINKS,
    HW_TALLY_OTHER_PLACES,
    HW_TALLY_OTHER_WEIGHTS,
    HW_TALLY_OTHER_VALUES,
    HW_TALLIES
} hw_tally;

struct hw_builder {
    hw_context *context;
    hw_build_options options; /* its `region` is NULL or the dataset's */
    char *path;
    hw_staging *staging;
    char *directory; /* the staging's, which temporary files outlive */
    hw_dataset *dataset;
    bool spent; /* committed, or holding part of a failed call's records */

    hw_deck deck;
    hw_naming naming;
    hw_column log[HW_RECORD_KINDS][3]; /* a column for each field */
    uint64_t records[HW_RECORD_KINDS];
    uint64_t communities;                     /* numbered so far, by the readers */
    char *attribute_names[HW_MAX_ATTRIBUTES]; /* as they came; the log has their indexes */
    unsigned attribute_count, last_attribute;

    /* For each node of each layer. */
    struct hw_node_counts {
        hw_column links, degrees;
    } counts[2];
    hw_column weights; /* empty unless some were given */

    json_t *sources;
    uint64_t tallies[HW_TALLIES];
};

static inline uint64_t hw_builder_nodes(const hw_builder *builder, hw_layer layer) {
    return builder->naming.spaces[layer].ids.count;
}

/* HW_OK if the builder can take more; every public function starts with it. */
hw_status hw_builder_begin(hw_builder *builder);
/* An hw_record_sink's `take`. */
hw_status hw_builder_take(void *self, const hw_record_batch *batch);

/* What a step may use for itself, beside a few tapes and so many section writers. */
size_t hw_builder_spare(const hw_builder *builder, unsigned writers);
hw_status hw_builder_sorter(const hw_builder *builder, hw_pair bounds, uint64_t expected,
                            size_t memory, hw_sorter **sorter);
/* Writes a whole column as a section of cells. */
hw_status hw_builder_write_cells(hw_builder *builder, hw_section_spec spec,
                                 const hw_column *column);
void hw_builder_drop_log(hw_builder *builder, hw_record_kind kind);

/* The steps of a commit after the naming, in order. Each has a file of its own. */
hw_status hw_apply_filters(hw_builder *builder);
hw_status hw_project_casts(hw_builder *builder);
hw_status hw_write_adjacencies(hw_builder *builder);
hw_status hw_write_places(hw_builder *builder);
hw_status hw_write_flows(hw_builder *builder);
hw_status hw_write_attributes(hw_builder *builder);
/* Seals the dataset with its provenance, and describes it. */
hw_status hw_write_summary(hw_builder *builder, hw_result *result);

#endif
