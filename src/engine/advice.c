/* Suggests pre-drawn steps to a job that runs without them, from the pages that it really reads.
 *
 * No forecast can tell whether walkers will stay among a few pages. So nothing is said until the
 * job has read more than its memory holds, and then only its latest stretch of reads is judged. */
#include "engine/strategy.h"
#include "store/page.h"

#include <math.h>

/* They are suggested if the rest of the job would take this long, and they cut it by this factor.
 */
#define NOTICEABLE_SECONDS 1
#define NOTABLE_GAIN 3

enum { STRETCHES_IN_MEMORY = 4 };

static hw_job_counts counts_now(const hw_plan *plan) {
    return (hw_job_counts){atomic_load(&plan->moves_done), atomic_load(&plan->pages_read),
                           atomic_load(&plan->dataset->bytes_read), hw_now()};
}

void hw_advice_begin(hw_plan *plan, const hw_sizing *sizing, size_t memory) {
    const hw_context *context = plan->dataset->context;
    if (plan->workload.presampling != HW_PRESAMPLE_POSSIBLE || context->suggested_presample ||
        context->strategy != HW_STRATEGY_AUTO || sizing->page_seconds == 0)
        return;
    plan->advice =
        (hw_advice){.page_seconds = sizing->page_seconds,
                    .presampled_seconds = hw_presample_strategy.size(plan, memory).seconds,
                    .memory_pages = memory / HW_PAGE,
                    .stretch = counts_now(plan)};
    plan->advice.is_possible = isfinite(plan->advice.presampled_seconds);
}

void hw_advice_consider(hw_plan *plan) {
    hw_advice *advice = &plan->advice;
    hw_context *context = plan->dataset->context;
    hw_job_counts before = advice->stretch;
    if (context->suggested_presample || atomic_load(&plan->pages_read) - before.pages_read <
                                            advice->memory_pages / STRETCHES_IN_MEMORY)
        return;
    hw_job_counts now = advice->stretch = counts_now(plan);
    if (now.pages_read < advice->memory_pages || now.moves == before.moves)
        return;
    double pages = (double)(now.pages_read - before.pages_read);
    double moves = (double)(now.moves - before.moves);
    double stretches_left = (plan->workload.moves - (double)now.moves) / moves;
    /* Pages come sooner than forecast where the system has them in its own cache. */
    double reading = stretches_left * fmin(pages * advice->page_seconds, now.time - before.time);
    /* What a statistic reads for itself would remain. A compressed page may lie across two. */
    double other_pages = (double)(now.bytes_read - before.bytes_read) / HW_PAGE -
                         (plan->dataset->codec == HW_CODEC_PACKED ? 1 : 2) * pages;
    double others = reading * fmax(other_pages, 0) / pages;
    if (reading < NOTICEABLE_SECONDS ||
        reading + others < NOTABLE_GAIN * (advice->presampled_seconds + others))
        return;
    context->suggested_presample = true;
    hw_remark(context,
              "the graph does not fit in --memory, and the walkers read %.0f pages for every 100 "
              "moves; --presample would make this job several times faster, and gives other walks "
              "of the same law",
              ceil(100 * pages / moves));
}
