/* The warnings for the frame walk's known limits. docs/frame-walk.md has their measurements. */
#include "crawl/frame/frame.h"

#include "output/result.h"

#include <inttypes.h>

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

void hw_frame_warn(hw_result *result, const hw_frame_summary *summary,
                   const hw_crawl_request *request, bool size_asked) {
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
                       request->venue_limit);
}
