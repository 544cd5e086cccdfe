/* Asks for the caller's arrays one after another, and fills their rows. */
#include "walks/array_writer.h"

#include <string.h>

hw_status hw_array_writer_next(hw_array_writer *writer, hw_context *context, uint64_t walks) {
    const hw_walk_options *options = writer->options;
    uint64_t left = walks - writer->end;
    hw_walk_batch batch = {.size = sizeof batch,
                           .first_walk = writer->first_walk + writer->end,
                           .rows = options->batch_size ? hw_min(options->batch_size, left) : left,
                           .columns = options->length + 1,
                           .item_size = writer->item_size};
    writer->start = writer->end;
    writer->end += batch.rows;
    writer->cells = options->array_callback(options->user, &batch);
    return writer->cells ? HW_OK
                         : hw_fail(context, HW_ERROR_CANCELLED, "cancelled by the array callback");
}

void hw_array_writer_put(const hw_array_writer *writer, const hw_path_segment *segment) {
    const uint64_t *nodes = segment->nodes;
    const size_t count = segment->count, item_size = writer->item_size;
    uint64_t width = writer->options->length + 1;
    void *cells = (char *)writer->cells +
                  ((segment->walk - writer->start) * width + segment->first_step) * item_size;
    if (item_size == sizeof *nodes)
        memcpy(cells, nodes, count * sizeof *nodes);
    else
        for (size_t i = 0; i < count; i++)
            ((int32_t *)cells)[i] = (int32_t)nodes[i];
    if (segment->ends)
        memset((char *)cells + count * item_size, 0xff,
               (width - segment->first_step - count) * item_size);
}
