/* Builds alias tables (alias.h), in memory that does not grow with the row.
 *
 * An item holds as many coins as there are below the highest: its capacity. A neighbour is light if
 * its mass is less than that, and heavy if it is more. The pairing is the sweep of
 * Huebschle-Schneider and Sanders (2019): each heavy neighbour in turn fills up the items of light
 * ones until it is heavy no longer, and the next heavy one then fills up its item. Who fills whom
 * follows from running sums alone, so a long row's items can be made in order by cursors that read
 * ahead. */
#include "store/alias.h"

#include <assert.h>

enum { MOST_COIN_BITS = 20, LEAST_PAIRED_COIN_BITS = 14, MOST_SINGLE_BITS = 56 };

static unsigned node_bits(uint64_t nodes) {
    return 64 - (unsigned)__builtin_clzll((nodes - 1) | 1);
}

hw_alias_form hw_alias_single_form(uint64_t nodes) {
    unsigned coin_bits = (unsigned)hw_min(MOST_COIN_BITS, MOST_SINGLE_BITS - node_bits(nodes));
    return (hw_alias_form){coin_bits, 0, nodes << coin_bits};
}

hw_alias_form hw_alias_form_for(uint64_t nodes) {
    unsigned bits = node_bits(nodes);
    if (2 * bits + LEAST_PAIRED_COIN_BITS > 64)
        return hw_alias_single_form(nodes);
    unsigned coin_bits = (unsigned)hw_min(MOST_COIN_BITS, 64 - 2 * bits);
    return (hw_alias_form){coin_bits, bits, nodes << (bits + coin_bits)};
}

bool hw_alias_form_of(uint64_t nodes, uint64_t bound, hw_alias_form *form) {
    if (nodes == 0 || nodes > HW_ALIAS_MAX_NODES)
        return false;
    *form = hw_alias_form_for(nodes);
    if (form->bound != bound)
        *form = hw_alias_single_form(nodes);
    return form->bound == bound;
}

/* A row, and what turns its weights into masses. */
typedef struct scaled_row {
    const hw_weighted_row *row;
    uint64_t capacity;
    double largest, scale; /* `largest` is 0 for a row of zeros */
    uint64_t heaviest;     /* the first neighbour of the largest weight */
} scaled_row;

/* A position in a row, and the buffer that holds it. */
typedef struct row_cursor {
    hw_alias_buffer *buffer;
    size_t at, count;   /* in the buffer */
    uint64_t end;       /* the position in the row after the buffer */
    uint64_t mass_left; /* for the neighbours from there on */
} row_cursor;

static size_t buffer_length(const hw_weighted_row *row, uint64_t first) {
    return (size_t)hw_min(row->length - first, HW_ALIAS_BUFFER);
}

static hw_status fill_buffer(const hw_weighted_row *row, uint64_t first, hw_alias_buffer *buffer) {
    return row->read(row->user, first, buffer_length(row, first), buffer->neighbours,
                     buffer->weights);
}

/* The same after the first pass, which has left a short row in the buffer. */
static hw_status fill_buffer_again(const hw_weighted_row *row, uint64_t first,
                                   hw_alias_buffer *buffer) {
    return row->length <= HW_ALIAS_BUFFER ? HW_OK : fill_buffer(row, first, buffer);
}

/* Weights are divided by the largest, since their sum might overflow. */
static hw_status scale_row(hw_alias_form form, const hw_weighted_row *row, hw_alias_buffer *buffer,
                           scaled_row *scaled) {
    double largest = 0, sum = 0;
    uint64_t heaviest = 0;
    for (uint64_t first = 0; first < row->length; first += HW_ALIAS_BUFFER) {
        HW_TRY(fill_buffer(row, first, buffer));
        for (size_t i = 0, count = buffer_length(row, first); i < count; i++) {
            heaviest = buffer->weights[i] > largest ? buffer->neighbours[i] : heaviest;
            largest = buffer->weights[i] > largest ? buffer->weights[i] : largest;
        }
    }
    for (uint64_t first = 0; first < row->length && largest > 0; first += HW_ALIAS_BUFFER) {
        HW_TRY(fill_buffer_again(row, first, buffer));
        for (size_t i = 0, count = buffer_length(row, first); i < count; i++)
            sum += buffer->weights[i] / largest;
    }
    double scale = largest > 0 ? (double)(row->length << form.coin_bits) / sum : 0;
    *scaled = (scaled_row){row, hw_alias_remainder_coin(form), largest, scale, heaviest};
    return HW_OK;
}

/* A weight's exact share of all the row's coins. */
static inline double share_of(const scaled_row *scaled, double weight) {
    return weight / scaled->largest * scaled->scale;
}

static row_cursor cursor_at_start(const scaled_row *scaled, hw_alias_buffer *buffer) {
    return (row_cursor){.buffer = buffer, .mass_left = scaled->row->length * scaled->capacity};
}

/* Refills the buffer with what follows. It is empty at the row's end. The masses must fill the
 * items exactly, so the last neighbours get only what is left. */
static hw_status next_buffer(const scaled_row *scaled, row_cursor *cursor) {
    hw_alias_buffer *buffer = cursor->buffer;
    size_t count = buffer_length(scaled->row, cursor->end);
    if (count > 0)
        HW_TRY(fill_buffer_again(scaled->row, cursor->end, buffer));
    uint64_t left = cursor->mass_left;
    for (size_t i = 0; i < count; i++) {
        buffer->masses[i] = hw_min((uint64_t)(int64_t)share_of(scaled, buffer->weights[i]), left);
        left -= buffer->masses[i];
    }
    *cursor = (row_cursor){buffer, 0, count, cursor->end + count, left};
    return HW_OK;
}

/* A cursor that adds up how far the masses that it passes lie above the capacity, or below it. */
typedef struct summing_cursor {
    row_cursor cursor;
    uint64_t sum;
    uint64_t neighbour; /* the last that it passed */
} summing_cursor;

/* Goes on until the sum is at least `goal`: of surpluses if `sign` is 1, and of deficits if it is
 * -1. Only rounding can end the row first, and the heaviest neighbour then stands in. */
static inline hw_status advance_to(const scaled_row *scaled, summing_cursor *self, int64_t sign,
                                   uint64_t goal) {
    row_cursor *cursor = &self->cursor;
    while (self->sum < goal) {
        if (cursor->at == cursor->count && cursor->end == scaled->row->length) {
            self->sum = goal;
            self->neighbour = scaled->heaviest;
            break;
        }
        if (cursor->at == cursor->count)
            HW_TRY(next_buffer(scaled, cursor));
        int64_t gap = sign * (int64_t)(cursor->buffer->masses[cursor->at] - scaled->capacity);
        self->sum += gap > 0 ? (uint64_t)gap : 0;
        self->neighbour = cursor->buffer->neighbours[cursor->at++];
    }
    return HW_OK;
}

/* The state of the sweep. */
typedef struct pairing {
    uint64_t deficit, surplus; /* of the neighbours whose items are made */
    summing_cursor donor;      /* at the heavy neighbour that fills the next light one's item */
    summing_cursor filled;     /* past the light ones that the heavy ones so far have filled */
    summing_cursor successor;  /* at the next heavy one */
} pairing;

/* Sets the alias and the threshold of the next neighbour, whose mass is not the capacity. */
static inline hw_status pair_next(const scaled_row *scaled, pairing *self, uint64_t mass,
                                  uint64_t *alias, uint64_t *threshold) {
    if (mass < scaled->capacity) {
        HW_TRY(advance_to(scaled, &self->donor, 1, self->deficit + 1));
        self->deficit += scaled->capacity - mass;
        *alias = self->donor.neighbour;
        *threshold = mass;
        return HW_OK;
    }
    self->surplus += mass - scaled->capacity;
    HW_TRY(advance_to(scaled, &self->filled, -1, self->surplus));
    HW_TRY(advance_to(scaled, &self->successor, 1, self->surplus + 1));
    *alias = self->successor.neighbour;
    *threshold = scaled->capacity - (self->filled.sum - self->surplus);
    return HW_OK;
}

static inline uint64_t paired_item(hw_alias_form form, uint64_t node, uint64_t alias,
                                   uint64_t threshold) {
    /* A full item is its own alias, so that no item has all its bits set. */
    bool is_full = threshold >= hw_alias_remainder_coin(form);
    return (node << form.alias_bits | (is_full ? node : alias)) << form.coin_bits |
           (is_full ? 0 : threshold);
}

static hw_status build_long(hw_alias_form form, const scaled_row *scaled, hw_alias_scratch *scratch,
                            hw_alias_output output, void *user) {
    row_cursor own = cursor_at_start(scaled, &scratch->buffers[0]);
    pairing sweep = {.donor.cursor = cursor_at_start(scaled, &scratch->buffers[1]),
                     .filled.cursor = cursor_at_start(scaled, &scratch->buffers[2]),
                     .successor.cursor = cursor_at_start(scaled, &scratch->buffers[3])};
    while (own.end < scaled->row->length) {
        HW_TRY(next_buffer(scaled, &own));
        for (size_t i = 0; i < own.count; i++) {
            uint64_t alias = 0, threshold = own.buffer->masses[i];
            if (threshold != scaled->capacity)
                HW_TRY(pair_next(scaled, &sweep, threshold, &alias, &threshold));
            scratch->items[i] = paired_item(form, own.buffer->neighbours[i], alias, threshold);
        }
        HW_TRY(output(user, scratch->items, own.count));
    }
    return HW_OK;
}

static inline uint64_t choose(uint64_t mask, uint64_t if_set, uint64_t if_clear) {
    return (if_set & mask) | (if_clear & ~mask);
}

/* The same sweep for a row that fits one buffer, whose items may be made in any order. Whether a
 * light or a heavy neighbour comes next is a matter of chance, so masks choose in place of
 * branches. */
static hw_status build_short(hw_alias_form form, const scaled_row *scaled,
                             hw_alias_scratch *scratch, hw_alias_output output, void *user) {
    row_cursor own = cursor_at_start(scaled, &scratch->buffers[0]);
    HW_TRY(next_buffer(scaled, &own));
    const uint64_t *nodes = own.buffer->neighbours, *masses = own.buffer->masses;
    const uint64_t capacity = scaled->capacity, heaviest = scaled->heaviest;
    uint16_t *lights = scratch->lights, *heavies = scratch->heavies;
    size_t light_count = 0, heavy_count = 0;
    for (size_t i = 0; i < own.count; i++) {
        lights[light_count] = heavies[heavy_count] = (uint16_t)i;
        light_count += masses[i] < capacity;
        heavy_count += masses[i] > capacity;
        /* Final for a full item and the last heavy one's, and where rounding leaves no donor. */
        scratch->items[i] = paired_item(form, nodes[i], heaviest, masses[i]);
    }
    lights[light_count] = heavies[heavy_count] = 0;
    uint64_t left = masses[heavies[0]]; /* of the heavy neighbour whose turn it is */
    for (size_t light = 0, heavy = 0; heavy + (left <= capacity) < heavy_count;) {
        assert(left <= capacity || light < light_count);
        uint64_t fills = -(uint64_t)(left > capacity);
        size_t next_light = lights[light], donor = heavies[heavy], next_heavy = heavies[heavy + 1];
        size_t at = choose(fills, next_light, donor), alias = choose(fills, donor, next_heavy);
        scratch->items[at] =
            paired_item(form, nodes[at], nodes[alias], choose(fills, masses[next_light], left));
        left += choose(fills, masses[next_light], masses[next_heavy]) - capacity;
        light += fills & 1;
        heavy += ~fills & 1;
    }
    return output(user, scratch->items, own.count);
}

static hw_status build_single(hw_alias_form form, const scaled_row *scaled,
                              hw_alias_scratch *scratch, hw_alias_output output, void *user) {
    row_cursor own = cursor_at_start(scaled, &scratch->buffers[0]);
    size_t count = 0;
    while (own.end < scaled->row->length) {
        HW_TRY(next_buffer(scaled, &own));
        for (size_t i = 0; i < own.count; i++) {
            uint64_t mass = own.buffer->masses[i];
            do {
                if (count == HW_ALIAS_BUFFER) {
                    HW_TRY(output(user, scratch->items, count));
                    count = 0;
                }
                uint64_t threshold = hw_min(mass, scaled->capacity);
                scratch->items[count++] = own.buffer->neighbours[i] << form.coin_bits | threshold;
                mass -= threshold;
            } while (mass > 0);
        }
    }
    return output(user, scratch->items, count);
}

hw_status hw_alias_build(hw_alias_form form, const hw_weighted_row *row, hw_alias_scratch *scratch,
                         hw_alias_output output, void *user) {
    scaled_row scaled;
    HW_TRY(scale_row(form, row, &scratch->buffers[0], &scaled));
    if (scaled.largest == 0)
        return HW_OK;
    if (form.alias_bits == 0)
        return build_single(form, &scaled, scratch, output, user);
    return row->length <= HW_ALIAS_BUFFER ? build_short(form, &scaled, scratch, output, user)
                                          : build_long(form, &scaled, scratch, output, user);
}

hw_status hw_alias_draw_remainder(hw_alias_form form, const hw_weighted_row *row,
                                  hw_alias_buffer *buffer, double unit, uint64_t *neighbour) {
    scaled_row scaled;
    HW_TRY(scale_row(form, row, buffer, &scaled));
    *neighbour = scaled.largest > 0 ? scaled.heaviest : UINT64_MAX;
    double left = unit * (double)row->length; /* the remainder is one coin of each item */
    row_cursor own = cursor_at_start(&scaled, buffer);
    while (scaled.largest > 0 && own.end < row->length) {
        HW_TRY(next_buffer(&scaled, &own));
        for (size_t i = 0; i < own.count; i++) {
            left -= share_of(&scaled, buffer->weights[i]) - (double)buffer->masses[i];
            if (left < 0) {
                *neighbour = buffer->neighbours[i];
                return HW_OK;
            }
        }
    }
    return HW_OK;
}
