/* Buffers that may be refused without failing the job. */
#include "neighbourhoods/job.h"

#include "base/memory.h"

bool hw_note_shortage(hw_neighbourhood_job *job) {
    atomic_store(&job->has_shortage, true);
    return false;
}

bool hw_buffer_reserve(hw_neighbourhood_job *job, hw_buffer *buffer, uint64_t size) {
    hw_context *context = job->dataset->context;
    if (buffer->data && size <= buffer->size)
        return true;
    hw_buffer_release(job, buffer);
    size += job->is_frugal ? 0 : size / 32; /* the next batch may be a little larger */
    pthread_mutex_lock(&job->allocating);
    bool fits = size < hw_memory_left(context);
    buffer->data = fits ? hw_alloc(context, size, 1) : NULL;
    pthread_mutex_unlock(&job->allocating);
    buffer->size = buffer->data ? size : 0;
    return fits ? buffer->data != NULL : hw_note_shortage(job);
}

void hw_buffer_release(hw_neighbourhood_job *job, hw_buffer *buffer) {
    hw_free(job->dataset->context, buffer->data);
    *buffer = (hw_buffer){0};
}

bool hw_job_goes_on(hw_neighbourhood_job *job) {
    return hw_progress(job->dataset->context, "sampling", atomic_load(&job->delivered),
                       job->batches, "batches") == HW_OK &&
           !atomic_load(&job->has_shortage);
}
