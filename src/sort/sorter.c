/* An external distribution sort. Pairs become keys, which are dealt into buckets by their leading
 * bits as they arrive. Each bucket is then sorted in memory, or dealt again if it is too large. */
#include "sort/sorter.h"

#include "base/memory.h"
#include "base/threads.h"
#include "sort/buckets.h"

#define PIECE 1024                    /* pairs turned into keys, or back, at a time */
#define BUCKET_KEYS ((size_t)1 << 17) /* the aim: such a bucket sorts within the cache */
#define MAX_BUCKET_BITS 11
#define MIN_CHUNK_KEYS ((size_t)256)
#define MAX_CHUNK_KEYS ((size_t)1 << 15)
#define ASSUMED_PAIRS ((uint64_t)1 << 24)
#define BOOKKEEPING (512 * HW_KIB) /* the sorter itself and its buckets, at the deepest */

typedef struct worker {
    hw_dealer dealer;
    hw_sort_bucket bucket;  /* the one it has claimed */
    uint64_t *keys;         /* room for `capacity` keys, twice over */
    uint8_t *room;          /* for a chunk */
    const uint64_t *sorted; /* distinct keys not yet handed out */
    size_t capacity, count;
} worker;

struct hw_sorter {
    hw_context *context;
    hw_chunk_store store;
    unsigned minor_bits; /* in a one-word key */
    unsigned worker_count, bucket_bits;
    hw_digit first_digit;
    size_t chunk_keys;
    size_t worker_memory;
    bool sealed;

    hw_sort_bucket *pending; /* once sealed, a stack with the lowest keys on top */
    size_t pending_count, pending_capacity;
    unsigned claimed,
        current; /* hw_sorter_next: workers that hold a bucket, and the one being read */

    pthread_mutex_t claim_lock, turn_lock;
    pthread_cond_t turn_changed;
    uint64_t tickets, turn;
    hw_pair_consumer take;
    void *taker;

    worker workers[HW_SORTER_MAX_WORKERS];
    hw_pair piece[PIECE];
};

static unsigned bits_below(uint64_t bound) {
    return bound == 0 ? 64 : hw_bits_for(bound);
}

static uint64_t clamp(uint64_t value, uint64_t low, uint64_t high) {
    return hw_max(low, hw_min(value, high));
}

/* Memory goes to slabs where they could hold most of the keys, and otherwise to the workers, whose
 * larger chunks and buckets make for longer reads and fewer passes. */
static hw_status plan(hw_sorter *sorter, const hw_sorter_options *options) {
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

    size_t tray_keys = sorter->worker_memory * 3 / 4 / key_size;
    sorter->bucket_bits = (unsigned)hw_min(
        hw_min(hw_bits_for(expected / BUCKET_KEYS), hw_bits_for(tray_keys / MIN_CHUNK_KEYS) - 2),
        MAX_BUCKET_BITS);
    sorter->chunk_keys = clamp(hw_min(expected / 64, tray_keys) >> sorter->bucket_bits,
                               MIN_CHUNK_KEYS, MAX_CHUNK_KEYS);
    sorter->chunk_keys = hw_min(sorter->chunk_keys, sorter->worker_memory / 64 / key_size);
    unsigned leading_bits = words == 1 ? key_bits : major_bits;
    sorter->bucket_bits = (unsigned)hw_min(sorter->bucket_bits, leading_bits);
    sorter->first_digit =
        (hw_digit){0, leading_bits - sorter->bucket_bits, (UINT64_C(1) << sorter->bucket_bits) - 1};

    size_t slab_size = hw_min(sorter->worker_memory / 8, 4 * HW_MIB);
    slab_size = hw_min(slab_size, hw_max(hw_min(expected, slab_size) * key_size, 64 * HW_KIB));
    return hw_chunk_store_init(&sorter->store, sorter->context, options->temp_dir, words,
                               slab_size / 4096 * 4096, memory - working);
}

hw_status hw_sorter_new(hw_context *context, const hw_sorter_options *options, hw_sorter **sorter) {
    hw_sorter *made = *sorter = hw_alloc(context, 1, sizeof *made);
    if (!made)
        return HW_ERROR_MEMORY;
    made->context = context;
    made->claim_lock = made->turn_lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    made->turn_changed = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    hw_status status = plan(made, options);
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
        (void)hw_dealer_close(&each->dealer, HW_ERROR_CANCELLED);
        hw_free(sorter->context, each->keys);
        hw_free(sorter->context, each->room);
    }
    hw_chunk_store_close(&sorter->store);
    hw_free(sorter->context, sorter->pending);
    hw_free(sorter->context, sorter);
}

unsigned hw_sorter_workers(const hw_sorter *sorter) {
    return sorter->worker_count;
}

hw_status hw_sorter_add_on(hw_sorter *sorter, unsigned worker, const hw_pair *pairs, size_t count) {
    hw_dealer *dealer = &sorter->workers[worker].dealer;
    if (!dealer->store) {
        hw_status status = hw_dealer_open(dealer, &sorter->store, sorter->pending,
                                          sorter->first_digit, sorter->chunk_keys);
        if (status != HW_OK)
            return hw_dealer_close(dealer, status);
    }
    if (sorter->store.words == 2)
        return hw_dealer_deal(dealer, (const uint64_t *)pairs, count);
    const unsigned shift = sorter->minor_bits;
    uint64_t keys[PIECE];
    for (size_t done = 0; done < count; done += PIECE) {
        size_t size = hw_min(PIECE, count - done);
        for (size_t i = 0; i < size; i++)
            keys[i] = pairs[done + i].major << shift | pairs[done + i].minor;
        HW_TRY(hw_dealer_deal(dealer, keys, size));
    }
    return HW_OK;
}

hw_status hw_sorter_add(hw_sorter *sorter, const hw_pair *pairs, size_t count) {
    return hw_sorter_add_on(sorter, 0, pairs, count);
}

/* Puts the buckets from `first` up in the order of a stack. */
static void stack_from(hw_sorter *sorter, size_t first) {
    for (size_t low = first, high = sorter->pending_count - 1; low < high; low++, high--) {
        hw_sort_bucket swapped = sorter->pending[low];
        sorter->pending[low] = sorter->pending[high];
        sorter->pending[high] = swapped;
    }
}

/* Ends the adding. Of a worker's memory, 5/8 is now for sorting and the rest for splitting. */
static hw_status seal(hw_sorter *sorter) {
    hw_status status = HW_OK;
    sorter->sealed = true;
    for (unsigned i = 0; i < sorter->worker_count; i++)
        status = hw_dealer_close(&sorter->workers[i].dealer, status);
    HW_TRY(status);
    stack_from(sorter, 0);
    uint64_t largest = sorter->chunk_keys;
    for (size_t i = 0; i < sorter->pending_count; i++)
        largest = hw_max(largest, sorter->pending[i].keys);
    size_t key_size = sorter->store.words * sizeof(uint64_t);
    for (worker *each = sorter->workers; each < sorter->workers + sorter->worker_count; each++) {
        each->capacity = hw_min(largest, sorter->worker_memory * 5 / 16 / key_size);
        each->keys = hw_alloc(sorter->context, 2 * each->capacity, key_size);
        each->room =
            hw_alloc(sorter->context, hw_chunk_room(&sorter->store, sorter->chunk_keys), 1);
        if (!each->keys || !each->room)
            return HW_ERROR_MEMORY;
    }
    return HW_OK;
}

/* Deals the worker's bucket into smaller ones on the stack. */
static hw_status split(hw_sorter *sorter, worker *self) {
    unsigned words = sorter->store.words;
    size_t tray_keys =
        sorter->worker_memory * sorter->worker_count / 6 / (words * sizeof(uint64_t));
    unsigned bits = (unsigned)hw_min(hw_bits_for(tray_keys / MIN_CHUNK_KEYS) - 1, 8);
    hw_digit digit = hw_leading_digit(self->bucket.spread, words, bits);
    size_t first = sorter->pending_count;
    HW_TRY(hw_grow(sorter->context, (void *)&sorter->pending, &sorter->pending_capacity,
                   first + digit.mask + 1, sizeof *sorter->pending));
    sorter->pending_count += digit.mask + 1;
    memset(sorter->pending + first, 0, (digit.mask + 1) * sizeof *sorter->pending);

    hw_status status = hw_dealer_open(&self->dealer, &sorter->store, sorter->pending + first, digit,
                                      hw_min(tray_keys >> bits, sorter->chunk_keys));
    for (hw_key_block *chunk = &self->bucket.last; status == HW_OK && chunk->keys > 0;) {
        size_t count = chunk->keys;
        status = hw_chunk_take(&sorter->store, chunk, self->room, self->keys);
        if (status == HW_OK)
            status = hw_dealer_deal(&self->dealer, self->keys, count);
        if (status == HW_OK)
            status = hw_check(sorter->context);
    }
    status = hw_dealer_close(&self->dealer, status);
    stack_from(sorter, first);
    return status;
}

static bool all_equal(const hw_sort_bucket *bucket) {
    return hw_spread_bits(bucket->spread[0]) == 0 && hw_spread_bits(bucket->spread[1]) == 0;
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

static size_t drop_repeats(uint64_t *keys, size_t count, unsigned words) {
    size_t kept = 1;
    for (size_t i = 1; i < count && words == 1; i++) {
        bool fresh = keys[i] != keys[i - 1];
        keys[kept] = keys[i];
        kept += fresh;
    }
    for (size_t i = 1; i < count && words == 2; i++) {
        bool fresh = keys[2 * i] != keys[2 * i - 2] || keys[2 * i + 1] != keys[2 * i - 1];
        memmove(keys + 2 * kept, keys + 2 * i, 2 * sizeof *keys);
        kept += fresh;
    }
    return kept;
}

static hw_status sort_claimed(void *shared, unsigned index) {
    hw_sorter *sorter = shared;
    worker *self = &sorter->workers[index];
    unsigned words = sorter->store.words;
    size_t count = 0;
    /* Of equal keys, however many, one chunk tells all. */
    while (self->bucket.last.keys > 0 && (count == 0 || !all_equal(&self->bucket))) {
        uint64_t *to = self->keys + count * words;
        count += self->bucket.last.keys;
        HW_TRY(hw_chunk_take(&sorter->store, &self->bucket.last, self->room, to));
    }
    uint64_t *sorted = hw_radix_sort(self->keys, self->keys + count * words, count, words);
    self->count = drop_repeats(sorted, count, words);
    self->sorted = sorted;
    return HW_OK;
}

/* Hands out some of the worker's sorted keys as pairs, and returns how many. */
static size_t next_piece(hw_sorter *sorter, worker *self, const hw_pair **pairs) {
    const size_t count = hw_min(self->count, PIECE);
    const uint64_t *keys = self->sorted;
    const unsigned shift = sorter->minor_bits;
    self->count -= count;
    self->sorted += count * sorter->store.words;
    *pairs = (const hw_pair *)keys;
    if (sorter->store.words == 1) {
        for (size_t i = 0; i < count; i++)
            sorter->piece[i] = (hw_pair){keys[i] >> shift, keys[i] & ((UINT64_C(1) << shift) - 1)};
        *pairs = sorter->piece;
    }
    return count;
}

hw_status hw_sorter_next(hw_sorter *sorter, const hw_pair **pairs, size_t *count) {
    *pairs = sorter->piece;
    *count = 0;
    if (!sorter->sealed)
        HW_TRY(seal(sorter));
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
    *count = next_piece(sorter, self, pairs);
    sorter->current += self->count == 0;
    return HW_OK;
}

/* Every ticket takes its turn, even after a failure, or the later ones would wait for ever. */
static hw_status deliver(hw_sorter *sorter, worker *self, uint64_t ticket, hw_status status) {
    pthread_mutex_lock(&sorter->turn_lock);
    while (sorter->turn != ticket)
        pthread_cond_wait(&sorter->turn_changed, &sorter->turn_lock);
    pthread_mutex_unlock(&sorter->turn_lock);
    if (status == HW_OK)
        status = hw_check(sorter->context);
    while (status == HW_OK && self->count > 0) {
        const hw_pair *pairs = NULL;
        size_t count = next_piece(sorter, self, &pairs);
        status = sorter->take(sorter->taker, pairs, count);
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
        uint64_t ticket = sorter->tickets;
        sorter->tickets += claimed;
        pthread_mutex_unlock(&sorter->claim_lock);
        if (!claimed)
            return status;
        HW_TRY(deliver(sorter, self, ticket, sort_claimed(sorter, index)));
    }
}

hw_status hw_sorter_drain(hw_sorter *sorter, hw_pair_consumer take, void *self) {
    sorter->take = take;
    sorter->taker = self;
    HW_TRY(seal(sorter));
    return hw_parallel(sorter->context, sorter->worker_count, drain_worker, sorter);
}
