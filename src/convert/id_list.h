/* Distinct ids in their final order, on a tape. */
#ifndef HW_CONVERT_ID_LIST_H
#define HW_CONVERT_ID_LIST_H

#include "base/bytes.h"
#include "convert/tape.h"

/* Ids are ordered by `prefix` and then by their bytes. */
typedef struct hw_id {
    uint32_t prefix; /* group << 16 | length; only attribute values have a group, their attribute */
    const char *text;
} hw_id;

static inline size_t hw_id_length(hw_id id) {
    return id.prefix & 0xffff;
}

static inline unsigned hw_id_group(hw_id id) {
    return id.prefix >> 16;
}

static inline int hw_id_compare(hw_id a, hw_id b) {
    if (a.prefix != b.prefix)
        return a.prefix < b.prefix ? -1 : 1;
    return memcmp(a.text, b.text, hw_id_length(a));
}

/* An id as a record of a tape: its prefix and its text. */
static inline size_t hw_id_size(hw_id id) {
    return sizeof id.prefix + hw_id_length(id);
}

static inline void hw_id_store(uint8_t *record, hw_id id) {
    memcpy(record, &id.prefix, sizeof id.prefix);
    memcpy(record + sizeof id.prefix, id.text, hw_id_length(id));
}

static inline hw_id hw_id_load(const uint8_t *record) {
    hw_id id = {.text = (const char *)record + sizeof id.prefix};
    memcpy(&id.prefix, record, sizeof id.prefix);
    return id;
}

/* Start one as {.tape.deck = deck}. */
typedef struct hw_id_list {
    hw_tape tape; /* empty if the list was made by hw_id_list_span */
    uint64_t count;
    uint64_t integers, first, last; /* the plain integers: how many, and their range */
    bool spaced;                    /* some id holds a space */
    uint64_t disguised;             /* whole numbers written as reals, such as 7.0 and 1e+05 */
    char disguise[24];              /* the first of them */
} hw_id_list;

hw_status hw_id_list_add(hw_id_list *list, hw_id id);
/* Makes an empty list that of `count` consecutive integers, in constant time. */
void hw_id_list_span(hw_id_list *list, uint64_t first, uint64_t count);
void hw_id_list_clear(hw_id_list *list);

typedef struct hw_id_reader {
    const hw_id_list *list;
    hw_tape_reader reader;
    uint64_t position; /* of the next id */
    char digits[HW_DECIMAL_ROOM];
} hw_id_reader;

/* Close its `reader` when done. */
hw_id_reader hw_id_list_read(const hw_id_list *list);

/* The id at `position`, which is past any read before. It is valid until the next call. */
hw_status hw_id_list_seek(hw_id_reader *reader, uint64_t position, hw_id *id);

#endif
