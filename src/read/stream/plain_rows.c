/* Splits rows with vector instructions. One comparison finds the ends of several fields, and
 * three multiplications turn eight digits into a value, so the usual row costs no unpredictable
 * branch. */
#include "read/stream/plain_rows.h"

#include "base/bytes.h"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

typedef unsigned char bytes16 __attribute__((vector_size(16)));

static inline bytes16 load16(const char *at) {
    bytes16 bytes;
    memcpy(&bytes, at, sizeof bytes);
    return bytes;
}

/* A bit for each byte for which a comparison held. */
static inline uint64_t bits_of(bytes16 outcome) {
#ifdef __SSE2__
    return (unsigned)_mm_movemask_epi8((__m128i)outcome);
#else
    uint64_t halves[2];
    memcpy(halves, &outcome, sizeof halves);
    for (size_t i = 0; i < 2; i++)
        halves[i] = (halves[i] & UINT64_C(0x8080808080808080)) * UINT64_C(0x0002040810204081) >> 56;
    return halves[0] | halves[1] << 8;
#endif
}

static inline uint64_t non_digit_bits(const char *at) {
    return bits_of((bytes16)(load16(at) - '0' > 9));
}

static inline uint64_t delimiter_bits(const char *at, char separator, char quote) {
    bytes16 bytes = load16(at);
    return bits_of((bytes16)((bytes <= ' ') | (bytes == (unsigned char)separator) |
                             (bytes == (unsigned char)quote)));
}

bool hw_take_plain_row(hw_lines *lines, const hw_dialect *dialect, hw_row *row, hw_span *line) {
    const char separator = dialect->separator, quote = dialect->quote;
    const char *start = lines->at;
    bool spaced = separator == HW_SEPARATOR_BLANKS;
    size_t width = 0;
    if (*start == '#' || *start == '%' || *start == '`' || separator == HW_SEPARATOR_TEXT ||
        dialect->brackets || hw_span_starts((hw_span){start, 3}, "\xef\xbb\xbf"))
        return false;
    for (const char *ahead = start; ahead < lines->end; ahead += 32) {
        for (uint64_t bits = delimiter_bits(ahead, separator, quote) |
                             delimiter_bits(ahead + 16, separator, quote) << 16;
             bits; bits &= bits - 1) {
            const char *at = ahead + __builtin_ctzll(bits);
            const char *next = at + 1 + (*at == '\r');
            bool last = next[-1] == '\n';
            if (at == start || next > lines->end || width == row->capacity)
                return false;
            if (*at == ' ' && !spaced)
                continue;
            if (at[-1] == ' ' || !(last || *at == separator || (spaced && *at == '\t')))
                return false;
            row->fields[width++] = (hw_field){hw_span_between(start, at), false};
            start = next;
            if (last) {
                row->width = row->filled = width;
                *line = hw_span_between(lines->at, at);
                lines->at += next - lines->at;
                lines->number++;
                return true;
            }
        }
    }
    return false;
}

/* The value of 1 to 8 digits. */
static inline uint64_t short_value(const char *at, size_t length) {
    uint64_t digits = (hw_load64(at) << (64 - 8 * length)) & UINT64_C(0x0f0f0f0f0f0f0f0f);
    uint64_t pairs = (digits * (10 * 256 + 1) >> 8) & UINT64_C(0x00ff00ff00ff00ff);
    uint64_t fours = (pairs * (100 * 65536 + 1) >> 16) & UINT64_C(0x0000ffff0000ffff);
    return fours * (10000 * (UINT64_C(1) << 32) + 1) >> 32;
}

/* As hw_parse_plain_integer, for text known to be digits. */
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

/* Skips `count` more fields, none empty, quoted or padded. Returns their end, or NULL. */
static const char *skip_fields(const hw_dialect *dialect, size_t count, const char *at,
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

/* Whether a plain weight could tell `marks` anything. */
static inline bool is_new_form(const hw_marks *marks, const char *start, const char *end,
                               hw_weight weight) {
    if (marks->point.is_decimal)
        return false;
    if ((size_t)(end - start) - 5 < 3 && end[-4] == '.' && *start != '0')
        return marks->point.line == 0;
    return !marks->has_whole || hw_weight_decimals(weight) > 0;
}

/* Takes the fields after a row's integers, one of which is its weight. `digits` open the first of
 * them; it is 0 if they were not counted. `line` is that of row 0. Returns as skip_fields. */
static inline const char *take_weight(const hw_integer_rows *shape, hw_row_weights *weights,
                                      size_t row, uint64_t line, const char *at, size_t digits,
                                      const char *end) {
    const hw_dialect *dialect = &shape->dialect;
    if (weights->column > 2 && !(at = skip_fields(dialect, weights->column - 2, at, end)))
        return NULL;
    if (*at != dialect->separator && !(dialect->separator == HW_SEPARATOR_BLANKS && *at == '\t'))
        return NULL;
    const char *start = at + 1;
    if (weights->column == 2 && digits - 1 < 8 && start[digits] != '.') {
        weights->weights[row] = hw_whole_weight(short_value(start, digits));
        at = start + digits;
        weights->marks->has_whole = true;
    } else if ((at = hw_take_plain_weight(start, end, &weights->weights[row])) &&
               is_new_form(weights->marks, start, at, weights->weights[row]) && at < end) {
        hw_marks_see(weights->marks, hw_span_between(start, at), line + row);
    }
    size_t rest = shape->width - weights->column - 1;
    return at && at < end && rest > 0 ? skip_fields(dialect, rest, at, end) : at;
}

/* Always inlined, so that the loop without `weights` has no test for them. */
__attribute__((always_inline)) static inline size_t
take_integer_rows(hw_lines *lines, const hw_integer_rows *shape, uint64_t *pairs, size_t capacity,
                  hw_row_weights *weights) {
    const hw_integer_rows wanted = *shape;
    const char separator = wanted.dialect.separator;
    const char other = separator == HW_SEPARATOR_BLANKS ? '\t' : separator;
    const char *at = lines->at;
    const char *const end = lines->end;
    const uint64_t first_line = lines->number + 1;
    size_t count = 0;
    /* Bytes past `end` are looked at, but a row that reaches them is not taken. */
    for (; count < capacity; count++) {
        uint64_t stops = non_digit_bits(at) | non_digit_bits(at + 16) << 16;
        if ((stops & (stops - 1)) == 0)
            stops |= non_digit_bits(at + 32) << 32 | UINT64_C(3) << 48;
        const char *middle = at + __builtin_ctzll(stops);
        const char *stop = at + __builtin_ctzll(stops & (stops - 1));
        uint64_t from;
        uint64_t to;
        if ((*middle != separator && *middle != other) ||
            !plain_value(at, (size_t)(middle - at), &from) ||
            !plain_value(middle + 1, (size_t)(stop - middle - 1), &to))
            break;
        if (from < wanted.min || to < wanted.min || from > wanted.max[0] || to > wanted.max[1])
            break;
        if (weights) {
            uint64_t later = (uint64_t)(uint32_t)stops >> (stop + 1 - at);
            size_t digits = later ? (size_t)__builtin_ctzll(later) : 0;
            stop = stop < end ? take_weight(&wanted, weights, count, first_line, stop, digits, end)
                              : NULL;
        } else if (wanted.width > 2) {
            stop = skip_fields(&wanted.dialect, wanted.width - 2, stop, end);
        }
        if (!stop)
            break;
        stop += *stop == ' ';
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

size_t hw_take_integer_rows(hw_lines *lines, const hw_integer_rows *shape, uint64_t *pairs,
                            size_t capacity) {
    return take_integer_rows(lines, shape, pairs, capacity, NULL);
}

size_t hw_take_weighted_rows(hw_lines *lines, const hw_integer_rows *shape, uint64_t *pairs,
                             size_t capacity, hw_row_weights *weights) {
    return take_integer_rows(lines, shape, pairs, capacity, weights);
}
