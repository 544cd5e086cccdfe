/* The sums of an evaluation over a range of its runs, for each setting and key. Estimates are
 * rounded to fixed point before they are summed, so ranges add up to the same bits in any grouping
 * and order. Part files hold these structs byte for byte: do not change their layout. */
#ifndef HW_STUDY_EVALUATION_SUMS_H
#define HW_STUDY_EVALUATION_SUMS_H

#include "base/bytes.h"
#include "base/context.h"
#include "base/random.h"
#include "samplers/cost.h"
#include "stats/statistic.h"

/* A bound on a key's estimates is about this many of its units. */
#define HW_FIXED_POINT 0x1p60
#define HW_NO_TEXT UINT64_MAX
#define HW_LEVEL_TEXT (UINT64_MAX - 1)
#define HW_EVALUATION_COLUMNS 13 /* the most in hw_evaluation_result's table */

enum {
    HW_BUDGET_IN_DRAWS = 1,     /* some budget counts draws */
    HW_BUDGET_IN_QUESTIONS = 2, /* all count distinct questions, so every run has an interval */
    HW_BUDGET_IN_PAIRS =
        4,                /* the last setting is that of the distances, whose runs have intervals */
    HW_KEYS_IN_GROUPS = 8 /* the text after that of a key's statistic is its group */
};

/* What all the parts of one evaluation have in common. Here and below, a text is stored as its
 * offset in the evaluation's `text`. */
typedef struct hw_evaluation_spec {
    char fingerprint[40];
    uint64_t seed, runs, chains, burn_in, venue_limit, frontier_walkers, population;
    uint64_t flags;                      /* the bits above */
    uint64_t statistic, statistic_count; /* the text of the request, and how many it names */
    uint64_t settings, keys, text_size;  /* the lengths of the arrays */
    uint64_t warnings; /* the first warning; the others follow, to the end of the text */
} hw_evaluation_spec;

typedef struct hw_evaluation_setting {
    uint64_t method, budget; /* the method is a text */
    double alpha, beta;
    uint64_t linked; /* the index in a key's `truths` that it is compared with */
} hw_evaluation_setting;

typedef struct hw_evaluation_key {
    uint64_t statistic; /* a text */
    /* The key is a text. With HW_NO_TEXT it is the degree, and with HW_LEVEL_TEXT that is a
     * quantile's level, in percent. */
    uint64_t text, degree;
    /* Over all nodes; and over the linked ones, or the pairs, which no evaluation has together. NaN
     * where none has the key. */
    double truths[2];
    double unit; /* of the fixed point */
} hw_evaluation_key;

/* What the runs of one setting cost. */
typedef struct hw_evaluation_cost {
    hw_sampling_cost cost;
    double redraws; /* for hw_cost_queries */
} hw_evaluation_cost;

/* The sums over the runs of one setting, for one key. */
typedef struct hw_evaluation_cell {
    hw_int128 estimates; /* their sum, in the key's unit */
    hw_uint128 squared_errors;
    uint64_t overflows; /* of the squared errors, in units of 2^128 */
    uint64_t covered;   /* runs whose interval held the truth */
    double first_run;   /* the estimate of run 0, or 0 if that is not in the range */
    uint64_t padding;
} hw_evaluation_cell;

typedef struct hw_evaluation_header {
    char magic[16];
    uint64_t version;
    hw_evaluation_spec spec;
    uint64_t first, count; /* the runs that are in the sums */
} hw_evaluation_header;

typedef struct hw_evaluation {
    hw_context *context;
    hw_evaluation_header header;
    hw_evaluation_setting *settings;
    hw_evaluation_key *keys;
    char *text;
    hw_evaluation_cost *costs; /* by setting */
    hw_evaluation_cell *cells; /* by setting, then by key */

    size_t text_room;
    bool timed;
    hw_timing timing;
} hw_evaluation;

/* Adds `more` to `sum`, exactly. */
static inline void hw_evaluation_cell_add(hw_evaluation_cell *sum, const hw_evaluation_cell *more) {
    sum->estimates = (hw_int128)((hw_uint128)sum->estimates + (hw_uint128)more->estimates);
    sum->squared_errors += more->squared_errors;
    sum->overflows += more->overflows + (sum->squared_errors < more->squared_errors);
    sum->covered += more->covered;
    sum->first_run += more->first_run;
}

/* Returns a stored key. Its texts are the evaluation's. */
hw_key hw_evaluation_key_at(const hw_evaluation *evaluation, size_t index);

/* Makes an empty `*evaluation`. */
hw_status hw_evaluation_new(hw_context *context, hw_evaluation **evaluation);

/* Appends a text, with its terminator, to the evaluation's `text`, and sets `*offset` to its start.
 */
hw_status hw_evaluation_add_text(hw_evaluation *evaluation, const char *text, uint64_t *offset);

/* Allocates zeroed costs and cells. The numbers of settings and keys must be set. */
hw_status hw_evaluation_alloc_sums(hw_evaluation *evaluation);

/* Adds `next` to `sum`. Refuses another dataset or setting, and runs that do not follow on from
 * those in `sum`. */
hw_status hw_evaluation_add(hw_evaluation *sum, const hw_evaluation *next);

/* Makes the table of hw_evaluate, with `beta` beside `alpha` and `first_run`, the estimate of run
 * 0. Refuses unless all the runs are there. */
hw_status hw_evaluation_result(const hw_evaluation *evaluation, hw_result **result);

/* Accepts NULL. */
void hw_evaluation_free(hw_evaluation *evaluation);

#endif
