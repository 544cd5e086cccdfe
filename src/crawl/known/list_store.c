/* Lists in memory are packed into chunks; the others are appended to the spill file. */
#include "crawl/known/list_store.h"

#include "base/memory.h"

#include <string.h>

/* A longer list gets a chunk of its own size. */
#define CHUNK_ITEMS 15000

void hw_list_store_init(hw_list_store *store, hw_context *context, size_t memory) {
    *store = (hw_list_store){.context = context, .memory_left = memory};
    hw_spill_init(&store->spill, context, NULL);
}

void hw_list_store_close(hw_list_store *store) {
    for (size_t i = 0; i < store->chunk_count; i++)
        hw_free(store->context, store->chunks[i]);
    hw_free(store->context, store->chunks);
    hw_free(store->context, store->buffer);
    hw_spill_close(&store->spill);
}

/* Makes room in memory for `count` items, if the store's share allows it. */
static hw_status add_chunk(hw_list_store *store, size_t count) {
    size_t items = hw_max(count, CHUNK_ITEMS);
    if (items > store->memory_left / sizeof(uint32_t))
        return HW_OK;
    HW_TRY(hw_grow(store->context, &store->chunks, &store->chunk_room, store->chunk_count + 1,
                   sizeof(uint32_t *)));
    uint32_t *chunk = hw_alloc(store->context, items, sizeof *chunk);
    if (!chunk)
        return hw_failure(store->context);
    store->next = store->chunks[store->chunk_count++] = chunk;
    store->unused = items;
    store->memory_left -= items * sizeof *chunk;
    return HW_OK;
}

hw_status hw_list_store_add(hw_list_store *store, const uint32_t *items, size_t count,
                            hw_stored_list *list) {
    size_t bytes = count * sizeof *items;
    *list = (hw_stored_list){.offset = store->spilled};
    if (count == 0)
        return HW_OK;
    if (count > store->unused)
        HW_TRY(add_chunk(store, count));
    if (count > store->unused) {
        store->spilled += bytes;
        return hw_spill_write(&store->spill, items, bytes, list->offset);
    }
    list->items = memcpy(store->next, items, bytes);
    store->next += count;
    store->unused -= count;
    return HW_OK;
}

hw_status hw_list_store_read(hw_list_store *store, hw_stored_list list, size_t first, size_t count,
                             const uint32_t **items) {
    static const uint32_t none[1];
    if (list.items || count == 0) {
        *items = list.items ? list.items + first : none;
        return HW_OK;
    }
    HW_TRY(hw_grow(store->context, &store->buffer, &store->buffer_room, count, sizeof **items));
    *items = store->buffer;
    return hw_spill_read(&store->spill, store->buffer, count * sizeof **items,
                         list.offset + first * sizeof **items);
}

hw_status hw_list_store_item(hw_list_store *store, hw_stored_list list, size_t index,
                             uint32_t *item) {
    if (!list.items)
        return hw_spill_read(&store->spill, item, sizeof *item, list.offset + index * sizeof *item);
    *item = list.items[index];
    return HW_OK;
}
