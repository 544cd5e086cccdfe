/* Divides a list of items into batches for the ordered writer. */
#include "generate/items.h"

#include "base/threads.h"

#define BUFFER_BYTES (512 * HW_KIB)

typedef struct item_batches {
    const hw_generated_file *out;
    const hw_item_list *items;
    uint64_t batch_items;
} item_batches;

static hw_status take_batch(void *shared, const hw_write_buffer *buffer, bool *found) {
    const item_batches *batches = shared;
    const hw_generated_file *out = batches->out;
    uint64_t first = buffer->batch * batches->batch_items, count = batches->items->count;
    *found = first < count;
    return *found ? hw_progress(out->context, out->name, first, count, "items") : HW_OK;
}

static hw_status format_batch(void *shared, hw_write_buffer *buffer) {
    const item_batches *batches = shared;
    const hw_item_list *items = batches->items;
    uint64_t first = buffer->batch * batches->batch_items;
    uint64_t end = hw_min(first + batches->batch_items, items->count);
    for (uint64_t item = first; item < end; item++)
        HW_TRY(items->write(items->model, item, buffer));
    return HW_OK;
}

hw_status hw_write_items(hw_generated_file *out, const hw_item_list *items) {
    /* Half a buffer, so that few batches have to wait for their turn before they are complete. */
    item_batches batches = {out, items, hw_max(1, BUFFER_BYTES / 2 / items->item_bytes)};
    bool alone = items->sequential || items->count <= batches.batch_items;
    hw_ordered_writer writer = {.context = out->context,
                                .output = out->output,
                                .workers =
                                    alone ? 1 : hw_worker_count(out->context, 2 * BUFFER_BYTES),
                                .buffer_bytes = BUFFER_BYTES - HW_MAX_GENERATED_ROW,
                                .spare_bytes = HW_MAX_GENERATED_ROW};
    hw_status status = hw_ordered_writer_init(&writer);
    if (status == HW_OK)
        status = hw_ordered_writer_run(&writer, take_batch, format_batch, &batches);
    out->rows += writer.rows;
    out->bytes += writer.bytes;
    hw_ordered_writer_release(&writer);
    return status;
}
