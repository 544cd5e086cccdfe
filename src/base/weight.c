/* Converts weights between doubles, decimals and text. A decimal of up to 15 digits is the only one
 * that rounds to its double, and one division of two exact doubles gives that double. */
#include "base/weight.h"

#include "base/number.h"

enum { MAX_PLAIN_DIGITS = 19 };

const uint64_t hw_powers_of_ten[] = {1,
                                     10,
                                     100,
                                     1000,
                                     10000,
                                     100000,
                                     1000000,
                                     10000000,
                                     100000000,
                                     1000000000,
                                     10000000000,
                                     100000000000,
                                     1000000000000,
                                     10000000000000,
                                     100000000000000,
                                     1000000000000000};

static hw_weight decimal_weight(uint64_t digits, unsigned decimals) {
    for (; decimals >= 4 && digits % 10000 == 0; decimals -= 4)
        digits /= 10000;
    for (; decimals > 0 && digits % 10 == 0; decimals--)
        digits /= 10;
    return digits << 4 | decimals;
}

hw_weight hw_weight_of(double value) {
    if (value >= (double)HW_WEIGHT_DIGITS_BOUND)
        return HW_WEIGHT_DOUBLE | hw_real_bits(value);
    uint64_t whole = (uint64_t)(int64_t)value;
    if ((double)(int64_t)whole == value)
        return hw_whole_weight(whole);
    unsigned decimals = HW_WEIGHT_MAX_DECIMALS;
    while (whole >= hw_powers_of_ten[HW_WEIGHT_MAX_DECIMALS - decimals])
        decimals--;
    double power = (double)(int64_t)hw_powers_of_ten[decimals];
    int64_t digits = llrint(value * power);
    return (double)digits / power == value ? decimal_weight((uint64_t)digits, decimals)
                                           : HW_WEIGHT_DOUBLE | hw_real_bits(value);
}

/* The double nearest to digits / 10^decimals, where neither has over 19 digits. The quotient is
 * taken to 62 bits or more, with its last bit set if anything remains, so it rounds only once. */
static double exact_quotient(uint64_t digits, unsigned decimals) {
    __extension__ typedef unsigned __int128 wide;
    uint64_t power = hw_powers_of_ten[decimals / 2] * hw_powers_of_ten[decimals - decimals / 2];
    int shift = 62 + __builtin_clzll(digits) - __builtin_clzll(power);
    wide scaled = (wide)digits << (shift > 0 ? shift : 0);
    uint64_t quotient = (uint64_t)(scaled / power);
    quotient |= (uint64_t)scaled != quotient * power;
    return (double)quotient * hw_bits_real((uint64_t)(1023 - (shift > 0 ? shift : 0)) << 52);
}

static const char *take_digits(const char *at, const char *limit, uint64_t *digits) {
    uint64_t value = *digits;
    for (; at < limit && *at >= '0' && *at <= '9'; at++)
        value = value * 10 + (unsigned)(*at - '0');
    *digits = value;
    return at;
}

const char *hw_take_plain_weight(const char *at, const char *limit, hw_weight *weight) {
    uint64_t digits = 0;
    const char *point = take_digits(at, limit, &digits);
    const char *end =
        point < limit && *point == '.' ? take_digits(point + 1, limit, &digits) : point;
    size_t decimals = end > point ? (size_t)(end - point - 1) : 0;
    if (point == at || (size_t)(point - at) - (*at == '0') + decimals > MAX_PLAIN_DIGITS)
        return NULL;
    if (digits == 0)
        *weight = 0;
    else if (digits < HW_WEIGHT_DIGITS_BOUND && decimals <= HW_WEIGHT_MAX_DECIMALS)
        *weight = decimal_weight(digits, (unsigned)decimals);
    else
        *weight = hw_weight_of(exact_quotient(digits, (unsigned)decimals));
    return end;
}

char *hw_put_weight(char *at, double value) {
    hw_weight weight = hw_weight_of(value);
    if (weight & HW_WEIGHT_DOUBLE) {
        hw_real_text real = hw_real(value, 0);
        return mempcpy(at, real.text, strlen(real.text));
    }
    unsigned decimals = hw_weight_decimals(weight);
    uint64_t digits = hw_weight_digits(weight);
    if (decimals == 0)
        return hw_put_decimal(at, digits);
    at = hw_put_decimal(at, digits / hw_powers_of_ten[decimals]);
    *at++ = '.';
    for (unsigned i = decimals; i-- > 0; digits /= 10)
        at[i] = (char)('0' + digits % 10);
    return at + decimals;
}
