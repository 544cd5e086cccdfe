/* Partitions sort keys into buckets and reads them back. A stored group is the hw_key_group of the
 * next in its list, followed by one bit-packed array for each word of the sort keys. */
#include "sort/buckets.h"

#include "base/memory.h"

#include <assert.h>

/* Keeps the buffers from all starting in one set of the cache. */
#define BUFFER_PADDING 8

hw_status hw_key_store_init(hw_key_store *store, hw_context *context, const char *temp_dir,
                            unsigned words, size_t slab_size, size_t slab_memory) {
    assert(words == 1 || words == 2);
    *store =
        (hw_key_store){.lock = PTHREAD_MUTEX_INITIALIZER, .words = words, .slab_size = slab_size};
    hw_spill_init(&store->spill, context, temp_dir);
    size_t capacity = slab_memory / (slab_size + 8 * HW_KIB);
    store->resident = hw_alloc(context, capacity + 1, sizeof *store->resident);
    if (!store->resident)
        return HW_ERROR_MEMORY;
    store->resident_capacity = capacity;
    return HW_OK;
}

void hw_key_store_close(hw_key_store *store) {
    for (size_t i = 0; i < hw_min(store->slabs, store->resident_capacity); i++)
        hw_free(store->spill.context, store->resident[i]);
    hw_free(store->spill.context, (void *)store->resident);
    hw_spill_close(&store->spill);
}

size_t hw_key_group_max_size(const hw_key_store *store, size_t keys) {
    return sizeof(hw_key_group) + store->words * (HW_PACK_HEADER + 8 * keys) + HW_PACK_SLACK;
}

static uint64_t file_offset(const hw_key_store *store, uint64_t address) {
    return address - (uint64_t)store->resident_capacity * store->slab_size;
}

hw_status hw_key_group_take(hw_key_store *store, hw_key_group *group, uint8_t *packed,
                            uint64_t *keys) {
    uint64_t slab = group->address / store->slab_size;
    const uint8_t *at = packed;
    if (slab < store->resident_capacity) {
        at = store->resident[slab] + group->address % store->slab_size;
    } else {
        HW_TRY(
            hw_spill_read(&store->spill, packed, group->size, file_offset(store, group->address)));
        hw_spill_release(&store->spill, group->size, file_offset(store, group->address));
    }
    size_t count = group->keys;
    memcpy(group, at, sizeof *group);
    at += sizeof *group;
    for (unsigned word = 0; word < store->words; word++)
        at += hw_unpack(at, keys + word, store->words, count);
    return HW_OK;
}

static size_t buffer_words(const hw_partitioner *partitioner) {
    return partitioner->group_keys * partitioner->store->words + BUFFER_PADDING;
}

hw_status hw_partitioner_open(hw_partitioner *partitioner, hw_key_store *store,
                              hw_sort_bucket *buckets, hw_digit digit, size_t group_keys) {
    assert(group_keys > 0 && hw_key_group_max_size(store, group_keys) <= store->slab_size);
    hw_context *context = store->spill.context;
    *partitioner = (hw_partitioner){
        .store = store, .buckets = buckets, .digit = digit, .group_keys = group_keys};
    partitioner->buffers =
        hw_alloc(context, (digit.mask + 1) * buffer_words(partitioner), sizeof(uint64_t));
    partitioner->filled = hw_alloc(context, digit.mask + 1, sizeof *partitioner->filled);
    return partitioner->buffers && partitioner->filled ? HW_OK : HW_ERROR_MEMORY;
}

static hw_status write_slab(hw_partitioner *partitioner) {
    hw_key_store *store = partitioner->store;
    if (!partitioner->slab || partitioner->slab != partitioner->staging)
        return HW_OK;
    return hw_spill_write(&store->spill, partitioner->slab, partitioner->slab_used,
                          file_offset(store, partitioner->slab_number * store->slab_size));
}

static hw_status start_slab(hw_partitioner *partitioner) {
    hw_key_store *store = partitioner->store;
    HW_TRY(write_slab(partitioner));
    pthread_mutex_lock(&store->lock);
    partitioner->slab_number = store->slabs++;
    pthread_mutex_unlock(&store->lock);
    uint8_t **destination = partitioner->slab_number < store->resident_capacity
                                ? &store->resident[partitioner->slab_number]
                                : &partitioner->staging;
    if (!*destination)
        *destination = hw_alloc(store->spill.context, store->slab_size, 1);
    partitioner->slab = *destination;
    partitioner->slab_used = 0;
    return partitioner->slab ? HW_OK : HW_ERROR_MEMORY;
}

static hw_status flush_buffer(hw_partitioner *partitioner, size_t index) {
    hw_key_store *store = partitioner->store;
    const uint64_t *keys = partitioner->buffers + index * buffer_words(partitioner);
    uint32_t count = partitioner->filled[index];
    partitioner->filled[index] = 0;
    if (!partitioner->slab ||
        partitioner->slab_used + hw_key_group_max_size(store, count) > store->slab_size)
        HW_TRY(start_slab(partitioner));

    uint8_t *group = partitioner->slab + partitioner->slab_used;
    size_t size = sizeof(hw_key_group);
    hw_bit_spread spread[2] = {{0}};
    for (unsigned word = 0; word < store->words; word++) {
        spread[word] = hw_bit_spread_of(keys + word, store->words, count);
        size += hw_pack(keys + word, store->words, count, spread[word], group + size);
    }
    uint64_t address = partitioner->slab_number * store->slab_size + partitioner->slab_used;
    partitioner->slab_used += size;

    hw_sort_bucket *bucket = &partitioner->buckets[index];
    pthread_mutex_lock(&store->lock);
    memcpy(group, &bucket->last, sizeof bucket->last);
    bucket->last = (hw_key_group){address, (uint32_t)size, count};
    bucket->keys += count;
    for (unsigned word = 0; word < 2; word++) {
        bucket->spread[word].set |= spread[word].set;
        bucket->spread[word].clear |= spread[word].clear;
    }
    pthread_mutex_unlock(&store->lock);
    return HW_OK;
}

static inline hw_status partition(hw_partitioner *partitioner, const uint64_t *keys, size_t count,
                                  unsigned words) {
    const hw_digit digit = partitioner->digit;
    const size_t stride = buffer_words(partitioner);
    const size_t full = partitioner->group_keys;
    uint64_t *buffers = partitioner->buffers;
    uint32_t *filled = partitioner->filled;
    for (const uint64_t *key = keys; key < keys + count * words; key += words) {
        size_t index = key[words == 1 ? 0 : digit.word] >> digit.shift & digit.mask;
        uint64_t *to = buffers + index * stride + (size_t)filled[index] * words;
        /* There are more buffers than the hardware prefetcher can track. */
        __builtin_prefetch(to + BUFFER_PADDING, 1);
        memcpy(to, key, words * sizeof *key);
        if (++filled[index] == full)
            HW_TRY(flush_buffer(partitioner, index));
    }
    return HW_OK;
}

hw_status hw_partitioner_add(hw_partitioner *partitioner, const uint64_t *keys, size_t count) {
    return partitioner->store->words == 1 ? partition(partitioner, keys, count, 1)
                                          : partition(partitioner, keys, count, 2);
}

hw_status hw_partitioner_close(hw_partitioner *partitioner, hw_status status) {
    if (!partitioner->store)
        return status;
    for (size_t index = 0; status == HW_OK && index <= partitioner->digit.mask; index++) {
        if (partitioner->filled[index] > 0)
            status = flush_buffer(partitioner, index);
    }
    if (status == HW_OK)
        status = write_slab(partitioner);
    hw_context *context = partitioner->store->spill.context;
    hw_free(context, partitioner->buffers);
    hw_free(context, partitioner->filled);
    hw_free(context, partitioner->staging);
    *partitioner = (hw_partitioner){0};
    return status;
}
