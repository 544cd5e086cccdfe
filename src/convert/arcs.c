/* Workers take turns at unpacking the log; ranking and dealing, the larger part, run side by side.
 */
#include "convert/arcs.h"

#include "base/threads.h"

#define TURN_EDGES ((size_t)4 * HW_BLOCK)
#define PIECE ((size_t)512)

typedef struct feed {
    hw_context *context;
    const hw_arc_source *source;
    hw_sorter *sorter;
    pthread_mutex_t lock; /* over the rest */
    hw_cursor cursors[2];
    hw_arc_counts *counts;
} feed;

static hw_status take_turn(feed *self, uint64_t ends[2][TURN_EDGES], size_t *count) {
    uint64_t total = self->source->ends[0].count;
    HW_TRY(hw_progress(self->context, "sorting", total - self->cursors[0].left, total, "edges"));
    for (size_t size = 0; *count < TURN_EDGES && self->cursors[0].left > 0; *count += size) {
        for (unsigned side = 0; side < 2; side++)
            HW_TRY(hw_cursor_unpack(&self->cursors[side], ends[side] + *count, &size));
    }
    return HW_OK;
}

static size_t make_arcs(const hw_arc_source *source, const uint64_t *from, const uint64_t *to,
                        size_t count, hw_pair *arcs, hw_arc_counts *counts) {
    const hw_arc_source rules = *source;
    const bool two_way = rules.rule == HW_ARCS_BOTH || rules.rule == HW_ARCS_MARKED;
    const unsigned marked = rules.rule == HW_ARCS_MARKED;
    size_t made = 0;
    for (size_t i = 0; i < count; i++) {
        uint64_t u = from[i];
        uint64_t v = to[i];
        if (u >= rules.nodes[0] || v >= rules.nodes[1]) {
            counts->lost++;
        } else if (!two_way) {
            arcs[made++] = rules.rule == HW_ARCS_FORWARD ? (hw_pair){u, v} : (hw_pair){v, u};
        } else if (u == v) {
            counts->loops++;
        } else {
            arcs[made++] = (hw_pair){u, v << marked};
            arcs[made++] = (hw_pair){v, u << marked | marked};
        }
    }
    counts->kept += two_way ? made / 2 : made;
    return made;
}

static hw_status feed_worker(void *shared, unsigned worker) {
    feed *self = shared;
    uint64_t ends[2][TURN_EDGES];
    hw_pair arcs[2 * PIECE];
    hw_arc_counts counts = {0};
    for (;;) {
        size_t count = 0;
        pthread_mutex_lock(&self->lock);
        self->counts->kept += counts.kept;
        self->counts->loops += counts.loops;
        self->counts->lost += counts.lost;
        hw_status status = take_turn(self, ends, &count);
        pthread_mutex_unlock(&self->lock);
        if (status != HW_OK || count == 0)
            return status;
        counts = (hw_arc_counts){0};
        for (unsigned side = 0; side < 2; side++) {
            if (self->source->ends[side].members)
                hw_id_set_rank(self->source->ends[side].members, ends[side], count);
        }
        for (size_t done = 0; done < count; done += PIECE) {
            size_t made = make_arcs(self->source, ends[0] + done, ends[1] + done,
                                    hw_min(PIECE, count - done), arcs, &counts);
            HW_TRY(hw_sorter_add_on(self->sorter, worker, arcs, made));
        }
    }
}

hw_status hw_feed_arcs(hw_context *context, const hw_arc_source *source, hw_sorter *sorter,
                       hw_arc_counts *counts) {
    if (source->ends[0].count == 0)
        return HW_OK;
    feed self = {context, source, sorter, PTHREAD_MUTEX_INITIALIZER, .counts = counts};
    for (unsigned side = 0; side < 2; side++)
        hw_cursor_open(&self.cursors[side], &source->ends[side], source->reading);
    hw_status status = hw_parallel(context, hw_sorter_workers(sorter), feed_worker, &self);
    for (unsigned side = 0; side < 2; side++)
        hw_cursor_close(&self.cursors[side]);
    return status;
}
