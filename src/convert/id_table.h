/* A hash table that gives each distinct id the next ticket, and ends as a sorted run. */
#ifndef HW_CONVERT_ID_TABLE_H
#define HW_CONVERT_ID_TABLE_H

#include "convert/id_list.h"

#define HW_TABLE_BATCH 128
/* Beyond this its 32-bit places would run out. */
#define HW_TABLE_MAX_MEMORY ((uint64_t)8 << 30)

/* Start one zeroed but for `seed`. */
typedef struct hw_id_table {
    uint64_t seed;
    uint64_t first_ticket;
    size_t count;
    uint64_t *slots; /* the top half of an id's hash, and its entry's place; 0 when free */
    unsigned slot_bits;
    uint32_t *entries; /* for each id: its index, and the id as a record */
    size_t used, capacity;
} hw_id_table;

/* The most memory that the table would need to take these ids too, and then be written. */
size_t hw_id_table_cost(const hw_id_table *table, const hw_id *ids, size_t count);

/* Takes at most HW_TABLE_BATCH ids. */
hw_status hw_id_table_enter(hw_context *context, hw_id_table *table, const hw_id *ids, size_t count,
                            uint64_t *tickets);

/* Appends a record to `run` for each id, in order: its ticket (8 bytes) and the id. The table is
 * left empty, and later tickets go on from these. */
hw_status hw_id_table_write(hw_context *context, hw_id_table *table, hw_tape *run);

void hw_id_table_clear(hw_context *context, hw_id_table *table);

#endif
