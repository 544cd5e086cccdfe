/* A hash table with linear probing, over text in blocks that never move. */
#include "crawl/source/id_keys.h"

#include "base/memory.h"

#include <string.h>
#include <xxhash.h>

enum { FIRST_SLOT_BITS = 10, BATCH = 16 };
/* Three quarters of the 2^32 slots that half a hash can choose among. */
#define MAX_IDS (UINT64_C(3) << 30)
#define KEY_MASK UINT64_C(0xffffffff)

typedef struct hw_id_block {
    struct hw_id_block *older;
    size_t used;
    char text[256 * HW_KIB - 16];
} hw_id_block;

static size_t slot_count(const hw_id_keys *table) {
    return table->slots ? (size_t)1 << table->slot_bits : 0;
}

/* Where the search for a hash, or for the slot that holds its top half, starts. */
static size_t home_of(const hw_id_keys *table, uint64_t hash) {
    return hash >> (64 - table->slot_bits);
}

static hw_status make_room(hw_context *context, hw_id_keys *table, size_t needed) {
    if (needed > MAX_IDS)
        return hw_fail(context, HW_ERROR_INPUT, "the source listed over 3 billion ids of a layer");
    HW_TRY(hw_grow(context, &table->ids, &table->capacity, needed, sizeof *table->ids));
    size_t old_count = slot_count(table);
    if (needed <= old_count / 4 * 3)
        return HW_OK;
    unsigned bits = table->slots ? table->slot_bits + 1 : FIRST_SLOT_BITS;
    uint64_t *old = table->slots, *slots = hw_alloc(context, (size_t)1 << bits, sizeof *slots);
    if (!slots)
        return hw_failure(context);
    table->slots = slots;
    table->slot_bits = bits;
    for (size_t i = 0; i < old_count; i++) {
        size_t at = home_of(table, old[i]);
        while (old[i] && slots[at])
            at = (at + 1) & (slot_count(table) - 1);
        slots[at] |= old[i];
    }
    hw_free(context, old);
    return HW_OK;
}

static hw_status keep_id(hw_context *context, hw_id_keys *table, const char *id) {
    size_t size = strlen(id) + 1;
    if (!table->block || table->block->used + size > sizeof table->block->text) {
        hw_id_block *block = hw_alloc(context, 1, sizeof *block);
        if (!block)
            return hw_failure(context);
        block->older = table->block;
        table->block = block;
    }
    table->ids[table->count++] = memcpy(table->block->text + table->block->used, id, size);
    table->block->used += size;
    return HW_OK;
}

static hw_status add_one(hw_context *context, hw_id_keys *table, const char *id, uint64_t hash,
                         uint64_t *key) {
    size_t at = home_of(table, hash);
    for (; table->slots[at]; at = (at + 1) & (slot_count(table) - 1)) {
        *key = (table->slots[at] & KEY_MASK) - 1;
        if ((table->slots[at] ^ hash) <= KEY_MASK && strcmp(table->ids[*key], id) == 0)
            return HW_OK;
    }
    *key = table->count;
    HW_TRY(keep_id(context, table, id));
    table->slots[at] = (hash & ~KEY_MASK) | (*key + 1);
    return HW_OK;
}

/* A batch's slots are fetched together, since each is likely to miss the cache. */
hw_status hw_id_keys_add(hw_context *context, hw_id_keys *table, const char *ids, size_t count,
                         uint64_t *keys) {
    for (size_t done = 0; done < count; done += BATCH) {
        size_t batch = hw_min(count - done, BATCH);
        const char *texts[BATCH];
        uint64_t hashes[BATCH];
        HW_TRY(make_room(context, table, table->count + batch));
        for (size_t i = 0; i < batch; i++) {
            size_t length = strlen(ids);
            texts[i] = ids;
            hashes[i] = XXH3_64bits_withSeed(ids, length, table->seed);
            __builtin_prefetch(&table->slots[home_of(table, hashes[i])]);
            ids += length + 1;
        }
        for (size_t i = 0; i < batch; i++)
            HW_TRY(add_one(context, table, texts[i], hashes[i], &keys[done + i]));
    }
    return HW_OK;
}

void hw_id_keys_free(hw_context *context, hw_id_keys *table) {
    while (table->block) {
        hw_id_block *older = table->block->older;
        hw_free(context, table->block);
        table->block = older;
    }
    hw_free(context, table->slots);
    hw_free(context, (void *)table->ids);
    *table = (hw_id_keys){0};
}
