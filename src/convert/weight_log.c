/* Logs weights, and keeps what is needed to choose their coding. */
#include "convert/weight_log.h"

hw_status hw_weight_log_add(hw_weight_log *log, const hw_weight *weights, size_t stride,
                            size_t count) {
    for (size_t i = 0; i < count && !log->has_doubles; i++) {
        hw_weight weight = weights[i * stride];
        unsigned decimals = hw_weight_decimals(weight);
        uint64_t digits = hw_weight_digits(weight);
        log->has_doubles = weight & HW_WEIGHT_DOUBLE;
        log->largest[decimals] = hw_max(log->largest[decimals], digits);
        log->sums[decimals] = hw_min(log->sums[decimals] + digits, HW_DECIMAL_CODE_BOUND);
    }
    return hw_column_add(&log->column, weights, stride, count);
}

/* `digits` with so many more decimals, or HW_DECIMAL_CODE_BOUND if that is less. */
static uint64_t rescaled(uint64_t digits, unsigned more) {
    uint64_t power = hw_powers_of_ten[more];
    return digits > HW_DECIMAL_CODE_BOUND / power ? HW_DECIMAL_CODE_BOUND : digits * power;
}

hw_weight_coding hw_weight_log_coding(const hw_weight_log *log, bool summed) {
    unsigned decimals = HW_WEIGHT_MAX_DECIMALS;
    while (decimals > 0 && log->largest[decimals] == 0)
        decimals--;
    uint64_t largest = 0, sum = 0;
    for (unsigned each = 0; each <= decimals; each++) {
        largest = hw_max(largest, rescaled(log->largest[each], decimals - each));
        sum += rescaled(log->sums[each], decimals - each);
    }
    if (log->has_doubles || (summed ? sum : 2 * largest) >= HW_DECIMAL_CODE_BOUND)
        return (hw_weight_coding){.bound = 0};
    return (hw_weight_coding){{true, decimals}, largest + 1, (summed ? sum : largest) + 1};
}
