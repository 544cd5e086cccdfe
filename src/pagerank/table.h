/* What one query knows of the nodes that it has met. A state is a node together with a phase, which
 * is the step of the cycle (walks/cycle.h) that leaves it. Without a metapath there is one phase.
 * Nodes are numbered as in a walk: the auxiliary layer's come after the target's. */
#ifndef HW_PAGERANK_TABLE_H
#define HW_PAGERANK_TABLE_H

#include "base/hash_index.h"
#include "base/random.h"
#include "walks/cycle.h"

/* A ranked node's score and visits are kept in its state of the last phase. */
typedef struct hw_rank_state {
    uint64_t code;    /* hw_state_code */
    double settled;   /* the score that pushes have given it */
    double residual;  /* mass that has been here, and has yet to take its next step */
    double previewed; /* the score that previews have given it; see hw_preview */
    uint32_t visits;  /* by all walks */
    float squares;    /* the sum, over the walks, of the square of each one's visits */
    float length;     /* of its row, once that has been read */
    uint16_t streak;  /* the visits of the walk that is being counted */
    bool was_pushed : 1, was_previewed : 1, is_excluded : 1;
} hw_rank_state;

/* It has a fixed capacity, and keeps its states in order of arrival. */
typedef struct hw_rank_table {
    hw_context *context;
    hw_rank_state *states;
    size_t count, capacity;
    hw_hash_index index;
} hw_rank_table;

static inline uint64_t hw_state_code(uint64_t node, uint32_t phase) {
    return node * HW_MAX_CYCLE + phase;
}
static inline uint64_t hw_state_node(const hw_rank_state *state) {
    return state->code / HW_MAX_CYCLE;
}
static inline uint32_t hw_state_phase(const hw_rank_state *state) {
    return (uint32_t)(state->code % HW_MAX_CYCLE);
}
static inline uint32_t hw_state_hash(uint64_t code) {
    return (uint32_t)(code * HW_GOLDEN >> 32);
}

/* The bytes that a table of that capacity, which is below 2^31, allocates. */
size_t hw_rank_table_memory(size_t capacity);

/* Release the table even if this fails. A zeroed one may be released too. */
hw_status hw_rank_table_init(hw_rank_table *table, hw_context *context, size_t capacity);
void hw_rank_table_release(hw_rank_table *table);

/* Forgets all but the first `count` states, and the previews and visits of those. */
void hw_rank_table_keep(hw_rank_table *table, size_t count);

/* A look-up misses the cache twice. These prefetch for the first miss, and later for the second. */
static inline void hw_rank_table_prefetch_entry(const hw_rank_table *table, uint64_t code) {
    hw_hash_index_prefetch(&table->index, hw_state_hash(code));
}
static inline void hw_rank_table_prefetch_state(const hw_rank_table *table, uint64_t code) {
    size_t probes = 0;
    uint32_t number;
    if (hw_hash_index_next(&table->index, hw_state_hash(code), &probes, &number)) {
        __builtin_prefetch(&table->states[number].code);
        __builtin_prefetch(&table->states[number].streak);
    }
}

/* The state with that code, or NULL. */
static inline hw_rank_state *hw_rank_table_find(const hw_rank_table *table, uint64_t code) {
    uint32_t number;
    for (size_t probes = 0;
         hw_hash_index_next(&table->index, hw_state_hash(code), &probes, &number);)
        if (table->states[number].code == code)
            return &table->states[number];
    return NULL;
}

/* The same, but adds the state if it is new. NULL if it is new and the table is full. */
static inline hw_rank_state *hw_rank_table_get(hw_rank_table *table, uint64_t code) {
    hw_rank_state *state = hw_rank_table_find(table, code);
    if (state || table->count == table->capacity)
        return state;
    /* The index was made large enough never to grow, so this cannot fail. */
    (void)hw_hash_index_add(table->context, &table->index, hw_state_hash(code),
                            (uint32_t)table->count);
    state = &table->states[table->count++];
    *state = (hw_rank_state){.code = code};
    return state;
}

#endif
