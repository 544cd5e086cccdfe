/* The ordered writer's workers. Each batch is numbered as it is taken, and only the worker whose
 * batch has the turn touches the output. */
#include "output/ordered_writer.h"

#include "base/memory.h"
#include "base/threads.h"

typedef struct writer_job {
    hw_ordered_writer *writer;
    hw_take_batch take;
    hw_format_batch format;
    void *shared;
} writer_job;

hw_status hw_ordered_writer_init(hw_ordered_writer *writer) {
    writer->lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    writer->turn_passed = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    writer->buffers =
        hw_alloc(writer->context, writer->workers, writer->buffer_bytes + writer->spare_bytes);
    return writer->buffers ? HW_OK : hw_failure(writer->context);
}

void hw_ordered_writer_release(hw_ordered_writer *writer) {
    hw_free(writer->context, writer->buffers);
}

hw_status hw_write_buffer_flush(hw_write_buffer *buffer) {
    hw_ordered_writer *writer = buffer->writer;
    pthread_mutex_lock(&writer->lock);
    while (writer->turn != buffer->batch)
        pthread_cond_wait(&writer->turn_passed, &writer->lock);
    pthread_mutex_unlock(&writer->lock);

    size_t size = (size_t)(buffer->at - buffer->start);
    writer->bytes += size;
    writer->rows += buffer->rows;
    buffer->at = buffer->start;
    buffer->rows = 0;
    HW_TRY(hw_check(writer->context));
    return size > 0 ? hw_output_write(writer->output, buffer->start, size) : HW_OK;
}

static hw_status write_batch(const writer_job *job, hw_write_buffer *buffer, bool *found) {
    hw_ordered_writer *writer = job->writer;
    pthread_mutex_lock(&writer->lock);
    buffer->batch = writer->batches_taken++;
    hw_status status = hw_check(writer->context);
    if (status == HW_OK)
        status = job->take(job->shared, buffer, found);
    pthread_mutex_unlock(&writer->lock);
    if (status == HW_OK && *found)
        status = job->format(job->shared, buffer);

    /* Even a failed batch takes its turn and passes it on, or later ones would wait for ever. */
    hw_status flushed = hw_write_buffer_flush(buffer);
    pthread_mutex_lock(&writer->lock);
    writer->turn++;
    pthread_cond_broadcast(&writer->turn_passed);
    pthread_mutex_unlock(&writer->lock);
    return status == HW_OK ? flushed : status;
}

static hw_status run_worker(void *shared, unsigned worker) {
    const writer_job *job = shared;
    hw_ordered_writer *writer = job->writer;
    char *start = writer->buffers + worker * (writer->buffer_bytes + writer->spare_bytes);
    hw_write_buffer buffer = {start, start, start + writer->buffer_bytes, .worker = worker,
                              .writer = writer};
    for (bool found = true; found;)
        HW_TRY(write_batch(job, &buffer, &found));
    return HW_OK;
}

hw_status hw_ordered_writer_run(hw_ordered_writer *writer, hw_take_batch take,
                                hw_format_batch format, void *shared) {
    writer->batches_taken = writer->turn = 0;
    writer_job job = {writer, take, format, shared};
    return hw_parallel(writer->context, writer->workers, run_worker, &job);
}
