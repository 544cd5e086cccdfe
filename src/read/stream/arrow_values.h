/* The types of Arrow's columns, and the reading of their values. The interface does not give the
 * sizes of most buffers, so those are trusted; every length and offset that it does give is
 * checked. */
#ifndef HW_READ_STREAM_ARROW_VALUES_H
#define HW_READ_STREAM_ARROW_VALUES_H

#include "read/stream/arrow_interface.h"
#include "read/stream/typed_table.h"

typedef enum hw_arrow_layout {
    HW_ARROW_UNREADABLE,
    HW_ARROW_NULL,
    HW_ARROW_NUMBER,
    HW_ARROW_BOOLEAN,
    HW_ARROW_DECIMAL,
    HW_ARROW_TEXT, /* between two offsets */
    HW_ARROW_VIEW, /* text, of which each value says where it lies */
    HW_ARROW_DICTIONARY,
    HW_ARROW_LIST,
    HW_ARROW_FIXED_LIST
} hw_arrow_layout;

typedef struct hw_arrow_type {
    hw_arrow_layout layout;
    hw_type number;   /* the type of what its second buffer holds: numbers, indexes or offsets */
    uint32_t size;    /* of each of those, in bytes */
    long parameter;   /* a decimal's digits after the point, or the length of a fixed list */
    const char *what; /* an unreadable type, in words */
} hw_arrow_type;

/* A column's type is a chain: after a list comes the type of its items, and after a dictionary that
 * of its values. */
typedef struct hw_arrow_types {
    hw_arrow_type chain[4];
} hw_arrow_types;

hw_arrow_types hw_arrow_types_of(const struct ArrowSchema *schema);

/* Whether the array has at least `length` values, and the buffers and children of its type. */
bool hw_arrow_is_sound(const hw_arrow_type *type, const struct ArrowArray *array, int64_t length);

/* The bitmap of the values that are present; NULL if all are. */
static inline const uint8_t *hw_arrow_present(const struct ArrowArray *array) {
    return array->null_count != 0 && array->n_buffers > 0 ? array->buffers[0] : NULL;
}

/* The second buffer of a sound array, from its offset on. */
hw_array hw_arrow_numbers(const hw_arrow_type *type, const struct ArrowArray *array);

/* Adds a value of a sound array to the table, as a cell of `column`. */
hw_status hw_arrow_add_value(hw_typed_table *table, size_t column, const hw_arrow_type *type,
                             const struct ArrowArray *array, uint64_t row);

/* Fails with a message that calls the stream damaged, and gives the cause. */
hw_status hw_arrow_fail(const hw_typed_table *table, size_t column, const char *cause);

#endif
