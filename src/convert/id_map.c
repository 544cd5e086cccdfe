/* Logs ids as integers or serials, and turns them into node numbers once all are known. */
#include "convert/id_map.h"

#include "base/bitpack.h"
#include "base/memory.h"
#include "base/random.h"
#include "base/threads.h"
#include "store/dataset.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

/* A cache is emptied at so many short ids, to stay in the CPU cache: a miss there would cost about
 * as much as a repeat in the buckets. Long ids cost more in the buckets, and have no limit. */
#define CACHED_SHORT_IDS 7000

_Static_assert(HW_MAX_ATTRIBUTES <= 256, "a long id's prefix fits three bytes of a hash key");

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
        hw_id_segments_clear(map->context, &space->segments);
        hw_id_buckets_clear(&space->buckets);
        hw_id_list_clear(&space->ids);
    }
}

/* Frees a table, after writing it as a segment unless it is a cache. */
static hw_status empty_table(hw_id_map *map, hw_id_space *space) {
    hw_id_table *table = &space->table;
    uint64_t count = table->count;
    hw_spill_stream segment = {.file = map->file};
    bool is_written = count > 0 && !table->is_cache;
    hw_status status = is_written ? hw_id_table_write(map->context, table, &segment) : HW_OK;
    hw_id_table_clear(map->context, table);
    if (status == HW_OK && is_written)
        status = hw_id_segments_add(&space->segments, &segment, 0, count);
    hw_spill_stream_clear(&segment);
    return status;
}

/* The bytes that emptying the tables would not free. */
static size_t fixed_memory(const hw_id_map *map) {
    size_t bytes = 0;
    for (const hw_id_space *each = map->spaces; each < map->spaces + HW_SPACES; each++)
        bytes += each->bitmap.capacity * sizeof(uint64_t) + each->buckets.memory;
    return bytes;
}

/* Empties the largest tables until that of `space` can take a batch (or NULL), with `bytes` to
 * spare. */
static hw_status make_room(hw_id_map *map, hw_id_space *space, const hw_key_batch *batch,
                           size_t bytes) {
    for (;;) {
        size_t fixed = bytes + fixed_memory(map), total = fixed, most = 0;
        hw_id_space *largest = NULL;
        for (hw_id_space *each = map->spaces; each < map->spaces + HW_SPACES; each++) {
            size_t cost = hw_id_table_peak_memory(&each->table, each == space ? batch : NULL);
            total += cost;
            if (each->table.entries && cost > most) {
                most = cost;
                largest = each;
            }
        }
        if (total <= map->memory || !largest)
            return HW_OK;
        /* Fresh memory is slow to get, so a cache that has only filled up keeps its own. */
        hw_id_table *table = &largest->table;
        if (largest == space && table->is_cache && table->count > 0)
            hw_id_table_restart(map->context, table);
        else
            HW_TRY(empty_table(map, largest));
        if (!table->is_cache) {
            table->is_cache = true;
            HW_TRY(hw_id_buckets_open(&largest->buckets, map->file, table->seed,
                                      (map->memory - hw_min(map->memory, fixed)) / 3));
        }
    }
}

static hw_id_key long_key(uint64_t seed, hw_id id) {
    uint64_t hash = XXH3_64bits_withSeed(id.text, hw_id_length(id), seed);
    return (hw_id_key){hash & HW_KEY_HASH_HALF, HW_KEY_LONG | id.prefix, id.text};
}

/* Makes a batch of `count` tokens from `first` on, and sets where in it each one is. An id that
 * repeats the one before it, as in an edge list sorted by node, is there once. */
static void make_batch(uint64_t seed, const hw_token_field *given, size_t first, size_t count,
                       char (*digits)[HW_DECIMAL_ROOM], hw_key_batch *batch, uint16_t *positions) {
    const hw_token_field field = *given;
    size_t distinct = 0, long_bytes = 0;
    hw_id_key last = {0};
    for (size_t i = 0; i < count; i++) {
        hw_token token = field.tokens[(first + i) * field.stride];
        uint32_t group = field.groups ? (uint32_t)field.groups[first + i] : 0;
        bool is_text = token & HW_TOKEN_TEXT, differs = false;
        hw_id_key key = {token, HW_KEY_INTEGER, NULL};
        if (group > 0 || (is_text && hw_token_length(token) > HW_KEY_SIZE)) {
            hw_id id = hw_token_id(token, field.text, digits[i]);
            id.prefix |= group << HW_ID_GROUP_SHIFT;
            differs = !last.text || hw_id_compare(id, hw_long_id(&last)) != 0;
            key = differs ? long_key(seed, id) : last;
            long_bytes += differs ? hw_id_length(id) : 0;
        } else if (is_text) {
            key = hw_short_key(field.text + hw_token_offset(token), hw_token_length(token));
        }
        batch->keys[distinct] = key;
        distinct += differs | (key.head != last.head) | (key.tail != last.tail);
        positions[i] = (uint16_t)(distinct - 1);
        last = key;
    }
    batch->count = distinct;
    batch->long_bytes = long_bytes;
}

/* Gives the serials of up to HW_KEY_BATCH tokens from `first` on. */
static hw_status find_serials(hw_id_map *map, hw_id_space *space, const hw_token_field *field,
                              size_t first, uint64_t *serials) {
    hw_id_table *table = &space->table;
    size_t count = hw_min(field->count - first, HW_KEY_BATCH);
    char digits[HW_KEY_BATCH][HW_DECIMAL_ROOM];
    hw_key_batch batch;
    uint16_t positions[HW_KEY_BATCH];
    make_batch(table->seed, field, first, count, digits, &batch, positions);
    if (table->is_cache && table->count - table->long_count >= CACHED_SHORT_IDS)
        hw_id_table_restart(map->context, table);
    HW_TRY(make_room(map, space, &batch, 0));
    uint64_t first_new = table->first_serial + table->count, found[HW_KEY_BATCH];
    HW_TRY(hw_id_table_insert(map->context, table, &batch, found));
    space->most_held = hw_max(space->most_held, table->count);
    for (size_t i = 0; i < count; i++)
        serials[i] = found[positions[i]];
    return table->is_cache ? hw_id_buckets_add(&space->buckets, &batch, found, first_new) : HW_OK;
}

typedef struct rehashing {
    hw_id_map *map;
    hw_id_space *space;
} rehashing;

static hw_status integers_to_serials(void *shared, uint64_t *values, size_t count) {
    const rehashing *self = shared;
    hw_token_field field = {.tokens = values, .stride = 1, .count = count, .text = ""};
    for (size_t first = 0; first < count; first += HW_KEY_BATCH)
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
    size_t bytes = hw_id_set_size(largest + 1), buckets = 0;
    if (bytes <= space->bitmap.capacity * sizeof(uint64_t))
        return true;
    for (const hw_id_space *each = map->spaces; each < map->spaces + HW_SPACES; each++) {
        bytes += each == space ? 0 : each->bitmap.capacity * sizeof(uint64_t);
        buckets += each->buckets.memory;
    }
    return bytes <=
           hw_min(map->bitmap_memory, (map->memory - hw_min(map->memory, buckets)) / 3 * 2);
}

static hw_status log_integers(hw_id_map *map, hw_id_space *space, hw_column *column,
                              const hw_token_field *field, uint64_t bound) {
    if (bound > 64 * space->bitmap.capacity) {
        HW_TRY(make_room(map, space, NULL, hw_id_set_size(bound)));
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
    uint64_t serials[HW_KEY_BATCH];
    for (size_t first = 0; first < field->count; first += HW_KEY_BATCH) {
        HW_TRY(find_serials(map, space, field, first, serials));
        HW_TRY(hw_column_add(column, serials, 1, hw_min(field->count - first, HW_KEY_BATCH)));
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

static hw_status keep_ranks(void *shared, const uint64_t *const *numbers, size_t count) {
    hw_id_set *set = shared;
    for (size_t i = 0; i < count; i++)
        set->serial_ranks[set->count++] = (uint32_t)numbers[0][i];
    return HW_OK;
}

/* Keeps every serial's number in memory, to be looked up as the columns are read. */
static hw_status keep_numbers(hw_id_map *map, hw_id_space *space, const hw_column *numbers) {
    space->bitmap.serial_ranks = hw_alloc(map->context, numbers->count, sizeof(uint32_t));
    if (!space->bitmap.serial_ranks)
        return HW_ERROR_MEMORY;
    for (unsigned i = 0; i < space->column_count; i++)
        space->columns[i]->bitmap = &space->bitmap;
    return hw_columns_visit(numbers, 1, keep_ranks, &space->bitmap);
}

typedef struct rewriting {
    hw_id_space *space;
    const hw_column *numbers;
    atomic_uint next; /* column */
} rewriting;

static hw_status rewrite_on_worker(void *shared, unsigned worker) {
    (void)worker;
    rewriting *self = shared;
    for (unsigned i; (i = atomic_fetch_add(&self->next, 1)) < self->space->column_count;) {
        hw_translation translation;
        hw_status status = hw_translation_open(&translation, self->numbers, self->space->most_held);
        if (status == HW_OK)
            status = hw_column_rewrite(self->space->columns[i], hw_translate, &translation);
        hw_translation_close(&translation);
        HW_TRY(status);
    }
    return HW_OK;
}

static hw_status apply_numbers(hw_id_map *map, hw_id_space *space, const hw_column *numbers) {
    /* Later steps size themselves by what is left, and hardly miss so small a share. */
    if (numbers->count <= hw_min(hw_memory_left(map->context) / 32 / sizeof(uint32_t), UINT32_MAX))
        return keep_numbers(map, space, numbers);
    size_t each = hw_translation_memory(numbers, space->most_held) + 4 * map->file->extent_size;
    unsigned workers = (unsigned)hw_min(hw_worker_count(map->context, each), space->column_count);
    return hw_parallel(map->context, workers, rewrite_on_worker,
                       &(rewriting){.space = space, .numbers = numbers});
}

static hw_status number_serials(hw_id_map *map, hw_id_space *space) {
    hw_column numbers = hw_column_empty(map->file);
    hw_status status =
        space->table.is_cache
            ? hw_id_buckets_number(&space->buckets, &space->segments, &space->ids, &numbers)
            : hw_merge_segments(&space->segments, &space->ids, &numbers);
    hw_id_buckets_clear(&space->buckets);
    if (status == HW_OK)
        status = apply_numbers(map, space, &numbers);
    hw_column_clear(&numbers);
    return status;
}

hw_status hw_id_map_finish(hw_id_map *map) {
    for (hw_id_space *space = map->spaces; space < map->spaces + HW_SPACES; space++) {
        HW_TRY(empty_table(map, space));
        HW_TRY(hw_id_buckets_flush(&space->buckets));
    }
    for (hw_id_space *space = map->spaces; space < map->spaces + HW_SPACES; space++) {
        HW_TRY(hw_progress(map->context, "numbering", (uint64_t)(space - map->spaces), HW_SPACES,
                           "steps"));
        if (!space->hashed)
            HW_TRY(number_integers(map, space));
        else if (space->segments.count > 0)
            HW_TRY(number_serials(map, space));
    }
    return HW_OK;
}
