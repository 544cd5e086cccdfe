/* Runs a program that uses every kind of move under each strategy, also with too little memory for
 * the data, and compares it with the same program run by a simple loop with no engine. */
#include "base/memory.h"
#include "base/random.h"
#include "engine/engine.h"
#include "engine/plain.h"
#include "store/writer.h"
#include "support/support.h"

#include <math.h>
#include <stdlib.h>
#include <sys/stat.h>

enum { NODES = 60000, MOVES = 40, WALKERS = 3000, WORKERS = 3 };
enum { FULL_VIEW, ROW_VIEW, BARE_VIEW };

/* The graph is a pure function, so it needs no arrays at all. */
static uint64_t length_of(uint64_t node) {
    return node % 9000 == 5 ? 30000 : node % 300 == 1 ? 1500 : hw_mix(node) % 50;
}

static uint64_t item_of(uint64_t node, uint64_t item) {
    uint64_t bits = hw_mix(node * HW_GOLDEN + item);
    return bits % 8 == 0 ? bits / 8 % 6 * 9000 + 5 : bits / 8 % NODES;
}

static uint64_t cell_of(uint64_t node) {
    return hw_mix(~node);
}

typedef struct worker_sum {
    _Alignas(64) uint64_t sum;
    uint64_t first;
} worker_sum;

typedef struct walker_state {
    hw_random random;
    uint64_t hash, saved_node, saved_length;
    unsigned moves, view;
} walker_state;

HW_INLINE hw_move start(void *worker, void *state, uint64_t walker) {
    walker += ((worker_sum *)worker)->first;
    *(walker_state *)state =
        (walker_state){.random = hw_random_stream(1, walker), .view = FULL_VIEW};
    return walker % 50 == 7 ? hw_stop() : hw_go(FULL_VIEW, walker * 31 % NODES);
}

HW_INLINE hw_move step(void *worker, void *state, uint64_t node, const uint64_t *properties) {
    walker_state *self = state;
    uint64_t length =
        self->view == BARE_VIEW ? 0 : hw_row_length(properties[self->view == FULL_VIEW]);
    self->hash = hw_mix(self->hash + node * HW_GOLDEN + length);
    if (self->view == FULL_VIEW)
        self->hash ^= properties[0] + properties[2];
    if (++self->moves == MOVES) {
        ((worker_sum *)worker)->sum += self->hash;
        return hw_stop();
    }
    if (length > 0 && hw_random_below(&self->random, 4) > 0) {
        self->saved_node = node;
        self->saved_length = length;
    }
    self->view = (unsigned)hw_random_below(&self->random, 3);
    if (self->saved_length == 0 || hw_random_below(&self->random, 8) == 0)
        return hw_go(self->view, hw_random_below(&self->random, NODES));
    return hw_follow(self->moves % 2 ? FULL_VIEW : ROW_VIEW, self->moves % 2, self->saved_node,
                     hw_random_below(&self->random, self->saved_length), self->view);
}

HW_PROGRAM(every_move, walker_state, start, step);

static uint64_t expected_sum(void) {
    worker_sum worker = {0};
    for (uint64_t walker = 0; walker < WALKERS; walker++) {
        walker_state state;
        for (hw_move move = start(&worker, &state, walker); move.kind != HW_MOVE_STOP;) {
            uint64_t node = move.kind == HW_MOVE_GO ? move.node : item_of(move.node, move.item);
            uint64_t properties[] = {cell_of(node), HW_LONG_ROW | length_of(node), 0};
            move = step(&worker, &state, node, properties + (move.to == ROW_VIEW));
        }
    }
    return worker.sum;
}

static hw_dataset *write_graph(sandbox *sandbox, hw_codec codec, uint64_t shard_size) {
    const char *path = sandbox_path(sandbox, "%d-%d", (int)codec, (int)shard_size);
    hw_dataset *dataset;
    hw_section_writer *rows, *cells;
    assert_int_equal(mkdir(path, 0777), 0);
    assert_ok(sandbox->context,
              hw_dataset_create(sandbox->context, path, codec, shard_size, &dataset));
    hw_section_spec row_spec = {"rows", HW_ROWS, NODES, NODES, false, false};
    hw_section_spec cell_spec = {"cells", HW_CELLS, NODES, 0, false, false};
    assert_ok(sandbox->context, hw_section_open(dataset, &row_spec, &rows));
    assert_ok(sandbox->context, hw_section_open(dataset, &cell_spec, &cells));
    static uint64_t items[30000];
    for (uint64_t node = 0; node < NODES; node++) {
        for (uint64_t i = 0; i < length_of(node); i++)
            items[i] = item_of(node, i);
        assert_ok(sandbox->context, hw_section_add_items(rows, node, items, length_of(node)));
        assert_ok(sandbox->context, hw_section_add_cells(cells, &(uint64_t){cell_of(node)}, 1));
    }
    assert_ok(sandbox->context, hw_section_close(rows, HW_OK));
    assert_ok(sandbox->context, hw_section_close(cells, HW_OK));
    return dataset;
}

static hw_workload workload_for(hw_dataset *dataset, unsigned workers) {
    const hw_section *rows = hw_dataset_section(dataset, "rows");
    return (hw_workload){.views = {{NODES, 3, {hw_dataset_section(dataset, "cells"), rows, NULL}},
                                   {NODES, 1, {rows}}},
                         .view_count = 3,
                         .state_size = sizeof(walker_state),
                         .walkers = WALKERS,
                         .moves = WALKERS * MOVES,
                         .workers = workers};
}

/* Opens an engine that can have only `memory`. */
static hw_status open_within(hw_dataset *dataset, const hw_workload *workload, size_t memory,
                             hw_engine **engine) {
    size_t withheld = hw_memory_left(dataset->context) - memory;
    assert_ok(dataset->context, hw_memory_charge(dataset->context, withheld));
    hw_status status = hw_engine_open(dataset, workload, engine);
    hw_memory_refund(dataset->context, withheld);
    return status;
}

static uint64_t run_sum(hw_dataset *dataset, hw_strategy strategy, const hw_workload *workload,
                        size_t memory) {
    hw_context_set_strategy(dataset->context, strategy);
    hw_engine *engine;
    assert_ok(dataset->context, open_within(dataset, workload, memory, &engine));
    uint64_t sum = 0, batch = hw_engine_batch(engine);
    assert_true(batch * workload->walker_memory <= memory);
    for (uint64_t first = 0; first < WALKERS; first += batch) {
        worker_sum workers[WORKERS] = {{0, first}, {0, first}, {0, first}};
        assert_ok(dataset->context,
                  hw_engine_run(engine, &every_move, hw_min(batch, WALKERS - first), workers,
                                sizeof *workers));
        sum += workers[0].sum + workers[1].sum + workers[2].sum;
    }
    hw_engine_free(engine);
    return sum;
}

static void every_strategy_runs_the_same_program(void **state) {
    sandbox *sandbox = *state;
    uint64_t expected = expected_sum();
    assert_ok(sandbox->context, hw_context_set_memory(sandbox->context, 256 * HW_MIB));
    for (unsigned form = 0; form < 3; form++) {
        hw_dataset *dataset = write_graph(sandbox, form == 1 ? HW_CODEC_ZSTD : HW_CODEC_PACKED,
                                          form == 0 ? 2 * HW_MIB : 100 * HW_KIB);
        hw_context_set_io(sandbox->context, form == 2 ? HW_IO_DIRECT : HW_IO_AUTO);
        assert_true(dataset->bytes > 4 * HW_MIB);
        for (unsigned workers = 1; workers <= WORKERS; workers += 2) {
            hw_workload workload = workload_for(dataset, workers);
            workload.walker_memory = workers == 1 ? 0 : 512;
            assert_int_equal(run_sum(dataset, HW_STRATEGY_RESIDENT, &workload, 64 * HW_MIB),
                             expected);
            assert_int_equal(run_sum(dataset, HW_STRATEGY_SWEEPS, &workload, 64 * HW_MIB),
                             expected);
            assert_int_equal(run_sum(dataset, HW_STRATEGY_SWEEPS, &workload, 4 * HW_MIB), expected);
            assert_int_equal(run_sum(dataset, HW_STRATEGY_POINTS, &workload, 4 * HW_MIB), expected);
        }
        hw_dataset_free(dataset);
    }
}

static void the_least_memory_is_enough(void **state) {
    sandbox *sandbox = *state;
    hw_dataset *dataset = write_graph(sandbox, HW_CODEC_PACKED, 0);
    hw_workload workload = workload_for(dataset, 2);
    assert_int_equal(run_sum(dataset, HW_STRATEGY_POINTS, &workload, 720 * HW_KIB), expected_sum());
    assert_int_equal(run_sum(dataset, HW_STRATEGY_SWEEPS, &workload, 1300 * HW_KIB),
                     expected_sum());
    hw_engine *engine;
    hw_context_set_strategy(sandbox->context, HW_STRATEGY_RESIDENT);
    assert_fails(sandbox->context, open_within(dataset, &workload, 4 * HW_MIB, &engine),
                 HW_ERROR_MEMORY, "give --memory");
    hw_dataset_free(dataset);
}

/* A plain program. Its state is its number times MOVES, plus the moves that it has made. */
HW_INLINE hw_move start_plain(void *worker, void *state, uint64_t walker) {
    (void)worker;
    *(uint64_t *)state = walker * MOVES;
    return hw_go(0, walker * 31 % NODES);
}

HW_INLINE uint64_t draw_plain(const void *worker, const void *state) {
    (void)worker;
    return hw_mix(*(const uint64_t *)state);
}

HW_INLINE hw_move step_plain(void *worker, void *state, uint64_t node, uint64_t property,
                             uint64_t draw) {
    ((worker_sum *)worker)->sum += hw_mix(draw + node);
    if (++*(uint64_t *)state % MOVES == 0 || hw_row_length(property) == 0)
        return hw_stop();
    return draw % 8 == 0 ? hw_go(0, draw / 8 % NODES)
                         : hw_follow(0, 0, node, draw / 8 % hw_row_length(property), 0);
}

HW_PLAIN_PROGRAM(plain, worker_sum, uint64_t, start_plain, draw_plain, step_plain);

static hw_partitions test_partitions;
static double interleaved_seconds;

static hw_status interleave_with_partitions(hw_resident_worker *run, void *worker) {
    run->partitions = &test_partitions;
    hw_partitions_begin(run->partitions, run->graph->views[0].records, WALKERS * MOVES);
    test_partitions.stage = HW_FILLING;
    test_partitions.interleaved_seconds = interleaved_seconds;
    return plain.interleave(run, worker);
}

/* The clock is taken out of the choice: interleaving is said to take no time, or for ever. */
static void partitions_change_no_walk(void **state) {
    hw_dataset *dataset = write_graph(*state, HW_CODEC_PACKED, 0);
    hw_context *context = dataset->context;
    worker_sum expected = {0};
    for (uint64_t walker = 0, word; walker < WALKERS; walker++) {
        for (hw_move move = start_plain(NULL, &word, walker); move.kind != HW_MOVE_STOP;) {
            uint64_t node = move.kind == HW_MOVE_GO ? move.node : item_of(move.node, move.item);
            move = plain.step(&expected, &word, node, &(uint64_t){HW_LONG_ROW | length_of(node)});
        }
    }
    hw_workload workload = workload_for(dataset, 1);
    workload.views[0] = workload.views[ROW_VIEW];
    hw_program program = plain;
    program.interleave = interleave_with_partitions;
    hw_engine *engine;
    hw_context_set_strategy(context, HW_STRATEGY_RESIDENT);
    assert_ok(context, hw_engine_open(dataset, &workload, &engine));
    for (unsigned i = 0; i < 4; i++) {
        bool keeps_cycling = i % 2;
        test_partitions = (hw_partitions){0};
        assert_ok(context, hw_partitions_init(&test_partitions, context, NODES,
                                              i < 2 ? WALKERS / 3 : 2 * WALKERS));
        interleaved_seconds = keeps_cycling ? INFINITY : 0;
        worker_sum found = {0};
        assert_ok(context, hw_engine_run(engine, &program, WALKERS, &found, sizeof found));
        assert_int_equal(found.sum, expected.sum);
        assert_int_equal(test_partitions.held, 0);
        assert_true(!keeps_cycling || test_partitions.laps > 10);
        assert_true(keeps_cycling || test_partitions.lost_seconds > 0);
        hw_partitions_release(&test_partitions, context);
    }
    hw_engine_free(engine);
    hw_dataset_free(dataset);
}

static void assert_choice(hw_dataset *dataset, uint64_t walkers, double moves, size_t memory,
                          const char *expected) {
    hw_workload workload = workload_for(dataset, 1);
    workload.walkers = walkers;
    workload.moves = moves;
    hw_engine *engine;
    assert_ok(dataset->context, open_within(dataset, &workload, memory, &engine));
    assert_string_equal(hw_engine_strategy(engine), expected);
    hw_engine_free(engine);
}

static void the_sizes_choose_the_strategy(void **state) {
    hw_dataset *dataset = write_graph(*state, HW_CODEC_PACKED, 0);
    assert_choice(dataset, 100000, 1e7, 64 * HW_MIB, "resident");
    assert_choice(dataset, 100000, 1e7, 3 * HW_MIB, "sweeps");
    assert_choice(dataset, 8, 1e7, 3 * HW_MIB, "points");
    assert_choice(dataset, 1, 50, 64 * HW_MIB, "points");
    hw_dataset_free(dataset);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(every_strategy_runs_the_same_program),
        SANDBOX_TEST(the_least_memory_is_enough),
        SANDBOX_TEST(partitions_change_no_walk),
        SANDBOX_TEST(the_sizes_choose_the_strategy),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
