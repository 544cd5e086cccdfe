/* One query of personalised PageRank, and the stages that answer it. query.c has the algorithm. */
#ifndef HW_PAGERANK_QUERY_H
#define HW_PAGERANK_QUERY_H

#include "pagerank/table.h"
#include "store/reader.h"

/* A query's walks are taken in rounds. A round's paths have at most HW_ROUND_NODES nodes in all,
 * and a walk is cut short after HW_LONGEST_WALK steps. */
enum { HW_ROUND_NODES = 1 << 16, HW_LONGEST_WALK = (1 << 14) - 1 };

/* What all the queries of a call share. */
typedef struct hw_rank_setting {
    hw_dataset *dataset;
    hw_walk_cycle cycle;
    const hw_resident_graph *graph; /* where the engine holds one; else NULL */
    size_t top;
    double restart, within;
    hw_layer layer;                      /* that is ranked */
    uint64_t first_ranked, ranked_nodes; /* its nodes, as a walk numbers them */
    const hw_section *excluded;          /* the rows of a start's neighbours in it, or NULL */
    bool excludes;                       /* those and the starts are not ranked */
    uint64_t states;                     /* that the graph has */
} hw_rank_setting;

typedef struct hw_rank_row {
    uint64_t node; /* in the ranked layer */
    double score, low, high;
} hw_rank_row;

/* A walk of the round: the state that it leaves, and where in `paths` its path ends. */
typedef struct hw_rank_walk {
    uint32_t state, end;
} hw_rank_walk;

/* The fields after `rows` start as zero for each query. */
typedef struct hw_rank_query {
    _Alignas(64) const hw_rank_setting *setting;
    hw_rank_table table;
    uint64_t *starts; /* ascending, and each once */
    hw_rank_walk *walks;
    uint64_t *paths;
    hw_rank_row *rows; /* with room for twice the top */

    size_t start_count;
    uint64_t seed; /* from the context's and the starts */
    double effort; /* steps of walks for each unit of residual; 0 before the first level */
    bool is_last_level, is_done;

    /* Left by the pushes. `settled` and `residual` are sums over all layers. */
    double threshold, settled, residual;
    uint64_t push_work;
    size_t pushed_states; /* the table's first states, which the pushes added */
    size_t most_pushed;   /* that they may add */
    bool is_closed;       /* every state that can be reached is among them */

    /* Of the walks. `first_walk` counts through all the levels, and the steps through one. */
    uint64_t first_walk, wanted_steps, steps;
    uint64_t whole_steps; /* of the rounds in which the table had room for every node */
    uint32_t walk_count;  /* in the round that awaits the engine */

    /* Of the ranking. */
    size_t row_count;
    double width;  /* the relative half-width reached; infinite if rows may be lacking */
    bool may_omit; /* the table overflowed so early that a node of the top may have been lost */
} hw_rank_query;

static inline bool hw_is_ranked(const hw_rank_setting *setting, uint64_t node) {
    return node - setting->first_ranked < setting->ranked_nodes;
}

/* The code of the state that holds a ranked node's score. */
static inline uint64_t hw_score_code(const hw_rank_setting *setting, uint64_t node) {
    return hw_state_code(node, setting->cycle.length - 1);
}

/* query.c */

/* The bytes that hw_rank_query_init allocates, for queries of up to `starts` starts. */
uint64_t hw_rank_query_memory(const hw_rank_setting *setting, size_t starts);
/* Makes a zeroed query ready to serve for one after another. Release it even if this fails. */
hw_status hw_rank_query_init(hw_rank_query *query, const hw_rank_setting *setting, size_t starts);
void hw_rank_query_release(hw_rank_query *query);

/* Begins a new query from these target nodes, of which there is at least one. */
void hw_rank_query_begin(hw_rank_query *query, const uint64_t *starts, size_t count);
/* Works until the query is done, or has a round of walks. Call it again once they were taken. */
hw_status hw_rank_query_advance(hw_rank_query *query, hw_reader *reader);
/* Roughly the steps that a query takes. */
double hw_rank_usual_steps(const hw_rank_setting *setting);

/* push.c */

/* Puts the whole mass on the starts. */
void hw_push_begin(hw_rank_query *query);
/* Pushes each state whose residual is at least `threshold` times the cost of its row, the largest
 * first, while the table has room and `push_work` is below `most_work`. */
hw_status hw_push(hw_rank_query *query, hw_reader *reader, double threshold, uint64_t most_work);
/* Previews each state whose residual is at least `threshold` times the cost of its row: works out
 * what its next step gives to the scores in the table, but moves no mass and adds no state. The
 * first step of a walk from it must then not count for those scores. */
hw_status hw_preview(hw_rank_query *query, hw_reader *reader, double threshold);

/* ranking.c */

/* The chance that a walk is cut short. */
double hw_cut_chance(const hw_rank_setting *setting);
/* Sets the rows and what is said of them, from the pushes and the visits. */
hw_status hw_rank(hw_rank_query *query, hw_reader *reader);

#endif
