/* A layer of a dataset seen as a sparse matrix, which is what every form of export writes. */
#ifndef HW_INSPECT_MATRIX_H
#define HW_INSPECT_MATRIX_H

#include "store/scan.h"

typedef struct hw_matrix {
    hw_dataset *dataset;
    const hw_section *section;        /* NULL where the layer has no edges */
    hw_layer row_layer, column_layer; /* they differ only for links */
    uint64_t rows, columns, items;
    bool symmetric; /* each edge is an item in the rows of both its ends */
    bool weighted;
    hw_adjacency adjacency;
} hw_matrix;

/* The matrix of an adjacency, which must be a valid one. Reads nothing. */
hw_matrix hw_matrix_of(hw_dataset *dataset, hw_adjacency adjacency);

/* `weights` has one for each item of the piece, or is NULL. */
typedef hw_status (*hw_piece_visitor)(void *self, const hw_row_piece *piece, const double *weights);

/* Calls `visit` on every piece of every row, in order, until it fails. Reports progress.
 * Allocates HW_SCAN_MEMORY, and as much again for weights. */
hw_status hw_matrix_visit(const hw_matrix *matrix, hw_piece_visitor visit, void *self);

#endif
