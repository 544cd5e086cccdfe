/* One comparison over the bytes ahead finds both ends of both integers, and three multiplications
 * turn eight digits into a value, so the usual row costs no unpredictable branch. */
#include "input/integer_rows.h"

#include "base/bytes.h"

#ifdef __SSE2__
#include <emmintrin.h>

/* A bit for each of 16 bytes that is not a digit. */
static inline uint64_t non_digits(const char *at) {
    __m128i shifted = _mm_add_epi8(_mm_loadu_si128((const void *)at), _mm_set1_epi8(128 - '0'));
    return (unsigned)_mm_movemask_epi8(_mm_cmpgt_epi8(shifted, _mm_set1_epi8(-128 + 9)));
}
#else
static inline uint64_t non_digits(const char *at) {
    const uint64_t each = UINT64_C(0x0101010101010101);
    uint64_t bits = 0;
    for (size_t half = 0; half < 2; half++) {
        uint64_t values = hw_load64(at + 8 * half) ^ each * '0';
        uint64_t large = (((values & each * 0x7f) + each * 0x76) | values) & each * 0x80;
        bits |= (large * UINT64_C(0x0002040810204081) >> 56) << 8 * half;
    }
    return bits;
}
#endif

/* The value of 1 to 8 digits. */
static inline uint64_t short_value(const char *at, size_t length) {
    uint64_t digits = (hw_load64(at) << (64 - 8 * length)) & UINT64_C(0x0f0f0f0f0f0f0f0f);
    uint64_t pairs = (digits * (10 * 256 + 1) >> 8) & UINT64_C(0x00ff00ff00ff00ff);
    uint64_t fours = (pairs * (100 * 65536 + 1) >> 16) & UINT64_C(0x0000ffff0000ffff);
    return fours * (10000 * (UINT64_C(1) << 32) + 1) >> 32;
}

/* As hw_plain_integer, for text known to be digits. */
static inline bool plain_value(const char *at, size_t length, uint64_t *value) {
    if (length - 1 < 8) {
        *value = short_value(at, length);
    } else if (length - 1 < 18) {
        size_t head = (length - 1) % 8 + 1;
        for (*value = short_value(at, head); head < length; head += 8)
            *value = *value * 100000000 + short_value(at + head, 8);
    } else {
        return false;
    }
    return *at != '0' || length == 1;
}

/* Passes `count` more fields, none empty, quoted or padded. Returns their end, or NULL. */
static const char *pass_fields(const hw_dialect *dialect, size_t count, const char *at,
                               const char *end) {
    char separator = dialect->separator;
    for (; count > 0; count--) {
        if (*at != separator && !(separator == HW_SEPARATOR_BLANKS && *at == '\t'))
            return NULL;
        const char *start = ++at;
        while (at < end && (unsigned char)*at > ' ' && *at != separator)
            at++;
        if (at == start || *start == dialect->quote)
            return NULL;
    }
    return at;
}

size_t hw_take_integer_rows(hw_lines *lines, const hw_integer_rows *shape, uint64_t *pairs,
                            size_t capacity) {
    const hw_integer_rows wanted = *shape;
    const char separator = wanted.dialect.separator;
    const char other = separator == HW_SEPARATOR_BLANKS ? '\t' : separator;
    const char *at = lines->at;
    const char *const end = lines->end;
    size_t count = 0;
    /* Bytes past `end` are looked at, but a row that reaches them is not taken. */
    for (; count < capacity; count++) {
        uint64_t stops = non_digits(at) | non_digits(at + 16) << 16;
        if ((stops & (stops - 1)) == 0)
            stops |= non_digits(at + 32) << 32 | UINT64_C(3) << 48;
        const char *middle = at + __builtin_ctzll(stops);
        const char *stop = at + __builtin_ctzll(stops & (stops - 1));
        uint64_t from;
        uint64_t to;
        if ((*middle != separator && *middle != other) ||
            !plain_value(at, (size_t)(middle - at), &from) ||
            !plain_value(middle + 1, (size_t)(stop - middle - 1), &to))
            break;
        if (from < wanted.least || to < wanted.least || from > wanted.most[0] ||
            to > wanted.most[1])
            break;
        if (wanted.width > 2 && !(stop = pass_fields(&wanted.dialect, wanted.width - 2, stop, end)))
            break;
        if (*stop != '\n' && (*stop != '\r' || *++stop != '\n'))
            break;
        if (stop >= end)
            break;
        pairs[2 * count] = from;
        pairs[2 * count + 1] = to;
        at = stop + 1;
    }
    lines->at += at - lines->at;
    lines->number += count;
    return count;
}
