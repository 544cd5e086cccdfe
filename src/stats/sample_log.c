/* Spills the samples of an estimate, and writes them out in order with their ids. */
#include "stats/sample_log.h"

#include "base/bytes.h"
#include "base/file.h"
#include "base/memory.h"
#include "base/number.h"
#include "store/ids.h"

#include <unistd.h>

#define FILE_NAME "the temporary file of samples"

struct delivery {
    hw_ids ids;
    hw_sample_log_page page;
    char line[HW_DECIMAL_ROOM + HW_ID_ROOM + sizeof(hw_real_text) + 4];
};

hw_status hw_sample_log_open(hw_sample_log *samples, hw_dataset *dataset,
                             const hw_estimate_options *options) {
    *samples = (hw_sample_log){
        .dataset = dataset, .file = -1, .callback = options->callback, .user = options->user};
    if (options->samples_file)
        HW_TRY(hw_output_open(dataset->context, options->samples_file, &samples->output));
    return hw_temp_file(dataset->context, NULL, &samples->file);
}

hw_status hw_sample_log_add(hw_sample_log *samples, hw_sample_log_tail *tail, uint64_t node,
                            double weight) {
    hw_sample_log_page *page = &tail->page;
    page->entries[page->count++] = (struct hw_sample_log_entry){node, weight};
    if (page->count < HW_SAMPLES_PER_PAGE)
        return HW_OK;
    if (tail->written++ == 0)
        tail->first = page->next = atomic_fetch_add(&samples->pages, 1);
    uint64_t number = page->next;
    page->next = atomic_fetch_add(&samples->pages, 1);
    hw_status status = hw_write_at(samples->dataset->context, samples->file, FILE_NAME, page,
                                   sizeof *page, number * sizeof *page);
    page->count = 0;
    return status;
}

static hw_status write_line(const hw_sample_log *samples, struct delivery *delivery, uint64_t chain,
                            const struct hw_sample_log_entry *entry) {
    char *at = hw_put_decimal(delivery->line, chain);
    *at++ = '\t';
    HW_TRY(hw_ids_put(&delivery->ids, entry->node, &at));
    *at++ = '\t';
    at = stpcpy(at, hw_real(entry->weight, 0).text);
    *at++ = '\n';
    return hw_output_write(samples->output, delivery->line, (size_t)(at - delivery->line));
}

static hw_status deliver_page(const hw_sample_log *samples, struct delivery *delivery,
                              uint64_t chain, const hw_sample_log_page *page) {
    for (size_t i = 0; i < page->count; i++) {
        const struct hw_sample_log_entry *entry = &page->entries[i];
        if (samples->output)
            HW_TRY(write_line(samples, delivery, chain, entry));
        if (samples->callback &&
            !samples->callback(samples->user, chain, entry->node, entry->weight))
            return hw_fail(samples->dataset->context, HW_ERROR_CANCELLED,
                           "cancelled by the callback for samples");
    }
    return HW_OK;
}

static hw_status deliver_all(hw_sample_log *samples, struct delivery *delivery, const char *tails,
                             size_t stride, uint64_t chains) {
    hw_context *context = samples->dataset->context;
    hw_sample_log_page *page = &delivery->page;
    uint64_t done = 0, total = atomic_load(&samples->pages) * HW_SAMPLES_PER_PAGE;
    if (samples->output)
        HW_TRY(hw_output_print(samples->output, HW_SAMPLES_HEADER));
    for (uint64_t chain = 0; chain < chains; chain++) {
        const hw_sample_log_tail *tail = (const void *)(tails + chain * stride);
        page->next = tail->first;
        for (uint64_t i = 0; i < tail->written; i++, done += HW_SAMPLES_PER_PAGE) {
            size_t got = 0;
            HW_TRY(hw_read_at(context, samples->file, FILE_NAME, page, sizeof *page,
                              page->next * sizeof *page, &got));
            if (got < sizeof *page || page->count != HW_SAMPLES_PER_PAGE)
                return hw_fail(context, HW_ERROR_IO, FILE_NAME " did not read back as written");
            HW_TRY(deliver_page(samples, delivery, chain, page));
            HW_TRY(hw_progress(context, "writing samples", done, total, "samples"));
        }
        HW_TRY(deliver_page(samples, delivery, chain, &tail->page));
    }
    return HW_OK;
}

hw_status hw_sample_log_deliver(hw_sample_log *samples, const void *tails, size_t stride,
                                uint64_t chains) {
    hw_context *context = samples->dataset->context;
    struct delivery *delivery = hw_alloc(context, 1, sizeof *delivery);
    if (!delivery)
        return HW_ERROR_MEMORY;
    hw_reader *reader = NULL;
    hw_status status = HW_OK;
    if (samples->output)
        status = hw_reader_new(samples->dataset,
                               hw_max(hw_memory_left(context) / 2, HW_READER_MIN_MEMORY), &reader);
    if (status == HW_OK) {
        delivery->ids = hw_ids_of(samples->dataset, HW_LAYER_TARGET, reader);
        status = deliver_all(samples, delivery, tails, stride, chains);
    }
    hw_reader_free(reader);
    hw_free(context, delivery);
    return status;
}

hw_status hw_sample_log_close(hw_sample_log *samples, hw_status status) {
    if (samples->dataset && samples->file >= 0)
        close(samples->file);
    return hw_output_close(samples->output, status);
}
