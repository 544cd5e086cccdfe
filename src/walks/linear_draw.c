/* Draws a step by reading a row's neighbours and weights through a small cache. */
#include "walks/linear_draw.h"

#include "base/memory.h"
#include "store/edge_weights.h"

#include <math.h>

enum { WINDOW_ITEMS = 128 };

struct hw_linear_drawer {
    hw_dataset *dataset;
    hw_reader *reader;
    hw_alias_buffer buffer;

    /* The row that is being drawn from. */
    hw_adjacency adjacency;
    const hw_section *neighbours;
    uint64_t node;
};

hw_status hw_linear_drawer_new(hw_dataset *dataset, hw_linear_drawer **out) {
    hw_linear_drawer *self = *out = hw_alloc(dataset->context, 1, sizeof *self);
    if (!self)
        return hw_failure(dataset->context);
    self->dataset = dataset;
    return hw_reader_new(dataset, HW_READER_MIN_MEMORY, &self->reader);
}

void hw_linear_drawer_free(hw_linear_drawer *drawer) {
    if (!drawer)
        return;
    hw_reader_free(drawer->reader);
    hw_free(drawer->dataset->context, drawer);
}

void hw_fail_bad_table(hw_linear_drawer *drawer) {
    (void)hw_fail(drawer->dataset->context, HW_ERROR_CORRUPT,
                  "%s is damaged: an alias table does not match its weights; run hopwalk verify",
                  drawer->dataset->path);
}

static hw_status read_arcs(void *user, uint64_t first, size_t count, uint64_t *neighbours,
                           double *weights) {
    const hw_linear_drawer *self = user;
    uint64_t length;
    HW_TRY(hw_check(self->dataset->context));
    HW_TRY(hw_reader_items(self->reader, self->neighbours, self->node, first, neighbours, count,
                           &length));
    return hw_read_weights(self->dataset, self->reader, self->adjacency, self->node, first, weights,
                           count);
}

static hw_status open_row(hw_linear_drawer *self, const hw_cycle_step *step, uint64_t node,
                          hw_weighted_row *row) {
    self->adjacency = step->adjacency;
    self->neighbours = hw_dataset_adjacency(self->dataset, step->adjacency);
    self->node = node;
    *row = (hw_weighted_row){.read = read_arcs, .user = self};
    return hw_reader_value(self->reader, self->neighbours, node, &row->length);
}

uint64_t hw_draw_remainder(hw_linear_drawer *drawer, const hw_cycle_step *step, uint64_t node,
                           hw_random random) {
    hw_weighted_row row;
    uint64_t next;
    if (open_row(drawer, step, node, &row) != HW_OK ||
        hw_alias_draw_remainder(step->form, &row, &drawer->buffer, hw_random_unit(&random),
                                &next) != HW_OK)
        return HW_DRAW_FAILED;
    if (next == HW_DRAW_FAILED)
        hw_fail_bad_table(drawer);
    return next;
}

/* A window on the previous node's row, which moves forward as ascending nodes are sought. */
typedef struct row_window {
    uint64_t node, length;
    uint64_t end; /* the position in the row after the window */
    size_t at, count;
    uint64_t items[WINDOW_ITEMS];
} row_window;

/* Moves the window to where it holds the first item from `sought` up, if there is one. This row may
 * be far longer than the one that is drawn from, so it goes there by bisection. */
static hw_status move_window(hw_linear_drawer *self, row_window *window, uint64_t sought) {
    uint64_t low = window->end, high = window->length, item = 0;
    while (high - low >= WINDOW_ITEMS) {
        uint64_t middle = (low + high) / 2;
        HW_TRY(hw_reader_items(self->reader, self->neighbours, window->node, middle, &item, 1,
                               &window->length));
        low = item < sought ? middle + 1 : low;
        high = item < sought ? high : middle;
    }
    window->at = 0;
    window->count = (size_t)hw_min(window->length - low, WINDOW_ITEMS);
    window->end = low + window->count;
    return hw_reader_items(self->reader, self->neighbours, window->node, low, window->items,
                           window->count, &window->length);
}

/* Sets the factor for the edge to `next`. */
static hw_status find_factor(hw_linear_drawer *self, const hw_step_bias *bias, row_window *window,
                             uint64_t next, double *factor) {
    if (window->end < window->length &&
        (window->count == 0 || window->items[window->count - 1] < next))
        HW_TRY(move_window(self, window, next));
    while (window->at < window->count && window->items[window->at] < next)
        window->at++;
    bool is_adjacent = window->at < window->count && window->items[window->at] == next;
    *factor = next == bias->previous ? bias->back : is_adjacent ? bias->adjacent : bias->outward;
    return HW_OK;
}

/* Fills the buffer from `first` on. An edge that the bias rules out gets the weight 0. */
static hw_status read_allowed(hw_linear_drawer *self, const hw_weighted_row *row, uint64_t first,
                              const hw_step_bias *bias, size_t *count) {
    hw_alias_buffer *buffer = &self->buffer;
    *count = (size_t)hw_min(row->length - first, HW_ALIAS_BUFFER);
    HW_TRY(read_arcs(self, first, *count, buffer->neighbours, buffer->weights));
    for (size_t i = 0; i < *count && bias->back == 0; i++)
        buffer->weights[i] *= buffer->neighbours[i] != bias->previous;
    return HW_OK;
}

/* The first pass finds the largest weight, by which all are divided so that their sum is finite. In
 * the second, each neighbour replaces the choice so far with its share of the sum so far. */
static hw_status draw_biased(hw_linear_drawer *self, const hw_weighted_row *row,
                             const hw_step_bias *bias, hw_random random, uint64_t *next) {
    const hw_alias_buffer *buffer = &self->buffer;
    double largest = 0, sum = 0;
    size_t count;
    row_window window = {.node = bias->previous};
    if (bias->adjacent != bias->outward)
        HW_TRY(hw_reader_value(self->reader, self->neighbours, window.node, &window.length));
    for (uint64_t first = 0; first < row->length; first += count) {
        HW_TRY(read_allowed(self, row, first, bias, &count));
        for (size_t i = 0; i < count; i++)
            largest = fmax(largest, buffer->weights[i]);
    }
    for (uint64_t first = 0; first < row->length && largest > 0; first += count) {
        HW_TRY(read_allowed(self, row, first, bias, &count));
        for (size_t i = 0; i < count; i++) {
            double factor;
            HW_TRY(find_factor(self, bias, &window, buffer->neighbours[i], &factor));
            double weight = buffer->weights[i] / largest * factor;
            sum += weight;
            if (hw_random_unit(&random) * sum < weight)
                *next = buffer->neighbours[i];
        }
    }
    return HW_OK;
}

uint64_t hw_draw_biased(hw_linear_drawer *drawer, const hw_cycle_step *step, uint64_t node,
                        const hw_step_bias *bias, hw_random random) {
    hw_weighted_row row;
    uint64_t next = bias->previous;
    return open_row(drawer, step, node, &row) == HW_OK &&
                   draw_biased(drawer, &row, bias, random, &next) == HW_OK
               ? next
               : HW_DRAW_FAILED;
}
