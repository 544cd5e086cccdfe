/* The reasons to doubt a crawl's estimate. docs/frame-walk.md has the measurements behind those of
 * the frame walk. */
#include "base/number.h"
#include "crawl/crawler.h"
#include "crawl/known/bins.h"
#include "output/result.h"

#include <inttypes.h>

#define FEW_DRAWS 50
/* With fewer nodes than this in all, a walk has hardly left its start. */
#define SHORT_WALK 200
/* Below this many questions, the bias can be a large part of the error. */
#define FEW_QUESTIONS 1000

static void warn_of_small_budget(hw_result *result, const hw_frame_summary *summary) {
    if (summary->rounds == 0)
        hw_result_warn(result, "the budget ran out before the frame walk took a sample, so the "
                               "values describe only the nodes that were asked about, not the "
                               "network; raise --queries");
    else if (summary->tours < HW_FRAME_FEW_TOURS)
        hw_result_warn(result,
                       "the frame walk made only %" PRIu64 " tours, which are its independent "
                       "samples, so trust neither the estimate nor its interval; raise --queries",
                       summary->tours);
    else if (summary->questions < FEW_QUESTIONS)
        hw_result_warn(result,
                       "with only %" PRIu64
                       " questions the frame walk leans towards well-connected nodes near its "
                       "start: on a skewed network degrees come out too high, and the interval may "
                       "not show it; this bias fades as --queries grows",
                       summary->questions);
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
                   bool size_asked) {
    if (summary->exact)
        return;
    warn_of_small_budget(result, summary);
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
                       "be biased; check that the source reads every page and ignores direction",
                       counts->one_sided, counts->one_sided + counts->two_sided);
    if (crawler->request->setting.method->info.takes_draws && counts->unavailable[HW_LAYER_AUX] > 0)
        hw_result_warn(result,
                       "%s cannot tell which of a sample's links are private, so nodes with such "
                       "links count too little; use frame or vsa1",
                       crawler->request->setting.method->info.name);
}

static void warn_of_steps(hw_result *result, const hw_crawler *crawler) {
    const hw_known_counts *counts = hw_known_count(crawler->known);
    const hw_method *method = crawler->request->setting.method;
    if (counts->spent < counts->budget && !crawler->steps.narrow)
        hw_result_warn(result,
                       "%s stopped after %" PRIu64 " questions, as its moves led to few new ones: "
                       "it has seen nearly all that it can reach, or is trapped",
                       method->info.name, counts->spent);
    if (method->independent && crawler->steps.draws < FEW_DRAWS)
        hw_result_warn(result,
                       "the questions paid for only %" PRIu64 " draws, so the estimate may be far "
                       "off and its interval too narrow; raise --queries, or use frame",
                       crawler->steps.draws);
    else if (method->draws_aux)
        hw_result_warn(
            result,
            "in a crawl, the intervals of %s are often too narrow, since a few rarely drawn nodes "
            "carry much of the weight; frame with --can-draw needs the same access",
            method->info.name);
    if (!method->independent && crawler->sums->samples < SHORT_WALK)
        hw_result_warn(result,
                       "the walk met only %" PRIu64 " target nodes, so the estimate depends on the "
                       "start and its interval may be too narrow; raise --queries, or use frame",
                       crawler->sums->samples);
    if (method->crawl.map)
        hw_result_warn(result,
                       "%s takes every link of a sample to be a venue in the region. If answers "
                       "list others too, the estimate is biased",
                       method->info.name);
}

void hw_crawl_warn(hw_result *result, const hw_crawler *crawler) {
    const hw_setting *setting = &crawler->request->setting;
    warn_of_answers(result, crawler);
    if (setting->method->info.only_crawls)
        hw_frame_warn(result, &crawler->frame, setting->venue_limit,
                      crawler->request->statistics->has_total);
    else
        warn_of_steps(result, crawler);
    if (setting->within > 0 && !hw_crawl_sums_narrow(crawler->sums, setting->within) &&
        !crawler->frame.exact)
        hw_result_warn(result,
                       "the interval is not yet within %s%% of the estimate; raise --queries",
                       hw_real(100 * setting->within, 6).text);
}
