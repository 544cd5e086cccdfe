/* Breadth-first search from both ends (Pohl, 1971), which always widens the cheaper side. Where
 * distances are short it reads very few rows (Borassi and Natale, 2016).
 *
 * The cheaper side is the one whose last level uses fewer words (node_bits.h). Consecutive rows
 * share a page, so that is about the pages to read. Its edges are not counted, because on disk
 * learning a row's length costs as much as reading the row.
 *
 * One set of seen nodes serves both sides. Until they meet, a neighbour of one side's last level
 * that the other side has seen can only be in the other's last level. */
#include "distances/pair_search.h"

enum { EDGES_IN_A_UNIT_OF_WORK = 1024 };

/* The finding of one level. */
typedef struct widening {
    hw_node_bits *seen, *next;
    const hw_node_bits *other; /* the other side's last level */
    uint64_t edges;            /* followed */
    bool met;
} widening;

static bool visit(void *user, uint64_t node, const uint64_t *neighbours, size_t count) {
    (void)node;
    widening *self = user;
    /* Copies, which the compiler can keep in registers. */
    hw_node_bits seen = *self->seen, next = *self->next, other = *self->other;
    bool met = false;
    for (size_t i = 0; i < count; i++) {
        uint64_t neighbour = neighbours[i];
        if (hw_node_bits_has(&seen, neighbour)) {
            met |= hw_node_bits_has(&other, neighbour);
        } else {
            hw_node_bits_add(&seen, neighbour);
            hw_node_bits_add(&next, neighbour);
        }
    }
    self->seen->used_count = seen.used_count;
    self->next->used_count = next.used_count;
    self->edges += count;
    self->met = met;
    return !met;
}

hw_status hw_pair_search_run(hw_pair_search *search, hw_levels *levels, unsigned worker,
                             const uint64_t ends[2], hw_pair_outcome *outcome) {
    hw_node_bits *seen = &search->sets[0], *next = &search->sets[1];
    hw_node_bits *last[2] = {&search->sets[2], &search->sets[3]};
    for (unsigned side = 0; side < 2; side++) {
        hw_node_bits_add(seen, ends[side]);
        hw_node_bits_add(last[side], ends[side]);
    }
    *outcome = (hw_pair_outcome){0};
    for (uint64_t distance = 1; last[0]->used_count > 0 && last[1]->used_count > 0; distance++) {
        unsigned side = last[1]->used_count < last[0]->used_count;
        hw_node_bits *level = last[side];
        widening step = {.seen = seen, .next = next, .other = last[1 - side]};
        outcome->work += level->used_count;
        HW_TRY(hw_levels_read(levels, worker, level, visit, &step));
        if (step.met) {
            /* The edges followed until then depend on the order of reading, and do not count. */
            outcome->distance = distance;
            break;
        }
        outcome->work += step.edges / EDGES_IN_A_UNIT_OF_WORK;
        last[side] = next;
        next = level;
    }
    for (unsigned i = 0; i < HW_PAIR_SEARCH_SETS; i++)
        hw_node_bits_clear(&search->sets[i]);
    return HW_OK;
}
