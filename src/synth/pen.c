/* Threads take chunks of items, fill their own buffers, and write them out in the chunks' order. */
#include "synth/pen.h"

#include "base/memory.h"
#include "base/threads.h"

#define BUFFER_BYTES (512 * HW_KIB)

typedef struct hw_press {
    hw_sheet *sheet; /* touched only by the thread whose turn it is */
    const hw_section *section;
    uint64_t chunk_items, chunks;
    char *buffers;
    atomic_uint_fast64_t next_chunk;
    uint64_t turn; /* the chunk that may write */
    pthread_mutex_t lock;
    pthread_cond_t turned;
} hw_press;

void hw_pen_flush(hw_pen *pen) {
    hw_press *press = pen->press;
    hw_sheet *sheet = press->sheet;
    pthread_mutex_lock(&press->lock);
    while (press->turn != pen->chunk)
        pthread_cond_wait(&press->turned, &press->lock);
    pthread_mutex_unlock(&press->lock);

    size_t size = (size_t)(pen->at - pen->start);
    uint64_t done = pen->chunk * press->chunk_items;
    /* A failure stays in the context, where every worker finds it. */
    if (hw_progress(sheet->context, sheet->name, done, press->section->items, "items") == HW_OK)
        (void)hw_output_write(sheet->output, pen->start, size);
    sheet->rows += pen->rows;
    sheet->bytes += size;
    pen->rows = 0;
    pen->at = pen->start;
}

/* A chunk passes the turn on even when it fails, or the later ones would wait for ever. */
static hw_status write_chunk(hw_press *press, hw_pen *pen) {
    const hw_section *section = press->section;
    uint64_t first = pen->chunk * press->chunk_items;
    uint64_t end = hw_min(first + press->chunk_items, section->items);
    hw_status status = HW_OK;
    for (uint64_t item = first; item < end && status == HW_OK; item++)
        status = section->write(section->model, item, pen);
    hw_pen_flush(pen);

    pthread_mutex_lock(&press->lock);
    press->turn++;
    pthread_cond_broadcast(&press->turned);
    pthread_mutex_unlock(&press->lock);
    return hw_check(press->sheet->context);
}

static hw_status run_worker(void *shared, unsigned worker) {
    hw_press *press = shared;
    char *buffer = press->buffers + worker * BUFFER_BYTES;
    hw_pen pen = {.at = buffer,
                  .start = buffer,
                  .full = buffer + BUFFER_BYTES - HW_PEN_ROW_ROOM,
                  .press = press};
    while ((pen.chunk = atomic_fetch_add(&press->next_chunk, 1)) < press->chunks)
        HW_TRY(write_chunk(press, &pen));
    return HW_OK;
}

hw_status hw_sheet_write(hw_sheet *sheet, const hw_section *section) {
    hw_context *context = sheet->context;
    /* Half a buffer, so that few chunks have to wait for their turn before they are complete. */
    uint64_t chunk_items = hw_max(1, BUFFER_BYTES / 2 / section->item_bytes);
    hw_press press = {.sheet = sheet,
                      .section = section,
                      .chunk_items = chunk_items,
                      .chunks = (section->items + chunk_items - 1) / chunk_items,
                      .lock = PTHREAD_MUTEX_INITIALIZER,
                      .turned = PTHREAD_COND_INITIALIZER};
    bool alone = section->sequential || press.chunks < 2;
    unsigned workers = alone ? 1 : hw_worker_count(context, 2 * BUFFER_BYTES);
    press.buffers = hw_alloc(context, workers, BUFFER_BYTES);
    if (!press.buffers)
        return hw_failure(context);
    hw_status status = hw_parallel(context, workers, run_worker, &press);
    hw_free(context, press.buffers);
    pthread_cond_destroy(&press.turned);
    pthread_mutex_destroy(&press.lock);
    return status;
}
