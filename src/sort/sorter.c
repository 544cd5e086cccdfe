/* An external distribution sort. Pairs become sort keys, which are partitioned into buckets by
 * their leading bits as they arrive. Each bucket is then sorted in memory, or partitioned again if
 * it is too large. */
#include "sort/sorter.h"

#include "base/memory.h"
#include "base/threads.h"
#include "sort/buckets.h"

#include <assert.h>

#define BATCH_PAIRS 1024              /* pairs turned into sort keys, or back, at a time */
#define BUCKET_KEYS ((size_t)1 << 17) /* the aim: such a bucket sorts within the cache */
#define MAX_BUCKET_BITS 11
#define MIN_GROUP_KEYS ((size_t)256)
#define MAX_GROUP_KEYS ((size_t)1 << 15)
#define ASSUMED_PAIRS ((uint64_t)1 << 24)
#define BOOKKEEPING (512 * HW_KIB) /* the sorter itself and its buckets, at the deepest */

typedef struct worker {
    hw_partitioner partitioner;
    hw_sort_bucket bucket;  /* the one it has claimed */
    uint64_t *keys;         /* room for `capacity` sort keys, twice over */
    uint8_t *packed;        /* scratch for one packed group */
    const uint64_t *sorted; /* sort keys not yet handed out */
    size_t capacity, count;
    size_t copies; /* if not 0, all `count` of them are equal, and `sorted` holds only so many */
} worker;

struct hw_sorter {
    hw_context *context;
    hw_key_store store;
    unsigned minor_bits; /* in a one-word sort key */
    unsigned worker_count, bucket_bits;
    hw_digit first_digit;
    size_t group_keys;
    size_t worker_memory;
    bool keep_equal, adding_finished;

    hw_sort_bucket *pending; /* after adding, a stack with the lowest sort keys on top */
    size_t pending_count, pending_capacity;
    /* For hw_sorter_next: how many workers hold a bucket, and which one is being read. */
    unsigned claimed, current;

    /* For hw_sorter_drain: buckets are numbered as they are claimed, and delivered in that
     * order. */
    pthread_mutex_t claim_lock, turn_lock;
    pthread_cond_t turn_changed;
    uint64_t next_sequence, turn;
    hw_pair_consumer consume;
    void *consumer_state;

    worker workers[HW_SORTER_MAX_WORKERS];
    hw_pair batch[BATCH_PAIRS];
};

static unsigned bits_below(uint64_t bound) {
    return bound == 0 ? 64 : hw_bits_for(bound);
}

static uint64_t clamp(uint64_t value, uint64_t low, uint64_t high) {
    return hw_max(low, hw_min(value, high));
}

/* Memory goes to slabs where they could hold most of the sort keys, and otherwise to the workers,
 * whose larger groups and buckets make for longer reads and fewer passes. */
static hw_status choose_sizes(hw_sorter *sorter, const hw_sorter_options *options) {
    unsigned major_bits = bits_below(options->major_bound);
    sorter->minor_bits = bits_below(options->minor_bound);
    unsigned key_bits = major_bits + sorter->minor_bits;
    unsigned words = key_bits <= 64 ? 1 : 2;
    size_t key_size = words * sizeof(uint64_t);
    uint64_t expected = options->expected ? options->expected : ASSUMED_PAIRS;

    size_t memory = hw_max(options->memory, HW_SORTER_MIN_MEMORY) - BOOKKEEPING;
    bool overflows = options->expected / 16 > memory / key_bits;
    size_t working = overflows ? memory : hw_max(memory / 4, hw_min(memory * 3 / 4, 16 * HW_MIB));
    uint64_t useful_workers = hw_min(working / (4 * HW_MIB), expected / (BUCKET_KEYS / 2));
    sorter->worker_count = (unsigned)clamp(
        useful_workers, 1, hw_min(hw_worker_count(sorter->context, 1), HW_SORTER_MAX_WORKERS));
    sorter->worker_memory = working / sorter->worker_count;

    size_t buffer_keys = sorter->worker_memory * 3 / 4 / key_size;
    sorter->bucket_bits = (unsigned)hw_min(
        hw_min(hw_bits_for(expected / BUCKET_KEYS), hw_bits_for(buffer_keys / MIN_GROUP_KEYS) - 2),
        MAX_BUCKET_BITS);
    sorter->group_keys = clamp(hw_min(expected / 64, buffer_keys) >> sorter->bucket_bits,
                               MIN_GROUP_KEYS, MAX_GROUP_KEYS);
    sorter->group_keys = hw_min(sorter->group_keys, sorter->worker_memory / 64 / key_size);
    unsigned leading_bits = words == 1 ? key_bits : major_bits;
    sorter->bucket_bits = (unsigned)hw_min(sorter->bucket_bits, leading_bits);
    sorter->first_digit =
        (hw_digit){0, leading_bits - sorter->bucket_bits, (UINT64_C(1) << sorter->bucket_bits) - 1};

    size_t slab_size = hw_min(sorter->worker_memory / 8, 4 * HW_MIB);
    slab_size = hw_min(slab_size, hw_max(hw_min(expected, slab_size) * key_size, 64 * HW_KIB));
    return hw_key_store_init(&sorter->store, sorter->context, options->temp_dir, words,
                             slab_size / 4096 * 4096, memory - working);
}

hw_status hw_sorter_new(hw_context *context, const hw_sorter_options *options, hw_sorter **sorter) {
    hw_sorter *made = *sorter = hw_alloc(context, 1, sizeof *made);
    if (!made)
        return HW_ERROR_MEMORY;
    made->context = context;
    made->keep_equal = options->keep_equal;
    made->claim_lock = made->turn_lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    made->turn_changed = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    hw_status status = choose_sizes(made, options);
    made->pending_count = made->first_digit.mask + 1;
    if (status == HW_OK)
        status = hw_grow(context, (void *)&made->pending, &made->pending_capacity,
                         made->pending_count, sizeof *made->pending);
    if (status != HW_OK) {
        hw_sorter_free(made);
        *sorter = NULL;
    }
    return status;
}

void hw_sorter_free(hw_sorter *sorter) {
    if (!sorter)
        return;
    for (worker *each = sorter->workers; each < sorter->workers + sorter->worker_count; each++) {
        (void)hw_partitioner_close(&each->partitioner, HW_ERROR_CANCELLED);
        hw_free(sorter->context, each->keys);
        hw_free(sorter->context, each->packed);
    }
    hw_key_store_close(&sorter->store);
    hw_free(sorter->context, sorter->pending);
    hw_free(sorter->context, sorter);
}

unsigned hw_sorter_workers(const hw_sorter *sorter) {
    return sorter->worker_count;
}

hw_status hw_sorter_add_on(hw_sorter *sorter, unsigned worker, const hw_pair *pairs, size_t count) {
    assert(worker < sorter->worker_count && !sorter->adding_finished);
    hw_partitioner *partitioner = &sorter->workers[worker].partitioner;
    if (!partitioner->store) {
        hw_status status = hw_partitioner_open(partitioner, &sorter->store, sorter->pending,
                                               sorter->first_digit, sorter->group_keys);
        if (status != HW_OK)
            return hw_partitioner_close(partitioner, status);
    }
    if (sorter->store.words == 2)
        return hw_partitioner_add(partitioner, (const uint64_t *)pairs, count);
    const unsigned shift = sorter->minor_bits;
    uint64_t keys[BATCH_PAIRS];
    for (size_t done = 0; done < count; done += BATCH_PAIRS) {
        size_t size = hw_min(BATCH_PAIRS, count - done);
        for (size_t i = 0; i < size; i++)
            keys[i] = pairs[done + i].major << shift | pairs[done + i].minor;
        HW_TRY(hw_partitioner_add(partitioner, keys, size));
    }
    return HW_OK;
}

hw_status hw_sorter_add(hw_sorter *sorter, const hw_pair *pairs, size_t count) {
    return hw_sorter_add_on(sorter, 0, pairs, count);
}

/* Reverses the buckets from `first` up, so that the lowest sort keys are on top of the stack. */
static void reverse_from(hw_sorter *sorter, size_t first) {
    for (size_t low = first, high = sorter->pending_count - 1; low < high; low++, high--) {
        hw_sort_bucket swapped = sorter->pending[low];
        sorter->pending[low] = sorter->pending[high];
        sorter->pending[high] = swapped;
    }
}

/* Ends the adding. Of a worker's memory, 5/8 is now for sorting and the rest for splitting. */
static hw_status finish_adding(hw_sorter *sorter) {
    assert(!sorter->adding_finished);
    hw_status status = HW_OK;
    sorter->adding_finished = true;
    for (unsigned i = 0; i < sorter->worker_count; i++)
        status = hw_partitioner_close(&sorter->workers[i].partitioner, status);
    HW_TRY(status);
    reverse_from(sorter, 0);
    uint64_t largest = sorter->group_keys;
    for (size_t i = 0; i < sorter->pending_count; i++)
        largest = hw_max(largest, sorter->pending[i].keys);
    size_t key_size = sorter->store.words * sizeof(uint64_t);
    for (worker *each = sorter->workers; each < sorter->workers + sorter->worker_count; each++) {
        each->capacity = hw_min(largest, sorter->worker_memory * 5 / 16 / key_size);
        each->keys = hw_alloc(sorter->context, 2 * each->capacity, key_size);
        each->packed =
            hw_alloc(sorter->context, hw_key_group_max_size(&sorter->store, sorter->group_keys), 1);
        if (!each->keys || !each->packed)
            return HW_ERROR_MEMORY;
    }
    return HW_OK;
}

/* Partitions the worker's bucket into smaller ones, and pushes them on the stack. */
static hw_status split(hw_sorter *sorter, worker *self) {
    unsigned words = sorter->store.words;
    size_t buffer_keys =
        sorter->worker_memory * sorter->worker_count / 6 / (words * sizeof(uint64_t));
    unsigned bits = (unsigned)hw_min(hw_bits_for(buffer_keys / MIN_GROUP_KEYS) - 1, 8);
    hw_digit digit = hw_leading_digit(self->bucket.spread, words, bits);
    size_t first = sorter->pending_count;
    HW_TRY(hw_grow(sorter->context, (void *)&sorter->pending, &sorter->pending_capacity,
                   first + digit.mask + 1, sizeof *sorter->pending));
    sorter->pending_count += digit.mask + 1;
    memset(sorter->pending + first, 0, (digit.mask + 1) * sizeof *sorter->pending);

    hw_status status =
        hw_partitioner_open(&self->partitioner, &sorter->store, sorter->pending + first, digit,
                            hw_min(buffer_keys >> bits, sorter->group_keys));
    for (hw_key_group *group = &self->bucket.last; status == HW_OK && group->keys > 0;) {
        size_t count = group->keys;
        status = hw_key_group_take(&sorter->store, group, self->packed, self->keys);
        if (status == HW_OK)
            status = hw_partitioner_add(&self->partitioner, self->keys, count);
        if (status == HW_OK)
            status = hw_check(sorter->context);
    }
    status = hw_partitioner_close(&self->partitioner, status);
    reverse_from(sorter, first);
    return status;
}

static bool all_equal(const hw_sort_bucket *bucket) {
    return hw_bit_spread_bits(bucket->spread[0]) == 0 && hw_bit_spread_bits(bucket->spread[1]) == 0;
}

/* Gives the worker the next bucket that it can sort; an empty one at the end. */
static hw_status claim(hw_sorter *sorter, worker *self) {
    HW_TRY(hw_check(sorter->context));
    while (sorter->pending_count > 0) {
        self->bucket = sorter->pending[--sorter->pending_count];
        if (self->bucket.keys > self->capacity && !all_equal(&self->bucket))
            HW_TRY(split(sorter, self));
        else if (self->bucket.keys > 0)
            return HW_OK;
    }
    self->bucket.keys = 0;
    return HW_OK;
}

static size_t drop_duplicates(uint64_t *keys, size_t count, unsigned words) {
    size_t kept = 1;
    for (size_t i = 1; i < count && words == 1; i++) {
        bool differs = keys[i] != keys[i - 1];
        keys[kept] = keys[i];
        kept += differs;
    }
    for (size_t i = 1; i < count && words == 2; i++) {
        bool differs = keys[2 * i] != keys[2 * i - 2] || keys[2 * i + 1] != keys[2 * i - 1];
        memmove(keys + 2 * kept, keys + 2 * i, 2 * sizeof *keys);
        kept += differs;
    }
    return kept;
}

static hw_status sort_claimed(void *shared, unsigned index) {
    hw_sorter *sorter = shared;
    worker *self = &sorter->workers[index];
    unsigned words = sorter->store.words;
    size_t count = 0;
    /* If all the sort keys are equal, one group is enough. */
    while (self->bucket.last.keys > 0 && (count == 0 || !all_equal(&self->bucket))) {
        assert(count + self->bucket.last.keys <= self->capacity);
        uint64_t *to = self->keys + count * words;
        count += self->bucket.last.keys;
        HW_TRY(hw_key_group_take(&sorter->store, &self->bucket.last, self->packed, to));
    }
    uint64_t *sorted = hw_radix_sort(self->keys, self->keys + count * words, count, words);
    self->count = sorter->keep_equal ? self->bucket.keys : drop_duplicates(sorted, count, words);
    self->copies = self->count > count ? count : 0;
    self->sorted = sorted;
    return HW_OK;
}

/* Hands out some of the sort keys that the worker has sorted, as pairs, and returns how many. */
static size_t next_batch(hw_sorter *sorter, worker *self, const hw_pair **pairs) {
    const size_t count =
        hw_min(hw_min(self->count, self->copies ? self->copies : SIZE_MAX), BATCH_PAIRS);
    const uint64_t *keys = self->sorted;
    const unsigned shift = sorter->minor_bits;
    self->count -= count;
    self->sorted += self->copies ? 0 : count * sorter->store.words;
    *pairs = (const hw_pair *)keys;
    if (sorter->store.words == 1) {
        for (size_t i = 0; i < count; i++)
            sorter->batch[i] = (hw_pair){keys[i] >> shift, keys[i] & ((UINT64_C(1) << shift) - 1)};
        *pairs = sorter->batch;
    }
    return count;
}

hw_status hw_sorter_next(hw_sorter *sorter, const hw_pair **pairs, size_t *count) {
    *pairs = sorter->batch;
    *count = 0;
    if (!sorter->adding_finished)
        HW_TRY(finish_adding(sorter));
    if (sorter->current == sorter->claimed) {
        sorter->current = sorter->claimed = 0;
        for (unsigned i = 0; i < sorter->worker_count; i++) {
            HW_TRY(claim(sorter, &sorter->workers[i]));
            sorter->claimed += sorter->workers[i].bucket.keys > 0;
        }
        if (sorter->claimed == 0)
            return HW_OK;
        HW_TRY(hw_parallel(sorter->context, sorter->claimed, sort_claimed, sorter));
    }
    worker *self = &sorter->workers[sorter->current];
    *count = next_batch(sorter, self, pairs);
    sorter->current += self->count == 0;
    return HW_OK;
}

/* Waits for the turn of bucket number `sequence`, and passes its pairs to the consumer. Every
 * bucket takes its turn, even after a failure, or the later ones would wait for ever. */
static hw_status deliver(hw_sorter *sorter, worker *self, uint64_t sequence, hw_status status) {
    pthread_mutex_lock(&sorter->turn_lock);
    while (sorter->turn != sequence)
        pthread_cond_wait(&sorter->turn_changed, &sorter->turn_lock);
    pthread_mutex_unlock(&sorter->turn_lock);
    if (status == HW_OK)
        status = hw_check(sorter->context);
    while (status == HW_OK && self->count > 0) {
        const hw_pair *pairs = NULL;
        size_t count = next_batch(sorter, self, &pairs);
        status = sorter->consume(sorter->consumer_state, pairs, count);
    }
    pthread_mutex_lock(&sorter->turn_lock);
    sorter->turn++;
    pthread_cond_broadcast(&sorter->turn_changed);
    pthread_mutex_unlock(&sorter->turn_lock);
    return status;
}

static hw_status drain_worker(void *shared, unsigned index) {
    hw_sorter *sorter = shared;
    worker *self = &sorter->workers[index];
    for (;;) {
        pthread_mutex_lock(&sorter->claim_lock);
        hw_status status = claim(sorter, self);
        bool claimed = status == HW_OK && self->bucket.keys > 0;
        uint64_t sequence = sorter->next_sequence;
        sorter->next_sequence += claimed;
        pthread_mutex_unlock(&sorter->claim_lock);
        if (!claimed)
            return status;
        HW_TRY(deliver(sorter, self, sequence, sort_claimed(sorter, index)));
    }
}

hw_status hw_sorter_drain(hw_sorter *sorter, hw_pair_consumer consume, void *self) {
    sorter->consume = consume;
    sorter->consumer_state = self;
    HW_TRY(finish_adding(sorter));
    return hw_parallel(sorter->context, sorter->worker_count, drain_worker, sorter);
}
