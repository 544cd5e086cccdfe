/* An array in blocks, and a hash index with linear probing. */
#include "base/hash_index.h"

#include "base/memory.h"

#define FIRST_ENTRIES 256

void *hw_block_array_add(hw_context *context, hw_block_array *array, size_t size) {
    size_t block = array->count / HW_BLOCK_ITEMS;
    if (array->count % HW_BLOCK_ITEMS == 0) {
        if (hw_grow(context, &array->blocks, &array->block_room, block + 1, sizeof(char *)) !=
            HW_OK)
            return NULL;
        if (!(array->blocks[block] = hw_alloc(context, HW_BLOCK_ITEMS, size)))
            return NULL;
    }
    return hw_block_array_at(array, array->count++, size);
}

void hw_block_array_free(hw_context *context, hw_block_array *array) {
    for (size_t block = 0; block < array->block_room; block++)
        hw_free(context, array->blocks[block]);
    hw_free(context, array->blocks);
    *array = (hw_block_array){0};
}

static void insert(hw_hash_index *index, struct hw_hash_entry entry) {
    size_t at = entry.hash & index->mask;
    while (index->entries[at].number != 0)
        at = (at + 1) & index->mask;
    index->entries[at] = entry;
    index->count++;
}

hw_status hw_hash_index_add(hw_context *context, hw_hash_index *index, uint32_t hash,
                            uint32_t number) {
    size_t size = index->entries ? index->mask + 1 : 0;
    if (4 * index->count >= 3 * size) {
        hw_hash_index larger = {.mask = hw_max(2 * size, FIRST_ENTRIES) - 1};
        if (!(larger.entries = hw_alloc(context, larger.mask + 1, sizeof *larger.entries)))
            return hw_failure(context);
        for (size_t at = 0; at < size; at++) {
            if (index->entries[at].number != 0)
                insert(&larger, index->entries[at]);
        }
        hw_free(context, index->entries);
        *index = larger;
    }
    insert(index, (struct hw_hash_entry){hash, number + 1});
    return HW_OK;
}

void hw_hash_index_free(hw_context *context, hw_hash_index *index) {
    hw_free(context, index->entries);
    *index = (hw_hash_index){0};
}
