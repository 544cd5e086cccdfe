/* Carries requests from the library's threads to the Python thread that waits for a job.
 *
 * The library's callbacks never run Python code. Each posts a request here and sleeps until the
 * Python thread replies. So the user's callbacks all run on the user's own thread, where Ctrl-C
 * reaches them, and the library's threads never need the GIL. Nothing here touches Python. */
#ifndef HOPWALK_PYTHON_CHANNEL_H
#define HOPWALK_PYTHON_CHANNEL_H

#include "hopwalk.h"

#include <pthread.h>

typedef enum request_kind {
    REQUEST_PROGRESS,
    REQUEST_REMARK,
    REQUEST_ARRAY,
    REQUEST_NEIGHBOURHOODS,
    REQUEST_QUESTION,
    REQUEST_NODE,
    REQUEST_CRAWLED_NODE,
    REQUEST_STREAM
} request_kind;

/* Lives on the stack of the thread that sleeps, until channel_reply or channel_close. */
typedef struct request {
    request_kind kind;
    const char *text; /* a stage, a remark, or a question's JSON */
    const char *unit;
    uint64_t done, total;
    uint64_t node;
    const hw_crawled_node *crawled;
    void *producer; /* of an Arrow stream: a Python object */
    const hw_walk_batch *batch;
    const hw_neighbourhood_batch *neighbourhoods; /* which the reply copies */

    /* For the reply to fill. */
    void *cells;
    hw_answer *answer;
    struct ArrowArrayStream *stream;
    double value;
    bool replied;
} request;

typedef struct channel {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    request *pending; /* at most one at a time */
    bool closed;
} channel;

void channel_init(channel *self);

/* From now on every request fails at once, as do those that wait. Either side may close. */
void channel_close(channel *self);

/* Waits for a request, for at most a twentieth of a second. NULL if there is none by then, or the
 * channel is closed. */
request *channel_wait(channel *self, bool *closed);

/* Wakes the thread whose request channel_wait returned. */
void channel_reply(channel *self);

/* The library's callbacks. `user` is the channel. */
bool request_progress(void *user, const char *stage, uint64_t done, uint64_t total,
                      const char *unit);
void request_remark(void *user, const char *remark);
void *request_array(void *user, const hw_walk_batch *batch);
bool request_copy(void *user, const hw_neighbourhood_batch *batch);
bool request_answer(void *user, const hw_question *question, hw_answer *answer);
bool request_value(void *user, unsigned thread, uint64_t node, double *value);
bool request_crawled_value(void *user, const hw_crawled_node *node, double *value);

/* Leaves `stream` as it is if there is no reply. */
void request_stream(channel *self, void *producer, struct ArrowArrayStream *stream);

#endif
