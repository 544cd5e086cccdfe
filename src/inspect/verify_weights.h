/* The part of hw_verify that is about the weights of edges. */
#ifndef HW_INSPECT_VERIFY_WEIGHTS_H
#define HW_INSPECT_VERIFY_WEIGHTS_H

#include "store/dataset.h"

/* Reads each weighted adjacency again, beside its weights and its alias table. Checks that their
 * rows match, that an edge weighs the same at both ends, and what the manifest says of the weights.
 */
hw_status hw_verify_weights(hw_dataset *dataset);

#endif
