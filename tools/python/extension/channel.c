/* One lock and one condition guard the pending request and the closing. */
#include "channel.h"

#include <time.h>

enum { WAIT_NANOSECONDS = 50000000, NANOSECONDS = 1000000000 };

void channel_init(channel *self) {
    *self = (channel){.lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER};
}

static void unlock_and_wake(channel *self) {
    pthread_mutex_unlock(&self->lock);
    pthread_cond_broadcast(&self->changed);
}

void channel_close(channel *self) {
    pthread_mutex_lock(&self->lock);
    self->closed = true;
    self->pending = NULL;
    unlock_and_wake(self);
}

request *channel_wait(channel *self, bool *closed) {
    struct timespec deadline;
    clock_gettime(CLOCK_MONOTONIC, &deadline);
    deadline.tv_nsec += WAIT_NANOSECONDS;
    deadline.tv_sec += deadline.tv_nsec / NANOSECONDS;
    deadline.tv_nsec %= NANOSECONDS;
    pthread_mutex_lock(&self->lock);
    for (int late = 0; !self->pending && !self->closed && !late;)
        late = pthread_cond_clockwait(&self->changed, &self->lock, CLOCK_MONOTONIC, &deadline);
    request *pending = self->pending;
    *closed = self->closed;
    pthread_mutex_unlock(&self->lock);
    return pending;
}

void channel_reply(channel *self) {
    pthread_mutex_lock(&self->lock);
    self->pending->replied = true;
    self->pending = NULL;
    unlock_and_wake(self);
}

/* Returns whether there was a reply. */
static bool post(channel *self, request *posted) {
    pthread_mutex_lock(&self->lock);
    while (self->pending && !self->closed)
        pthread_cond_wait(&self->changed, &self->lock);
    self->pending = self->closed ? NULL : posted;
    pthread_cond_broadcast(&self->changed);
    while (self->pending == posted)
        pthread_cond_wait(&self->changed, &self->lock);
    pthread_mutex_unlock(&self->lock);
    return posted->replied;
}

bool request_progress(void *user, const char *stage, uint64_t done, uint64_t total,
                      const char *unit) {
    return post(user, &(request){REQUEST_PROGRESS, stage, unit, .done = done, .total = total});
}

void request_remark(void *user, const char *remark) {
    post(user, &(request){REQUEST_REMARK, .text = remark});
}

void *request_array(void *user, const hw_walk_batch *batch) {
    request posted = {REQUEST_ARRAY, .batch = batch};
    return post(user, &posted) ? posted.cells : NULL;
}

bool request_copy(void *user, const hw_neighbourhood_batch *batch) {
    return post(user, &(request){REQUEST_NEIGHBOURHOODS, .neighbourhoods = batch});
}

bool request_answer(void *user, const hw_question *question, hw_answer *answer) {
    return post(user, &(request){REQUEST_QUESTION, question->json, .answer = answer});
}

static bool post_for_value(channel *self, request posted, double *value) {
    bool replied = post(self, &posted);
    *value = posted.value;
    return replied;
}

bool request_value(void *user, unsigned thread, uint64_t node, double *value) {
    (void)thread;
    return post_for_value(user, (request){REQUEST_NODE, .node = node}, value);
}

bool request_crawled_value(void *user, const hw_crawled_node *node, double *value) {
    return post_for_value(user, (request){REQUEST_CRAWLED_NODE, .crawled = node}, value);
}

void request_stream(channel *self, void *producer, struct ArrowArrayStream *stream) {
    post(self, &(request){REQUEST_STREAM, .producer = producer, .stream = stream});
}
