/* Makes arcs in parallel. Workers unpack batches of edges under a lock; ranking the ids and adding
 * the arcs to the sorter, which take longer, happen outside it. */
#include "convert/arcs.h"

#include "base/threads.h"

#include <assert.h>

#define BATCH_EDGES ((size_t)4 * HW_GROUP)
#define EDGES_PER_ADD ((size_t)512)

typedef struct arc_job {
    hw_context *context;
    const hw_edge_input *input;
    hw_sorter *sorter;
    pthread_mutex_t lock; /* guards the fields below */
    unsigned columns;     /* the two ends, and perhaps the weights */
    hw_column_cursor cursors[3];
    hw_arc_counts *counts;
} arc_job;

static hw_status unpack_batch(arc_job *self, uint64_t ends[3][BATCH_EDGES], size_t *count) {
    uint64_t total = self->input->ends[0].count;
    HW_TRY(hw_progress(self->context, "sorting", total - self->cursors[0].left, total, "edges"));
    for (size_t size = 0; *count < BATCH_EDGES && self->cursors[0].left > 0; *count += size) {
        for (unsigned side = 0; side < self->columns; side++)
            HW_TRY(hw_column_cursor_unpack(&self->cursors[side], ends[side] + *count, &size));
    }
    return HW_OK;
}

static inline hw_pair pair_of(const hw_edge_input *input, uint64_t row, uint64_t item,
                              const uint64_t *code) {
    return code ? (hw_pair){row << input->row_shift | item, *code} : (hw_pair){row, item};
}

/* Always inlined, so that the loop without `weights` has no test for them. */
__attribute__((always_inline)) static inline size_t
make_arcs(const hw_edge_input *input, const uint64_t *from, const uint64_t *to,
          const hw_weight *weights, size_t count, hw_pair *arcs, hw_arc_counts *counts) {
    const hw_edge_input local = *input;
    const bool two_way = local.rule == HW_ARCS_BOTH || local.rule == HW_ARCS_DIRECTED;
    const unsigned directed = local.rule == HW_ARCS_DIRECTED;
    size_t made = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t u = from[i];
        uint64_t v = to[i];
        uint64_t value = weights ? hw_weight_code(local.coding.scale, weights[i]) : 0;
        const uint64_t *code = weights ? &value : NULL;
        if (u >= local.nodes[0] || v >= local.nodes[1]) {
            counts->filtered++;
        } else if (!two_way) {
            arcs[made++] = local.rule == HW_ARCS_FORWARD ? pair_of(&local, u, v, code)
                                                         : pair_of(&local, v, u, code);
        } else if (u == v) {
            counts->loops++;
        } else {
            arcs[made++] = pair_of(&local, u, v << directed, code);
            arcs[made++] = pair_of(&local, v, u << directed | directed, code);
        }
    }
    counts->kept += two_way ? made / 2 : made;
    return made;
}

static hw_status add_arcs_on_worker(void *shared, unsigned worker) {
    arc_job *self = shared;
    uint64_t ends[3][BATCH_EDGES];
    hw_pair arcs[2 * EDGES_PER_ADD];
    hw_arc_counts counts = {0};
    for (;;) {
        size_t count = 0;
        pthread_mutex_lock(&self->lock);
        self->counts->kept += counts.kept;
        self->counts->loops += counts.loops;
        self->counts->filtered += counts.filtered;
        hw_status status = unpack_batch(self, ends, &count);
        pthread_mutex_unlock(&self->lock);
        if (status != HW_OK || count == 0)
            return status;
        counts = (hw_arc_counts){0};
        for (unsigned side = 0; side < 2; side++) {
            if (self->input->ends[side].bitmap)
                hw_id_set_rank(self->input->ends[side].bitmap, ends[side], count);
        }
        for (size_t done = 0; done < count; done += EDGES_PER_ADD) {
            const uint64_t *from = ends[0] + done, *to = ends[1] + done;
            size_t size = hw_min(EDGES_PER_ADD, count - done);
            size_t made =
                self->input->weights
                    ? make_arcs(self->input, from, to, ends[2] + done, size, arcs, &counts)
                    : make_arcs(self->input, from, to, NULL, size, arcs, &counts);
            HW_TRY(hw_sorter_add_on(self->sorter, worker, arcs, made));
        }
    }
}

hw_status hw_add_arcs(hw_context *context, const hw_edge_input *input, hw_sorter *sorter,
                      hw_arc_counts *counts) {
    if (input->ends[0].count == 0)
        return HW_OK;
    assert(input->ends[0].count == input->ends[1].count);
    arc_job self = {context, input, sorter, PTHREAD_MUTEX_INITIALIZER, .counts = counts};
    assert(!input->weights || input->weights->count == input->ends[0].count);
    self.columns = input->weights ? 3 : 2;
    for (unsigned side = 0; side < self.columns; side++)
        hw_column_cursor_open(&self.cursors[side], side < 2 ? &input->ends[side] : input->weights,
                              input->mode);
    hw_status status = hw_parallel(context, hw_sorter_workers(sorter), add_arcs_on_worker, &self);
    for (unsigned side = 0; side < self.columns; side++)
        hw_column_cursor_close(&self.cursors[side]);
    return status;
}
