/* Any bytes as the types and buffers of an Arrow stream. Each buffer is as large as the interface
 * promises and no larger, and all else may lie. */
#include "fuzz/raw_input.h"

#include "base/common.h"
#include "read/stream/arrow_interface.h"

#include <stdlib.h>
#include <string.h>

enum { COLUMNS = 3, DEPTH = 3, TEXT_SIZE = 24 };

typedef struct level {
    struct ArrowSchema schema, *child_schema;
    struct ArrowArray array, *child;
    void *buffers[4];
} level;

typedef struct producer {
    struct ArrowArrayStream stream;
    const uint8_t *data;
    size_t size;
    level levels[COLUMNS][DEPTH];
    struct ArrowSchema *schemas[COLUMNS];
    struct ArrowArray *arrays[COLUMNS];
    int batches;
} producer;

/* Zeros follow the last byte. */
static void *take_buffer(producer *self, size_t size) {
    char *buffer = calloc(hw_max(size, 1), 1);
    if (!buffer)
        abort();
    size = hw_min(size, self->size);
    memcpy(buffer, self->data, size);
    self->data += size;
    self->size -= size;
    return buffer;
}

static uint8_t take_byte(producer *self) {
    if (self->size == 0)
        return 0;
    self->size--;
    return *self->data++;
}

/* Returns whether the level has another below it. */
static bool make_level(producer *self, level *made, const char *name, level *below) {
    static const struct {
        const char *format;
        size_t size;
    } types[] = {{"c", 1},   {"S", 2},      {"i", 4},  {"L", 8},    {"e", 2},  {"f", 4},
                 {"g", 8},   {"d:9,2", 16}, {"b", 1},  {"n", 0},    {"u", 4},  {"U", 8},
                 {"vu", 16}, {"+l", 4},     {"+L", 8}, {"+w:2", 0}, {"+s", 0}, {"tsu:", 8}};
    const uint8_t type = take_byte(self), shape = take_byte(self);
    const char *format = types[type % 32 % HW_COUNT(types)].format;
    size_t size = types[type % 32 % HW_COUNT(types)].size, offset = shape / 16 % 4,
           length = shape % 16;
    size_t values = offset + length;
    bool is_text = *format == 'u' || *format == 'U';
    made->buffers[0] = shape & 64 ? take_buffer(self, (values + 7) / 8) : NULL;
    made->buffers[1] = take_buffer(self, size * (values + (is_text || *format == '+')));
    made->buffers[2] = take_buffer(self, is_text || *format == 'v' ? TEXT_SIZE : 0);
    made->buffers[3] = take_buffer(self, 0);
    /* The last offset of a text, and the last buffer of views, state the size of the text. */
    const int64_t text_size = TEXT_SIZE;
    if (*format == 'v' && !(made->buffers[3] = realloc(made->buffers[3], sizeof text_size)))
        abort();
    if (is_text || *format == 'v')
        memcpy(is_text ? (char *)made->buffers[1] + size * values : made->buffers[3], &text_size,
               is_text ? size : sizeof text_size);
    bool has_child = below && *format == '+', has_dictionary = below && type & 32;
    made->child_schema = below ? &below->schema : NULL;
    made->child = below ? &below->array : NULL;
    made->schema =
        (struct ArrowSchema){format, name, .n_children = has_child, .children = &made->child_schema,
                             .dictionary = has_dictionary ? made->child_schema : NULL};
    made->array =
        (struct ArrowArray){(int64_t)length, -1,
                            (int64_t)offset, shape & 128 ? type / 64 : 4,
                            has_child,       (const void **)made->buffers,
                            &made->child,    .dictionary = has_dictionary ? made->child : NULL};
    /* Views have as many buffers as they say. */
    if (*format == 'v')
        made->array.n_buffers = 4;
    return has_child || has_dictionary;
}

static void release_batch(struct ArrowArray *batch) {
    batch->release = NULL;
}

static void release_stream(struct ArrowArrayStream *stream) {
    stream->release = NULL;
}

static int get_schema(struct ArrowArrayStream *stream, struct ArrowSchema *schema) {
    *schema = (struct ArrowSchema){"+s", .n_children = COLUMNS,
                                   .children = ((producer *)stream)->schemas};
    return 0;
}

/* The same batch, often enough that rows follow the first ones. */
static int get_next(struct ArrowArrayStream *stream, struct ArrowArray *batch) {
    producer *self = (producer *)stream;
    *batch = (struct ArrowArray){self->arrays[0]->length, .n_children = COLUMNS,
                                 .children = self->arrays,
                                 .release = self->batches-- > 0 ? release_batch : NULL};
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char *const names[COLUMNS] = {"source", "target", "weight"};
    producer self = {{get_schema, get_next, NULL, release_stream, NULL}, data, .size = size};
    const uint8_t options = take_byte(&self);
    self.batches = options & 128 ? 40 : 1;
    for (size_t i = 0; i < COLUMNS; i++) {
        level *levels = self.levels[i];
        for (size_t depth = 0; make_level(&self, &levels[depth], names[i],
                                          depth + 1 < DEPTH ? &levels[depth + 1] : NULL);)
            depth++;
        self.schemas[i] = &levels->schema;
        self.arrays[i] = &levels->array;
    }
    hw_source source = {.role = (hw_role)(options % 16 % (HW_ROLE_AUX_WEIGHTS + 1)),
                        .edge_weights = fuzz_weights(options / 16U % 4),
                        .skip_bad_rows = options & 64,
                        .arrow = &self.stream};
    source.columns = source.role == HW_ROLE_ATTRIBUTES ? "1,2,3" : NULL;
    fuzz_source(&source, 0, data, 0);
    for (size_t i = 0; i < (size_t)COLUMNS * DEPTH * 4; i++)
        free(self.levels[i / 4 / DEPTH][i / 4 % DEPTH].buffers[i % 4]);
    return 0;
}
