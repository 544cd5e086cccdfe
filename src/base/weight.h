/* The weight of an edge: a finite double, 0 or more. Most weights are counts, ratings or other
 * short decimals, which take far fewer bits as integers, and add up without rounding. Two forms use
 * that. Neither loses anything: a decimal stands for the double nearest to it.
 *
 *  - An hw_weight stands alone. It is how a weight travels from a reader to the record log.
 *  - A code belongs to a layer, whose hw_weight_scale says what it means. Codes are what is sorted
 *    and stored, and they are ordered as their weights are. */
#ifndef HW_BASE_WEIGHT_H
#define HW_BASE_WEIGHT_H

#include "base/bytes.h"

#include <math.h>

#define HW_WEIGHT_MAX_DECIMALS 15
#define HW_WEIGHT_DIGITS_BOUND UINT64_C(1000000000000000)
/* The most that hw_put_weight writes. */
#define HW_WEIGHT_ROOM 32

/* 10^0 to 10^15. */
extern const uint64_t hw_powers_of_ten[HW_WEIGHT_MAX_DECIMALS + 1];

/* `digits << 4 | decimals` for the weight digits / 10^decimals, with the fewest decimals. If no
 * such pair is within the limits above, HW_WEIGHT_DOUBLE and the bits of the double. */
typedef uint64_t hw_weight;

#define HW_WEIGHT_DOUBLE (UINT64_C(1) << 63)
#define HW_WEIGHT_ONE ((hw_weight)1 << 4)

/* The weight for a whole number below HW_WEIGHT_DIGITS_BOUND. */
static inline hw_weight hw_whole_weight(uint64_t whole) {
    return whole << 4;
}

/* The two parts of a weight that lacks HW_WEIGHT_DOUBLE. */
static inline uint64_t hw_weight_digits(hw_weight weight) {
    return weight >> 4;
}

static inline unsigned hw_weight_decimals(hw_weight weight) {
    return weight & 15;
}

/* Whether a double may be a weight. */
static inline bool hw_is_weight(double value) {
    return value >= 0 && isfinite(value);
}

/* The weight for a value for which hw_is_weight holds. */
hw_weight hw_weight_of(double value);

/* The inverse of hw_weight_of. */
static inline double hw_weight_value(hw_weight weight) {
    if (weight & HW_WEIGHT_DOUBLE)
        return hw_bits_real(weight & ~HW_WEIGHT_DOUBLE);
    return (double)(int64_t)hw_weight_digits(weight) /
           (double)(int64_t)hw_powers_of_ten[hw_weight_decimals(weight)];
}

/* The fast way to read digits with perhaps a point among them, from the text between `at` and
 * `limit`. Returns their end, or NULL for text that needs hw_parse_real. */
const char *hw_take_plain_weight(const char *at, const char *limit, hw_weight *weight);

/* Writes the shortest decimal that reads back as the weight `value`, and returns its end. */
char *hw_put_weight(char *at, double value);

/* A code is the weight times 10^decimals, or else the bits of the double. */
typedef struct hw_weight_scale {
    bool is_decimal;
    unsigned decimals;
} hw_weight_scale;

/* Every decimal code is below this, and so exact as a double. */
#define HW_DECIMAL_CODE_BOUND (UINT64_C(1) << 53)

/* The code of a weight, which must fit the scale. */
static inline uint64_t hw_weight_code(hw_weight_scale scale, hw_weight weight) {
    return scale.is_decimal ? hw_weight_digits(weight) *
                                  hw_powers_of_ten[scale.decimals - hw_weight_decimals(weight)]
                            : hw_real_bits(hw_weight_value(weight));
}

/* The weight that a code stands for. */
static inline double hw_code_value(hw_weight_scale scale, uint64_t code) {
    if (!scale.is_decimal)
        return hw_bits_real(code);
    double whole = (double)(int64_t)code;
    return scale.decimals == 0 ? whole : whole / (double)(int64_t)hw_powers_of_ten[scale.decimals];
}

#endif
