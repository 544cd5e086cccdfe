/* Makes arcs in parallel. Workers unpack batches of edges under a lock; ranking the ids and adding
 * the arcs to the sorter, which take longer, happen outside it. */
#include "convert/arcs.h"

#include "base/threads.h"

#include <assert.h>

#define BATCH_EDGES ((size_t)4 * HW_BLOCK)
#define EDGES_PER_ADD ((size_t)512)

typedef struct arc_job {
    hw_context *context;
    const hw_edge_input *input;
    hw_sorter *sorter;
    pthread_mutex_t lock; /* guards the fields below */
    hw_column_cursor cursors[2];
    hw_arc_counts *counts;
} arc_job;

static hw_status unpack_batch(arc_job *self, uint64_t ends[2][BATCH_EDGES], size_t *count) {
    uint64_t total = self->input->ends[0].count;
    HW_TRY(hw_progress(self->context, "sorting", total - self->cursors[0].left, total, "edges"));
    for (size_t size = 0; *count < BATCH_EDGES && self->cursors[0].left > 0; *count += size) {
        for (unsigned side = 0; side < 2; side++)
            HW_TRY(hw_column_cursor_unpack(&self->cursors[side], ends[side] + *count, &size));
    }
    return HW_OK;
}

static size_t make_arcs(const hw_edge_input *input, const uint64_t *from, const uint64_t *to,
                        size_t count, hw_pair *arcs, hw_arc_counts *counts) {
    const hw_edge_input local = *input;
    const bool two_way = local.rule == HW_ARCS_BOTH || local.rule == HW_ARCS_DIRECTED;
    const unsigned directed = local.rule == HW_ARCS_DIRECTED;
    size_t made = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t u = from[i];
        uint64_t v = to[i];
        if (u >= local.nodes[0] || v >= local.nodes[1]) {
            counts->filtered++;
        } else if (!two_way) {
            arcs[made++] = local.rule == HW_ARCS_FORWARD ? (hw_pair){u, v} : (hw_pair){v, u};
        } else if (u == v) {
            counts->loops++;
        } else {
            arcs[made++] = (hw_pair){u, v << directed};
            arcs[made++] = (hw_pair){v, u << directed | directed};
        }
    }
    counts->kept += two_way ? made / 2 : made;
    return made;
}

static hw_status add_arcs_on_worker(void *shared, unsigned worker) {
    arc_job *self = shared;
    uint64_t ends[2][BATCH_EDGES];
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
            size_t made = make_arcs(self->input, ends[0] + done, ends[1] + done,
                                    hw_min(EDGES_PER_ADD, count - done), arcs, &counts);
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
    for (unsigned side = 0; side < 2; side++)
        hw_column_cursor_open(&self.cursors[side], &input->ends[side], input->mode);
    hw_status status = hw_parallel(context, hw_sorter_workers(sorter), add_arcs_on_worker, &self);
    for (unsigned side = 0; side < 2; side++)
        hw_column_cursor_close(&self.cursors[side]);
    return status;
}
