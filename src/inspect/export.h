/* A layer as a sparse matrix, and the forms it is exported in. */
#ifndef HW_INSPECT_EXPORT_H
#define HW_INSPECT_EXPORT_H

#include "store/scan.h"

typedef struct hw_matrix {
    hw_dataset *dataset;
    const hw_section *section; /* NULL where the layer has no edges */
    hw_layer row_layer, column_layer;
    uint64_t rows, columns, items;
    bool symmetric;
} hw_matrix;

/* Shows `visit` every piece of every row, in order. */
typedef hw_status (*hw_piece_visitor)(void *self, const hw_row_piece *piece);
hw_status hw_matrix_visit(const hw_matrix *matrix, hw_piece_visitor visit, void *self);

hw_status hw_export_text(const hw_matrix *matrix, hw_export_format format, const char *path);
hw_status hw_export_arrays(const hw_matrix *matrix, const char *path);

#endif
