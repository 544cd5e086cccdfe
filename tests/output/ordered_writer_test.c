/* The ordered writer: batches come out in order however long each takes, and a failure ends it. */
#include "support.h"

#include "output/ordered_writer.h"

#include <stdio.h>
#include <stdlib.h>

enum { BATCHES = 500, LONGEST_BATCH = 40, ROW_ROOM = 16, FAILING_BATCH = 123 };

/* Some batches are empty, and some fill the buffer several times. */
static unsigned rows_of(uint64_t batch) {
    return (unsigned)(batch * 7 % LONGEST_BATCH);
}

static hw_status take(void *shared, const hw_write_buffer *buffer, bool *found) {
    (void)shared;
    *found = buffer->batch < BATCHES;
    return HW_OK;
}

static hw_status format(void *shared, hw_write_buffer *buffer) {
    const bool *failing = shared;
    if (*failing && buffer->batch == FAILING_BATCH)
        return hw_fail(buffer->writer->context, HW_ERROR_INPUT, "a bad batch");
    for (unsigned row = 0; row < rows_of(buffer->batch); row++) {
        buffer->at += snprintf(buffer->at, ROW_ROOM, "%u %u\n", (unsigned)buffer->batch, row);
        buffer->rows++;
        if (buffer->at >= buffer->full)
            HW_TRY(hw_write_buffer_flush(buffer));
    }
    return HW_OK;
}

static hw_status write_batches(sandbox *sandbox, hw_ordered_writer *writer, bool failing) {
    *writer = (hw_ordered_writer){
        .context = sandbox->context, .workers = 5, .buffer_bytes = 64, .spare_bytes = ROW_ROOM};
    HW_TRY(hw_output_open(sandbox->context, sandbox_path(sandbox, "out"), &writer->output));
    assert_ok(sandbox->context, hw_ordered_writer_init(writer));
    hw_status status = hw_ordered_writer_run(writer, take, format, &failing);
    hw_ordered_writer_release(writer);
    return hw_output_close(writer->output, status);
}

static void batches_are_written_in_order(void **state) {
    static char expected[BATCHES * LONGEST_BATCH * ROW_ROOM];
    sandbox *sandbox = *state;
    size_t bytes = 0, rows = 0;
    for (unsigned batch = 0; batch < BATCHES; batch++) {
        for (unsigned row = 0; row < rows_of(batch); row++, rows++)
            bytes += (size_t)snprintf(expected + bytes, ROW_ROOM, "%u %u\n", batch, row);
    }
    hw_ordered_writer writer;
    assert_ok(sandbox->context, write_batches(sandbox, &writer, false));
    char *written = read_whole_file(sandbox_path(sandbox, "out"), NULL);
    assert_string_equal(written, expected);
    assert_int_equal(writer.bytes, bytes);
    assert_int_equal(writer.rows, rows);
    free(written);
}

static void a_failed_batch_stops_every_worker(void **state) {
    sandbox *sandbox = *state;
    hw_ordered_writer writer;
    assert_fails(sandbox->context, write_batches(sandbox, &writer, true), HW_ERROR_INPUT,
                 "bad batch");
    assert_true(writer.batches_taken < BATCHES);
}

int main(void) {
    const struct CMUnitTest tests[] = {SANDBOX_TEST(batches_are_written_in_order),
                                       SANDBOX_TEST(a_failed_batch_stops_every_worker)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
