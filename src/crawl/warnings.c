/* The reasons to doubt a crawl's estimate. docs/frame-walk.md has the measurements behind those of
 * the frame walk. */
#include "base/number.h"
#include "crawl/crawler.h"
#include "crawl/known/bins.h"
#include "output/result.h"

#include <inttypes.h>
#include <math.h>

#define FEW_DRAWS 50
/* With fewer nodes than this in all, a walk has hardly left its start. */
#define SHORT_WALK 200
/* Below this many questions, the bias can be a large part of the error. */
#define FEW_QUESTIONS 1000
/* Less than a tenth of the budget may stay unspent without a warning. */
#define UNSPENT_DIVISOR 10
/* A skewness above this, which is the exponential law's, is a long tail. */
#define LONG_TAIL 2
#define SAMPLES_FOR_SKEWNESS 100

static void warn_of_small_budget(hw_result *result, const hw_frame_summary *summary,
                                 const char *advice) {
    if (summary->rounds == 0)
        hw_result_warn(result,
                       "the budget ran out before the frame walk took a sample, so the "
                       "values describe only the nodes that were asked about, not the "
                       "network; %s",
                       advice);
    else if (summary->tours < HW_FRAME_FEW_TOURS)
        hw_result_warn(result,
                       "the frame walk made only %" PRIu64 " tours, which are its independent "
                       "samples, so trust neither the estimate nor its interval; %s",
                       summary->tours, advice);
    else if (summary->questions < FEW_QUESTIONS)
        hw_result_warn(result,
                       "with only %" PRIu64
                       " questions the frame walk leans towards well-connected nodes near its "
                       "start: on a skewed network degrees come out too high, and the interval may "
                       "not show it; this bias fades with more questions, so %s",
                       summary->questions, advice);
}

static void warn_of_size(hw_result *result, const hw_frame_summary *summary) {
    if (summary->target_edges)
        hw_result_warn(result,
                       "the intervals of the network's size miss the truth more often than "
                       "1 time in 20, mostly by lying too low: nodes with few edges that no "
                       "answer has listed are easily overlooked");
    else
        hw_result_warn(
            result, "on a map, without moves between friends, the frame walk's estimate "
                    "of the network's size can be off several times over; do not rely on it or on "
                    "its interval");
}

void hw_frame_warn(hw_result *result, const hw_frame_summary *summary, uint64_t venue_limit,
                   bool size_asked, const char *advice) {
    if (summary->exact)
        return;
    warn_of_small_budget(result, summary, advice);
    if (size_asked)
        warn_of_size(result, summary);
    if (summary->narrow)
        hw_result_warn(result, "the crawl stopped as soon as its intervals were narrow enough, and "
                               "such intervals hold the truth somewhat less often than 95%% of the "
                               "time");
    if (summary->halved_map)
        hw_result_warn(result,
                       "the frame walk's accuracy on a map is known only where a full answer is a "
                       "random choice of %" PRIu64 " venues; if the source ranks them, the error "
                       "may be larger",
                       venue_limit);
}

static void warn_of_answers(hw_result *result, const hw_crawler *crawler) {
    const hw_known_counts *counts = hw_known_count(crawler->known);
    uint64_t unavailable = (uint64_t)counts->unavailable[0] + counts->unavailable[1];
    if (unavailable > 0)
        hw_result_warn(
            result,
            "%" PRIu64 " of the %" PRIu32 " nodes asked about were private or deleted. "
            "The estimate leaves them out, with any nodes that lie only behind them, but "
            "a degree counts every neighbour that is listed",
            unavailable, counts->asked);
    if (counts->one_sided > 0)
        hw_result_warn(result,
                       "%" PRIu64 " of the %" PRIu64 " edges and links between nodes asked about "
                       "were listed at one end only. The method assumes both, so the estimate may "
                       "be biased; check that the source reads every page, and lists the "
                       "neighbours in both directions",
                       counts->one_sided, counts->one_sided + counts->two_sided);
    if (crawler->request->setting.method->info.takes_draws && counts->unavailable[HW_LAYER_AUX] > 0)
        hw_result_warn(result,
                       "%s cannot tell which of a sample's links are private, so nodes with such "
                       "links count too little; use frame or vsa1",
                       crawler->request->setting.method->info.name);
}

/* Also sets the facts "cut" and "cut_share". */
static void warn_of_cut_lists(hw_result *result, const hw_crawler *crawler) {
    const hw_known_counts *counts = hw_known_count(crawler->known);
    double entries = 0, listed = 0;
    for (uint32_t i = 0; i < counts->asked; i++) {
        const hw_node_values *values = hw_node_values_at(crawler->sums, i);
        entries += values->share * (double)values->degree;
        listed += values->share * hw_known_length(crawler->known, hw_known_asked(crawler->known, i),
                                                  HW_LAYER_TARGET);
    }
    double share = entries > 0 ? 1 - listed / entries : 0;
    hw_result_set_count(result, "cut", counts->cut);
    hw_result_set_real(result, "cut_share", share);
    if (counts->cut > 0)
        hw_result_warn(result,
                       "%" PRIu32 " of the %" PRIu32 " nodes asked about had a list that was cut, "
                       "which leaves out an estimated %s%% of all entries in lists of neighbours. "
                       "So the estimate "
                       "describes only the nodes that the listed entries join to a start: those "
                       "that hang only on the "
                       "unlisted part of a hub are left out. Their degrees are low, so the others' "
                       "come out higher. A larger --list-limit leaves out fewer",
                       counts->cut, counts->asked, hw_real(100 * share, 3).text);
}

static void warn_of_requests(hw_result *result, const hw_known_counts *counts) {
    if (counts->unspent > counts->budget / UNSPENT_DIVISOR)
        hw_result_warn(result,
                       "the crawl ended with %" PRIu64
                       " requests unspent, as the next answer needed "
                       "more; give a lower --list-limit, or add to the budget with --more",
                       counts->unspent);
    if (counts->spent > counts->budget)
        hw_result_warn(result,
                       "the last answer passed the budget by %" PRIu64
                       " requests; to prevent that, "
                       "the source must keep to each question's \"budget\"",
                       counts->spent - counts->budget);
}

/* The jackknife takes a mean's error to be normal. By Cochran's rule, that needs a number of
 * samples in proportion to the square of the values' skewness. Unequal weights make them count as
 * fewer. */
void hw_crawl_warn_of_tail(hw_result *result, const hw_crawler *crawler, size_t statistic) {
    const hw_crawl_sums *sums = crawler->sums;
    const hw_statistic *own = sums->bins[statistic].statistic;
    if (!hw_crawl_is_mean(&sums->bins[statistic]) || own->kind->total == HW_TOTAL_NODES ||
        own->kind->subject != HW_OF_NODES)
        return;
    double weight = 0, weight_squares = 0, mean = 0, squares = 0, cubes = 0;
    for (size_t i = 0; i < sums->values.count; i++) {
        const hw_node_values *node = hw_node_values_at(sums, i);
        if (node->share == 0 || !node->of[statistic].weight)
            continue;
        /* The central moments, updated a sample at a time. */
        double shift = node->of[statistic].number - mean, before = weight;
        double move = shift * node->share / (weight += node->share);
        cubes +=
            before * move * shift * shift * (before - node->share) / weight - 3 * move * squares;
        squares += before * move * shift;
        mean += move;
        weight_squares += node->share * node->share;
    }
    double skewness = squares > 0 ? fabs(cubes) * sqrt(weight / squares) / squares : 0;
    if (skewness > LONG_TAIL &&
        weight * weight / weight_squares < SAMPLES_FOR_SKEWNESS * skewness * skewness)
        hw_result_warn(result,
                       "the values behind %s have a long tail (skewness %s), so at this budget its "
                       "interval may miss the truth more often than 1 time in 20; %s, or ask for "
                       "quantiles",
                       own->name, hw_real(skewness, 2).text, hw_crawl_advice(crawler->request));
}

static void warn_of_steps(hw_result *result, const hw_crawler *crawler) {
    const hw_known_counts *counts = hw_known_count(crawler->known);
    const hw_method *method = crawler->request->setting.method;
    const char *advice = hw_crawl_advice(crawler->request);
    if (counts->spent < counts->budget && !crawler->steps.narrow)
        hw_result_warn(result,
                       "%s stopped after %" PRIu64 " questions, as its moves led to few new ones: "
                       "it has seen nearly all that it can reach, or is trapped",
                       method->info.name, counts->questions);
    if (method->independent && crawler->steps.draws < FEW_DRAWS)
        hw_result_warn(result,
                       "the questions paid for only %" PRIu64 " draws, so the estimate may be far "
                       "off and its interval too narrow; %s, or use frame",
                       crawler->steps.draws, advice);
    else if (method->draws_aux)
        hw_result_warn(
            result,
            "in a crawl, the intervals of %s are often too narrow, since a few rarely drawn nodes "
            "carry much of the weight; frame with --can-draw needs the same access",
            method->info.name);
    if (!method->independent && crawler->sums->all.nodes < SHORT_WALK)
        hw_result_warn(result,
                       "the walk met only %" PRIu64 " target nodes, so the estimate depends on the "
                       "start and its interval may be too narrow; %s, or use frame",
                       crawler->sums->all.nodes, advice);
    if (method->crawl.map)
        hw_result_warn(result,
                       "%s takes every link of a sample to be a venue in the region. If answers "
                       "list others too, the estimate is biased",
                       method->info.name);
}

void hw_crawl_warn(hw_result *result, const hw_crawler *crawler) {
    const hw_setting *setting = &crawler->request->setting;
    warn_of_answers(result, crawler);
    warn_of_cut_lists(result, crawler);
    warn_of_requests(result, hw_known_count(crawler->known));
    if (setting->method->info.only_crawls)
        hw_frame_warn(result, &crawler->frame, setting->venue_limit,
                      crawler->request->statistics->has_total, hw_crawl_advice(crawler->request));
    else
        warn_of_steps(result, crawler);
    if (setting->within > 0 && !hw_crawl_sums_narrow(crawler->sums, setting->within) &&
        !crawler->frame.exact)
        hw_result_warn(result, "the interval is not yet within %s%% of the estimate; %s",
                       hw_real(100 * setting->within, 6).text, hw_crawl_advice(crawler->request));
}
