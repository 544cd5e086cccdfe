/* Dealing keys into buckets and taking them back. A chunk is the hw_key_block before it in its
 * chain, and then a packed block for each word of the keys. */
#include "sort/buckets.h"

#include "base/memory.h"

/* Keeps the trays from all starting in one set of the cache. */
#define TRAY_PADDING 8

hw_status hw_chunk_store_init(hw_chunk_store *store, hw_context *context, const char *temp_dir,
                              unsigned words, size_t slab_size, size_t kept_memory) {
    *store =
        (hw_chunk_store){.lock = PTHREAD_MUTEX_INITIALIZER, .words = words, .slab_size = slab_size};
    hw_spill_init(&store->spill, context, temp_dir);
    size_t capacity = kept_memory / (slab_size + 8 * HW_KIB);
    store->kept = hw_alloc(context, capacity + 1, sizeof *store->kept);
    if (!store->kept)
        return HW_ERROR_MEMORY;
    store->kept_capacity = capacity;
    return HW_OK;
}

void hw_chunk_store_close(hw_chunk_store *store) {
    for (size_t i = 0; i < hw_min(store->slabs, store->kept_capacity); i++)
        hw_free(store->spill.context, store->kept[i]);
    hw_free(store->spill.context, (void *)store->kept);
    hw_spill_close(&store->spill);
}

size_t hw_chunk_room(const hw_chunk_store *store, size_t keys) {
    return sizeof(hw_key_block) + store->words * (HW_PACK_HEADER + 8 * keys) + HW_PACK_SLACK;
}

static uint64_t file_offset(const hw_chunk_store *store, uint64_t address) {
    return address - (uint64_t)store->kept_capacity * store->slab_size;
}

hw_status hw_chunk_take(hw_chunk_store *store, hw_key_block *chunk, uint8_t *room, uint64_t *keys) {
    uint64_t slab = chunk->address / store->slab_size;
    const uint8_t *at = room;
    if (slab < store->kept_capacity) {
        at = store->kept[slab] + chunk->address % store->slab_size;
    } else {
        HW_TRY(hw_spill_read(&store->spill, room, chunk->size, file_offset(store, chunk->address)));
        hw_spill_release(&store->spill, chunk->size, file_offset(store, chunk->address));
    }
    size_t count = chunk->keys;
    memcpy(chunk, at, sizeof *chunk);
    at += sizeof *chunk;
    for (unsigned word = 0; word < store->words; word++)
        at += hw_unpack(at, keys + word, store->words, count);
    return HW_OK;
}

static size_t tray_words(const hw_dealer *dealer) {
    return dealer->chunk_keys * dealer->store->words + TRAY_PADDING;
}

hw_status hw_dealer_open(hw_dealer *dealer, hw_chunk_store *store, hw_sort_bucket *buckets,
                         hw_digit digit, size_t chunk_keys) {
    hw_context *context = store->spill.context;
    *dealer =
        (hw_dealer){.store = store, .buckets = buckets, .digit = digit, .chunk_keys = chunk_keys};
    dealer->trays = hw_alloc(context, (digit.mask + 1) * tray_words(dealer), sizeof(uint64_t));
    dealer->filled = hw_alloc(context, digit.mask + 1, sizeof *dealer->filled);
    return dealer->trays && dealer->filled ? HW_OK : HW_ERROR_MEMORY;
}

static hw_status write_slab(hw_dealer *dealer) {
    hw_chunk_store *store = dealer->store;
    if (!dealer->slab || dealer->slab != dealer->staging)
        return HW_OK;
    return hw_spill_write(&store->spill, dealer->slab, dealer->slab_used,
                          file_offset(store, dealer->slab_number * store->slab_size));
}

static hw_status start_slab(hw_dealer *dealer) {
    hw_chunk_store *store = dealer->store;
    HW_TRY(write_slab(dealer));
    pthread_mutex_lock(&store->lock);
    dealer->slab_number = store->slabs++;
    pthread_mutex_unlock(&store->lock);
    uint8_t **home = dealer->slab_number < store->kept_capacity ? &store->kept[dealer->slab_number]
                                                                : &dealer->staging;
    if (!*home)
        *home = hw_alloc(store->spill.context, store->slab_size, 1);
    dealer->slab = *home;
    dealer->slab_used = 0;
    return dealer->slab ? HW_OK : HW_ERROR_MEMORY;
}

static hw_status empty_tray(hw_dealer *dealer, size_t index) {
    hw_chunk_store *store = dealer->store;
    const uint64_t *keys = dealer->trays + index * tray_words(dealer);
    uint32_t count = dealer->filled[index];
    dealer->filled[index] = 0;
    if (!dealer->slab || dealer->slab_used + hw_chunk_room(store, count) > store->slab_size)
        HW_TRY(start_slab(dealer));

    uint8_t *chunk = dealer->slab + dealer->slab_used;
    size_t size = sizeof(hw_key_block);
    hw_spread spread[2] = {{0}};
    for (unsigned word = 0; word < store->words; word++) {
        spread[word] = hw_spread_of(keys + word, store->words, count);
        size += hw_pack(keys + word, store->words, count, spread[word], chunk + size);
    }
    uint64_t address = dealer->slab_number * store->slab_size + dealer->slab_used;
    dealer->slab_used += size;

    hw_sort_bucket *bucket = &dealer->buckets[index];
    pthread_mutex_lock(&store->lock);
    memcpy(chunk, &bucket->last, sizeof bucket->last);
    bucket->last = (hw_key_block){address, (uint32_t)size, count};
    bucket->keys += count;
    for (unsigned word = 0; word < 2; word++) {
        bucket->spread[word].set |= spread[word].set;
        bucket->spread[word].clear |= spread[word].clear;
    }
    pthread_mutex_unlock(&store->lock);
    return HW_OK;
}

static inline hw_status deal(hw_dealer *dealer, const uint64_t *keys, size_t count,
                             unsigned words) {
    const hw_digit digit = dealer->digit;
    const size_t stride = tray_words(dealer);
    const size_t full = dealer->chunk_keys;
    uint64_t *trays = dealer->trays;
    uint32_t *filled = dealer->filled;
    for (const uint64_t *key = keys; key < keys + count * words; key += words) {
        size_t index = key[words == 1 ? 0 : digit.word] >> digit.shift & digit.mask;
        uint64_t *to = trays + index * stride + (size_t)filled[index] * words;
        /* There are more trays than the processor can follow by itself. */
        __builtin_prefetch(to + TRAY_PADDING, 1);
        memcpy(to, key, words * sizeof *key);
        if (++filled[index] == full)
            HW_TRY(empty_tray(dealer, index));
    }
    return HW_OK;
}

hw_status hw_dealer_deal(hw_dealer *dealer, const uint64_t *keys, size_t count) {
    return dealer->store->words == 1 ? deal(dealer, keys, count, 1) : deal(dealer, keys, count, 2);
}

hw_status hw_dealer_close(hw_dealer *dealer, hw_status status) {
    if (!dealer->store)
        return status;
    for (size_t index = 0; status == HW_OK && index <= dealer->digit.mask; index++) {
        if (dealer->filled[index] > 0)
            status = empty_tray(dealer, index);
    }
    if (status == HW_OK)
        status = write_slab(dealer);
    hw_context *context = dealer->store->spill.context;
    hw_free(context, dealer->trays);
    hw_free(context, dealer->filled);
    hw_free(context, dealer->staging);
    *dealer = (hw_dealer){0};
    return status;
}
