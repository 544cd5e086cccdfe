/* Turns serials (id_table.h) into node numbers, by merging the segments that hold them. */
#ifndef HW_CONVERT_ID_MERGE_H
#define HW_CONVERT_ID_MERGE_H

#include "convert/column.h"
#include "convert/id_list.h"

/* An empty list of segments is zeroed. */
typedef struct hw_id_segments {
    hw_spill_stream *streams;
    size_t count, capacity;
    uint64_t records, longest; /* in all, and in one segment */
    uint64_t serial_bound;     /* every serial is below it */
} hw_id_segments;

/* Moves into the list a segment with `count` serials from `first` up, and leaves it empty. */
hw_status hw_id_segments_add(hw_id_segments *segments, hw_spill_stream *segment, uint64_t first,
                             uint64_t count);
/* Frees the list and its segments. */
void hw_id_segments_clear(hw_context *context, hw_id_segments *segments);

/* Empties the segments, of which there is at least one. Appends each distinct id to `ids`, in
 * order. Appends to `numbers`, for each serial from the least up, its id's position in `ids`. */
hw_status hw_merge_segments(hw_id_segments *segments, hw_id_list *ids, hw_column *numbers);

/* Looks serials up in such a column of numbers, of which it holds only a window. That serves
 * because a table forgets all its ids at once, so a serial is never far below any logged before. */
typedef struct hw_translation {
    hw_column_cursor cursor;
    uint64_t *window; /* a ring */
    uint64_t mask, loaded;
    uint64_t gap; /* a serial less this is its position in the column */
} hw_translation;

/* The bytes that a translation allocates, where no table held more than `longest` ids. */
size_t hw_translation_memory(const hw_column *numbers, uint64_t longest);
/* Starts such a translation. Close it even if this fails. */
hw_status hw_translation_open(hw_translation *translation, const hw_column *numbers,
                              uint64_t longest);
void hw_translation_close(hw_translation *translation);

/* An hw_group_transform that replaces serials by their numbers. */
hw_status hw_translate(void *translation, uint64_t *values, size_t count);

#endif
