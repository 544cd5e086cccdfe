/* The id table: open addressing over an array of records, and a radix sort to write it out. A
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

static size_t record_words(hw_id id) {
    return 1 + (hw_id_size(id) + 3) / 4;
}

/* The id whose record is at the low 32 bits of `offset`, which may thus be a whole entry. */
static hw_id id_at(const hw_id_table *table, uint64_t offset) {
    return hw_id_load((const uint8_t *)(table->records + (uint32_t)offset + 1));
}

/* Offset 0 is never used, so that no entry in use is 0. */
static size_t words_needed(const hw_id_table *table, const hw_id *ids, size_t count) {
    size_t words = hw_max(table->used, 1);
    for (size_t i = 0; i < count; i++)
        words += record_words(ids[i]);
    return words;
}

static unsigned entry_bits_for(size_t count) {
    return hw_bits_for(hw_max(count + count / 3 + 1, 1024));
}

size_t hw_id_table_peak_memory(const hw_id_table *table, const hw_id *ids, size_t count) {
    size_t needed = words_needed(table, ids, count);
    size_t old = table->capacity * sizeof *table->records;
    size_t sorting = (table->count + count) * 2 * sizeof(hw_pair);
    if (needed <= table->capacity)
        return old + sorting;
    size_t entries = sizeof *table->entries << entry_bits_for(table->count + count);
    return hw_max(2 * old, needed * sizeof *table->records) + hw_max(old + entries, sorting);
}

static hw_status grow_entries(hw_context *context, hw_id_table *table, unsigned bits) {
    size_t mask = ((size_t)1 << bits) - 1;
    uint64_t *entries = hw_alloc(context, mask + 1, sizeof *entries);
    if (!entries)
        return HW_ERROR_MEMORY;
    for (size_t i = 0; table->entries && i < (size_t)1 << table->entry_bits; i++) {
        if (table->entries[i] == 0)
            continue;
        size_t at = table->entries[i] >> (64 - bits);
        while (entries[at] != 0)
            at = (at + 1) & mask;
        entries[at] = table->entries[i];
    }
    hw_free(context, table->entries);
    table->entries = entries;
    table->entry_bits = bits;
    return HW_OK;
}

/* The first entry from `at` on that is free or may hold an id with this hash. */
static size_t probe(const hw_id_table *table, size_t at, uint64_t hash) {
    size_t mask = ((size_t)1 << table->entry_bits) - 1;
    while (table->entries[at & mask] != 0 && (table->entries[at & mask] & HASH_HALF) != hash)
        at++;
    return at & mask;
}

static uint32_t find_or_add(hw_id_table *table, hw_id id, uint64_t hash, size_t at) {
    for (at = probe(table, at, hash); table->entries[at] != 0; at = probe(table, at + 1, hash)) {
        if (hw_id_compare(id_at(table, table->entries[at]), id) == 0)
            return table->records[(uint32_t)table->entries[at]];
    }
    assert(table->used <= UINT32_MAX && table->used + record_words(id) <= table->capacity);
    uint32_t *record = table->records + table->used;
    table->entries[at] = hash | table->used;
    table->used += record_words(id);
    hw_id_store((uint8_t *)(record + 1), id);
    *record = (uint32_t)table->count++;
    return *record;
}

hw_status hw_id_table_insert(hw_context *context, hw_id_table *table, const hw_id *ids,
                             size_t count, uint64_t *serials) {
    assert(count <= HW_ID_TABLE_BATCH);
    HW_TRY(hw_grow(context, (void *)&table->records, &table->capacity,
                   words_needed(table, ids, count), sizeof *table->records));
    table->used = hw_max(table->used, 1);
    unsigned bits = entry_bits_for(table->count + count);
    if (bits > table->entry_bits)
        HW_TRY(grow_entries(context, table, bits));

    uint64_t hashes[HW_ID_TABLE_BATCH];
    size_t starts[HW_ID_TABLE_BATCH];
    for (size_t i = 0; i < count; i++) {
        uint64_t seed = table->seed + ids[i].prefix;
        hashes[i] = XXH3_64bits_withSeed(ids[i].text, hw_id_length(ids[i]), seed) & HASH_HALF;
        starts[i] = hashes[i] >> (64 - table->entry_bits);
        __builtin_prefetch(table->entries + starts[i]);
    }
    for (size_t i = 0; i < count; i++) {
        starts[i] = probe(table, starts[i], hashes[i]);
        const uint32_t *record = table->records + (uint32_t)table->entries[starts[i]];
        __builtin_prefetch(record);
        __builtin_prefetch(record + record_words(ids[i]) - 1);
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

/* Sorts pairs of (sort key, offset), and those that tie, whose ids agree up to `depth`,
 * by later bytes. Each level of the recursion settles eight bytes or more. */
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

static hw_status write_sorted(const hw_id_table *table, hw_pair *order, hw_spill_stream *segment) {
    for (size_t i = 0, offset = 1; i < table->count; i++) {
        hw_id id = id_at(table, offset);
        order[i] = (hw_pair){id.prefix, offset};
        offset += record_words(id);
    }
    sort_ids(table, order, order + table->count, table->count, 0);
    for (size_t i = 0; i < table->count; i++) {
        __builtin_prefetch(table->records + order[hw_min(i + 16, table->count - 1)].minor);
        uint64_t serial = table->first_serial + table->records[order[i].minor];
        HW_TRY(hw_id_segment_append(segment, serial, id_at(table, order[i].minor)));
    }
    return HW_OK;
}

hw_status hw_id_table_write(hw_context *context, hw_id_table *table, hw_spill_stream *segment) {
    hw_free(context, table->entries);
    table->entries = NULL;
    hw_pair *order = hw_alloc(context, 2 * table->count, sizeof *order);
    hw_status status = order ? write_sorted(table, order, segment) : HW_ERROR_MEMORY;
    hw_free(context, order);
    hw_id_table_clear(context, table);
    return status;
}

void hw_id_table_clear(hw_context *context, hw_id_table *table) {
    hw_free(context, table->entries);
    hw_free(context, table->records);
    *table = (hw_id_table){.seed = table->seed, .first_serial = table->first_serial + table->count};
}
