/* Describes a dataset from its manifest, for `convert` and `info` alike. Each function sets facts
 * in `result` and adds lines to `summary`; a failure is recorded in the context. */
#ifndef HW_INSPECT_DESCRIBE_H
#define HW_INSPECT_DESCRIBE_H

#include "output/text_builder.h"
#include "store/dataset.h"

/* "target", "aux" or "links": how the keys of the layer's facts begin. */
static inline const char *hw_layer_key(hw_layer layer) {
    if (layer == HW_LAYER_LINKS)
        return "links";
    return layer == HW_LAYER_TARGET ? "target" : "aux";
}

/* Sets the fact `name` of a layer. */
void hw_describe_count(hw_result *result, hw_layer layer, const char *name, uint64_t count);

/* The size, codec, fingerprint and format version. `path` is the name to show. */
void hw_describe_files(const hw_dataset *dataset, const char *path, hw_result *result,
                       hw_text_builder *summary);
/* The nodes, edges, mean degree and weights of the target or the auxiliary layer. */
void hw_describe_layer(const hw_dataset *dataset, hw_layer layer, hw_result *result,
                       hw_text_builder *summary);
/* The links, their weights and the nodes that have one. `provenance` tells how many repeats were
 * merged. */
void hw_describe_links(const hw_dataset *dataset, const json_t *provenance, hw_result *result,
                       hw_text_builder *summary);
/* Places, the weights of auxiliary nodes, and attributes. */
void hw_describe_columns(const hw_dataset *dataset, hw_result *result, hw_text_builder *summary);
/* How each dump was read, from an array of read logs. This and the next accept any JSON, or NULL.
 */
void hw_describe_dumps(json_t *dumps, hw_result *result, hw_text_builder *summary);
/* The options, and what was merged or left out. */
void hw_describe_choices(const json_t *provenance, hw_result *result, hw_text_builder *summary);

#endif
