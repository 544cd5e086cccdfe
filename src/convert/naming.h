/* From the ids in records to node numbers.
 *
 * A space is a set of ids, with the columns of the log that mention them. While its ids are all
 * small integers they are logged as they are, and ranked in a bitmap. Otherwise each is logged as
 * its ticket from a hash table. A table that fills the memory is written as a sorted run, which
 * ends an epoch; an id may get a new ticket in each. Merging the runs then numbers every ticket. */
#ifndef HW_CONVERT_NAMING_H
#define HW_CONVERT_NAMING_H

#include "convert/column.h"
#include "convert/id_table.h"
#include "dumps/records.h"

typedef enum hw_space_name {
    HW_SPACE_TARGET = HW_LAYER_TARGET,
    HW_SPACE_AUX = HW_LAYER_AUX,
    HW_SPACE_MOVIES,
    HW_SPACE_LABELS, /* the values of attributes */
    HW_SPACES
} hw_space_name;

typedef struct hw_space {
    hw_column *columns[8];
    unsigned column_count;
    bool hashed;
    hw_id_set members;
    hw_id_table table;
    hw_tape *runs;
    uint64_t *epoch_ends; /* for each run, the ticket after its last */
    size_t epochs, run_capacity, end_capacity;
    hw_id_list ids; /* once numbered. In a column, any number past them marks a node left out */
} hw_space;

typedef struct hw_naming {
    hw_context *context;
    hw_deck *deck;
    size_t memory;        /* for all the tables and bitmaps together */
    size_t bitmap_memory; /* for the bitmaps, which decides what integers are small */
    hw_space spaces[HW_SPACES];
} hw_naming;

void hw_naming_init(hw_naming *naming, hw_deck *deck, size_t memory);
void hw_naming_clear(hw_naming *naming);

/* One field of some records. */
typedef struct hw_mentions {
    const hw_token *tokens;
    size_t stride, count;
    const char *text;
    const uint64_t *groups; /* one for each token, or NULL */
} hw_mentions;

/* `digits` has HW_DECIMAL_ROOM, and holds the text of an integer. */
static inline hw_id hw_token_id(hw_token token, const char *text, char *digits) {
    if (token & HW_TOKEN_TEXT)
        return (hw_id){(uint32_t)hw_token_length(token), text + hw_token_offset(token)};
    return (hw_id){(uint32_t)(hw_put_decimal(digits, token) - digits), digits};
}

/* Logs the mentions in `column`, which is one of the space's. */
hw_status hw_naming_log(hw_naming *naming, hw_space *space, hw_column *column,
                        const hw_mentions *mentions);

/* Ends the logging. Each space then has its `ids`, and its columns read as positions among them. */
hw_status hw_naming_finish(hw_naming *naming);

#endif
