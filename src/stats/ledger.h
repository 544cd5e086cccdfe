/* What an hw_evaluation holds: plain arrays, which its file repeats byte for byte. Estimates are
 * rounded to fixed point before they are summed, so the sums do not depend on their order. */
#ifndef HW_STATS_LEDGER_H
#define HW_STATS_LEDGER_H

#include "samplers/chain.h"
#include "stats/evaluation.h"

/* A key's unit is this share of a bound on its estimates. */
#define HW_FIXED_POINT 0x1p60
#define HW_NO_TEXT UINT64_MAX
#define HW_LEDGER_COLUMNS 12 /* the most in its table */

__extension__ typedef __int128 hw_int128;

/* What the parts of one evaluation have in common. Texts are offsets into the ledger's. */
typedef struct hw_ledger_terms {
    char fingerprint[40];
    uint64_t seed, runs, chains, burn_in, venue_limit, frontier_walkers, population, in_draws;
    uint64_t statistic, statistic_count;
    uint64_t settings, keys, text_size;
    uint64_t warnings; /* from here to the end of the text */
} hw_ledger_terms;

typedef struct hw_ledger_setting {
    uint64_t method, budget;
    double alpha, beta;
    uint64_t linked; /* which of a key's truths it is held to */
} hw_ledger_setting;

typedef struct hw_ledger_key {
    uint64_t statistic;
    uint64_t text, degree; /* the degree counts where there is HW_NO_TEXT */
    double truths[2];      /* over all nodes, and the linked; NaN where none has the key */
    double unit;
} hw_ledger_key;

/* What the runs of one setting cost. */
typedef struct hw_ledger_cost {
    hw_effort effort;
    double redraws;
} hw_ledger_cost;

/* The runs of one setting, for one key. */
typedef struct hw_ledger_cell {
    hw_int128 estimates;
    hw_uint128 squared_errors;
    uint64_t overflows; /* of the squared errors, in units of 2^128 */
    uint64_t covered;
    double first_run; /* 0 unless run 0 is among them */
    uint64_t padding;
} hw_ledger_cell;

typedef struct hw_ledger_head {
    char magic[16];
    uint64_t version;
    hw_ledger_terms terms;
    uint64_t first, count; /* the runs that are in the sums */
} hw_ledger_head;

struct hw_evaluation {
    hw_context *context;
    hw_ledger_head head;
    hw_ledger_setting *settings;
    hw_ledger_key *keys;
    char *text;
    hw_ledger_cost *costs; /* by setting */
    hw_ledger_cell *cells; /* by setting, then by key */

    size_t text_room;
    bool timed;
    hw_timing timing;
};

static inline void hw_ledger_cell_add(hw_ledger_cell *sum, const hw_ledger_cell *more) {
    sum->estimates = (hw_int128)((hw_uint128)sum->estimates + (hw_uint128)more->estimates);
    sum->squared_errors += more->squared_errors;
    sum->overflows += more->overflows + (sum->squared_errors < more->squared_errors);
    sum->covered += more->covered;
    sum->first_run += more->first_run;
}

/* An empty evaluation. */
hw_status hw_ledger_new(hw_context *context, hw_evaluation **evaluation);

/* Appends a text with its terminator, and sets its offset. */
hw_status hw_ledger_add_text(hw_evaluation *evaluation, const char *text, uint64_t *offset);

/* Makes the costs and the cells, once the settings and the keys are counted. */
hw_status hw_ledger_make_sums(hw_evaluation *evaluation);

#endif
