/* The id table: open addressing over an array of entries, and a radix sort to write it out. A
 * look-up costs two cache misses, so a batch takes each step for all its ids before the next step,
 * and the misses overlap. */
#include "convert/id_table.h"

#include "base/memory.h"
#include "sort/radix.h"
#include "sort/sorter.h"

#include <assert.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

#define HASH_HALF UINT64_C(0xffffffff00000000)

static size_t entry_words(hw_id id) {
    return 1 + (hw_id_size(id) + 3) / 4;
}

/* The id whose entry is at the low 32 bits of `offset`, which may thus be a whole slot. */
static hw_id id_at(const hw_id_table *table, uint64_t offset) {
    return hw_id_load((const uint8_t *)(table->entries + (uint32_t)offset + 1));
}

/* Offset 0 is never used, so that no slot in use is 0. */
static size_t words_needed(const hw_id_table *table, const hw_id *ids, size_t count) {
    size_t words = hw_max(table->used, 1);
    for (size_t i = 0; i < count; i++)
        words += entry_words(ids[i]);
    return words;
}

static unsigned slot_bits_for(size_t count) {
    return hw_bits_for(hw_max(count + count / 3 + 1, 1024));
}

size_t hw_id_table_peak_memory(const hw_id_table *table, const hw_id *ids, size_t count) {
    size_t needed = words_needed(table, ids, count);
    size_t old = table->capacity * sizeof *table->entries;
    size_t sorting = (table->count + count) * 2 * sizeof(hw_pair);
    if (needed <= table->capacity)
        return old + sorting;
    size_t slots = sizeof *table->slots << slot_bits_for(table->count + count);
    return hw_max(2 * old, needed * sizeof *table->entries) + hw_max(old + slots, sorting);
}

static hw_status grow_slots(hw_context *context, hw_id_table *table, unsigned bits) {
    size_t mask = ((size_t)1 << bits) - 1;
    uint64_t *slots = hw_alloc(context, mask + 1, sizeof *slots);
    if (!slots)
        return HW_ERROR_MEMORY;
    for (size_t i = 0; table->slots && i < (size_t)1 << table->slot_bits; i++) {
        if (table->slots[i] == 0)
            continue;
        size_t at = table->slots[i] >> (64 - bits);
        while (slots[at] != 0)
            at = (at + 1) & mask;
        slots[at] = table->slots[i];
    }
    hw_free(context, table->slots);
    table->slots = slots;
    table->slot_bits = bits;
    return HW_OK;
}

/* The first slot from `at` on that is free or may hold an id with this hash. */
static size_t probe(const hw_id_table *table, size_t at, uint64_t hash) {
    size_t mask = ((size_t)1 << table->slot_bits) - 1;
    while (table->slots[at & mask] != 0 && (table->slots[at & mask] & HASH_HALF) != hash)
        at++;
    return at & mask;
}

static uint32_t find_or_add(hw_id_table *table, hw_id id, uint64_t hash, size_t at) {
    for (at = probe(table, at, hash); table->slots[at] != 0; at = probe(table, at + 1, hash)) {
        if (hw_id_compare(id_at(table, table->slots[at]), id) == 0)
            return table->entries[(uint32_t)table->slots[at]];
    }
    assert(table->used <= UINT32_MAX && table->used + entry_words(id) <= table->capacity);
    uint32_t *entry = table->entries + table->used;
    table->slots[at] = hash | table->used;
    table->used += entry_words(id);
    hw_id_store((uint8_t *)(entry + 1), id);
    *entry = (uint32_t)table->count++;
    return *entry;
}

hw_status hw_id_table_insert(hw_context *context, hw_id_table *table, const hw_id *ids,
                             size_t count, uint64_t *serials) {
    assert(count <= HW_ID_TABLE_BATCH);
    HW_TRY(hw_grow(context, (void *)&table->entries, &table->capacity,
                   words_needed(table, ids, count), sizeof *table->entries));
    table->used = hw_max(table->used, 1);
    unsigned bits = slot_bits_for(table->count + count);
    if (bits > table->slot_bits)
        HW_TRY(grow_slots(context, table, bits));

    uint64_t hashes[HW_ID_TABLE_BATCH];
    size_t starts[HW_ID_TABLE_BATCH];
    for (size_t i = 0; i < count; i++) {
        uint64_t seed = table->seed + ids[i].prefix;
        hashes[i] = XXH3_64bits_withSeed(ids[i].text, hw_id_length(ids[i]), seed) & HASH_HALF;
        starts[i] = hashes[i] >> (64 - table->slot_bits);
        __builtin_prefetch(table->slots + starts[i]);
    }
    for (size_t i = 0; i < count; i++) {
        starts[i] = probe(table, starts[i], hashes[i]);
        const uint32_t *entry = table->entries + (uint32_t)table->slots[starts[i]];
        __builtin_prefetch(entry);
        __builtin_prefetch(entry + entry_words(ids[i]) - 1);
    }
    for (size_t i = 0; i < count; i++)
        serials[i] = table->first_serial + find_or_add(table, ids[i], hashes[i], starts[i]);
    return HW_OK;
}

/* Up to eight bytes from `depth` on, as a number that sorts as they do. */
static uint64_t bytes_from(hw_id id, size_t depth) {
    uint64_t bytes = 0;
    memcpy(&bytes, id.text + depth, hw_min(hw_id_length(id) - depth, sizeof bytes));
    return __builtin_bswap64(bytes);
}

/* The length of the ids' common prefix, given that it is at least `depth`. */
static size_t shared_depth(const hw_id_table *table, const hw_pair *order, size_t count,
                           size_t depth) {
    hw_id first = id_at(table, order[0].minor);
    size_t shared = hw_id_length(first);
    for (size_t i = 1; i < count && shared > depth; i++) {
        const char *text = id_at(table, order[i].minor).text;
        size_t same = depth;
        while (same < shared && text[same] == first.text[same])
            same++;
        shared = same;
    }
    return shared;
}

/* Sorts pairs of (key, offset) by key, and those that tie, whose ids agree up to `depth`, by later
 * bytes. Each level of the recursion settles eight bytes or more. */
// NOLINTNEXTLINE(misc-no-recursion)
static void sort_ids(const hw_id_table *table, hw_pair *order, hw_pair *scratch, size_t count,
                     size_t depth) {
    if (hw_radix_sort((uint64_t *)order, (uint64_t *)scratch, count, 2) != (uint64_t *)order)
        memcpy(order, scratch, count * sizeof *order);
    for (size_t first = 0, end = 1; first < count; first = end++) {
        while (end < count && order[end].major == order[first].major)
            end++;
        if (end - first == 1)
            continue;
        size_t shared = shared_depth(table, order + first, end - first, depth);
        for (size_t i = first; i < end; i++)
            order[i].major = bytes_from(id_at(table, order[i].minor), shared);
        sort_ids(table, order + first, scratch, end - first, shared + 8);
    }
}

static hw_status write_sorted(const hw_id_table *table, hw_pair *order, hw_spill_stream *run) {
    for (size_t i = 0, offset = 1; i < table->count; i++) {
        hw_id id = id_at(table, offset);
        order[i] = (hw_pair){id.prefix, offset};
        offset += entry_words(id);
    }
    sort_ids(table, order, order + table->count, table->count, 0);
    for (size_t i = 0; i < table->count; i++) {
        __builtin_prefetch(table->entries + order[hw_min(i + 16, table->count - 1)].minor);
        uint64_t serial = table->first_serial + table->entries[order[i].minor];
        HW_TRY(hw_id_run_append(run, serial, id_at(table, order[i].minor)));
    }
    return HW_OK;
}

hw_status hw_id_table_write(hw_context *context, hw_id_table *table, hw_spill_stream *run) {
    hw_free(context, table->slots);
    table->slots = NULL;
    hw_pair *order = hw_alloc(context, 2 * table->count, sizeof *order);
    hw_status status = order ? write_sorted(table, order, run) : HW_ERROR_MEMORY;
    hw_free(context, order);
    hw_id_table_clear(context, table);
    return status;
}

void hw_id_table_clear(hw_context *context, hw_id_table *table) {
    hw_free(context, table->slots);
    hw_free(context, table->entries);
    *table = (hw_id_table){.seed = table->seed, .first_serial = table->first_serial + table->count};
}
