/* Buffers that may be refused without failing the job. */
#include "neighbourhoods/job.h"

#include "base/memory.h"

#define MIN_SPARE (64 * HW_KIB)

bool hw_note_shortage(hw_neighbourhood_job *job) {
    atomic_store(&job->has_shortage, true);
    return false;
}

/* The spares form a list, the last released first. */
typedef struct hw_spare {
    struct hw_spare *next;
    size_t size;
} hw_spare;

static hw_buffer take_spare(hw_spare **link) {
    hw_spare *spare = *link;
    *link = spare->next;
    return (hw_buffer){spare, spare->size};
}

void hw_free_spares(hw_neighbourhood_job *job) {
    while (job->spares)
        hw_free(job->dataset->context, take_spare(&job->spares).data);
}

/* Where no spare is about that size, frees the oldest, so that spares do not pile up. */
static hw_buffer find_memory(hw_neighbourhood_job *job, uint64_t size) {
    hw_context *context = job->dataset->context;
    for (hw_spare **link = &job->spares; size >= MIN_SPARE && *link;) {
        if ((*link)->size >= size && (*link)->size <= size + size / 8)
            return take_spare(link);
        if ((*link)->next)
            link = &(*link)->next;
        else
            hw_free(context, take_spare(link).data);
    }
    size += job->is_frugal ? 0 : size / 32; /* the next batch may be a little larger */
    while (size >= hw_memory_left(context) && job->spares)
        hw_free(context, take_spare(&job->spares).data);
    if (size >= hw_memory_left(context)) {
        (void)hw_note_shortage(job);
        return (hw_buffer){0};
    }
    return (hw_buffer){hw_alloc(context, size, 1), size};
}

bool hw_buffer_reserve(hw_neighbourhood_job *job, hw_buffer *buffer, uint64_t size) {
    if (buffer->data && size <= buffer->size)
        return true;
    hw_buffer_release(job, buffer);
    pthread_mutex_lock(&job->allocating);
    *buffer = find_memory(job, size);
    pthread_mutex_unlock(&job->allocating);
    return buffer->data != NULL;
}

void hw_buffer_release(hw_neighbourhood_job *job, hw_buffer *buffer) {
    if (!buffer->data || buffer->size < MIN_SPARE || job->is_frugal) {
        hw_free(job->dataset->context, buffer->data);
    } else {
        pthread_mutex_lock(&job->allocating);
        *(hw_spare *)buffer->data = (hw_spare){job->spares, buffer->size};
        job->spares = buffer->data;
        pthread_mutex_unlock(&job->allocating);
    }
    *buffer = (hw_buffer){0};
}

bool hw_job_goes_on(hw_neighbourhood_job *job) {
    return hw_progress(job->dataset->context, "sampling", atomic_load(&job->delivered),
                       job->batches, "batches") == HW_OK &&
           !atomic_load(&job->has_shortage);
}
