/* Writes the numbers of an array as text. */
#include "read/stream/array_numbers.h"

static char *put_real(char *at, double value) {
    if (isnan(value))
        return at;
    if (value < 0)
        *at++ = '-';
    value = fabs(value);
    if (isinf(value))
        return mempcpy(at, "inf", strlen("inf"));
    if (value == floor(value) && value < 0x1p53)
        return hw_put_decimal(at, (uint64_t)value);
    char *end = hw_put_weight(at, value);
    /* From 2^53 up, a double may have been another integer. As an id, ".0" gets it a warning. */
    bool seems_exact = value >= 0x1p53 && !memchr(at, 'e', (size_t)(end - at));
    return seems_exact ? mempcpy(end, ".0", strlen(".0")) : end;
}

char *hw_put_array_number(char *at, const hw_array *array, uint64_t row) {
    if (array->type == HW_TYPE_REAL)
        return put_real(at, hw_array_real(array, row));
    uint64_t bits = hw_array_bits(array, row);
    bool is_negative = array->type == HW_TYPE_INTEGER && bits >> 63;
    if (is_negative)
        *at++ = '-';
    return hw_put_decimal(at, is_negative ? -bits : bits);
}
