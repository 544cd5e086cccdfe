/* The public functions that copy the degrees or the neighbours of every node into the caller's
 * arrays. */
#include "inspect/matrix.h"
#include "store/locate.h"

#include <inttypes.h>

enum { NODES_PER_REPORT = 4096 };

static hw_status begin_copy(hw_dataset *dataset, hw_adjacency adjacency, hw_matrix *matrix) {
    hw_begin(dataset->context);
    if ((unsigned)adjacency >= HW_ADJACENCIES)
        return hw_fail(dataset->context, HW_ERROR_USAGE, "there is no adjacency %u",
                       (unsigned)adjacency);
    *matrix = hw_matrix_of(dataset, adjacency);
    return HW_OK;
}

/* Copies the cells of `section`, or the lengths of its rows. */
static hw_status copy_degrees(const hw_matrix *matrix, const hw_section *section,
                              uint64_t *degrees) {
    hw_scan *scan = NULL;
    hw_status status = hw_scan_open(matrix->dataset, section, &scan);
    for (uint64_t node = 0; status == HW_OK && node < matrix->rows; node += NODES_PER_REPORT) {
        status = hw_progress(matrix->dataset->context, "reading", node, matrix->rows, "nodes");
        if (status == HW_OK)
            status =
                hw_scan_values(scan, degrees + node, hw_min(NODES_PER_REPORT, matrix->rows - node));
    }
    hw_scan_free(scan);
    return status;
}

hw_status hw_dataset_degrees(hw_dataset *dataset, hw_adjacency adjacency, uint64_t *degrees) {
    hw_matrix matrix;
    HW_TRY(begin_copy(dataset, adjacency, &matrix));
    return copy_degrees(&matrix, matrix.section, degrees);
}

hw_status hw_dataset_in_degrees(hw_dataset *dataset, uint64_t *degrees) {
    hw_matrix matrix;
    HW_TRY(begin_copy(dataset, HW_ADJACENCY_OUT, &matrix));
    return copy_degrees(&matrix,
                        matrix.symmetric ? matrix.section
                                         : hw_dataset_section(dataset, HW_SECTION_IN_DEGREE),
                        degrees);
}

typedef struct row_copy {
    const hw_matrix *matrix;
    uint64_t *neighbours;
    double *weights; /* may be NULL */
    uint64_t copied;
} row_copy;

static hw_status copy_piece(void *shared, const hw_row_piece *piece, const double *weights) {
    row_copy *self = shared;
    const hw_matrix *matrix = self->matrix;
    if (piece->count > matrix->items - self->copied)
        return hw_fail_no_such_row(matrix->dataset, matrix->section, piece->row);
    for (size_t i = 0; i < piece->count; i++, self->copied++) {
        self->neighbours[self->copied] = piece->items[i];
        if (self->weights)
            self->weights[self->copied] = weights ? weights[i] : 1;
    }
    return HW_OK;
}

hw_status hw_dataset_all_neighbours(hw_dataset *dataset, hw_adjacency adjacency,
                                    uint64_t *neighbours, double *weights, uint64_t capacity) {
    hw_matrix matrix;
    HW_TRY(begin_copy(dataset, adjacency, &matrix));
    if (capacity < matrix.items)
        return hw_fail(dataset->context, HW_ERROR_USAGE,
                       "there are %" PRIu64 " neighbours in all, but room for only %" PRIu64,
                       matrix.items, capacity);
    matrix.weighted &= weights != NULL;
    return hw_matrix_visit(&matrix, copy_piece, &(row_copy){&matrix, neighbours, weights, 0});
}
