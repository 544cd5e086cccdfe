/* Writing generated text on several threads, in an order that does not depend on them. */
#ifndef HW_SYNTH_PEN_H
#define HW_SYNTH_PEN_H

#include "base/bytes.h"
#include "output/output.h"

/* The most that may be written between two calls of hw_pen_end_row. */
#define HW_PEN_ROW_ROOM (16 * HW_KIB)

/* One thread's buffer. A failed write is remembered and later text dropped, so writers go on. */
typedef struct hw_pen {
    char *at, *start, *full;
    uint64_t rows, chunk;
    struct hw_press *press;
} hw_pen;

/* A stretch of a file. It is made of items, each of which is any number of rows. */
typedef struct hw_section {
    /* Writes one item. Unless `sequential`, its text is a pure function of the model and `item`. */
    hw_status (*write)(void *model, uint64_t item, hw_pen *pen);
    void *model;
    uint64_t items;
    uint64_t item_bytes; /* a rough mean, from which the threads' shares are sized */
    bool sequential;     /* the items must be written in turn, on one thread */
} hw_section;

/* An open file and what has gone into it. */
typedef struct hw_sheet {
    hw_context *context;
    const char *name;
    hw_output *output;
    uint64_t rows, bytes;
} hw_sheet;

hw_status hw_sheet_write(hw_sheet *sheet, const hw_section *section);

/* Waits for every earlier item to be written, and empties the buffer. */
void hw_pen_flush(hw_pen *pen);

static inline void hw_pen_text(hw_pen *pen, const char *text) {
    size_t length = strlen(text);
    memcpy(pen->at, text, length); // NOLINT(bugprone-not-null-terminated-result)
    pen->at += length;
}

static inline void hw_pen_number(hw_pen *pen, uint64_t value) {
    pen->at = hw_put_decimal(pen->at, value);
}

/* Exactly `width` digits of `value`, in a base up to 36. */
static inline void hw_pen_digits(hw_pen *pen, uint64_t value, unsigned width, unsigned base) {
    char *at = pen->at;
    for (unsigned i = width; i-- > 0; value /= base)
        at[i] = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"[value % base];
    pen->at = at + width;
}

static inline void hw_pen_end_row(hw_pen *pen) {
    *pen->at++ = '\n';
    pen->rows++;
    if (pen->at >= pen->full)
        hw_pen_flush(pen);
}

static inline void hw_pen_pair(hw_pen *pen, uint64_t first, uint64_t second) {
    char *at = hw_put_decimal(pen->at, first);
    *at++ = '\t';
    pen->at = hw_put_decimal(at, second);
    hw_pen_end_row(pen);
}

#endif
