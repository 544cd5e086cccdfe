/* The stream of a table in memory: formats its cells into a buffer, a bufferful at a time. */
#include "read/stream/stream.h"

#include "base/bytes.h"
#include "base/memory.h"
#include "base/weight.h"

#include <inttypes.h>
#include <math.h>
#include <xxhash.h>

/* Holds any number with its sign, or a quote at each end of a doubled quote; and a separator. */
enum { CELL_ROOM = HW_WEIGHT_ROOM + HW_DECIMAL_ROOM + 8 };

typedef struct array_stream {
    hw_stream stream;
    uint64_t row;     /* of the next cell */
    size_t column;    /* likewise */
    const char *rest; /* of that cell's text, once its opening quote is written */
    size_t at, end;   /* the part of `text` that is not yet pulled */
    char text[HW_STREAM_BUFFER + CELL_ROOM];
} array_stream;

hw_status hw_check_arrays(hw_context *context, const hw_source *options) {
    if (options->array_count == 0)
        return hw_fail(context, HW_ERROR_USAGE, "%s has no columns", options->path);
    for (size_t i = 0; i < options->array_count; i++) {
        const hw_array *array = &options->arrays[i];
        bool is_number = array->type == HW_TYPE_COUNT || array->type == HW_TYPE_INTEGER ||
                         array->type == HW_TYPE_REAL;
        bool has_type = is_number ? array->item_size == 4 || array->item_size == 8
                                  : array->type == HW_TYPE_TEXT;
        if (!has_type || (!array->values && options->rows > 0))
            return hw_fail(context, HW_ERROR_USAGE,
                           "%s: column %zu needs values, which are text or numbers of 4 or 8 bytes",
                           options->path, i + 1);
        if (!array->name != !options->arrays[0].name)
            return hw_fail(context, HW_ERROR_USAGE, "%s: name every column, or none",
                           options->path);
    }
    return HW_OK;
}

/* A whole number has no point, so that the id 7.0 is 7. */
static char *put_real(char *at, double value) {
    if (isnan(value))
        return at;
    if (value < 0)
        *at++ = '-';
    value = fabs(value);
    if (isinf(value))
        return mempcpy(at, "inf", strlen("inf"));
    if (value == floor(value) && value < 0x1p53)
        return hw_put_decimal(at, (uint64_t)value);
    char *end = hw_put_weight(at, value);
    /* From 2^53 up, a double may have been another integer. As an id, ".0" gets it a warning. */
    bool seems_exact = value >= 0x1p53 && !memchr(at, 'e', (size_t)(end - at));
    return seems_exact ? mempcpy(end, ".0", strlen(".0")) : end;
}

static char *put_number(char *at, const hw_array *array, const void *cell) {
    union {
        uint32_t short_count;
        uint64_t count;
        int32_t short_integer;
        int64_t integer;
        float short_real;
        double real;
    } value;
    bool is_short = array->item_size == 4;
    if (is_short)
        memcpy(&value, cell, 4);
    else
        memcpy(&value, cell, 8);
    if (array->type == HW_TYPE_REAL)
        return put_real(at, is_short ? value.short_real : value.real);
    if (array->type == HW_TYPE_COUNT)
        return hw_put_decimal(at, is_short ? value.short_count : value.count);
    int64_t integer = is_short ? value.short_integer : value.integer;
    if (integer < 0)
        *at++ = '-';
    return hw_put_decimal(at, integer < 0 ? -(uint64_t)integer : (uint64_t)integer);
}

/* Copies from `*text` until it ends or `limit` is reached, and doubles each quote. */
static char *put_escaped(char *at, const char *limit, const char **text) {
    const char *next = *text;
    for (; *next && at < limit; next++) {
        *at++ = *next;
        if (*next == '"')
            *at++ = '"';
    }
    *text = next;
    return at;
}

/* Whether the text has \" before a tab or a line break, where it would seem to end the field. */
static bool seems_to_end_early(const char *text) {
    while ((text = strchr(text, '\\')))
        if (*++text == '"') {
            char next = text[1 + strspn(text + 1, " ")];
            if (next == '\t' || next == '\n' || next == '\r')
                return true;
        }
    return false;
}

/* Writes the next cell and its separator, or as much of a long text as fits before `limit`. */
static hw_status put_cell(array_stream *self, const hw_source *table, char **at,
                          const char *limit) {
    const hw_array *array = &table->arrays[self->column];
    const void *cell = (const char *)array->values + (ptrdiff_t)self->row * array->stride;
    if (array->type != HW_TYPE_TEXT) {
        *at = put_number(*at, array, cell);
    } else if (!self->rest) {
        memcpy(&self->rest, cell, sizeof self->rest);
        if (self->rest && seems_to_end_early(self->rest))
            return hw_fail(self->stream.input->context, HW_ERROR_INPUT,
                           "%s:%" PRIu64 ": column %zu has \\\" before a tab or a line break, "
                           "which cannot be kept exactly",
                           self->stream.name, self->row + 1, self->column + 1);
        if (self->rest)
            *(*at)++ = '"';
    }
    if (self->rest) {
        *at = put_escaped(*at, limit, &self->rest);
        if (*self->rest)
            return HW_OK;
        *(*at)++ = '"';
        self->rest = NULL;
    }
    bool ends_row = ++self->column == table->array_count;
    *(*at)++ = ends_row ? '\n' : '\t';
    self->row += ends_row;
    self->column = ends_row ? 0 : self->column;
    return HW_OK;
}

static hw_status pull_arrays(hw_stream *stream, char *data, size_t size, size_t *got) {
    array_stream *self = (array_stream *)stream;
    hw_input_file *input = stream->input;
    if (self->at == self->end) {
        char *at = self->text;
        const char *limit = self->text + HW_STREAM_BUFFER;
        while (self->row < input->table->rows && at < limit)
            HW_TRY(put_cell(self, input->table, &at, limit));
        self->at = 0;
        self->end = (size_t)(at - self->text);
        input->checksum = XXH3_64bits_withSeed(self->text, self->end, input->checksum);
    }
    *got = hw_min(size, self->end - self->at);
    memcpy(data, self->text + self->at, *got);
    self->at += *got;
    input->bytes += *got;
    return hw_progress(input->context, "reading", self->row, input->table->rows, "rows");
}

hw_status hw_stream_open_arrays(hw_input_file *input, hw_stream **top) {
    array_stream *self = hw_stream_push(input, top, sizeof *self, "table");
    if (!self)
        return HW_ERROR_MEMORY;
    self->stream.pull = pull_arrays;
    return HW_OK;
}

char *hw_arrays_header(hw_context *context, const hw_source *options) {
    size_t size = 1;
    for (size_t i = 0; i < options->array_count; i++)
        size += 2 * strlen(options->arrays[i].name) + strlen("\"\"\t");
    char *header = hw_alloc(context, size, 1);
    char *at = header;
    for (size_t i = 0; header && i < options->array_count; i++) {
        const char *name = options->arrays[i].name;
        *at++ = '"';
        at = put_escaped(at, header + size, &name);
        *at++ = '"';
        *at++ = i + 1 < options->array_count ? '\t' : ' '; /* no row ends in a space */
    }
    return header;
}
