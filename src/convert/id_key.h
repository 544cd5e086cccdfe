/* Hash keys: ids in 12 bytes, as the id table and the id buckets hold them. Most ids fit whole, and
 * are then compared without reading any text. There are three forms:
 *
 *                             head                          tail
 *     text of up to 12 bytes  its first 8 bytes             the next 4; both padded with NUL
 *     a plain integer         its value                     HW_KEY_INTEGER
 *     any other: a long id    32 bits of its hash, 32 of 0  HW_KEY_LONG | its prefix (hw_id)
 *
 * An id with a group is always long. No byte of UTF-8 is 0xfe or 0xff, so the tail tells the
 * form; and no hash key is all zeros. */
#ifndef HW_CONVERT_ID_KEY_H
#define HW_CONVERT_ID_KEY_H

#include "base/random.h"
#include "convert/id_list.h"

#define HW_KEY_SIZE 12
#define HW_KEY_INTEGER UINT32_C(0xff000000)
#define HW_KEY_LONG UINT32_C(0xfe000000)
#define HW_KEY_HASH_HALF UINT64_C(0xffffffff00000000)

typedef struct hw_id_key {
    uint64_t head;
    uint32_t tail;
    const char *text; /* of a long id */
} hw_id_key;

static inline bool hw_key_is_long(uint32_t tail) {
    return tail >> 24 == HW_KEY_LONG >> 24;
}

/* The id of a long hash key. */
static inline hw_id hw_long_id(const hw_id_key *key) {
    return (hw_id){key->tail & ~HW_KEY_LONG, key->text};
}

/* The hash key of a text of 1 to HW_KEY_SIZE bytes, after which 8 more are readable. */
static inline hw_id_key hw_short_key(const char *text, size_t length) {
    size_t in_head = hw_min(length, 8);
    uint64_t tail = hw_load64(text + in_head) & ((UINT64_C(1) << 8 * (length - in_head)) - 1);
    return (hw_id_key){hw_load64(text) & UINT64_MAX >> (64 - 8 * in_head), (uint32_t)tail, NULL};
}

/* The table uses the high half of this, and the buckets the low. */
static inline uint64_t hw_key_hash(uint64_t seed, uint64_t head, uint32_t tail) {
    return hw_mix((head ^ seed) + tail * (seed | 1));
}

#define HW_KEY_BATCH 256

/* Hash keys that are looked up together. */
typedef struct hw_key_batch {
    size_t count;
    size_t long_bytes; /* the lengths of the long ids, summed */
    hw_id_key keys[HW_KEY_BATCH];
} hw_key_batch;

#endif
