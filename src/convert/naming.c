/* Logs mentions of ids, and turns them into numbers once all are known. */
#include "convert/naming.h"

#include "base/bitpack.h"
#include "base/memory.h"
#include "base/random.h"
#include "convert/id_merge.h"

void hw_naming_init(hw_naming *naming, hw_deck *deck, size_t memory) {
    hw_context *context = deck->spill.context;
    /* Bitmaps stay, with their ranks, until the end; and one that grows is briefly held twice. */
    *naming = (hw_naming){.context = context,
                          .deck = deck,
                          .memory = hw_min(memory, HW_TABLE_MAX_MEMORY),
                          .bitmap_memory = hw_min(hw_memory_left(context) / 4, memory / 3 * 2)};
    for (hw_space *space = naming->spaces; space < naming->spaces + HW_SPACES; space++) {
        /* No result depends on the seed; a changing one keeps any input from always colliding. */
        space->table.seed = hw_mix(hw_real_bits(hw_now()));
        space->ids.tape.deck = deck;
    }
    naming->spaces[HW_SPACE_LABELS].hashed = true;
}

void hw_naming_clear(hw_naming *naming) {
    for (hw_space *space = naming->spaces; space < naming->spaces + HW_SPACES; space++) {
        hw_id_set_clear(naming->context, &space->members);
        hw_id_table_clear(naming->context, &space->table);
        for (size_t i = 0; i < space->epochs; i++)
            hw_tape_clear(&space->runs[i]);
        hw_free(naming->context, space->runs);
        hw_free(naming->context, space->epoch_ends);
        hw_id_list_clear(&space->ids);
    }
}

static hw_status end_epoch(hw_naming *naming, hw_space *space) {
    HW_TRY(hw_grow(naming->context, (void *)&space->runs, &space->run_capacity, space->epochs + 1,
                   sizeof *space->runs));
    HW_TRY(hw_grow(naming->context, (void *)&space->epoch_ends, &space->end_capacity,
                   space->epochs + 1, sizeof *space->epoch_ends));
    space->epoch_ends[space->epochs] = space->table.first_ticket + space->table.count;
    hw_tape *run = &space->runs[space->epochs++];
    run->deck = naming->deck;
    HW_TRY(hw_id_table_write(naming->context, &space->table, run));
    /* A first run is most often the only one, and may be small enough to need no file. */
    return space->epochs > 1 ? hw_tape_park(run) : HW_OK;
}

/* Writes out the largest tables until the space's can take the ids, with `bytes` to spare. */
static hw_status make_room(hw_naming *naming, hw_space *space, const hw_id *ids, size_t count,
                           size_t bytes) {
    for (;;) {
        size_t total = bytes;
        size_t most = 0;
        hw_space *largest = NULL;
        for (hw_space *each = naming->spaces; each < naming->spaces + HW_SPACES; each++) {
            size_t cost = hw_id_table_cost(&each->table, ids, each == space ? count : 0);
            total += cost + each->members.capacity * sizeof(uint64_t);
            if (each->table.count > 0 && cost > most) {
                most = cost;
                largest = each;
            }
        }
        if (total <= naming->memory || !largest)
            return HW_OK;
        HW_TRY(end_epoch(naming, largest));
    }
}

/* The tickets of up to HW_TABLE_BATCH mentions from `first` on. A token that repeats the one before
 * it, as a list's owner does, is looked up once. */
static hw_status find_tickets(hw_naming *naming, hw_space *space, const hw_mentions *mentions,
                              size_t first, uint64_t *tickets) {
    size_t count = hw_min(mentions->count - first, HW_TABLE_BATCH);
    const hw_token *tokens = mentions->tokens + first * mentions->stride;
    char digits[HW_TABLE_BATCH][HW_DECIMAL_ROOM];
    hw_id ids[HW_TABLE_BATCH];
    uint8_t which[HW_TABLE_BATCH];
    size_t distinct = 0;
    for (size_t i = 0; i < count; i++) {
        hw_token token = tokens[i * mentions->stride];
        if (i == 0 || mentions->groups || token != tokens[(i - 1) * mentions->stride]) {
            ids[distinct] = hw_token_id(token, mentions->text, digits[distinct]);
            ids[distinct++].prefix |=
                mentions->groups ? (uint32_t)mentions->groups[first + i] << 16 : 0;
        }
        which[i] = (uint8_t)(distinct - 1);
    }
    uint64_t found[HW_TABLE_BATCH];
    HW_TRY(make_room(naming, space, ids, distinct, 0));
    HW_TRY(hw_id_table_enter(naming->context, &space->table, ids, distinct, found));
    for (size_t i = 0; i < count; i++)
        tickets[i] = found[which[i]];
    return HW_OK;
}

typedef struct rehashing {
    hw_naming *naming;
    hw_space *space;
} rehashing;

static hw_status integers_to_tickets(void *shared, uint64_t *values, size_t count) {
    const rehashing *self = shared;
    hw_mentions mentions = {.tokens = values, .stride = 1, .count = count, .text = ""};
    for (size_t first = 0; first < count; first += HW_TABLE_BATCH)
        HW_TRY(find_tickets(self->naming, self->space, &mentions, first, values + first));
    return HW_OK;
}

static hw_status start_hashing(hw_naming *naming, hw_space *space) {
    space->hashed = true;
    hw_id_set_clear(naming->context, &space->members);
    for (unsigned i = 0; i < space->column_count; i++)
        HW_TRY(
            hw_column_rewrite(space->columns[i], integers_to_tickets, &(rehashing){naming, space}));
    return HW_OK;
}

static bool fits_bitmap(const hw_naming *naming, const hw_space *space, uint64_t largest) {
    if (largest >= HW_ID_SET_MAX_BOUND)
        return false;
    size_t bytes = hw_id_set_size(largest + 1);
    for (const hw_space *each = naming->spaces; each < naming->spaces + HW_SPACES; each++)
        bytes += each == space ? 0 : each->members.capacity * sizeof(uint64_t);
    return bytes <= naming->bitmap_memory;
}

static hw_status log_integers(hw_naming *naming, hw_space *space, hw_column *column,
                              const hw_mentions *mentions, uint64_t bound) {
    if (bound > 64 * space->members.capacity) {
        HW_TRY(make_room(naming, space, NULL, 0, hw_id_set_size(bound)));
        HW_TRY(hw_id_set_reserve(naming->context, &space->members, bound));
    }
    const hw_id_set members = space->members;
    const hw_mentions all = *mentions;
    for (size_t i = 0; i < all.count; i++) {
        __builtin_prefetch(
            members.words + all.tokens[hw_min(i + 32, all.count - 1) * all.stride] / 64, 1);
        hw_id_set_add(&members, all.tokens[i * all.stride]);
    }
    return hw_column_add(column, all.tokens, all.stride, all.count);
}

hw_status hw_naming_log(hw_naming *naming, hw_space *space, hw_column *column,
                        const hw_mentions *mentions) {
    if (!space->hashed) {
        uint64_t bits = hw_spread_of(mentions->tokens, mentions->stride, mentions->count).set;
        if (fits_bitmap(naming, space, bits))
            return log_integers(naming, space, column, mentions, bits + 1);
        HW_TRY(start_hashing(naming, space));
    }
    uint64_t tickets[HW_TABLE_BATCH];
    for (size_t first = 0; first < mentions->count; first += HW_TABLE_BATCH) {
        HW_TRY(find_tickets(naming, space, mentions, first, tickets));
        HW_TRY(hw_column_add(column, tickets, 1, hw_min(mentions->count - first, HW_TABLE_BATCH)));
    }
    return HW_OK;
}

static hw_status number_integers(hw_naming *naming, hw_space *space) {
    const hw_id_set *members = &space->members;
    HW_TRY(hw_id_set_rank_all(naming->context, &space->members));
    for (unsigned i = 0; i < space->column_count; i++)
        space->columns[i]->members = members;
    if (!members->ranks) {
        hw_id_list_span(&space->ids, members->first, members->count);
        return HW_OK;
    }
    char digits[HW_DECIMAL_ROOM];
    for (size_t i = 0; i < members->capacity; i++) {
        for (uint64_t word = members->words[i]; word != 0; word &= word - 1) {
            uint64_t member = 64 * i + (unsigned)__builtin_ctzll(word);
            HW_TRY(hw_id_list_add(&space->ids, hw_token_id(member, "", digits)));
        }
    }
    return HW_OK;
}

/* A column's tickets come epoch after epoch, so one epoch's numbers in memory are enough. */
typedef struct translation {
    const hw_space *space;
    hw_cursor source;
    uint64_t *numbers;
    size_t epochs_read;
    uint64_t first, end; /* the tickets that `numbers` covers */
} translation;

static hw_status tickets_to_numbers(void *shared, uint64_t *values, size_t count) {
    translation *self = shared;
    for (size_t i = 0; i < count;) {
        const uint64_t first = self->first;
        const uint64_t end = self->end;
        const uint64_t *numbers = self->numbers;
        for (; i < count && values[i] < end; i++) {
            uint64_t ahead = values[hw_min(i + 48, count - 1)];
            __builtin_prefetch(numbers + (ahead < end ? ahead - first : 0));
            values[i] = numbers[values[i] - first];
        }
        if (i == count)
            break;
        self->first = end;
        self->end = self->space->epoch_ends[self->epochs_read++];
        for (uint64_t at = 0; at < self->end - self->first; at++)
            HW_TRY(hw_cursor_next(&self->source, &self->numbers[at]));
    }
    return HW_OK;
}

static hw_status number_tickets(hw_naming *naming, hw_space *space) {
    uint64_t widest = 1;
    for (size_t i = 0; i < space->epochs; i++)
        widest = hw_max(widest, space->epoch_ends[i] - (i > 0 ? space->epoch_ends[i - 1] : 0));
    hw_column numbers = hw_column_on(naming->deck);
    uint64_t *window = NULL;
    hw_status status =
        hw_merge_runs(space->runs, space->epochs, space->table.first_ticket, &space->ids, &numbers);
    if (status == HW_OK) {
        window = hw_alloc(naming->context, widest, sizeof *window);
        status = window ? HW_OK : HW_ERROR_MEMORY;
    }
    for (unsigned i = 0; status == HW_OK && i < space->column_count; i++) {
        translation state = {.space = space, .numbers = window};
        hw_cursor_open(&state.source, &numbers, HW_READ_AGAIN_LATER);
        status = hw_column_rewrite(space->columns[i], tickets_to_numbers, &state);
        hw_cursor_close(&state.source);
    }
    hw_free(naming->context, window);
    hw_column_clear(&numbers);
    return status;
}

hw_status hw_naming_finish(hw_naming *naming) {
    for (hw_space *space = naming->spaces; space < naming->spaces + HW_SPACES; space++) {
        if (space->table.count > 0)
            HW_TRY(end_epoch(naming, space));
    }
    for (hw_space *space = naming->spaces; space < naming->spaces + HW_SPACES; space++) {
        HW_TRY(hw_progress(naming->context, "numbering", (uint64_t)(space - naming->spaces),
                           HW_SPACES, "steps"));
        if (!space->hashed)
            HW_TRY(number_integers(naming, space));
        else if (space->epochs > 0)
            HW_TRY(number_tickets(naming, space));
    }
    return HW_OK;
}
