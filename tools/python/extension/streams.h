/* The Arrow streams of Python objects that have __arrow_c_stream__, which are called producers.
 *
 * A producer is asked for its stream only when the library turns to it, and the stream before it
 * is released first: a DuckDB connection has one open result at a time. That one request runs on
 * the Python thread. The stream's own callbacks run on the library's, and may take the GIL, which
 * the Python thread does not hold while it waits. Python handles no signal there, so Ctrl-C cannot
 * break a batch off and be taken for the end of the table. */
#ifndef HOPWALK_PYTHON_STREAMS_H
#define HOPWALK_PYTHON_STREAMS_H

#include <Python.h>

#include "channel.h"

/* As Arrow's C stream interface lays it out. One whose `release` is NULL holds nothing. */
struct ArrowSchema;
struct ArrowArray;
struct ArrowArrayStream {
    int (*get_schema)(struct ArrowArrayStream *, struct ArrowSchema *);
    int (*get_next)(struct ArrowArrayStream *, struct ArrowArray *);
    const char *(*get_last_error)(struct ArrowArrayStream *);
    void (*release)(struct ArrowArrayStream *);
    void *private_data;
};

/* What the streams of one call share. */
typedef struct stream_reader {
    channel *channel;
    const struct lazy_stream *owner; /* of `open` */
    struct ArrowArrayStream open;
} stream_reader;

/* What the library is given in place of the producer's stream. */
typedef struct lazy_stream {
    struct ArrowArrayStream base;
    PyObject *producer; /* borrowed */
    stream_reader *reader;
} lazy_stream;

void lazy_stream_init(lazy_stream *self, PyObject *producer);

/* Lets the reader serve the sources' lazy streams; and releases any stream that is still open.
 * Neither needs the GIL. */
void stream_reader_begin(stream_reader *self, channel *channel, hw_source *const *sources,
                         size_t count);
void stream_reader_end(stream_reader *self);

/* Moves the producer's stream into `stream`. Needs the GIL, and sets an exception on failure. */
bool take_stream(PyObject *producer, struct ArrowArrayStream *stream);

#endif
