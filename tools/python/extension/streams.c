/* A lazy stream passes each call on to the producer's, which its first call asks for. */
#include "streams.h"

#include <errno.h>

void stream_reader_end(stream_reader *self) {
    if (self->open.release)
        self->open.release(&self->open);
    *self = (stream_reader){.channel = self->channel};
}

/* The producer's stream; NULL if the call was cancelled, as by the producer's exception. */
static struct ArrowArrayStream *opened(struct ArrowArrayStream *base) {
    const lazy_stream *self = base->private_data;
    stream_reader *reader = self->reader;
    if (reader->owner != self) {
        stream_reader_end(reader);
        reader->owner = self;
        request_stream(reader->channel, self->producer, &reader->open);
    }
    return reader->open.release ? &reader->open : NULL;
}

static int get_schema(struct ArrowArrayStream *base, struct ArrowSchema *schema) {
    struct ArrowArrayStream *stream = opened(base);
    return stream ? stream->get_schema(stream, schema) : ECANCELED;
}

static int get_next(struct ArrowArrayStream *base, struct ArrowArray *batch) {
    struct ArrowArrayStream *stream = opened(base);
    return stream ? stream->get_next(stream, batch) : ECANCELED;
}

static const char *get_last_error(struct ArrowArrayStream *base) {
    struct ArrowArrayStream *stream = opened(base);
    return stream && stream->get_last_error ? stream->get_last_error(stream) : NULL;
}

static void release(struct ArrowArrayStream *base) {
    base->release = NULL;
}

void lazy_stream_init(lazy_stream *self, PyObject *producer) {
    *self = (lazy_stream){{get_schema, get_next, get_last_error, release, self}, producer, NULL};
}

void stream_reader_begin(stream_reader *self, channel *channel, hw_source *const *sources,
                         size_t count) {
    *self = (stream_reader){.channel = channel};
    for (size_t i = 0; i < count; i++)
        if (sources[i]->arrow)
            ((lazy_stream *)sources[i]->arrow)->reader = self;
}

bool take_stream(PyObject *producer, struct ArrowArrayStream *stream) {
    static const char name[] = "arrow_array_stream";
    PyObject *capsule = PyObject_CallMethod(producer, "__arrow_c_stream__", NULL);
    if (!capsule)
        return false;
    struct ArrowArrayStream *given =
        PyCapsule_IsValid(capsule, name) ? PyCapsule_GetPointer(capsule, name) : NULL;
    bool usable = given && given->release && given->get_schema && given->get_next;
    if (usable) {
        *stream = *given;
        given->release = NULL; /* or the capsule would release it too */
    }
    Py_DECREF(capsule);
    if (!usable)
        PyErr_Format(PyExc_TypeError, "the __arrow_c_stream__ of %.80s gave %s",
                     Py_TYPE(producer)->tp_name,
                     given ? "a stream that was already read" : "no capsule of a stream");
    return usable;
}
