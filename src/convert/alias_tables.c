/* Writes the alias table of each weighted adjacency, from its stored neighbours and weights.
 * Batches of rows pass through a ring: one worker at a time reads the next, any number build their
 * items, and one at a time writes the oldest. A row too long for a batch, a hub's, is built as it
 * is written, through a cached reader. */
#include "convert/steps.h"

#include "base/memory.h"
#include "base/threads.h"
#include "store/alias.h"
#include "store/edge_weights.h"

#include <stdio.h>

/* A batch ends once it has BATCH_ROWS rows or BATCH_ARCS arcs, and has room for twice the arcs. */
enum { BATCH_ROWS = 4096, BATCH_ARCS = 16384, ARC_ROOM = 2 * BATCH_ARCS };
enum { MAX_WORKERS = 8, BATCHES_PER_WORKER = 8 };

typedef struct row_batch {
    bool is_built;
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

    row_batch *ring;
    size_t ring_size;

    pthread_mutex_t lock; /* guards this group, and each batch's `is_built` */
    pthread_cond_t changed;
    uint64_t batches_read, batches_written;
    bool is_reading, is_writing, all_read, failed;

    /* For the worker that is reading. */
    hw_scan *neighbours;
    hw_weight_scan *weights;
    uint64_t rows_read;

    /* For the worker that is writing. */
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

/* This and the next are called with the lock held, and release it while they work. */
static hw_status write_oldest(table_job *self, row_batch *batch) {
    self->is_writing = true;
    pthread_mutex_unlock(&self->lock);
    hw_status status = write_batch(self, batch);
    pthread_mutex_lock(&self->lock);
    self->is_writing = batch->is_built = false;
    self->batches_written++;
    return status;
}

static hw_status read_and_build(table_job *self) {
    row_batch *batch = &self->ring[self->batches_read++ % self->ring_size];
    self->is_reading = true;
    pthread_mutex_unlock(&self->lock);
    hw_status status = read_batch(self, batch);
    pthread_mutex_lock(&self->lock);
    HW_TRY(status);
    self->is_reading = false;
    self->all_read = self->rows_read == self->rows;
    pthread_cond_broadcast(&self->changed);
    pthread_mutex_unlock(&self->lock);
    status = build_batch(self, batch);
    pthread_mutex_lock(&self->lock);
    batch->is_built = true;
    return status;
}

static hw_status work(void *shared, unsigned worker) {
    (void)worker;
    table_job *self = shared;
    hw_status status = HW_OK;
    pthread_mutex_lock(&self->lock);
    while (!self->failed && !(self->all_read && self->batches_written == self->batches_read)) {
        row_batch *oldest = &self->ring[self->batches_written % self->ring_size];
        bool has_room = self->batches_read - self->batches_written < self->ring_size;
        if (!self->is_writing && oldest->is_built) {
            status = write_oldest(self, oldest);
        } else if (!self->is_reading && !self->all_read && has_room) {
            status = read_and_build(self);
        } else {
            pthread_cond_wait(&self->changed, &self->lock);
            continue;
        }
        self->failed |= status != HW_OK;
        pthread_cond_broadcast(&self->changed);
    }
    pthread_mutex_unlock(&self->lock);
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
    uint64_t batches = hw_min(edges->items / BATCH_ARCS + 1,
                              hw_memory_left(dataset->context) / 2 / sizeof *self->ring);
    uint64_t workers = hw_min(hw_worker_count(dataset->context, 1), MAX_WORKERS);
    self->ring_size = hw_max(hw_min(batches, workers == 1 ? 1 : workers * BATCHES_PER_WORKER), 1);
    self->ring = hw_alloc(dataset->context, self->ring_size, sizeof *self->ring);
    if (!self->ring)
        return HW_ERROR_MEMORY;
    return hw_parallel(dataset->context, (unsigned)hw_min(workers, self->ring_size), work, self);
}

static hw_status write_table(hw_dataset *dataset, hw_adjacency adjacency) {
    const hw_section *edges = hw_dataset_adjacency(dataset, adjacency);
    table_job job = {dataset,
                     adjacency,
                     hw_alias_form_for(edges->bound),
                     edges->rows,
                     .lock = PTHREAD_MUTEX_INITIALIZER,
                     .changed = PTHREAD_COND_INITIALIZER};
    hw_status status = fill_table(&job, edges);
    hw_free(dataset->context, job.ring);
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
