/* Logs ids as integers or serials, and turns them into node numbers once all are known. */
#include "convert/id_map.h"

#include "base/bitpack.h"
#include "base/memory.h"
#include "base/random.h"
#include "convert/id_table.h"

#include <assert.h>

void hw_id_map_init(hw_id_map *map, hw_spill_file *file, size_t memory) {
    hw_context *context = file->spill.context;
    /* Bitmaps stay, with their ranks, until the end; and one that grows is briefly held twice. */
    *map = (hw_id_map){.context = context,
                       .file = file,
                       .memory = hw_min(memory, HW_ID_TABLE_MAX_MEMORY),
                       .bitmap_memory = hw_min(hw_memory_left(context) / 4, memory / 3 * 2)};
    for (hw_id_space *space = map->spaces; space < map->spaces + HW_SPACES; space++) {
        /* No result depends on the seed; a changing one keeps any input from always colliding. */
        space->table.seed = hw_mix(hw_real_bits(hw_now()));
        space->ids.stream.file = file;
    }
    map->spaces[HW_SPACE_LABELS].hashed = true;
}

void hw_id_map_clear(hw_id_map *map) {
    for (hw_id_space *space = map->spaces; space < map->spaces + HW_SPACES; space++) {
        hw_id_set_clear(map->context, &space->bitmap);
        hw_id_table_clear(map->context, &space->table);
        for (size_t i = 0; i < space->segment_count; i++)
            hw_spill_stream_clear(&space->segments[i]);
        hw_free(map->context, space->segments);
        hw_free(map->context, space->segment_ends);
        hw_id_list_clear(&space->ids);
    }
}

static hw_status write_segment(hw_id_map *map, hw_id_space *space) {
    HW_TRY(hw_grow(map->context, (void *)&space->segments, &space->segment_capacity,
                   space->segment_count + 1, sizeof *space->segments));
    HW_TRY(hw_grow(map->context, (void *)&space->segment_ends, &space->end_capacity,
                   space->segment_count + 1, sizeof *space->segment_ends));
    space->segment_ends[space->segment_count] = space->table.first_serial + space->table.count;
    hw_spill_stream *segment = &space->segments[space->segment_count++];
    segment->file = map->file;
    HW_TRY(hw_id_table_write(map->context, &space->table, segment));
    /* A first segment is most often the only one, and may be small enough to need no file. */
    return space->segment_count > 1 ? hw_spill_stream_flush(segment) : HW_OK;
}

/* Writes out the largest tables until that of `space` can take the ids, with `bytes` to spare. */
static hw_status make_room(hw_id_map *map, hw_id_space *space, const hw_id *ids, size_t count,
                           size_t bytes) {
    for (;;) {
        size_t total = bytes;
        size_t most = 0;
        hw_id_space *largest = NULL;
        for (hw_id_space *each = map->spaces; each < map->spaces + HW_SPACES; each++) {
            size_t cost = hw_id_table_peak_memory(&each->table, ids, each == space ? count : 0);
            total += cost + each->bitmap.capacity * sizeof(uint64_t);
            if (each->table.count > 0 && cost > most) {
                most = cost;
                largest = each;
            }
        }
        if (total <= map->memory || !largest)
            return HW_OK;
        HW_TRY(write_segment(map, largest));
    }
}

/* Gives the serials of up to HW_ID_TABLE_BATCH tokens from `first` on. A token that repeats the one
 * before it, as in an edge list sorted by node, is looked up once. */
static hw_status find_serials(hw_id_map *map, hw_id_space *space, const hw_token_field *field,
                              size_t first, uint64_t *serials) {
    size_t count = hw_min(field->count - first, HW_ID_TABLE_BATCH);
    const hw_token *tokens = field->tokens + first * field->stride;
    char digits[HW_ID_TABLE_BATCH][HW_DECIMAL_ROOM];
    hw_id ids[HW_ID_TABLE_BATCH];
    uint8_t which[HW_ID_TABLE_BATCH];
    size_t distinct = 0;
    for (size_t i = 0; i < count; i++) {
        hw_token token = tokens[i * field->stride];
        if (i == 0 || field->groups || token != tokens[(i - 1) * field->stride]) {
            ids[distinct] = hw_token_id(token, field->text, digits[distinct]);
            ids[distinct++].prefix |=
                field->groups ? (uint32_t)field->groups[first + i] << HW_ID_GROUP_SHIFT : 0;
        }
        which[i] = (uint8_t)(distinct - 1);
    }
    uint64_t found[HW_ID_TABLE_BATCH];
    HW_TRY(make_room(map, space, ids, distinct, 0));
    HW_TRY(hw_id_table_insert(map->context, &space->table, ids, distinct, found));
    for (size_t i = 0; i < count; i++)
        serials[i] = found[which[i]];
    return HW_OK;
}

typedef struct rehashing {
    hw_id_map *map;
    hw_id_space *space;
} rehashing;

static hw_status integers_to_serials(void *shared, uint64_t *values, size_t count) {
    const rehashing *self = shared;
    hw_token_field field = {.tokens = values, .stride = 1, .count = count, .text = ""};
    for (size_t first = 0; first < count; first += HW_ID_TABLE_BATCH)
        HW_TRY(find_serials(self->map, self->space, &field, first, values + first));
    return HW_OK;
}

/* Moves a space from its bitmap to its table, rewriting what it has logged so far. */
static hw_status start_hashing(hw_id_map *map, hw_id_space *space) {
    space->hashed = true;
    hw_id_set_clear(map->context, &space->bitmap);
    for (unsigned i = 0; i < space->column_count; i++)
        HW_TRY(hw_column_rewrite(space->columns[i], integers_to_serials, &(rehashing){map, space}));
    return HW_OK;
}

static bool fits_bitmap(const hw_id_map *map, const hw_id_space *space, uint64_t largest) {
    if (largest >= HW_ID_SET_MAX_BOUND)
        return false;
    size_t bytes = hw_id_set_size(largest + 1);
    for (const hw_id_space *each = map->spaces; each < map->spaces + HW_SPACES; each++)
        bytes += each == space ? 0 : each->bitmap.capacity * sizeof(uint64_t);
    return bytes <= map->bitmap_memory;
}

static hw_status log_integers(hw_id_map *map, hw_id_space *space, hw_column *column,
                              const hw_token_field *field, uint64_t bound) {
    if (bound > 64 * space->bitmap.capacity) {
        HW_TRY(make_room(map, space, NULL, 0, hw_id_set_size(bound)));
        HW_TRY(hw_id_set_reserve(map->context, &space->bitmap, bound));
    }
    const hw_id_set members = space->bitmap;
    const hw_token_field all = *field;
    for (size_t i = 0; i < all.count; i++) {
        __builtin_prefetch(
            members.words + all.tokens[hw_min(i + 32, all.count - 1) * all.stride] / 64, 1);
        hw_id_set_add(&members, all.tokens[i * all.stride]);
    }
    return hw_column_add(column, all.tokens, all.stride, all.count);
}

hw_status hw_id_map_add(hw_id_map *map, hw_id_space *space, hw_column *column,
                        const hw_token_field *field) {
    if (!space->hashed) {
        /* The OR of the tokens is at least the largest, and is huge if any of them is text. */
        uint64_t bits = hw_bit_spread_of(field->tokens, field->stride, field->count).set;
        if (fits_bitmap(map, space, bits))
            return log_integers(map, space, column, field, bits + 1);
        HW_TRY(start_hashing(map, space));
    }
    uint64_t serials[HW_ID_TABLE_BATCH];
    for (size_t first = 0; first < field->count; first += HW_ID_TABLE_BATCH) {
        HW_TRY(find_serials(map, space, field, first, serials));
        HW_TRY(hw_column_add(column, serials, 1, hw_min(field->count - first, HW_ID_TABLE_BATCH)));
    }
    return HW_OK;
}

static hw_status number_integers(hw_id_map *map, hw_id_space *space) {
    const hw_id_set *members = &space->bitmap;
    HW_TRY(hw_id_set_finish(map->context, &space->bitmap));
    for (unsigned i = 0; i < space->column_count; i++)
        space->columns[i]->bitmap = members;
    if (!members->ranks) {
        hw_id_list_set_range(&space->ids, members->first, members->count);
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

/* Along a column the serials of one segment all come before those of the next, so only one
 * segment's numbers need be in memory. */
typedef struct translation {
    const hw_id_space *space;
    hw_column_cursor cursor;
    uint64_t *numbers;
    size_t segments_read;
    uint64_t first, end; /* the serials that `numbers` covers */
} translation;

static hw_status serials_to_numbers(void *shared, uint64_t *values, size_t count) {
    translation *self = shared;
    for (size_t i = 0; i < count;) {
        const uint64_t first = self->first;
        const uint64_t end = self->end;
        const uint64_t *numbers = self->numbers;
        for (; i < count && values[i] < end; i++) {
            assert(values[i] >= first);
            uint64_t ahead = values[hw_min(i + 48, count - 1)];
            __builtin_prefetch(numbers + (ahead < end ? ahead - first : 0));
            values[i] = numbers[values[i] - first];
        }
        if (i == count)
            break;
        assert(self->segments_read < self->space->segment_count);
        self->first = end;
        self->end = self->space->segment_ends[self->segments_read++];
        for (uint64_t at = 0; at < self->end - self->first; at++)
            HW_TRY(hw_column_cursor_next(&self->cursor, &self->numbers[at]));
    }
    return HW_OK;
}

static hw_status number_serials(hw_id_map *map, hw_id_space *space) {
    uint64_t longest_segment = 1;
    for (size_t i = 0; i < space->segment_count; i++)
        longest_segment = hw_max(longest_segment,
                                 space->segment_ends[i] - (i > 0 ? space->segment_ends[i - 1] : 0));
    hw_column numbers = hw_column_empty(map->file);
    uint64_t *window = NULL;
    hw_status status = hw_merge_segments(space->segments, space->segment_count,
                                         space->table.first_serial, &space->ids, &numbers);
    if (status == HW_OK) {
        window = hw_alloc(map->context, longest_segment, sizeof *window);
        status = window ? HW_OK : HW_ERROR_MEMORY;
    }
    for (unsigned i = 0; status == HW_OK && i < space->column_count; i++) {
        translation state = {.space = space, .numbers = window};
        hw_column_cursor_open(&state.cursor, &numbers, HW_READ_KEEP);
        status = hw_column_rewrite(space->columns[i], serials_to_numbers, &state);
        hw_column_cursor_close(&state.cursor);
    }
    hw_free(map->context, window);
    hw_column_clear(&numbers);
    return status;
}

hw_status hw_id_map_finish(hw_id_map *map) {
    for (hw_id_space *space = map->spaces; space < map->spaces + HW_SPACES; space++) {
        if (space->table.count > 0)
            HW_TRY(write_segment(map, space));
    }
    for (hw_id_space *space = map->spaces; space < map->spaces + HW_SPACES; space++) {
        HW_TRY(hw_progress(map->context, "numbering", (uint64_t)(space - map->spaces), HW_SPACES,
                           "steps"));
        if (!space->hashed)
            HW_TRY(number_integers(map, space));
        else if (space->segment_count > 0)
            HW_TRY(number_serials(map, space));
    }
    return HW_OK;
}
