/* Reads a layer's rows for an export. */
#include "inspect/export.h"

hw_status hw_matrix_visit(const hw_matrix *matrix, hw_piece_visitor visit, void *self) {
    hw_scan *scan = NULL;
    hw_status status = hw_scan_open(matrix->dataset, matrix->section, &scan);
    for (uint64_t row = 0; status == HW_OK && row < matrix->rows;) {
        hw_row_piece piece = {0};
        status = hw_scan_piece(scan, &piece);
        if (status == HW_OK)
            status = visit(self, &piece);
        if (status == HW_OK && row % 256 == 0)
            status = hw_progress(matrix->dataset->context, "exporting", row, matrix->rows, "nodes");
        row += piece.last;
    }
    hw_scan_free(scan);
    return status;
}
