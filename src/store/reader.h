/* Random access to any section through a private cache of checked pages. One thread to a reader.
 * A NULL section has empty rows and zero cells. */
#ifndef HW_STORE_READER_H
#define HW_STORE_READER_H

#include "store/dataset.h"

#define HW_READER_MIN_MEMORY (512 * HW_KIB)

typedef struct hw_reader hw_reader;

/* Allocates at most `memory`, and no more than the dataset could fill. */
hw_status hw_reader_new(hw_dataset *dataset, size_t memory, hw_reader **out);
/* Frees the reader, which may be NULL. */
void hw_reader_free(hw_reader *reader);

/* A cell, or the length of a row. */
hw_status hw_reader_value(hw_reader *reader, const hw_section *section, uint64_t row,
                          uint64_t *value);

/* Sets the row's `length`, and copies its items from `first` on, `capacity` at most. */
hw_status hw_reader_items(hw_reader *reader, const hw_section *section, uint64_t row,
                          uint64_t first, uint64_t *items, size_t capacity, uint64_t *length);

/* A row of bytes, NUL-terminated, into room for HW_MAX_ID + 1. */
hw_status hw_reader_text(hw_reader *reader, const hw_section *section, uint64_t row, char *text,
                         size_t *length);

#endif
