/* A heap merge, in several rounds where the runs are too many to read at once. */
#include "convert/id_merge.h"

#include "base/memory.h"
#include "dumps/records.h"
#include "sort/sorter.h"

#define MAX_WAYS 128

typedef struct way {
    hw_tape_reader reader;
    hw_id id;
} way;

typedef hw_status (*entry_taker)(void *self, uint64_t ticket, hw_id id);

static void sift_down(way **heap, size_t count, size_t at) {
    way *moved = heap[at];
    for (size_t child = 2 * at + 1; child < count; at = child, child = 2 * at + 1) {
        child += child + 1 < count && hw_id_compare(heap[child + 1]->id, heap[child]->id) < 0;
        if (hw_id_compare(heap[child]->id, moved->id) >= 0)
            break;
        heap[at] = heap[child];
    }
    heap[at] = moved;
}

static hw_status load(way *way) {
    HW_TRY(hw_tape_peek(&way->reader));
    if (way->reader.at)
        way->id = hw_id_load(way->reader.at + 8);
    return HW_OK;
}

static hw_status merge_ways(way *ways, size_t count, entry_taker take, void *self) {
    way *heap[MAX_WAYS];
    size_t live = 0;
    for (size_t i = 0; i < count; i++) {
        HW_TRY(load(&ways[i]));
        if (ways[i].reader.at)
            heap[live++] = &ways[i];
    }
    for (size_t i = live / 2; i-- > 0;)
        sift_down(heap, live, i);
    while (live > 0) {
        way *least = heap[0];
        HW_TRY(take(self, hw_load64(least->reader.at), least->id));
        least->reader.at += 8 + hw_id_size(least->id);
        HW_TRY(load(least));
        if (!least->reader.at)
            heap[0] = heap[--live];
        sift_down(heap, live, 0);
    }
    return HW_OK;
}

static hw_status merge(hw_tape *runs, size_t count, entry_taker take, void *self) {
    way ways[MAX_WAYS];
    for (size_t i = 0; i < count; i++)
        ways[i] = (way){.reader = hw_tape_read(&runs[i], HW_READ_LAST_TIME)};
    hw_status status = merge_ways(ways, count, take, self);
    for (size_t i = 0; i < count; i++) {
        hw_tape_reader_close(&ways[i].reader);
        hw_tape_clear(&runs[i]);
    }
    return status;
}

static hw_status copy_entry(void *self, uint64_t ticket, hw_id id) {
    uint8_t *record = NULL;
    HW_TRY(hw_tape_append(self, 8 + hw_id_size(id), &record));
    hw_store64(record, ticket);
    hw_id_store(record + 8, id);
    return HW_OK;
}

static hw_status reduce_runs(hw_tape *runs, size_t *count, size_t ways) {
    while (*count > ways) {
        size_t made = 0;
        for (size_t first = 0; first < *count; first += ways) {
            hw_tape merged = {.deck = runs[0].deck};
            hw_status status =
                merge(runs + first, hw_min(ways, *count - first), copy_entry, &merged);
            runs[made++] = merged;
            HW_TRY(status);
            HW_TRY(hw_tape_park(&runs[made - 1]));
        }
        *count = made;
    }
    return HW_OK;
}

typedef struct numbering {
    hw_id_list *ids;
    hw_sorter *by_ticket;
    hw_id previous;
    char previous_text[HW_MAX_ID];
} numbering;

static hw_status number_entry(void *shared, uint64_t ticket, hw_id id) {
    numbering *self = shared;
    if (hw_id_compare(id, self->previous) != 0) {
        HW_TRY(hw_id_list_add(self->ids, id));
        self->previous.prefix = id.prefix;
        memcpy(self->previous_text, id.text, hw_id_length(id));
    }
    return hw_sorter_add(self->by_ticket, &(hw_pair){ticket, self->ids->count - 1}, 1);
}

static hw_status keep_numbers(void *numbers, const hw_pair *pairs, size_t count) {
    return hw_column_add(numbers, (const uint64_t *)pairs + 1, 2, count);
}

hw_status hw_merge_runs(hw_tape *runs, size_t count, uint64_t tickets, hw_id_list *ids,
                        hw_column *numbers) {
    const hw_deck *deck = ids->tape.deck;
    hw_context *context = deck->spill.context;
    size_t memory = hw_memory_left(context);
    size_t ways = hw_max(2, hw_min(memory / 8 / deck->block_size, MAX_WAYS));
    HW_TRY(reduce_runs(runs, &count, ways));

    numbering state = {.ids = ids};
    state.previous.text = state.previous_text;
    hw_sorter_options options = {tickets, tickets, memory / 4 * 3, deck->spill.temp_dir, tickets};
    HW_TRY(hw_sorter_new(context, &options, &state.by_ticket));
    hw_status status = merge(runs, count, number_entry, &state);
    if (status == HW_OK)
        status = hw_sorter_drain(state.by_ticket, keep_numbers, numbers);
    hw_sorter_free(state.by_ticket);
    return status;
}
