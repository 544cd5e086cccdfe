/* Batches of walks in the caller's arrays are the rows of the .npy file, however the walks are put
 * in order, and wherever the engine's own batches end. */
#include "base/memory.h"
#include "output/npy.h"
#include "support/support.h"

#include <stdlib.h>
#include <string.h>

enum { NODES = 1000 };

typedef struct collector {
    int32_t *cells;
    uint64_t first_walk, rows, columns;
    uint64_t batches, most_batches;
    const int32_t *expected;
} collector;

/* Also checks that the last batch is whole by now. */
static void *next_array(void *user, const hw_walk_batch *batch) {
    collector *self = user;
    uint64_t filled = self->rows * self->columns;
    assert_true(filled == 0 || self->cells[filled - 1] == self->expected[filled - 1]);
    assert_int_equal(batch->first_walk, self->first_walk + self->rows);
    assert_true(batch->columns == self->columns && batch->item_size == sizeof(int32_t));
    self->rows += batch->rows;
    return ++self->batches <= self->most_batches ? self->cells + filled : NULL;
}

/* A directed cycle with one arc out to a dead end, which some long walks reach. */
static hw_dataset *build(sandbox *sandbox) {
    hw_context *context = sandbox->context;
    const char *path = sandbox_path(sandbox, "graph");
    hw_builder *builder;
    hw_build_options options = {.size = sizeof options, .directed = true};
    assert_ok(context, hw_builder_new(context, path, &options, &builder));
    for (uint64_t node = 0; node < NODES; node++) {
        uint64_t ends[] = {node, (node + 1) % NODES, node,
                           node ? node * 7 % (NODES - 1) + 1 : NODES};
        assert_ok(context, hw_builder_add_edges(builder, HW_LAYER_TARGET, ends, 2));
    }
    assert_ok(context, hw_builder_commit(builder, NULL));
    hw_builder_free(builder);
    hw_dataset *dataset;
    assert_ok(context, hw_dataset_open(context, path, &dataset));
    return dataset;
}

/* Runs the second half of twice `rows` walks, in `memory`. */
static void check_batches(sandbox *sandbox, hw_dataset *dataset, uint64_t rows, uint64_t length,
                          uint64_t batch_size, size_t memory) {
    hw_context *context = sandbox->context;
    hw_walk_options options = {.size = sizeof options,
                               .walks = 2 * rows,
                               .length = length,
                               .part = 2,
                               .parts = 2,
                               .output = sandbox_path(sandbox, "walks.npy")};
    hw_context_set_force(context, true);
    assert_ok(context, hw_walk(dataset, &options, NULL));
    char *file = read_whole_file(options.output, NULL);
    size_t bytes = rows * (length + 1) * sizeof(int32_t);
    uint64_t batches = batch_size ? (rows + batch_size - 1) / batch_size : 1;
    collector whole = {calloc(bytes, 1), rows, .columns = length + 1, .most_batches = batches,
                       .expected = (const int32_t *)(file + HW_NPY_HEADER_BYTES)};
    collector cancelling = whole;
    cancelling.most_batches--;
    options.output = NULL;
    options.array_callback = next_array;
    options.batch_size = batch_size;

    size_t withheld = hw_memory_left(context) - memory;
    assert_ok(context, hw_memory_charge(context, withheld));
    options.user = &whole;
    assert_ok(context, hw_walk(dataset, &options, NULL));
    assert_true(whole.rows == rows && whole.batches == batches);
    assert_int_equal(memcmp(whole.cells, whole.expected, bytes), 0);
    options.user = &cancelling;
    assert_fails(context, hw_walk(dataset, &options, NULL), HW_ERROR_CANCELLED, "array callback");
    hw_memory_refund(context, withheld);
    free(whole.cells);
    free(file);
}

static void batches_are_the_rows_of_the_file(void **state) {
    sandbox *sandbox = *state;
    hw_dataset *dataset = build(sandbox);
    assert_ok(sandbox->context, hw_context_set_threads(sandbox->context, 3));
    check_batches(sandbox, dataset, 20, 5, 1, 32 * HW_MIB);
    check_batches(sandbox, dataset, 3000, 200, 0, 32 * HW_MIB);
    check_batches(sandbox, dataset, 3000, 200, 1400, 32 * HW_MIB);
    check_batches(sandbox, dataset, 3000, 400, 7, 5 * HW_MIB); /* several matrices */
    check_batches(sandbox, dataset, 3, 600000, 2, 8 * HW_MIB); /* sorted */
    hw_dataset_free(dataset);
}

int main(void) {
    const struct CMUnitTest tests[] = {SANDBOX_TEST(batches_are_the_rows_of_the_file)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
