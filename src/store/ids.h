/* Translates one layer's node numbers to the ids that its input used, and back. */
#ifndef HW_STORE_IDS_H
#define HW_STORE_IDS_H

#include "store/reader.h"

/* Room that hw_ids_put may write to. */
#define HW_ID_ROOM (HW_MAX_ID + 8)

/* For one thread at a time, as its reader is. */
typedef struct hw_ids {
    hw_reader *reader;
    const hw_section *section; /* NULL for dense ids: a node's id is then first_id + node */
    uint64_t first_id, nodes;
} hw_ids;

/* The ids of the target or the auxiliary layer. Look-ups go through `reader`, whose cache decides
 * their speed; dense ids need none. There is nothing to free. */
hw_ids hw_ids_of(const hw_dataset *dataset, hw_layer layer, hw_reader *reader);

/* Writes the id of `node`, which must exist, at `*at` with no terminator, and moves `*at` past it.
 */
hw_status hw_ids_put(const hw_ids *ids, uint64_t node, char **at);

/* Sets `*node` to the node whose id is the `length` bytes at `id`, or to UINT64_MAX if none is. */
hw_status hw_ids_find(const hw_ids *ids, const char *id, size_t length, uint64_t *node);

/* Finds the target nodes that a user gave as starts, and fails if an id is NULL or is no node's. */
hw_status hw_find_starts(hw_dataset *dataset, const char *const *ids, size_t count,
                         uint64_t *nodes);

#endif
