/* Copies batches into a ring of buffers, many to each, so that the threads seldom wake each other.
 * Batches are logged at once until the queue is worth its copying: until the dump has proved to be
 * long, and its ids to need a table. */
#include "convert/batch_queue.h"

#include "base/memory.h"
#include "base/threads.h"

#define BUFFERS 3
#define BUFFER_SIZE (256 * HW_KIB)
#define BATCHES_LOGGED_AT_ONCE 32

/* A batch in a buffer, with its tokens, weights and text after it. */
typedef struct queued_batch {
    hw_record_batch batch;
    size_t size; /* of all that; a multiple of 8 */
} queued_batch;

struct hw_batch_queue {
    hw_record_log *log;
    hw_batch_reader read;
    void *reader_state;
    hw_status read_status;
    bool has_thread;
    uint64_t batches;
    char *buffers;        /* NULL while batches are logged at once */
    size_t used[BUFFERS]; /* bytes */

    pthread_mutex_t lock; /* guards all below */
    pthread_cond_t changed;
    uint64_t filled, logged; /* buffers */
    bool is_read;
    hw_status log_status;
};

static hw_status log_buffer(hw_batch_queue *queue, size_t index) {
    for (size_t at = 0; at < queue->used[index];) {
        const queued_batch *next = (queued_batch *)(queue->buffers + index * BUFFER_SIZE + at);
        HW_TRY(hw_record_log_add(queue->log, &next->batch));
        at += next->size;
    }
    queue->used[index] = 0;
    return HW_OK;
}

static void log_buffers(hw_batch_queue *queue) {
    pthread_mutex_lock(&queue->lock);
    while (queue->log_status == HW_OK && (queue->logged < queue->filled || !queue->is_read)) {
        if (queue->logged == queue->filled) {
            pthread_cond_wait(&queue->changed, &queue->lock);
            continue;
        }
        pthread_mutex_unlock(&queue->lock);
        hw_status status = log_buffer(queue, queue->logged % BUFFERS);
        pthread_mutex_lock(&queue->lock);
        queue->log_status = status;
        queue->logged++;
        pthread_cond_signal(&queue->changed);
    }
    pthread_mutex_unlock(&queue->lock);
}

/* Hands over the buffer that was being filled, and waits until at most `most` are still to log. */
static hw_status pass_buffer(hw_batch_queue *queue, uint64_t most) {
    pthread_mutex_lock(&queue->lock);
    queue->filled++;
    pthread_cond_signal(&queue->changed);
    while (queue->log_status == HW_OK && queue->filled - queue->logged > most)
        pthread_cond_wait(&queue->changed, &queue->lock);
    hw_status status = queue->log_status;
    pthread_mutex_unlock(&queue->lock);
    return status;
}

/* The bytes of the batch's text that its tokens use. */
static size_t text_size(const hw_record_batch *batch) {
    bool has_reals = batch->kind == HW_RECORD_PLACE || batch->kind == HW_RECORD_WEIGHT;
    size_t width = hw_record_width(batch->kind), stride = has_reals ? width : 1;
    hw_token last = 0; /* the greatest token is the text that starts, and so ends, last */
    for (size_t i = 0; i < batch->count * width; i += stride)
        last = hw_max(last, batch->tokens[i]);
    return last & HW_TOKEN_TEXT ? hw_token_offset(last) + hw_token_length(last) : 0;
}

static void copy_batch(queued_batch *to, const hw_record_batch *batch, size_t text, size_t size) {
    size_t tokens = batch->count * hw_record_width(batch->kind);
    uint64_t *words = (uint64_t *)(to + 1);
    *to = (queued_batch){*batch, size};
    to->batch.tokens = memcpy(words, batch->tokens, tokens * sizeof *words);
    words += tokens;
    if (batch->weights) {
        to->batch.weights = memcpy(words, batch->weights, batch->count * sizeof *words);
        words += batch->count;
    }
    to->batch.text = memcpy(words, batch->text, text);
}

hw_status hw_batch_queue_add(hw_batch_queue *queue, const hw_record_batch *batch) {
    const hw_id_map *map = &queue->log->id_map;
    if (!queue->buffers) {
        if (!queue->has_thread || ++queue->batches <= BATCHES_LOGGED_AT_ONCE ||
            !(map->spaces[HW_SPACE_TARGET].hashed || map->spaces[HW_SPACE_AUX].hashed))
            return hw_record_log_add(queue->log, batch);
        queue->buffers = hw_alloc(map->context, BUFFERS, BUFFER_SIZE);
        if (!queue->buffers)
            return HW_ERROR_MEMORY;
    }
    /* The last word is for the 8 bytes that may be read after the text. */
    size_t text = text_size(batch);
    size_t words = batch->count * (hw_record_width(batch->kind) + (batch->weights != NULL)) +
                   (text + 7) / 8 + 1;
    size_t size = sizeof(queued_batch) + 8 * words;
    if (size > BUFFER_SIZE) {
        HW_TRY(pass_buffer(queue, 0));
        return hw_record_log_add(queue->log, batch);
    }
    if (queue->used[queue->filled % BUFFERS] + size > BUFFER_SIZE)
        HW_TRY(pass_buffer(queue, BUFFERS - 1));
    size_t index = queue->filled % BUFFERS;
    copy_batch((queued_batch *)(queue->buffers + index * BUFFER_SIZE + queue->used[index]), batch,
               text, size);
    queue->used[index] += size;
    return HW_OK;
}

static hw_status run_worker(void *shared, unsigned worker) {
    hw_batch_queue *queue = shared;
    if (worker > 0) {
        log_buffers(queue);
        return HW_OK;
    }
    queue->read_status = queue->read(queue->reader_state, queue);
    pthread_mutex_lock(&queue->lock);
    queue->filled += queue->read_status == HW_OK;
    queue->is_read = true;
    pthread_cond_signal(&queue->changed);
    pthread_mutex_unlock(&queue->lock);
    return HW_OK;
}

hw_status hw_batch_queue_run(hw_record_log *log, hw_batch_reader read, void *self) {
    hw_context *context = log->id_map.context;
    hw_batch_queue queue = {.log = log,
                            .read = read,
                            .reader_state = self,
                            .has_thread = hw_worker_count(context, 0) > 1,
                            .lock = PTHREAD_MUTEX_INITIALIZER,
                            .changed = PTHREAD_COND_INITIALIZER};
    hw_status status = hw_parallel(context, queue.has_thread ? 2 : 1, run_worker, &queue);
    hw_free(context, queue.buffers);
    pthread_cond_destroy(&queue.changed);
    pthread_mutex_destroy(&queue.lock);
    HW_TRY(status);
    /* Where both threads failed, the context has kept the message of the first. */
    return queue.log_status == HW_OK ? queue.read_status : hw_failure(context);
}
