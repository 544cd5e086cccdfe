/* A hash index over ids, whose text lies in blocks that never move. */
#include "crawl/source/id_tokens.h"

#include "base/memory.h"

#include <string.h>
#include <xxhash.h>

enum { BATCH = 16 };
/* Three quarters of the 2^32 entries that a hash can choose among. */
#define MAX_IDS (UINT64_C(3) << 30)

typedef struct hw_id_block {
    struct hw_id_block *older;
    size_t used;
    char text[256 * HW_KIB - 16];
} hw_id_block;

static hw_status keep_id(hw_context *context, hw_id_tokens *table, const char *id) {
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

static hw_status add_one(hw_context *context, hw_id_tokens *table, const char *id, uint32_t hash,
                         uint64_t *token) {
    uint32_t known;
    for (size_t probes = 0; hw_hash_index_next(&table->index, hash, &probes, &known);) {
        *token = known;
        if (strcmp(table->ids[known], id) == 0)
            return HW_OK;
    }
    *token = table->count;
    HW_TRY(keep_id(context, table, id));
    return hw_hash_index_add(context, &table->index, hash, (uint32_t)*token);
}

/* A batch's entries are fetched together, since each is likely to miss the cache. */
hw_status hw_id_tokens_add(hw_context *context, hw_id_tokens *table, const char *ids, size_t count,
                           uint64_t *tokens) {
    for (size_t done = 0; done < count; done += BATCH) {
        size_t batch = hw_min(count - done, BATCH);
        const char *texts[BATCH];
        uint32_t hashes[BATCH];
        if (table->count + batch > MAX_IDS)
            return hw_fail(context, HW_ERROR_INPUT,
                           "the source listed over 3 billion ids of a layer");
        HW_TRY(hw_grow(context, &table->ids, &table->capacity, table->count + batch,
                       sizeof *table->ids));
        for (size_t i = 0; i < batch; i++) {
            size_t length = strlen(ids);
            texts[i] = ids;
            hashes[i] = (uint32_t)XXH3_64bits_withSeed(ids, length, table->seed);
            hw_hash_index_prefetch(&table->index, hashes[i]);
            ids += length + 1;
        }
        for (size_t i = 0; i < batch; i++)
            HW_TRY(add_one(context, table, texts[i], hashes[i], &tokens[done + i]));
    }
    return HW_OK;
}

void hw_id_tokens_free(hw_context *context, hw_id_tokens *table) {
    while (table->block) {
        hw_id_block *older = table->block->older;
        hw_free(context, table->block);
        table->block = older;
    }
    hw_hash_index_free(context, &table->index);
    hw_free(context, (void *)table->ids);
    *table = (hw_id_tokens){0};
}
