/* A hash table that gives each new id the next serial, a temporary number in order of arrival. When
 * full it is written out as a segment: its ids in id order, each with its serial. */
#ifndef HW_CONVERT_ID_TABLE_H
#define HW_CONVERT_ID_TABLE_H

#include "convert/column.h"
#include "convert/id_list.h"

#define HW_ID_TABLE_BATCH 128
/* Beyond this the 32-bit offsets of its records would overflow. */
#define HW_ID_TABLE_MAX_MEMORY ((uint64_t)8 << 30)

/* An empty table is zeroed but for `seed`. */
typedef struct hw_id_table {
    uint64_t seed;
    uint64_t first_serial; /* that of its first id; lower ones are in earlier segments */
    size_t count;
    uint64_t *entries; /* the top half of an id's hash, and its record's offset; 0 when free */
    unsigned entry_bits;
    uint32_t *records;     /* for each id: its serial less `first_serial`, then the stored id */
    size_t used, capacity; /* of `records`, in words */
} hw_id_table;

/* The most memory that the table would need to take these ids too, and then be written. */
size_t hw_id_table_peak_memory(const hw_id_table *table, const hw_id *ids, size_t count);

/* Gives the serial of each of at most HW_ID_TABLE_BATCH ids, adding those that are new. */
hw_status hw_id_table_insert(hw_context *context, hw_id_table *table, const hw_id *ids,
                             size_t count, uint64_t *serials);

/* Writes the ids in order to `segment`. The table is left empty, and later serials go on from
 * these. */
hw_status hw_id_table_write(hw_context *context, hw_id_table *table, hw_spill_stream *segment);

/* Frees the table's memory and forgets its ids. */
void hw_id_table_clear(hw_context *context, hw_id_table *table);

/* Appends a record to a segment: the serial (8 bytes), then the stored id. */
static inline hw_status hw_id_segment_append(hw_spill_stream *segment, uint64_t serial, hw_id id) {
    uint8_t *record = NULL;
    HW_TRY(hw_spill_stream_append(segment, 8 + hw_id_size(id), &record));
    hw_store64(record, serial);
    hw_id_store(record + 8, id);
    return HW_OK;
}

/* Finds the final number of every serial (id_merge.c). Takes `count` segments (at least one) that
 * hold the serials below `serials`, and empties them. Appends each distinct id to `ids`, in order.
 * Appends to `numbers`, for each serial from 0 up, the position of its id in `ids`. */
hw_status hw_merge_segments(hw_spill_stream *segments, size_t count, uint64_t serials,
                            hw_id_list *ids, hw_column *numbers);

#endif
