/* Chooses a query's top, and gives each score its interval.
 *
 * Walks are independent, so a node's visits are a Poisson count of clumps, where a clump is the
 * visits of one walk. The bounds of such a count are Byar's (Breslow and Day, 1987).
 *
 * The nodes of the top are those with the highest estimates, and so tend to be the lucky ones. To
 * allow for that, choosing k of m nodes multiplies the chance of a miss that each lower bound is
 * built for by k / m (Benjamini and Yekutieli, 2005). Being chosen only makes an upper bound safer.
 */
#include "pagerank/query.h"

#include <math.h>
#include <stdlib.h>

#define MISS_CHANCE 0.05
#define UPPER_Z 1.96 /* the normal quantile of the upper bounds */

/* A node whose score is below this share of the top's last is no rival for its place. As scores add
 * up to 1, that also bounds the number of rivals. */
#define RIVAL_SHARE 0.25

/* A node that has this many clumps on average gets at least one, 95 times in 100. */
#define CLUMPS_TO_BE_SEEN 3

enum { BUFFER_ITEMS = 256 };

/* What turns a state's sums into a score and its bounds. */
typedef struct scale {
    double settled;  /* multiplies a settled score */
    double residual; /* the share of all scores that the pushes left open */
    double visit;    /* the score of one visit; 0 without walks */
    double cut;      /* the share of all scores that lies beyond the longest walk */
    double clump;    /* the mean clump of a walk that goes to and fro, which is the largest */
    double z;        /* the normal quantile of the lower bounds */
} scale;

double hw_cut_chance(const hw_rank_setting *setting) {
    return exp(HW_LONGEST_WALK * log1p(-setting->restart));
}

static scale scale_of(const hw_rank_query *query) {
    double restart = query->setting->restart, total = query->settled + query->residual;
    double residual = query->residual / total;
    return (scale){.settled = 1 / total,
                   .residual = residual,
                   .visit = query->steps ? residual / (double)query->steps : 0,
                   .cut = residual * hw_cut_chance(query->setting),
                   .clump = fmin(1 / (restart * (2 - restart)), HW_LONGEST_WALK)};
}

/* The z that a standard normal exceeds with that chance. */
static double normal_quantile(double chance) {
    double low = 0, high = 16;
    for (int i = 0; i < 24; i++) {
        double middle = (low + high) / 2;
        *(erfc(middle / M_SQRT2) / 2 > chance ? &low : &high) = middle;
    }
    return high;
}

static double byar_bound(double count, double z) {
    double root = count > 0 ? 1 - 1 / (9 * count) + z / (3 * sqrt(count)) : 0;
    return root > 0 ? count * root * root * root : 0;
}

static double score_of(const scale *by, const hw_rank_state *state) {
    return fmin((state->settled + state->previewed) * by->settled + state->visits * by->visit, 1);
}

static void set_interval(const scale *by, const hw_rank_state *state, hw_rank_row *row) {
    /* One largest clump is added to those seen, which guards an estimate from few of them. */
    double clump = (state->squares + by->clump * by->clump) / (state->visits + by->clump);
    double count = state->visits / clump, unit = clump * by->visit;
    double settled = (state->settled + state->previewed) * by->settled;
    double most = by->visit > 0 ? unit * byar_bound(count + 1, UPPER_Z) + by->cut : by->residual;
    row->score = score_of(by, state);
    row->low = fmin(settled + fmax(unit * byar_bound(count, -by->z) - by->cut, 0), row->score);
    row->high = fmax(fmin(settled + fmin(most, by->residual), 1), row->score);
}

static void exclude(hw_rank_query *query, uint64_t node) {
    hw_rank_state *state = hw_rank_table_find(&query->table, hw_score_code(query->setting, node));
    if (state)
        state->is_excluded = true;
}

static hw_status exclude_neighbours(hw_rank_query *query, hw_reader *reader, uint64_t start) {
    const hw_rank_setting *setting = query->setting;
    uint64_t neighbours[BUFFER_ITEMS];
    exclude(query, start);
    for (uint64_t first = 0, length = 1; first < length; first += BUFFER_ITEMS) {
        HW_TRY(hw_reader_items(reader, setting->excluded, start, first, neighbours, BUFFER_ITEMS,
                               &length));
        for (size_t i = 0; i < hw_min(length - first, BUFFER_ITEMS); i++)
            exclude(query, setting->first_ranked + neighbours[i]);
    }
    return hw_check(query->table.context);
}

/* The higher score comes first, and of equal ones the lower node. */
static int compare_rows(const void *left, const void *right) {
    const hw_rank_row *a = left, *b = right;
    if (a->score != b->score)
        return a->score > b->score ? -1 : 1;
    return (a->node > b->node) - (a->node < b->node);
}

/* The state's row, without an interval. Its score is 0 if it is not to be ranked. */
static hw_rank_row row_of(const hw_rank_query *query, const scale *by, const hw_rank_state *state) {
    return (hw_rank_row){.node = hw_state_node(state) - query->setting->first_ranked,
                         .score = state->is_excluded ? 0 : score_of(by, state)};
}

static void trim_rows(hw_rank_query *query) {
    qsort(query->rows, query->row_count, sizeof *query->rows, compare_rows);
    query->row_count = hw_min(query->row_count, query->setting->top);
}

static void choose_top(hw_rank_query *query, const scale *by) {
    size_t top = query->setting->top;
    hw_rank_row to_beat = {0};
    query->row_count = 0;
    for (size_t i = 0; i < query->table.count; i++) {
        hw_rank_row row = row_of(query, by, &query->table.states[i]);
        if (compare_rows(&row, &to_beat) >= 0)
            continue;
        query->rows[query->row_count++] = row;
        if (query->row_count == 2 * top) {
            trim_rows(query);
            to_beat = query->rows[top - 1];
        }
    }
    trim_rows(query);
}

/* The highest upper bound of a node that was left out of a full top. */
static double highest_rival(const hw_rank_query *query, const scale *by) {
    const hw_rank_row *last = &query->rows[query->row_count - 1];
    double highest = 0;
    for (size_t i = 0; i < query->table.count; i++) {
        hw_rank_row row = row_of(query, by, &query->table.states[i]);
        if (row.score >= RIVAL_SHARE * last->score && compare_rows(&row, last) > 0) {
            set_interval(by, &query->table.states[i], &row);
            highest = fmax(highest, row.high);
        }
    }
    return highest;
}

/* The highest score of a node that the walks could have missed until the table was full. Its clumps
 * are taken to be like those of the nodes that only walks met. */
static double highest_unseen(const hw_rank_query *query, const scale *by) {
    double visits = 1, squares = 1;
    for (size_t i = query->pushed_states; i < query->table.count; i++) {
        visits += query->table.states[i].visits;
        squares += query->table.states[i].squares;
    }
    return CLUMPS_TO_BE_SEEN * squares / visits * by->residual / ((double)query->whole_steps + 1);
}

hw_status hw_rank(hw_rank_query *query, hw_reader *reader) {
    const hw_rank_setting *setting = query->setting;
    for (size_t i = 0; setting->excludes && i < query->start_count; i++)
        HW_TRY(exclude_neighbours(query, reader, query->starts[i]));
    scale by = scale_of(query);
    choose_top(query, &by);
    bool is_full = query->row_count == setting->top;
    query->width = is_full || query->is_closed ? 0 : INFINITY;
    if (query->row_count == 0)
        return HW_OK;
    double last = query->rows[query->row_count - 1].score;
    double rivals = fmin((double)setting->ranked_nodes, 1 / (RIVAL_SHARE * last));
    by.z = normal_quantile(MISS_CHANCE / 2 * (double)query->row_count / rivals);
    for (hw_rank_row *row = query->rows; row < query->rows + query->row_count; row++) {
        uint64_t code = hw_score_code(setting, setting->first_ranked + row->node);
        set_interval(&by, hw_rank_table_find(&query->table, code), row);
        query->width = fmax(query->width, (row->high - row->low) / 2 / row->score);
    }
    if (is_full)
        query->width = fmax(query->width, (highest_rival(query, &by) / last - 1) / 2);
    query->may_omit = query->whole_steps < query->steps &&
                      highest_unseen(query, &by) > (1 + 2 * setting->within) * last;
    return HW_OK;
}
