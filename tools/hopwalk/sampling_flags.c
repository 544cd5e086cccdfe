/* A row for each flag that sampling commands share: its name, placeholder and help, then its field
 * and the commands that take it. The type follows from the field. Bounds are the library's. */
#include "flags.h"

/* clang-format off */
#define EXACT(member) [SAMPLING_EXACT] = offsetof(hw_exact_options, member),
#define ESTIMATE(member) [SAMPLING_ESTIMATE] = offsetof(hw_estimate_options, member),
#define EVALUATE(member) [SAMPLING_EVALUATE] = offsetof(hw_evaluate_options, member),
#define CRAWL(member) [SAMPLING_CRAWL] = offsetof(hw_crawl_options, member),
#define SAMPLE(member) [SAMPLING_SAMPLE] = offsetof(hw_sample_options, member),
#define NONE(member)
#define OFFSETS(member, a, b, c, d, e, ...) {a(member) b(member) c(member) d(member) e(member)}
#define FIELD(member, ...)                                                                         \
    .field = #member,                                                                              \
    .offsets = OFFSETS(member, __VA_ARGS__, NONE, NONE, NONE, NONE, NONE),                         \
    .type = _Generic(((hw_estimate_options *)0)->member,                                           \
        bool: SAMPLING_SWITCH, hw_population: SAMPLING_POPULATION, uint64_t: SAMPLING_COUNT,       \
        double: SAMPLING_REAL, const double *: SAMPLING_REAL_POINTER,                              \
        const char *: SAMPLING_TEXT, const char *const *: SAMPLING_TEXTS)
#define FLAG(name, value, help) .flag = {name, value, help, false}

/* evaluate takes lists of methods, queries and alphas, so it has flags of its own for those. */
const sampling_flag sampling_flags[] = {
    {FLAG("stat", "STAT", "the statistic"), FIELD(statistic, EXACT, ESTIMATE, EVALUATE, CRAWL)},
    {FLAG("by", "NAME", "give statistics of nodes for each value of this attribute"),
     FIELD(by, EXACT, ESTIMATE, EVALUATE, CRAWL)},
    {FLAG("pairs", "N", "uniform pairs of nodes that distances are estimated from; default 2000"),
     FIELD(pairs, EXACT, ESTIMATE, EVALUATE)},
    {FLAG("method", "M", "the method"), FIELD(method, ESTIMATE, CRAWL, SAMPLE)},
    {FLAG("population", "all|linked", "the nodes that count: all, or those with a link"),
     FIELD(population, EXACT, ESTIMATE, EVALUATE, CRAWL)},
    {FLAG("queries", "N", "a crawl's budget: the most distinct questions"),
     FIELD(queries, ESTIMATE, CRAWL)},
    {FLAG("start", "ID,...", "target nodes to start from; a dataset's default is a random one"),
     FIELD(starts, ESTIMATE, EVALUATE, CRAWL, SAMPLE)},
    {FLAG("within", "X", "with --queries: stop once the interval is within this share"),
     FIELD(within, ESTIMATE, EVALUATE, CRAWL)},
    {FLAG("can-draw", NULL, "frame: it may ask for uniform auxiliary nodes"),
     FIELD(can_draw, ESTIMATE, EVALUATE, CRAWL)},
    {FLAG("can-map", NULL, "frame: it may ask for rectangles of the map"),
     FIELD(can_map, ESTIMATE, EVALUATE)},
    {FLAG("chains", "N", "independent chains that share the work; not for frame"),
     FIELD(chains, ESTIMATE, EVALUATE, CRAWL, SAMPLE)},
    {FLAG("burn-in", "N", "samples that each chain drops first; default 0"),
     FIELD(burn_in, ESTIMATE, EVALUATE, CRAWL), .default_is_zero = true},
    {FLAG("jump-rate", "P", "the share of steps that jump; default 0.25"),
     FIELD(jump_rate, ESTIMATE, EVALUATE, CRAWL, SAMPLE), .instead_of_zero = "--alpha 0"},
    {FLAG("alpha", "A", "the jump weight itself, in place of --jump-rate"),
     FIELD(alpha, ESTIMATE, CRAWL, SAMPLE)},
    {FLAG("beta", "B", "the auxiliary graph's jump weight; default: its mean degree"),
     FIELD(beta, ESTIMATE, EVALUATE, CRAWL, SAMPLE)},
    {FLAG("draws", NULL, "vsa2, rrzi-vsa: the budget counts auxiliary draws"),
     FIELD(budget_in_draws, ESTIMATE, EVALUATE)},
    {FLAG("venue-limit", "K", "the most venues in the map's answer; default 50"),
     FIELD(venue_limit, ESTIMATE, EVALUATE, CRAWL, SAMPLE)},
    {FLAG("frontier-walkers", "N", "frontier: walkers in a chain; default 100"),
     FIELD(frontier_walkers, ESTIMATE, EVALUATE, SAMPLE)},
    {FLAG("presample", NULL, "pre-draw the steps, as for walk: far faster beyond memory"),
     FIELD(presample, ESTIMATE, EVALUATE)},
    {.flag = {0}}};
/* clang-format on */
