/* Fills the buckets, and numbers their ids in four steps: each bucket goes through a table, on
 * several threads; the tables' segments are merged; each bucket's serials become numbers; and the
 * numbers are taken from the buckets in the order in which the ids came. */
#include "convert/id_buckets.h"

#include "base/memory.h"
#include "base/threads.h"
#include "convert/id_table.h"

#include <assert.h>

/* More buffers than this would not stay in the CPU cache, nor their segments merge in one round. */
#define MAX_BUCKETS 127
#define LEAST_WORKER_MEMORY (8 * HW_MIB)

typedef struct hw_id_bucket {
    hw_spill_stream keys; /* hash keys; that of a long id is followed by its text */
    uint64_t count;       /* of those */
    /* Set while numbering. */
    hw_column values;                  /* for each hash key, its serial and later its number */
    uint64_t first_serial, end_serial; /* of the bucket's table */
    hw_id_buckets rest;                /* the hash keys that came after the table was full */
} hw_id_bucket;

static size_t bucket_memory(const hw_spill_file *file) {
    return file->extent_size + 4 * HW_KIB;
}

hw_status hw_id_buckets_open(hw_id_buckets *buckets, hw_spill_file *file, uint64_t seed,
                             size_t memory) {
    size_t each = bucket_memory(file);
    size_t count = hw_max(2, hw_min(memory / each, MAX_BUCKETS));
    hw_id_bucket *list = hw_alloc(file->spill.context, count, sizeof *list);
    if (!list)
        return HW_ERROR_MEMORY;
    for (size_t i = 0; i < count; i++)
        list[i] = (hw_id_bucket){.keys.file = file, .values = hw_column_empty(file)};
    *buckets = (hw_id_buckets){list, count, (count + 2) * each, seed, hw_column_empty(file)};
    return HW_OK;
}

static hw_context *context_of(const hw_id_buckets *buckets) {
    return buckets->choices.stream.file->spill.context;
}

/* This and the other recursions are shallow, since each level at least halves the ids. */
// NOLINTNEXTLINE(misc-no-recursion)
void hw_id_buckets_clear(hw_id_buckets *buckets) {
    if (!buckets->list)
        return;
    for (size_t i = 0; i < buckets->count; i++) {
        hw_spill_stream_clear(&buckets->list[i].keys);
        hw_column_clear(&buckets->list[i].values);
        hw_id_buckets_clear(&buckets->list[i].rest);
    }
    hw_column_clear(&buckets->choices);
    hw_free(context_of(buckets), buckets->list);
    *buckets = (hw_id_buckets){0};
}

hw_status hw_id_buckets_add(hw_id_buckets *buckets, const hw_key_batch *batch,
                            const uint64_t *serials, uint64_t first) {
    uint16_t news[HW_KEY_BATCH] = {0};
    size_t count = 0;
    for (size_t i = 0; i < batch->count; i++) {
        news[count] = (uint16_t)i;
        count += !serials || serials[i] == first + count;
    }
    uint64_t choices[HW_KEY_BATCH];
    for (size_t i = 0; i < count; i++) {
        const hw_id_key *key = &batch->keys[news[i]];
        choices[i] =
            (uint32_t)hw_key_hash(buckets->seed, key->head, key->tail) * buckets->count >> 32;
        hw_id_bucket *bucket = &buckets->list[choices[i]];
        size_t length = hw_key_is_long(key->tail) ? hw_id_length(hw_long_id(key)) : 0;
        uint8_t *record = NULL;
        HW_TRY(hw_spill_stream_append(&bucket->keys, HW_KEY_SIZE + length, &record));
        __builtin_prefetch(record + length + 128, 1);
        hw_store64(record, key->head);
        memcpy(record + sizeof key->head, &key->tail, sizeof key->tail);
        if (length > 0)
            memcpy(record + HW_KEY_SIZE, key->text, length);
        bucket->count++;
    }
    return hw_column_add(&buckets->choices, choices, 1, count);
}

hw_status hw_id_buckets_flush(hw_id_buckets *buckets) {
    for (size_t i = 0; i < buckets->count; i++)
        HW_TRY(hw_spill_stream_flush(&buckets->list[i].keys));
    return buckets->list ? hw_column_seal(&buckets->choices) : HW_OK;
}

typedef struct table_job {
    hw_id_buckets *buckets;
    size_t table_memory,
        rest_memory;    /* for each worker: its table, and the buckets that it fills */
    atomic_size_t next; /* bucket */
    pthread_mutex_t lock;
    hw_id_segments *segments; /* under the lock */
} table_job;

/* Takes hash keys from the reader's extent, into which the texts of long ids then point. */
static hw_status read_batch(hw_spill_reader *reader, hw_key_batch *batch) {
    HW_TRY(hw_spill_reader_peek(reader));
    assert(reader->at);
    const uint8_t *at = reader->at, *end = reader->end;
    size_t count = 0, long_bytes = 0;
    for (; at != end && count < HW_KEY_BATCH; count++) {
        hw_id_key key = {.head = hw_load64(at), .text = (const char *)at + HW_KEY_SIZE};
        memcpy(&key.tail, at + sizeof key.head, sizeof key.tail);
        at += HW_KEY_SIZE;
        if (hw_key_is_long(key.tail)) {
            long_bytes += hw_id_length(hw_long_id(&key));
            at += hw_id_length(hw_long_id(&key));
        }
        batch->keys[count] = key;
    }
    reader->at = at;
    batch->count = count;
    batch->long_bytes = long_bytes;
    return HW_OK;
}

static hw_status write_segment(table_job *job, hw_id_table *table) {
    uint64_t first = table->first_serial, count = table->count;
    hw_spill_stream segment = {.file = job->buckets->choices.stream.file};
    hw_status status = hw_id_table_write(context_of(job->buckets), table, &segment);
    hw_id_table_restart(context_of(job->buckets), table);
    if (status == HW_OK)
        status = hw_spill_stream_flush(&segment);
    pthread_mutex_lock(&job->lock);
    if (status == HW_OK)
        status = hw_id_segments_add(job->segments, &segment, first, count);
    pthread_mutex_unlock(&job->lock);
    hw_spill_stream_clear(&segment);
    return status;
}

/* Opens buckets for the hash keys that follow the `done` which have filled the table. */
static hw_status open_rest(table_job *job, hw_id_bucket *bucket, hw_id_table *table, uint64_t seed,
                           uint64_t done) {
    hw_spill_file *file = bucket->keys.file;
    HW_TRY(write_segment(job, table));
    size_t wanted = hw_min(bucket->count / done + 1, MAX_BUCKETS) * bucket_memory(file);
    return hw_id_buckets_open(&bucket->rest, file, seed, hw_min(wanted, job->rest_memory));
}

/* Not inlined, which keeps its batch out of the recursion's frames. */
__attribute__((noinline)) static hw_status read_bucket(table_job *job, hw_id_bucket *bucket,
                                                       hw_spill_reader *reader, hw_id_table *table,
                                                       uint64_t rest_seed) {
    hw_key_batch batch;
    uint64_t serials[HW_KEY_BATCH];
    for (uint64_t done = 0; done < bucket->count; done += batch.count) {
        HW_TRY(read_batch(reader, &batch));
        if (table->count > 0 && hw_id_table_peak_memory(table, &batch) > job->table_memory)
            HW_TRY(open_rest(job, bucket, table, rest_seed, hw_max(done, 1)));
        if (bucket->rest.list) {
            HW_TRY(hw_id_buckets_add(&bucket->rest, &batch, NULL, 0));
        } else {
            HW_TRY(hw_id_table_insert(context_of(job->buckets), table, &batch, serials));
            HW_TRY(hw_column_add(&bucket->values, serials, 1, batch.count));
        }
    }
    bucket->end_serial = table->first_serial + table->count;
    HW_TRY(hw_column_seal(&bucket->values));
    return table->count > 0 ? write_segment(job, table) : hw_id_buckets_flush(&bucket->rest);
}

/* Each bucket has room for as many serials as hash keys, so that no worker waits for another. */
static void share_serials(hw_id_buckets *buckets, uint64_t first) {
    for (size_t i = 0; i < buckets->count; first += buckets->list[i++].count)
        buckets->list[i].first_serial = first;
}

// NOLINTNEXTLINE(misc-no-recursion)
static hw_status give_serials(table_job *job, const hw_id_buckets *buckets, size_t index,
                              hw_id_table *table) {
    hw_id_bucket *bucket = &buckets->list[index];
    table->first_serial = bucket->first_serial;
    hw_spill_reader reader = hw_spill_reader_open(&bucket->keys, HW_READ_DISCARD);
    hw_status status = read_bucket(job, bucket, &reader, table, hw_mix(buckets->seed + HW_GOLDEN));
    hw_spill_reader_close(&reader);
    share_serials(&bucket->rest, bucket->end_serial);
    for (size_t i = 0; status == HW_OK && i < bucket->rest.count; i++)
        status = give_serials(job, &bucket->rest, i, table);
    return status;
}

static hw_status give_serials_on_worker(void *shared, unsigned worker) {
    (void)worker;
    table_job *job = shared;
    const hw_id_buckets *buckets = job->buckets;
    hw_id_table table = {.seed = buckets->seed};
    hw_status status = HW_OK;
    for (size_t i; status == HW_OK && (i = atomic_fetch_add(&job->next, 1)) < buckets->count;) {
        status = give_serials(job, buckets, i, &table);
        if (status == HW_OK)
            status = hw_progress(context_of(buckets), "numbering", i, buckets->count, "buckets");
    }
    hw_id_table_clear(context_of(buckets), &table);
    return status;
}

static hw_status make_segments(hw_id_buckets *buckets, hw_id_segments *segments) {
    hw_context *context = context_of(buckets);
    share_serials(buckets, segments->serial_bound);
    /* A worker has a few other streams, and an eighth is for the lists of buckets and segments. */
    size_t streams = 6 * bucket_memory(buckets->choices.stream.file);
    unsigned workers = hw_worker_count(context, LEAST_WORKER_MEMORY + streams);
    size_t share = hw_memory_left(context) / 8 * 7 / workers;
    share -= hw_min(share, streams);
    table_job job = {buckets, hw_min(share / 8 * 7, HW_ID_TABLE_MAX_MEMORY), share / 8,
                     .lock = PTHREAD_MUTEX_INITIALIZER, .segments = segments};
    return hw_parallel(context, workers, give_serials_on_worker, &job);
}

typedef struct gathering {
    hw_column_cursor *cursors; /* one for each bucket */
    hw_column *numbers;
} gathering;

static hw_status gather_group(void *shared, const uint64_t *const *choices, size_t count) {
    const gathering *self = shared;
    uint64_t group[HW_GROUP];
    for (size_t i = 0; i < count; i++)
        HW_TRY(hw_column_cursor_next(&self->cursors[choices[0][i]], &group[i]));
    return hw_column_add(self->numbers, group, 1, count);
}

static hw_status gather(hw_id_buckets *buckets, hw_column *numbers) {
    hw_column_cursor *cursors = hw_alloc(context_of(buckets), buckets->count, sizeof *cursors);
    if (!cursors)
        return HW_ERROR_MEMORY;
    for (size_t i = 0; i < buckets->count; i++)
        hw_column_cursor_open(&cursors[i], &buckets->list[i].values, HW_READ_DISCARD);
    hw_status status =
        hw_columns_visit(&buckets->choices, 1, gather_group, &(gathering){cursors, numbers});
    for (size_t i = 0; i < buckets->count; i++)
        hw_column_cursor_close(&cursors[i]);
    hw_free(context_of(buckets), cursors);
    return status;
}

/* Appends the number of each id in the buckets to `numbers`. `*position` is that of their first
 * serial in the translation's column, and is moved past their last. */
// NOLINTNEXTLINE(misc-no-recursion)
static hw_status collect(hw_id_buckets *buckets, hw_translation *translation, uint64_t *position,
                         hw_column *numbers) {
    for (hw_id_bucket *bucket = buckets->list; bucket < buckets->list + buckets->count; bucket++) {
        translation->gap = bucket->first_serial - *position;
        *position += bucket->end_serial - bucket->first_serial;
        HW_TRY(hw_column_rewrite(&bucket->values, hw_translate, translation));
        if (bucket->rest.list)
            HW_TRY(collect(&bucket->rest, translation, position, &bucket->values));
        hw_id_buckets_clear(&bucket->rest);
        HW_TRY(hw_column_seal(&bucket->values));
    }
    return gather(buckets, numbers);
}

/* Appends the numbers of the serials below `count`. */
static hw_status copy_numbers(hw_translation *translation, uint64_t count, hw_column *numbers) {
    uint64_t group[HW_GROUP];
    for (uint64_t done = 0; done < count; done += HW_GROUP) {
        size_t size = hw_min(count - done, HW_GROUP);
        for (size_t i = 0; i < size; i++)
            group[i] = done + i;
        HW_TRY(hw_translate(translation, group, size));
        HW_TRY(hw_column_add(numbers, group, 1, size));
    }
    return HW_OK;
}

hw_status hw_id_buckets_number(hw_id_buckets *buckets, hw_id_segments *segments, hw_id_list *ids,
                               hw_column *numbers) {
    uint64_t earlier = segments->records;
    HW_TRY(make_segments(buckets, segments));
    hw_column merged = hw_column_empty(numbers->stream.file);
    hw_status status = hw_merge_segments(segments, ids, &merged);
    if (status == HW_OK) {
        hw_translation translation;
        status = hw_translation_open(&translation, &merged, segments->longest);
        if (status == HW_OK)
            status = copy_numbers(&translation, earlier, numbers);
        if (status == HW_OK)
            status = collect(buckets, &translation, &earlier, numbers);
        hw_translation_close(&translation);
    }
    hw_column_clear(&merged);
    return status;
}
