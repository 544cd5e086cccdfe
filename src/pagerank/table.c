/* Allocates a query's table whole, so that nothing grows once the engine has taken its memory. */
#include "pagerank/table.h"

#include "base/memory.h"

/* The index is at most half full. */
static size_t index_entries(size_t capacity) {
    size_t entries = 4;
    while (entries < 2 * capacity)
        entries *= 2;
    return entries;
}

size_t hw_rank_table_memory(size_t capacity) {
    return capacity * sizeof(hw_rank_state) +
           index_entries(capacity) * sizeof(struct hw_hash_entry);
}

hw_status hw_rank_table_init(hw_rank_table *table, hw_context *context, size_t capacity) {
    *table = (hw_rank_table){
        .context = context, .capacity = capacity, .index.mask = index_entries(capacity) - 1};
    table->states = hw_alloc(context, capacity, sizeof *table->states);
    table->index.entries = hw_alloc(context, table->index.mask + 1, sizeof *table->index.entries);
    return table->states && table->index.entries ? HW_OK : hw_failure(context);
}

void hw_rank_table_release(hw_rank_table *table) {
    if (!table->context)
        return;
    hw_free(table->context, table->states);
    hw_hash_index_free(table->context, &table->index);
}

void hw_rank_table_keep(hw_rank_table *table, size_t count) {
    bool shrinks = count < table->count;
    if (shrinks) {
        memset(table->index.entries, 0, (table->index.mask + 1) * sizeof *table->index.entries);
        table->index.count = 0;
    }
    table->count = count;
    for (uint32_t i = 0; i < count; i++) {
        hw_rank_state *state = &table->states[i];
        state->previewed = 0;
        state->visits = 0;
        state->squares = 0;
        if (shrinks)
            (void)hw_hash_index_add(table->context, &table->index, hw_state_hash(state->code), i);
    }
}
