/* The exact scans behind the statistics of edges. */
#include "stats/edges.h"

#include "base/memory.h"
#include "store/scan.h"

#define BATCH 1024

void hw_edge_sums_write(const hw_measure *measure, const hw_uint128 *sums, double scale,
                        double *bins) {
    for (size_t bin = 0; bin < measure->bins; bin++)
        bins[bin] =
            (double)(hw_int128)sums[bin] * (bin == HW_BIN_SAMPLES ? 1 : scale / HW_EDGE_UNITS);
}

/* A scan of the target, and one beside it of what a measure reads. */
struct scans {
    hw_context *context;
    const hw_measure *measure;
    uint64_t nodes;
    hw_scan *rows, *cells;
};

static hw_status open_scans(struct scans *self, hw_dataset *dataset, const hw_measure *measure) {
    *self = (struct scans){.context = dataset->context,
                           .measure = measure,
                           .nodes = dataset->shape.layers[HW_LAYER_TARGET].nodes};
    HW_TRY(hw_scan_open(dataset, hw_dataset_adjacency(dataset, HW_ADJACENCY_TARGET), &self->rows));
    return hw_scan_open(dataset, measure->section, &self->cells);
}

static hw_status close_scans(struct scans *self, hw_status status) {
    hw_scan_free(self->rows);
    hw_scan_free(self->cells);
    return status;
}

/* West's weighted form of Welford's updates (West, 1979), with each node weighted by its degree. */
static hw_status find_moments(struct scans *self, bool of_degree, hw_end_moments *moments) {
    double ends = 0, squares = 0, least = INFINITY, most = -INFINITY;
    uint64_t degrees[BATCH], cells[BATCH];
    for (uint64_t first = 0; first < self->nodes; first += BATCH) {
        size_t count = hw_min(BATCH, self->nodes - first);
        HW_TRY(hw_progress(self->context, "counting", first, self->nodes, "nodes"));
        HW_TRY(hw_scan_values(self->rows, degrees, count));
        if (!of_degree)
            HW_TRY(hw_scan_values(self->cells, cells, count));
        for (size_t i = 0; i < count; i++) {
            double degree = (double)degrees[i];
            double value = of_degree ? degree : hw_measure_read(self->measure, cells[i]);
            if (degree == 0 || isnan(value))
                continue;
            double shift = value - moments->mean;
            ends += degree;
            moments->mean += shift * (degree / ends);
            squares += degree * shift * (value - moments->mean);
            moments->paths += degree * (degree - 1) / 2;
            least = value < least ? value : least;
            most = value > most ? value : most;
        }
    }
    moments->variance = ends > 0 ? squares / ends : 0;
    moments->range = ends > 0 ? most - least : 0;
    moments->known = true;
    return HW_OK;
}

hw_status hw_end_moments_of(hw_statistics *statistics, const hw_measure *measure,
                            hw_end_moments *moments) {
    bool of_degree = !measure->numbers;
    *moments = of_degree ? statistics->degree_moments : (hw_end_moments){0};
    if (moments->known)
        return HW_OK;
    struct scans scans;
    hw_status status = open_scans(&scans, statistics->dataset, measure);
    HW_TRY(
        close_scans(&scans, status == HW_OK ? find_moments(&scans, of_degree, moments) : status));
    if (of_degree)
        statistics->degree_moments = *moments;
    return HW_OK;
}

/* Adds each edge whose lower end is among the `count` nodes from `first`. Their values are kept in
 * `held` as the scan passes them, so they are there before any higher end needs them. */
static hw_status add_edges(struct scans *self, double *held, uint64_t first, uint64_t count,
                           hw_measured_edge edge) {
    for (uint64_t node = 0; node < self->nodes; node++) {
        uint64_t cell = 0;
        if (node % BATCH == 0)
            HW_TRY(hw_progress(self->context, "counting edges", node, self->nodes, "nodes"));
        HW_TRY(hw_scan_values(self->cells, &cell, 1));
        edge.ends[0] = hw_measure_read(self->measure, cell);
        if (node - first < count)
            held[node - first] = edge.ends[0];
        uint64_t below = node < first ? 0 : hw_min(node - first, count);
        for (hw_row_piece piece = {0}; !piece.last;) {
            HW_TRY(hw_scan_piece(self->rows, &piece));
            for (size_t i = 0; i < piece.count; i++)
                __builtin_prefetch(held + hw_min(piece.items[i] - first, below));
            for (size_t i = 0; i < piece.count; i++) {
                if (piece.items[i] - first >= below)
                    continue;
                edge.ends[1] = held[piece.items[i] - first];
                hw_measure_edge(self->measure, &edge);
            }
        }
    }
    return HW_OK;
}

hw_status hw_edge_scan(hw_dataset *dataset, const hw_measure *measure, double *bins) {
    hw_context *context = dataset->context;
    uint64_t nodes = dataset->shape.layers[HW_LAYER_TARGET].nodes;
    uint64_t fixed = 2 * HW_SCAN_MEMORY + measure->bins * sizeof(hw_uint128);
    HW_TRY(hw_memory_require(context, fixed + HW_MIB, "counting the edges of each value"));
    uint64_t count = hw_min(nodes, (hw_memory_left(context) - fixed) / sizeof(double));
    bool overflow = false; /* it cannot, at a weight of 1 */
    hw_measured_edge edge = {.weight = HW_EDGE_UNITS,
                             .sums = hw_alloc(context, measure->bins, sizeof *edge.sums),
                             .overflow = &overflow};
    double *held = hw_alloc(context, count, sizeof *held);
    hw_status status = edge.sums && held ? HW_OK : HW_ERROR_MEMORY;
    for (uint64_t first = 0; status == HW_OK && first < nodes; first += count) {
        struct scans scans;
        status = open_scans(&scans, dataset, measure);
        status = close_scans(&scans, status == HW_OK ? add_edges(&scans, held, first, count, edge)
                                                     : status);
    }
    if (status == HW_OK)
        hw_edge_sums_write(measure, edge.sums, 1, bins);
    hw_free(context, held);
    hw_free(context, edge.sums);
    return status;
}
