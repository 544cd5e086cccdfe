/* Takes the sorted arcs of a weighted adjacency, joins their repeats, and writes their weights. */
#ifndef HW_CONVERT_WEIGHTED_ROWS_H
#define HW_CONVERT_WEIGHTED_ROWS_H

#include "convert/arcs.h"
#include "convert/builder.h"

/* Drains a sorter that holds the weighted arcs of `input`, which make `adjacency` (with "out", if
 * directed). Passes each distinct arc to `consume` as it would be without weights, writes the
 * sections of weights, and sets the layer's hw_weight_shape. Opens a section writer, or two if
 * directed. Refuses repeats that differ, unless the layer has a rule for them. */
hw_status hw_drain_weighted_arcs(hw_builder *builder, hw_adjacency adjacency,
                                 const hw_edge_input *input, hw_sorter *sorter,
                                 hw_pair_consumer consume, void *self);

#endif
