/* The export that is a directory of NumPy arrays. */
#ifndef HW_INSPECT_EXPORT_ARRAYS_H
#define HW_INSPECT_EXPORT_ARRAYS_H

#include "inspect/matrix.h"

/* Writes and publishes the directory `path`, with shape.npy, indptr.npy and indices.npy. */
hw_status hw_export_arrays(const hw_matrix *matrix, const char *path);

#endif
