/* A hash table that gives each new id the next serial, a temporary number in order of arrival. It
 * can be written out as a segment: its ids in id order, each with its serial. */
#ifndef HW_CONVERT_ID_TABLE_H
#define HW_CONVERT_ID_TABLE_H

#include "convert/id_key.h"

/* Beyond this the 32-bit offsets of its records would overflow. */
#define HW_ID_TABLE_MAX_MEMORY ((uint64_t)8 << 30)

/* A hash key (id_key.h), or zeros. A long id has its record's offset in the low half of `head`. */
typedef struct hw_id_entry {
    uint64_t head;
    uint32_t tail;
    uint32_t serial; /* less the table's `first_serial` */
} hw_id_entry;

/* An empty table is zeroed but for its first three fields. */
typedef struct hw_id_table {
    uint64_t seed;
    uint64_t first_serial; /* that of its first id; lower ones are of ids that it has forgotten */
    bool is_cache;         /* it will not be written, and so keeps records only of long ids */
    size_t count, long_count;
    hw_id_entry *entries;
    unsigned entry_bits;
    uint32_t *records;     /* stored ids in order of arrival, each padded to whole words */
    size_t used, capacity; /* of `records`, in words */
} hw_id_table;

/* The most memory that the table would need to take a batch (or NULL) too, and then be written. */
size_t hw_id_table_peak_memory(const hw_id_table *table, const hw_key_batch *batch);

/* Gives the serial of each of a batch's ids, adding those that are new in the batch's order. */
hw_status hw_id_table_insert(hw_context *context, hw_id_table *table, const hw_key_batch *batch,
                             uint64_t *serials);

/* Writes the ids in order to `segment`. The table must then be cleared or restarted. */
hw_status hw_id_table_write(hw_context *context, hw_id_table *table, hw_spill_stream *segment);

/* Frees the table's memory and forgets its ids. Later serials go on from theirs. */
void hw_id_table_clear(hw_context *context, hw_id_table *table);
/* The same, but keeps the memory if it is about right for as many ids again. */
void hw_id_table_restart(hw_context *context, hw_id_table *table);

/* Appends a record to a segment: the serial (8 bytes), then the stored id. */
static inline hw_status hw_id_segment_append(hw_spill_stream *segment, uint64_t serial, hw_id id) {
    uint8_t *record = NULL;
    HW_TRY(hw_spill_stream_append(segment, 8 + hw_id_size(id), &record));
    hw_store64(record, serial);
    hw_id_store(record + 8, id);
    return HW_OK;
}

#endif
