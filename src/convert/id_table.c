/* The id table: open addressing over hash keys, and a radix sort of the records to write it out. A
 * look-up costs a cache miss, and a second for a long id. So a batch takes each step for all its
 * ids before the next step, and the misses overlap. */
#include "convert/id_table.h"

#include "base/memory.h"
#include "sort/radix.h"
#include "sort/sorter.h"

#include <assert.h>

static size_t record_words(hw_id id) {
    return (hw_id_size(id) + 3) / 4;
}

/* The id whose record is at the low 32 bits of `offset`. */
static hw_id id_at(const hw_id_table *table, uint64_t offset) {
    return hw_id_load((const uint8_t *)(table->records + (uint32_t)offset));
}

/* Enough for a prefix and the longest integer each. Offset 0 is never used, so that a long id's
 * entry never equals its hash key. */
static size_t words_needed(const hw_id_table *table, const hw_key_batch *batch) {
    return hw_max(table->used, 1) + (batch ? 6 * batch->count + batch->long_bytes / 4 : 0);
}

/* A small table is kept emptier, as probing then costs more than the cache misses do. */
static unsigned entry_bits_for(size_t count) {
    return hw_bits_for(hw_max(count + count / 3 + 1, hw_min(4 * count + 1024, 1 << 16)));
}

size_t hw_id_table_peak_memory(const hw_id_table *table, const hw_key_batch *batch) {
    size_t count = table->count + (batch ? batch->count : 0);
    if (count == 0 && !table->entries)
        return 0;
    size_t needed = words_needed(table, batch);
    size_t records = table->capacity * sizeof *table->records;
    size_t entries = table->entries ? sizeof *table->entries << table->entry_bits : 0;
    size_t grown = entry_bits_for(count) > table->entry_bits
                       ? sizeof *table->entries << entry_bits_for(count)
                       : 0;
    size_t sorting = count * sizeof(hw_pair), held = hw_max(entries, grown);
    size_t others =
        hw_max(entries + grown, table->is_cache || 2 * sorting <= held ? 0 : held + sorting);
    if (needed <= table->capacity)
        return records + others;
    return hw_max(2 * records, needed * sizeof *table->records) + hw_max(records + entries, others);
}

static bool is_free(const hw_id_entry *entry) {
    return (entry->head | entry->tail) == 0;
}

static hw_status grow_entries(hw_context *context, hw_id_table *table, unsigned bits) {
    size_t mask = ((size_t)1 << bits) - 1;
    hw_id_entry *entries = hw_alloc(context, mask + 1, sizeof *entries);
    if (!entries)
        return HW_ERROR_MEMORY;
    /* A page that is read before it is written would be faulted in twice. */
    for (size_t i = 0; i <= mask; i += 4 * HW_KIB / sizeof *entries)
        entries[i].serial = 0;
    for (size_t i = 0; table->entries && i < (size_t)1 << table->entry_bits; i++) {
        const hw_id_entry *old = &table->entries[i];
        if (is_free(old))
            continue;
        uint64_t head = hw_key_is_long(old->tail) ? old->head & HW_KEY_HASH_HALF : old->head;
        size_t at = hw_key_hash(table->seed, head, old->tail) >> (64 - bits);
        while (!is_free(&entries[at]))
            at = (at + 1) & mask;
        entries[at] = *old;
    }
    hw_free(context, table->entries);
    table->entries = entries;
    table->entry_bits = bits;
    return HW_OK;
}

/* The first entry from `at` on that is free or has this hash key, in the bits `compared` of its
 * head. */
static inline size_t probe(const hw_id_table *table, size_t at, const hw_id_key *key,
                           uint64_t compared) {
    const size_t mask = ((size_t)1 << table->entry_bits) - 1;
    for (;; at++) {
        const hw_id_entry *entry = &table->entries[at & mask];
        uint64_t difference = ((entry->head & compared) ^ key->head) | (entry->tail ^ key->tail);
        if (hw_min(difference, entry->head | entry->tail) == 0)
            return at & mask;
    }
}

static uint32_t add_record(hw_id_table *table, hw_id id) {
    size_t offset = table->used;
    assert(offset <= UINT32_MAX && offset + record_words(id) <= table->capacity);
    hw_id_store((uint8_t *)(table->records + offset), id);
    table->used += record_words(id);
    return (uint32_t)offset;
}

static uint32_t find_or_add_long(hw_id_table *table, const hw_id_key *key, size_t at) {
    const hw_id id = hw_long_id(key);
    for (; !is_free(&table->entries[at = probe(table, at, key, HW_KEY_HASH_HALF)]); at++) {
        if (memcmp(id_at(table, table->entries[at].head).text, id.text, hw_id_length(id)) == 0)
            return table->entries[at].serial;
    }
    table->long_count++;
    table->entries[at] =
        (hw_id_entry){key->head | add_record(table, id), key->tail, (uint32_t)table->count++};
    return table->entries[at].serial;
}

static void add_short_record(hw_id_table *table, const hw_id_key *key) {
    char text[HW_DECIMAL_ROOM];
    hw_store64(text, key->head);
    hw_store64(text + 8, key->tail);
    size_t length = key->tail == HW_KEY_INTEGER ? (size_t)(hw_put_decimal(text, key->head) - text)
                                                : strlen(text);
    add_record(table, (hw_id){(uint32_t)length, text});
}

static inline uint32_t find_or_add_short(hw_id_table *table, const hw_id_key *key, size_t at) {
    hw_id_entry *entry = &table->entries[probe(table, at, key, UINT64_MAX)];
    if (is_free(entry)) {
        *entry = (hw_id_entry){key->head, key->tail, (uint32_t)table->count++};
        if (!table->is_cache)
            add_short_record(table, key);
    }
    return entry->serial;
}

hw_status hw_id_table_insert(hw_context *context, hw_id_table *table, const hw_key_batch *batch,
                             uint64_t *serials) {
    const size_t count = batch->count;
    const hw_id_key *keys = batch->keys;
    HW_TRY(hw_grow(context, (void *)&table->records, &table->capacity, words_needed(table, batch),
                   sizeof *table->records));
    table->used = hw_max(table->used, 1);
    unsigned bits = entry_bits_for(table->count + count);
    if (bits > table->entry_bits)
        HW_TRY(grow_entries(context, table, bits));

    const hw_id_table before = *table;
    size_t starts[HW_KEY_BATCH];
    for (size_t i = 0; i < count; i++)
        starts[i] =
            hw_key_hash(before.seed, keys[i].head, keys[i].tail) >> (64 - before.entry_bits);
    for (size_t i = 0; i < count; i++)
        __builtin_prefetch(before.entries + starts[i], 0, 2);
    /* Most short ids are in their first entry, and are found with no branch. */
    uint16_t others[HW_KEY_BATCH] = {0};
    size_t other_count = 0;
    for (size_t i = 0; i < count; i++) {
        const hw_id_entry *entry = before.entries + starts[i];
        serials[i] = before.first_serial + entry->serial;
        others[other_count] = (uint16_t)i;
        other_count += (entry->head != keys[i].head) | (entry->tail != keys[i].tail);
    }
    for (size_t n = 0; n < other_count; n++) {
        size_t i = others[n];
        if (hw_key_is_long(keys[i].tail)) {
            starts[i] = probe(&before, starts[i], &keys[i], HW_KEY_HASH_HALF);
            const uint32_t *record = before.records + (uint32_t)before.entries[starts[i]].head;
            __builtin_prefetch(record + 1);
            __builtin_prefetch(record + record_words(hw_long_id(&keys[i])) - 1);
        } else {
            __builtin_prefetch(before.entries +
                               ((starts[i] + 3) & ~(SIZE_MAX << before.entry_bits)));
        }
    }
    for (size_t n = 0; n < other_count; n++) {
        size_t i = others[n];
        serials[i] = before.first_serial + (hw_key_is_long(keys[i].tail)
                                                ? find_or_add_long(table, &keys[i], starts[i])
                                                : find_or_add_short(table, &keys[i], starts[i]));
    }
    return HW_OK;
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

/* Sorts pairs of (sort key, serial and offset), and those that tie, whose ids agree up to `depth`,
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
            order[i].major = hw_id_bytes_from(id_at(table, order[i].minor), shared);
        sort_ids(table, order + first, scratch, end - first, shared + 8);
    }
}

static hw_status write_sorted(const hw_id_table *table, hw_pair *order, hw_pair *scratch,
                              hw_spill_stream *segment) {
    for (size_t i = 0, offset = 1; i < table->count; i++) {
        hw_id id = id_at(table, offset);
        order[i] = (hw_pair){id.prefix, (uint64_t)i << 32 | offset};
        offset += record_words(id);
    }
    sort_ids(table, order, scratch, table->count, 0);
    for (size_t i = 0; i < table->count; i++) {
        __builtin_prefetch(table->records +
                           (uint32_t)order[hw_min(i + 16, table->count - 1)].minor);
        uint64_t serial = table->first_serial + (order[i].minor >> 32);
        HW_TRY(hw_id_segment_append(segment, serial, id_at(table, order[i].minor)));
    }
    return HW_OK;
}

hw_status hw_id_table_write(hw_context *context, hw_id_table *table, hw_spill_stream *segment) {
    assert(!table->is_cache);
    /* The entries are no longer needed, so the pairs take their place; and so does the sort's
     * scratch, if there is room. */
    _Static_assert(sizeof(hw_id_entry) == sizeof(hw_pair), "an entry has room for a pair");
    hw_pair *order = (hw_pair *)table->entries;
    if (2 * table->count <= (size_t)1 << table->entry_bits)
        return write_sorted(table, order, order + table->count, segment);
    hw_pair *scratch = hw_alloc(context, table->count, sizeof *scratch);
    hw_status status = scratch ? write_sorted(table, order, scratch, segment) : HW_ERROR_MEMORY;
    hw_free(context, scratch);
    return status;
}

void hw_id_table_clear(hw_context *context, hw_id_table *table) {
    hw_free(context, table->entries);
    hw_free(context, table->records);
    *table = (hw_id_table){.seed = table->seed,
                           .first_serial = table->first_serial + table->count,
                           .is_cache = table->is_cache};
}

void hw_id_table_restart(hw_context *context, hw_id_table *table) {
    if (table->count == 0 || table->entry_bits > entry_bits_for(table->count) + 2) {
        hw_id_table_clear(context, table);
        return;
    }
    memset(table->entries, 0, sizeof *table->entries << table->entry_bits);
    table->first_serial += table->count;
    table->count = table->long_count = table->used = 0;
}
