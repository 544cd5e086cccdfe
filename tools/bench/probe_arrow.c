/* Converts the edges of a .npy file as an Arrow stream, whose batches are read as they are asked
 * for. Reading them and splitting them into columns count in the time. */
#include "bench.h"

#include "output/npy.h"
#include "read/stream/arrow_interface.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BATCH_ROWS = 65536, COLUMNS = 2 };

/* The stream's state. Only one batch is held at a time, so each takes the last one's place. */
typedef struct edge_stream {
    FILE *file;
    int64_t rows[BATCH_ROWS][COLUMNS], values[COLUMNS][BATCH_ROWS];
    struct ArrowSchema fields[COLUMNS], *field_list[COLUMNS];
    struct ArrowArray columns[COLUMNS], *column_list[COLUMNS];
    const void *buffers[COLUMNS][2], *no_validity;
} edge_stream;

static void release_schema(struct ArrowSchema *schema) {
    schema->release = NULL;
}

static void release_array(struct ArrowArray *array) {
    array->release = NULL;
}

static void release_stream(struct ArrowArrayStream *stream) {
    fclose(((edge_stream *)stream->private_data)->file);
    stream->release = NULL;
}

static const char *get_last_error(struct ArrowArrayStream *stream) {
    (void)stream;
    return "cannot read the array";
}

static int get_schema(struct ArrowArrayStream *stream, struct ArrowSchema *schema) {
    edge_stream *self = stream->private_data;
    for (size_t i = 0; i < COLUMNS; i++) {
        self->fields[i] = (struct ArrowSchema){
            .format = "l", .name = i == 0 ? "from" : "to", .release = release_schema};
        self->field_list[i] = &self->fields[i];
    }
    *schema = (struct ArrowSchema){.format = "+s",
                                   .n_children = COLUMNS,
                                   .children = self->field_list,
                                   .release = release_schema};
    return 0;
}

static int get_next(struct ArrowArrayStream *stream, struct ArrowArray *batch) {
    edge_stream *self = stream->private_data;
    size_t count = fread(self->rows, sizeof self->rows[0], BATCH_ROWS, self->file);
    for (size_t i = 0; i < COLUMNS; i++) {
        for (size_t row = 0; row < count; row++)
            self->values[i][row] = self->rows[row][i];
        self->buffers[i][1] = self->values[i];
        self->columns[i] = (struct ArrowArray){.length = (int64_t)count,
                                               .n_buffers = 2,
                                               .buffers = self->buffers[i],
                                               .release = release_array};
        self->column_list[i] = &self->columns[i];
    }
    *batch = (struct ArrowArray){.length = (int64_t)count,
                                 .n_buffers = 1,
                                 .buffers = &self->no_validity,
                                 .n_children = COLUMNS,
                                 .children = self->column_list,
                                 .release = count > 0 ? release_array : NULL};
    return ferror(self->file) ? EIO : 0;
}

int probe_arrow(char **arguments) {
    static edge_stream edges;
    edges.file = fopen(arguments[0], "rb");
    if (!edges.file || fseek(edges.file, HW_NPY_HEADER_BYTES, SEEK_SET) != 0)
        die("cannot open %s: %s", arguments[0], strerror(errno));
    struct ArrowArrayStream stream = {get_schema, get_next, get_last_error, release_stream, &edges};
    hw_source dump = {.size = sizeof dump, .path = "the stream", .arrow = &stream};
    hw_context *context = probe_context();
    hw_builder *builder = NULL;
    hw_result *summary = NULL;
    hw_context_set_force(context, true);
    if (hw_context_set_threads(context, (unsigned)probe_setting("THREADS")) != HW_OK ||
        hw_context_set_memory(context, strtoull(arguments[2], NULL, 10) * HW_MIB) != HW_OK ||
        hw_builder_new(context, arguments[1], NULL, &builder) != HW_OK ||
        hw_builder_read(builder, &dump) != HW_OK || hw_builder_commit(builder, &summary) != HW_OK)
        die("%s", hw_context_error(context));
    int status =
        printf("{\"fingerprint\": \"%s\"}\n", hw_result_fact_text(summary, "fingerprint")) < 0;
    stream.release(&stream);
    hw_result_free(summary);
    hw_builder_free(builder);
    hw_context_free(context);
    return status;
}
