/* The id map: turns the ids in records into node numbers, which follow id order.
 *
 * An id space is one set of ids, such as the target's, with the columns of the log that hold them.
 * Numbers are known only after the last record, so a space logs its ids in one of two ways:
 *  - While all are small integers they are logged as they are, and marked in a bitmap. An id's
 *    number is its rank there.
 *  - Otherwise each is logged as its serial in a hash table (id_table.h). At the end the table is
 *    sorted, which gives every serial its number.
 *
 * A table that fills the memory is sorted at once. From then on it is only a cache of recent ids,
 * which is emptied often, so an id may get many serials. The id of each goes to the buckets
 * (id_buckets.h), which find its number at the end. */
#ifndef HW_CONVERT_ID_MAP_H
#define HW_CONVERT_ID_MAP_H

#include "convert/id_buckets.h"
#include "convert/id_table.h"
#include "read/dump/records.h"

typedef enum hw_id_space_kind {
    HW_SPACE_TARGET = HW_LAYER_TARGET,
    HW_SPACE_AUX = HW_LAYER_AUX,
    HW_SPACE_MOVIES,
    HW_SPACE_LABELS, /* the values of attributes */
    HW_SPACES
} hw_id_space_kind;

typedef struct hw_id_space {
    hw_column *columns[8];
    unsigned column_count;
    bool hashed; /* uses `table`, and not `bitmap` */
    hw_id_set bitmap;
    hw_id_table table;
    hw_id_segments segments;
    hw_id_buckets buckets; /* open once the table is a cache */
    uint64_t most_held;    /* by the table at once */
    hw_id_list ids;        /* once numbered; in a column, any number past them is a removed node */
} hw_id_space;

typedef struct hw_id_map {
    hw_context *context;
    hw_spill_file *file;
    size_t memory;        /* for all the tables, buckets and bitmaps */
    size_t bitmap_memory; /* for the bitmaps, which decides what integers are small */
    hw_id_space spaces[HW_SPACES];
} hw_id_map;

/* Starts an empty map, whose tables and bitmaps may hold `memory` bytes. */
void hw_id_map_init(hw_id_map *map, hw_spill_file *file, size_t memory);
/* Frees all that the map holds, but not the columns. */
void hw_id_map_clear(hw_id_map *map);

/* One field of a batch of records: tokens[0], tokens[stride] and so on. */
typedef struct hw_token_field {
    const hw_token *tokens;
    size_t stride, count;
    const char *text;
    const uint64_t *groups; /* the hw_id_group of each token, or NULL */
} hw_token_field;

/* A token as an id. An integer's text is written to `digits`, which has HW_DECIMAL_ROOM bytes. */
static inline hw_id hw_token_id(hw_token token, const char *text, char *digits) {
    if (token & HW_TOKEN_TEXT)
        return (hw_id){(uint32_t)hw_token_length(token), text + hw_token_offset(token)};
    return (hw_id){(uint32_t)(hw_put_decimal(digits, token) - digits), digits};
}

/* Adds the ids of a field to the space, and logs them in `column`, which is one of the space's. */
hw_status hw_id_map_add(hw_id_map *map, hw_id_space *space, hw_column *column,
                        const hw_token_field *field);

/* Ends the logging. Each space then has its `ids`, and its columns read as positions among them. */
hw_status hw_id_map_finish(hw_id_map *map);

#endif
