/* What a dataset's manifest says, as facts and as prose, for `convert` and `info` alike. */
#ifndef HW_DESCRIBE_DATASET_H
#define HW_DESCRIBE_DATASET_H

#include "output/text_builder.h"
#include "store/dataset.h"

/* The layer's key among the facts. */
static inline const char *hw_layer_key(hw_layer layer) {
    return layer == HW_LAYER_TARGET ? "target" : "aux";
}

/* Sets the fact `name` of the target or the auxiliary layer. */
void hw_describe_count(hw_result *result, hw_layer layer, const char *name, uint64_t count);

/* Each adds facts and lines. */
void hw_describe_files(const hw_dataset *dataset, const char *path, hw_result *result,
                       hw_text_builder *prose);
void hw_describe_layer(const hw_dataset *dataset, hw_layer layer, hw_result *result,
                       hw_text_builder *prose);
void hw_describe_links(const hw_dataset *dataset, const json_t *provenance, hw_result *result,
                       hw_text_builder *prose);
/* Places, weights and attributes. */
void hw_describe_columns(const hw_dataset *dataset, hw_result *result, hw_text_builder *prose);
void hw_describe_provenance(const json_t *provenance, hw_result *result, hw_text_builder *prose);

#endif
