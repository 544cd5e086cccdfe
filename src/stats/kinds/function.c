/* function: the mean of the calling program's own f(u). */
#include "stats/statistic.h"

#include <inttypes.h>

static hw_status call(const hw_measured_node *node, double *value) {
    const hw_statistics *statistics = node->statistics;
    if (statistics->function(statistics->user, node->thread, node->number, value))
        return HW_OK;
    return hw_fail(statistics->context, HW_ERROR_CANCELLED,
                   "cancelled by the statistic's function, at node %" PRIu64, node->number);
}

const hw_statistic_kind hw_function_statistic = {
    .name = "function", .reads = HW_READS_NOTHING, .form = HW_FORM_MEAN, .value = call};
