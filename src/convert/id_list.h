/* Ids as the converter compares and stores them, and lists of distinct ids in order. An id's
 * position in its layer's list is its node number. */
#ifndef HW_CONVERT_ID_LIST_H
#define HW_CONVERT_ID_LIST_H

#include "base/bytes.h"
#include "convert/spill_stream.h"

#define HW_ID_GROUP_SHIFT 16

/* An id or an attribute's value; its text has no closing NUL. */
typedef struct hw_id {
    uint32_t prefix; /* group << HW_ID_GROUP_SHIFT | length */
    const char *text;
} hw_id;

/* The bytes of its text. */
static inline size_t hw_id_length(hw_id id) {
    return id.prefix & ((1U << HW_ID_GROUP_SHIFT) - 1);
}

/* The index of the attribute that a value belongs to; 0 for any other id. */
static inline unsigned hw_id_group(hw_id id) {
    return id.prefix >> HW_ID_GROUP_SHIFT;
}

/* Compares as memcmp does, in id order: by group, then by length, then by bytes. */
static inline int hw_id_compare(hw_id a, hw_id b) {
    if (a.prefix != b.prefix)
        return a.prefix < b.prefix ? -1 : 1;
    return memcmp(a.text, b.text, hw_id_length(a));
}

/* Up to eight bytes from `depth` on, as a number that sorts as they do. */
static inline uint64_t hw_id_bytes_from(hw_id id, size_t depth) {
    size_t length = hw_id_length(id);
    uint64_t bytes = 0;
    if (length - depth >= sizeof bytes)
        bytes = hw_load64(id.text + depth);
    else
        memcpy(&bytes, id.text + depth, length - depth);
    return __builtin_bswap64(bytes);
}

/* The bytes of the id when stored: its prefix and then its text. */
static inline size_t hw_id_size(hw_id id) {
    return sizeof id.prefix + hw_id_length(id);
}

/* Stores the id in hw_id_size(id) bytes, at any alignment. */
static inline void hw_id_store(uint8_t *record, hw_id id) {
    memcpy(record, &id.prefix, sizeof id.prefix);
    memcpy(record + sizeof id.prefix, id.text, hw_id_length(id));
}

/* Reads a stored id, whose text then points into `record`. */
static inline hw_id hw_id_load(const uint8_t *record) {
    hw_id id = {.text = (const char *)record + sizeof id.prefix};
    memcpy(&id.prefix, record, sizeof id.prefix);
    return id;
}

/* An empty list is {.stream.file = file}. */
typedef struct hw_id_list {
    hw_spill_stream stream; /* empty if the list was made by hw_id_list_set_range */
    uint64_t count;
    uint64_t integers, first, last; /* the plain integers: how many, and their range */
    bool has_spaces;                /* some id holds a space */
    uint64_t real_count;            /* integers written as reals, such as 7.0 and 1e+05 */
    char first_real[24];            /* the first of them */
} hw_id_list;

/* Appends an id, which must come after all those in the list. */
hw_status hw_id_list_add(hw_id_list *list, hw_id id);
/* Fills an empty list with `count` consecutive integers, without storing them. */
void hw_id_list_set_range(hw_id_list *list, uint64_t first, uint64_t count);
/* Frees the list's memory and leaves it empty. */
void hw_id_list_clear(hw_id_list *list);

typedef struct hw_id_list_reader {
    const hw_id_list *list;
    hw_spill_reader reader;
    uint64_t position; /* of the next id */
    char digits[HW_DECIMAL_ROOM];
} hw_id_list_reader;

/* A reader at the start of the list, which must not change until the reader is closed. */
hw_id_list_reader hw_id_list_reader_open(const hw_id_list *list);
/* Frees the reader's buffer. */
void hw_id_list_reader_close(hw_id_list_reader *reader);

/* Gives the id at `position`, which must be in the list and past any read before. Its text is valid
 * until the next call. */
hw_status hw_id_list_seek(hw_id_list_reader *reader, uint64_t position, hw_id *id);

#endif
