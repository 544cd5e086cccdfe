/* How a model writes a file: as a list of items, such as users or products, each of which is any
 * number of rows of text. Items are formatted on several threads and written in order. */
#ifndef HW_GENERATE_ITEMS_H
#define HW_GENERATE_ITEMS_H

#include "base/bytes.h"
#include "output/ordered_writer.h"

typedef struct hw_item_list {
    /* Appends one item. Unless `sequential`, its text is a pure function of `model` and `item`. */
    hw_status (*write)(void *model, uint64_t item, hw_write_buffer *buffer);
    void *model;
    uint64_t count;
    uint64_t item_bytes; /* a rough mean, from which batches are sized */
    bool sequential;     /* the items must be formatted in order, on one thread */
} hw_item_list;

/* An open output, and how much has been written to it. */
typedef struct hw_generated_file {
    hw_context *context;
    const char *name; /* for progress messages */
    hw_output *output;
    uint64_t rows, bytes;
} hw_generated_file;

/* Appends all the items to `out`, and adds to its totals. */
hw_status hw_write_items(hw_generated_file *out, const hw_item_list *items);

/* The functions below append to a row without checking for room: a row has at most this size. */
#define HW_MAX_GENERATED_ROW (16 * HW_KIB)

/* Appends `text` without its terminator. */
static inline void hw_buffer_text(hw_write_buffer *buffer, const char *text) {
    size_t length = strlen(text);
    memcpy(buffer->at, text, length); // NOLINT(bugprone-not-null-terminated-result)
    buffer->at += length;
}

/* Appends `value` in decimal. */
static inline void hw_buffer_number(hw_write_buffer *buffer, uint64_t value) {
    buffer->at = hw_put_decimal(buffer->at, value);
}

/* Appends the last `width` digits of `value`, with leading zeros, in a base up to 36. */
static inline void hw_buffer_digits(hw_write_buffer *buffer, uint64_t value, unsigned width,
                                    unsigned base) {
    char *at = buffer->at;
    for (unsigned i = width; i-- > 0; value /= base)
        at[i] = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"[value % base];
    buffer->at = at + width;
}

/* Ends the row and makes room for the next. A failed write is reported by hw_write_items. */
static inline void hw_buffer_end_row(hw_write_buffer *buffer) {
    *buffer->at++ = '\n';
    buffer->rows++;
    if (buffer->at >= buffer->full)
        (void)hw_write_buffer_flush(buffer);
}

/* Appends a whole row of two numbers with a tab between them. */
static inline void hw_buffer_pair(hw_write_buffer *buffer, uint64_t first, uint64_t second) {
    char *at = hw_put_decimal(buffer->at, first);
    *at++ = '\t';
    buffer->at = hw_put_decimal(at, second);
    hw_buffer_end_row(buffer);
}

#endif
