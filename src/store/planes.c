/* Joins planes into gaps, sums the gaps along each row, and packs the sums. Rows are short, so a
 * branch at the end of each would often be mispredicted; their starts are marked beforehand.
 * With AVX-512 all three steps stay in registers, sixteen items at a time. */
#include "store/planes.h"

#ifdef __x86_64__
#include <immintrin.h>
#endif

void hw_planes_pack_portably(uint8_t *bytes, hw_unpacked_page *page, const hw_section *section,
                             const uint8_t *restrict planes) {
    const size_t count = page->trailer.items;
    uint64_t *restrict items = page->items;
    for (size_t i = 0; i < count; i++)
        items[i] = planes[i];
    for (size_t plane = 1; 8 * plane < section->width; plane++)
        for (size_t i = 0; i < count; i++)
            items[i] |= (uint64_t)planes[plane * count + i] << 8 * plane;
    if (section->ascending) {
        uint8_t starts[HW_PAGE_MAX_ITEMS + 1];
        memset(starts, 0, count);
        for (size_t row = 0; row < page->trailer.rows; row++)
            starts[page->ends[row]] = 1;
        uint64_t sum = 0;
        for (size_t i = 0; i < count; i++)
            items[i] = sum = (sum & ((uint64_t)starts[i] - 1)) + items[i];
    }
    const uint64_t mask = hw_width_mask(section->width);
    for (size_t i = 0; i < count; i++)
        items[i] &= mask;
    hw_page_pack(bytes, page, section->width);
}

#ifdef __x86_64__

#define TARGET_VBMI __attribute__((target("avx512bw,avx512vbmi,bmi2")))

/* Two items, moved up to a byte's boundary, must fit 64 bits. */
enum { WIDEST_IN_VECTORS = 30 };

/* A bit for each item, which is set if its sum starts afresh. */
typedef struct row_starts {
    uint16_t words[HW_PAGE_MAX_ITEMS / 16 + 1];
} row_starts;

static void find_starts(row_starts *starts, const hw_unpacked_page *page,
                        const hw_section *section) {
    memset(starts, section->ascending ? 0 : 0xff, sizeof *starts);
    for (size_t row = 0; row < page->trailer.rows; row++)
        starts->words[page->ends[row] / 16] |= (uint16_t)(1U << page->ends[row] % 16);
}

/* Sixteen items take a whole number of bytes. They are joined in eight pairs, each in a 64-bit lane
 * and shifted to its place within a byte. A byte of the output then comes from at most one even
 * lane and one odd. */
typedef struct packing {
    uint64_t shifts[8];
    uint8_t sources[2][64]; /* for each byte of the output, the byte of an even or an odd lane */
    uint64_t has_source[2];
} packing;

static packing packing_for(unsigned width) {
    packing plan = {0};
    for (unsigned pair = 0, bit = 0; pair < 8; pair++, bit += 2 * width) {
        plan.shifts[pair] = bit % 8;
        for (unsigned byte = bit / 8; 8 * byte < bit + 2 * width; byte++) {
            plan.sources[pair % 2][byte] = (uint8_t)(8 * pair + byte - bit / 8);
            plan.has_source[pair % 2] |= UINT64_C(1) << byte;
        }
    }
    return plan;
}

/* Sums 16 gaps. A lane in `follows` is in the row of the lane before it; for the first lane, that
 * is the last of `earlier`. Each step doubles the number of lanes that a sum covers. */
TARGET_VBMI static inline __m512i sum_rows(__m512i gaps, unsigned follows, __m512i earlier) {
    const __m512i zero = _mm512_setzero_si512();
    const __mmask16 in_first_row = (__mmask16)(follows & ~(follows + 1));
    __m512i sums = gaps;
    sums =
        _mm512_mask_add_epi32(sums, (__mmask16)follows, sums, _mm512_alignr_epi32(sums, zero, 15));
    follows &= follows << 1;
    sums =
        _mm512_mask_add_epi32(sums, (__mmask16)follows, sums, _mm512_alignr_epi32(sums, zero, 14));
    follows &= follows << 2;
    sums =
        _mm512_mask_add_epi32(sums, (__mmask16)follows, sums, _mm512_alignr_epi32(sums, zero, 12));
    follows &= follows << 4;
    sums =
        _mm512_mask_add_epi32(sums, (__mmask16)follows, sums, _mm512_alignr_epi32(sums, zero, 8));
    return _mm512_mask_add_epi32(sums, in_first_row, sums,
                                 _mm512_permutexvar_epi32(_mm512_set1_epi32(15), earlier));
}

TARGET_VBMI static inline __m512i load_plane(const uint8_t *at) {
    return _mm512_cvtepu8_epi32(_mm_loadu_si128((const __m128i *)at));
}

TARGET_VBMI static void pack_in_vectors(uint8_t *bytes, const hw_unpacked_page *page,
                                        const hw_section *section, const uint8_t *planes) {
    const unsigned width = section->width;
    const size_t count = page->trailer.items, size = (count * width + 7) / 8;
    const packing plan = packing_for(width);
    const __m512i shifts = _mm512_loadu_si512(plan.shifts);
    const __m512i even = _mm512_loadu_si512(plan.sources[0]);
    const __m512i odd = _mm512_loadu_si512(plan.sources[1]);
    const __m512i item_mask = _mm512_set1_epi32((int)hw_width_mask(width));
    const __m512i first_of_pair = _mm512_set1_epi64((long long)hw_width_mask(width));
    row_starts starts;
    find_starts(&starts, page, section);
    uint8_t *items = bytes + HW_PAGE_HEADER;
    __m512i sums = _mm512_setzero_si512();
    for (size_t i = 0, at = 0; i < count; i += 16, at += 2 * (size_t)width) {
        __m512i gaps = load_plane(planes + i);
        if (width > 8)
            gaps |= _mm512_slli_epi32(load_plane(planes + count + i), 8);
        if (width > 16)
            gaps |= _mm512_slli_epi32(load_plane(planes + 2 * count + i), 16);
        if (width > 24)
            gaps |= _mm512_slli_epi32(load_plane(planes + 3 * count + i), 24);
        sums = sum_rows(gaps, ~(unsigned)starts.words[i / 16], sums);
        __mmask16 present = (__mmask16)_bzhi_u32(0xffff, (unsigned)hw_min(count - i, 16));
        __m512i values = _mm512_maskz_and_epi32(present, sums, item_mask);
        __m512i seconds =
            _mm512_sllv_epi64(_mm512_srli_epi64(values, 32), _mm512_set1_epi64(width));
        __m512i pairs = _mm512_sllv_epi64((values & first_of_pair) | seconds, shifts);
        _mm512_mask_storeu_epi8(items + at, _bzhi_u64(UINT64_MAX, (unsigned)hw_min(size - at, 64)),
                                _mm512_maskz_permutexvar_epi8(plan.has_source[0], even, pairs) |
                                    _mm512_maskz_permutexvar_epi8(plan.has_source[1], odd, pairs));
    }
    hw_page_finish(bytes, page, size);
}

#endif

void hw_planes_pack(uint8_t *bytes, hw_unpacked_page *page, const hw_section *section,
                    const uint8_t *planes) {
#ifdef __x86_64__
    if (section->width <= WIDEST_IN_VECTORS && __builtin_cpu_supports("avx512vbmi") &&
        __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("bmi2")) {
        pack_in_vectors(bytes, page, section, planes);
        return;
    }
#endif
    hw_planes_pack_portably(bytes, page, section, planes);
}
