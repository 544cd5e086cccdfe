/* Writes the alias table of each weighted adjacency, from its stored neighbours and weights.
 * Workers take turns to read a batch of rows, build its items at the same time, and write the
 * batches in order. A row too long for a batch, a hub's, is built in its turn through a cached
 * reader. */
#include "convert/steps.h"

#include "base/memory.h"
#include "base/threads.h"
#include "store/alias.h"
#include "store/edge_weights.h"

#include <stdio.h>

/* A batch ends once it has BATCH_ROWS rows or BATCH_ARCS arcs, and has room for twice the arcs. */
enum { BATCH_ROWS = 4096, BATCH_ARCS = 16384, ARC_ROOM = 2 * BATCH_ARCS, MAX_WORKERS = 8 };

typedef struct row_batch {
    uint64_t first_row;
    size_t rows;
    uint64_t hub_length; /* if not 0, the batch ends with one more row, which is not held */
    size_t arcs, item_count, row_start;
    uint32_t arc_ends[BATCH_ROWS], item_ends[BATCH_ROWS];
    uint64_t neighbours[ARC_ROOM], items[2 * ARC_ROOM];
    double weights[ARC_ROOM];
    hw_alias_scratch scratch;
} row_batch;

typedef struct table_job {
    hw_dataset *dataset;
    hw_adjacency adjacency;
    hw_alias_form form;
    uint64_t rows;

    pthread_mutex_t read_lock; /* guards this group */
    hw_scan *neighbours;
    hw_weight_scan *weights;
    uint64_t rows_read, batches_read;

    pthread_mutex_t turn_lock;
    pthread_cond_t turn_changed;
    uint64_t turn; /* the batch to write next, whose worker alone uses the fields below */
    hw_section_writer *writer;
    hw_reader *reader;
    uint64_t hub;
} table_job;

static hw_status read_row(table_job *self, row_batch *batch) {
    hw_row_piece piece = {0};
    size_t end = batch->arcs;
    while (!piece.last) {
        HW_TRY(hw_scan_piece(self->neighbours, &piece));
        bool fits = end + piece.count <= ARC_ROOM;
        HW_TRY(hw_weight_scan_next(self->weights, fits ? batch->weights + end : NULL, piece.count));
        if (fits)
            memcpy(batch->neighbours + end, piece.items, piece.count * sizeof *piece.items);
        end += piece.count;
    }
    self->rows_read++;
    if (end > ARC_ROOM) {
        batch->hub_length = end - batch->arcs;
        return HW_OK;
    }
    batch->arcs = end;
    batch->arc_ends[batch->rows++] = (uint32_t)end;
    return HW_OK;
}

static hw_status read_batch(table_job *self, row_batch *batch) {
    hw_context *context = self->dataset->context;
    batch->first_row = self->rows_read;
    batch->rows = batch->hub_length = batch->arcs = batch->item_count = 0;
    HW_TRY(hw_check(context));
    HW_TRY(hw_progress(context, "preparing weights", self->rows_read, self->rows, "nodes"));
    while (self->rows_read < self->rows && batch->rows < BATCH_ROWS && batch->arcs < BATCH_ARCS &&
           batch->hub_length == 0)
        HW_TRY(read_row(self, batch));
    return HW_OK;
}

static hw_status copy_held_arcs(void *shared, uint64_t first, size_t count, uint64_t *neighbours,
                                double *weights) {
    const row_batch *batch = shared;
    memcpy(neighbours, batch->neighbours + batch->row_start + first, count * sizeof *neighbours);
    memcpy(weights, batch->weights + batch->row_start + first, count * sizeof *weights);
    return HW_OK;
}

static hw_status hold_items(void *shared, const uint64_t *items, size_t count) {
    row_batch *batch = shared;
    memcpy(batch->items + batch->item_count, items, count * sizeof *items);
    batch->item_count += count;
    return HW_OK;
}

static hw_status build_batch(const table_job *self, row_batch *batch) {
    batch->row_start = 0;
    for (size_t i = 0; i < batch->rows; batch->row_start = batch->arc_ends[i++]) {
        hw_weighted_row row = {batch->arc_ends[i] - batch->row_start, copy_held_arcs, batch};
        HW_TRY(hw_alias_build(self->form, &row, &batch->scratch, hold_items, batch));
        batch->item_ends[i] = (uint32_t)batch->item_count;
    }
    return HW_OK;
}

static hw_status read_hub_arcs(void *shared, uint64_t first, size_t count, uint64_t *neighbours,
                               double *weights) {
    const table_job *self = shared;
    uint64_t length;
    HW_TRY(hw_check(self->dataset->context));
    HW_TRY(hw_reader_items(self->reader, hw_dataset_adjacency(self->dataset, self->adjacency),
                           self->hub, first, neighbours, count, &length));
    return hw_read_weights(self->dataset, self->reader, self->adjacency, self->hub, first, weights,
                           count);
}

static hw_status write_hub_items(void *shared, const uint64_t *items, size_t count) {
    const table_job *self = shared;
    return hw_section_add_items(self->writer, self->hub, items, count);
}

static hw_status write_batch(table_job *self, row_batch *batch) {
    HW_TRY(hw_check(self->dataset->context));
    for (size_t i = 0, start = 0; i < batch->rows; start = batch->item_ends[i++])
        HW_TRY(hw_section_add_items(self->writer, batch->first_row + i, batch->items + start,
                                    batch->item_ends[i] - start));
    if (batch->hub_length == 0)
        return HW_OK;
    self->hub = batch->first_row + batch->rows;
    hw_weighted_row row = {batch->hub_length, read_hub_arcs, self};
    return hw_alias_build(self->form, &row, &batch->scratch, write_hub_items, self);
}

/* Every batch takes its turn, even after a failure, or the later ones would wait for ever. */
static hw_status write_in_turn(table_job *self, row_batch *batch, uint64_t turn, hw_status status) {
    pthread_mutex_lock(&self->turn_lock);
    while (self->turn != turn)
        pthread_cond_wait(&self->turn_changed, &self->turn_lock);
    pthread_mutex_unlock(&self->turn_lock);
    if (status == HW_OK)
        status = write_batch(self, batch);
    pthread_mutex_lock(&self->turn_lock);
    self->turn++;
    pthread_cond_broadcast(&self->turn_changed);
    pthread_mutex_unlock(&self->turn_lock);
    return status;
}

static hw_status work(void *shared, unsigned worker) {
    (void)worker;
    table_job *self = shared;
    row_batch *batch = hw_alloc(self->dataset->context, 1, sizeof *batch);
    hw_status status = batch ? HW_OK : HW_ERROR_MEMORY;
    while (status == HW_OK) {
        pthread_mutex_lock(&self->read_lock);
        status = read_batch(self, batch);
        bool has_rows = status == HW_OK && self->rows_read > batch->first_row;
        uint64_t turn = self->batches_read;
        self->batches_read += has_rows;
        pthread_mutex_unlock(&self->read_lock);
        if (!has_rows)
            break;
        status = write_in_turn(self, batch, turn, build_batch(self, batch));
    }
    hw_free(self->dataset->context, batch);
    return status;
}

static hw_status fill_table(table_job *self, const hw_section *edges) {
    hw_dataset *dataset = self->dataset;
    char name[sizeof edges->name + sizeof HW_SUFFIX_ALIAS];
    (void)snprintf(name, sizeof name, "%s" HW_SUFFIX_ALIAS, edges->name);
    hw_section_spec spec = {name, HW_ROWS, edges->rows, .bound = self->form.bound};
    HW_TRY(hw_section_open(dataset, &spec, &self->writer));
    HW_TRY(hw_scan_open(dataset, edges, &self->neighbours));
    HW_TRY(hw_weight_scan_open(dataset, self->adjacency, &self->weights));
    HW_TRY(hw_reader_new(dataset, 2 * HW_READER_MIN_MEMORY, &self->reader));
    uint64_t useful = hw_min(edges->items / BATCH_ARCS + 1, MAX_WORKERS);
    unsigned workers = hw_worker_count(dataset->context, 2 * sizeof(row_batch));
    return hw_parallel(dataset->context, (unsigned)hw_min(workers, useful), work, self);
}

static hw_status write_table(hw_dataset *dataset, hw_adjacency adjacency) {
    const hw_section *edges = hw_dataset_adjacency(dataset, adjacency);
    table_job job = {dataset,
                     adjacency,
                     hw_alias_form_for(edges->bound),
                     edges->rows,
                     .read_lock = PTHREAD_MUTEX_INITIALIZER,
                     .turn_lock = PTHREAD_MUTEX_INITIALIZER,
                     .turn_changed = PTHREAD_COND_INITIALIZER};
    hw_status status = fill_table(&job, edges);
    hw_reader_free(job.reader);
    hw_weight_scan_free(job.weights);
    hw_scan_free(job.neighbours);
    return hw_section_close(job.writer, status);
}

hw_status hw_write_alias_tables(hw_builder *builder) {
    for (hw_adjacency each = 0; each < HW_ADJACENCIES; each++)
        if (hw_has_own_weights(builder->dataset, each))
            HW_TRY(write_table(builder->dataset, each));
    return HW_OK;
}
