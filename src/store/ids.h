/* Node numbers to original ids and back, for one layer. One thread to a handle. */
#ifndef HW_STORE_IDS_H
#define HW_STORE_IDS_H

#include "store/reader.h"

/* Room that hw_ids_put may write to. */
#define HW_ID_ROOM (HW_MAX_ID + 8)

typedef struct hw_ids {
    hw_reader *reader;
    const hw_section *section;
    uint64_t first_id, nodes;
} hw_ids;

/* Look-ups go through `reader`, whose cache decides their speed. Nothing to free. */
hw_ids hw_ids_of(const hw_dataset *dataset, hw_layer layer, hw_reader *reader);

/* Writes the node's id at `*at` with no terminator, and moves `*at` past it. */
hw_status hw_ids_put(const hw_ids *ids, uint64_t node, char **at);

/* Sets `*node` to UINT64_MAX where there is none. */
hw_status hw_ids_find(const hw_ids *ids, const char *id, size_t length, uint64_t *node);

#endif
