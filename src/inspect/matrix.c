/* Finds the section that holds a layer's matrix, and scans its rows. */
#include "inspect/matrix.h"

#include "store/edge_weights.h"
#include "store/page.h"

hw_matrix hw_matrix_of(hw_dataset *dataset, hw_adjacency adjacency) {
    bool links = hw_layer_of(adjacency) == HW_LAYER_LINKS;
    bool from_aux = adjacency == HW_ADJACENCY_AUX || adjacency == HW_ADJACENCY_AUX_LINKS;
    hw_matrix matrix = {dataset, .adjacency = adjacency};
    matrix.row_layer = from_aux ? HW_LAYER_AUX : HW_LAYER_TARGET;
    matrix.column_layer = from_aux != links ? HW_LAYER_AUX : HW_LAYER_TARGET;
    matrix.symmetric = !links && !(adjacency == HW_ADJACENCY_OUT && dataset->shape.directed);
    matrix.section = hw_dataset_adjacency(dataset, adjacency);
    matrix.weighted = hw_dataset_has_edge_weights(dataset, hw_layer_of(adjacency));
    matrix.items = matrix.section ? matrix.section->items : 0;
    matrix.rows = dataset->shape.layers[matrix.row_layer].nodes;
    matrix.columns = dataset->shape.layers[matrix.column_layer].nodes;
    return matrix;
}

hw_status hw_matrix_visit(const hw_matrix *matrix, hw_piece_visitor visit, void *self) {
    hw_scan *scan = NULL;
    hw_status status = hw_scan_open(matrix->dataset, matrix->section, &scan);
    hw_weight_scan *weight_scan = NULL;
    double weights[HW_PAGE_MAX_ITEMS];
    if (status == HW_OK && matrix->weighted)
        status = hw_weight_scan_open(matrix->dataset, matrix->adjacency, &weight_scan);
    for (uint64_t row = 0; status == HW_OK && row < matrix->rows;) {
        hw_row_piece piece = {0};
        status = hw_scan_piece(scan, &piece);
        if (status == HW_OK && weight_scan)
            status = hw_weight_scan_next(weight_scan, weights, piece.count);
        if (status == HW_OK)
            status = visit(self, &piece, weight_scan ? weights : NULL);
        if (status == HW_OK && row % 256 == 0)
            status = hw_progress(matrix->dataset->context, "exporting", row, matrix->rows, "nodes");
        row += piece.last;
    }
    hw_weight_scan_free(weight_scan);
    hw_scan_free(scan);
    return status;
}
