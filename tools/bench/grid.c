/* Whether the engine picks the faster strategy, over numbers of walkers and memory budgets. Whole
 * commands are compared, since loading is part of what a strategy costs. */
#include "bench.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { MIN_MIB = 32, WORKING_MIB = 96, CAREFUL_REPEATS = 3 };
#define GOAL_SHARE 0.8

/* For 1, 10, 100... walkers: long enough to tell the strategies apart, in a second or two. */
static const uint64_t lengths[] = {4000, 4000, 1000, 200, 30, 10, 6, 3};
/* Memory budgets, as shares of the dataset's size. The last holds all of it, plus WORKING_MIB. */
static const double shares[] = {1.0 / 16, 1.0 / 4, 1.0 / 2, 0.95, 1.1};
static const char *const strategies[] = {"points", "sweeps", "resident"};

/* One number of walkers at one memory budget. */
typedef struct cell {
    uint64_t walkers, length, mebibytes;
    bool fits;                     /* the dataset fits in the budget */
    double seconds, share_of_best; /* of the engine's own choice */
    char choice;                   /* the first letter of that strategy */
} cell;

static trial *add_strategy(bench *run, const cell *at, const char *strategy) {
    char flags[96];
    snprintf(flags, sizeof flags, "--discard --io %s --memory %" PRIu64 "M --strategy %s",
             run->settings.grid_io, at->mebibytes, strategy);
    trial *walk = add_walk(run, "", run->settings.threads, at->walkers, at->length, flags);
    snprintf(walk->name, sizeof walk->name, "%" PRIu64 " x %" PRIu64 " steps, %" PRIu64 "M, %s",
             at->walkers, at->length, at->mebibytes, strategy);
    walk->cold = run->graph;
    walk->budget = at->mebibytes * HW_MIB;
    walk->marker = NULL;
    walk->no_baseline = true;
    return walk;
}

/* A forced strategy is stopped at `limit_factor` times the chosen one's time. */
static void compare_strategies(bench *run, cell *at, double limit_factor) {
    clear_trials(run);
    const trial *chosen = add_strategy(run, at, "auto");
    measure(run);
    for (size_t i = 0; i < HW_COUNT(strategies); i++) {
        bool possible = at->fits || strcmp(strategies[i], "resident") != 0;
        if (possible && chosen->cost.outcome == MEASURED &&
            strcmp(strategies[i], chosen->strategy) != 0)
            add_strategy(run, at, strategies[i])->limit = limit_factor * chosen->seconds + 0.02;
    }
    measure(run);
    double best = chosen->seconds;
    for (size_t i = 1; i < run->trial_count; i++)
        best = fmin(best, run->trials[i].seconds);
    at->seconds = chosen->seconds;
    at->share_of_best = best / chosen->seconds;
    at->choice = chosen->strategy[0];
}

/* One run of a short command can be off by more than the goal allows. So a cell that misses it is
 * measured afresh, and the medians count, whatever they are. */
static void measure_cell(bench *run, cell *at) {
    compare_strategies(run, at, 1);
    uint64_t repeats = run->settings.repeats;
    if (at->share_of_best < GOAL_SHARE && repeats < CAREFUL_REPEATS) {
        run->settings.repeats = CAREFUL_REPEATS;
        compare_strategies(run, at, 2);
        run->settings.repeats = repeats;
    }
}

static void print_grid(cell cells[][HW_COUNT(shares)], size_t rows) {
    double worst = 1;
    printf("\nThe choice (points, sweeps, resident), its seconds, and its share of the best speed\n"
           "%9s",
           "walkers");
    for (size_t column = 0; column < HW_COUNT(shares); column++)
        printf("%16" PRIu64 "M", cells[0][column].mebibytes);
    for (size_t row = 0; row < rows; row++) {
        printf("\n%9" PRIu64, cells[row][0].walkers);
        for (const cell *at = cells[row]; at < cells[row] + HW_COUNT(shares); at++) {
            printf("    %c %6.2f %3.0f%%", at->choice ? at->choice : '?', at->seconds,
                   100 * at->share_of_best);
            worst = fmin(worst, at->share_of_best);
        }
    }
    printf("\n");
    print_figure(worst, "at least", GOAL_SHARE, "the choice's lowest share of the best speed");
}

void bench_grid(bench *run) {
    ensure_dataset(run);
    double mebibytes = dataset_bytes(run, run->graph) / HW_MIB;
    cell cells[HW_COUNT(lengths)][HW_COUNT(shares)] = {0};
    size_t rows = 0;
    for (uint64_t walkers = 1; rows < HW_COUNT(lengths) && walkers <= run->settings.grid_walkers;
         walkers *= 10, rows++) {
        for (size_t column = 0; column < HW_COUNT(shares); column++) {
            cell *at = &cells[rows][column];
            *at = (cell){.walkers = walkers, .length = lengths[rows], .fits = shares[column] > 1};
            at->mebibytes = hw_max(MIN_MIB, (uint64_t)(mebibytes * shares[column]) +
                                                (at->fits ? WORKING_MIB : 0));
            /* A small dataset's shares all come to the least budget. */
            if (column > 0 && at->mebibytes == at[-1].mebibytes)
                *at = at[-1];
            else
                measure_cell(run, at);
        }
    }
    print_grid(cells, rows);
}
