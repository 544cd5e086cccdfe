/* A layer's id dictionary held in memory, for jobs that look up most of it. Safe to share. */
#ifndef HW_STORE_ID_ARRAY_H
#define HW_STORE_ID_ARRAY_H

#include "base/bytes.h"
#include "store/dataset.h"

typedef struct hw_id_array {
    uint64_t *cells; /* the integer ids; or where each text starts, and the last one ends */
    char *text;
} hw_id_array;

uint64_t hw_id_array_memory(const hw_section *ids);

/* Release the table even if this fails. */
hw_status hw_id_array_load(hw_id_array *table, hw_dataset *dataset, const hw_section *ids);
void hw_id_array_release(hw_id_array *table, hw_context *context);

/* As hw_ids_put; returns the end. */
static inline char *hw_id_array_put(const hw_id_array *table, uint64_t node, char *at) {
    if (!table->text)
        return hw_put_decimal(at, table->cells[node]);
    const char *text = table->text + table->cells[node];
    size_t length = table->cells[node + 1] - table->cells[node];
    if (length <= 16)
        memcpy(at, text, 16);
    else
        memcpy(at, text, length);
    return at + length;
}

#endif
