/* Translates one layer's node numbers to the ids that its input used, and back. */
#ifndef HW_STORE_IDS_H
#define HW_STORE_IDS_H

#include "base/bytes.h"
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

/* A text id of up to this many bytes is copied with one move of this size. */
enum { HW_SHORT_ID_BYTES = 16 };

/* A formatter writes the ids of many nodes of one layer, in the fastest way that memory allows:
 * dense ids are computed, and stored ids come from an array in memory or else through a cached
 * reader.
 *
 * For one thread. With only `ids.first_id` set it writes dense ids, and need not be opened. */
typedef struct hw_id_formatter {
    hw_ids ids;
    /* The array, or NULL: each node's integer id, or where in `text` its id starts. */
    uint64_t *cells;
    char *text;
} hw_id_formatter;

/* Opens `count` formatters, one for each thread, that will write about `lookups` ids in all. They
 * share one array if it takes at most `array_memory` and so many look-ups repay loading it;
 * otherwise each has a reader of `reader_memory`. Close them even if this fails. */
hw_status hw_id_formatters_open(hw_dataset *dataset, hw_layer layer, double lookups,
                                size_t array_memory, size_t reader_memory,
                                hw_id_formatter *formatters, unsigned count);

/* Frees what one call of hw_id_formatters_open made. Accepts zeroed formatters. */
void hw_id_formatters_close(hw_context *context, hw_id_formatter *formatters, unsigned count);

/* As hw_ids_put: writes the node's id at `*at`, where HW_ID_ROOM is free, and moves past it. */
static inline hw_status hw_id_format(const hw_id_formatter *formatter, uint64_t node, char **at) {
    const uint64_t *cells = formatter->cells;
    if (cells && formatter->text) {
        const char *text = formatter->text + cells[node];
        size_t length = cells[node + 1] - cells[node];
        if (length <= HW_SHORT_ID_BYTES)
            memcpy(*at, text, HW_SHORT_ID_BYTES);
        else
            memcpy(*at, text, length);
        *at += length;
    } else if (cells || !formatter->ids.section) {
        *at = hw_put_decimal(*at, cells ? cells[node] : formatter->ids.first_id + node);
    } else {
        /* Passing copies lets the caller's loop keep the originals in registers. */
        hw_ids ids = formatter->ids;
        char *end = *at;
        HW_TRY(hw_ids_put(&ids, node, &end));
        *at = end;
    }
    return HW_OK;
}

#endif
