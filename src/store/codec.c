/* Compresses and decompresses pages. Ascending items are replaced by their gaps (differences),
 * and the values are split into planes: every lowest byte, then every second byte, and so on.
 * Low bytes are noise and high bytes nearly constant, so each plane gets its own zstd block and
 * Huffman table. */
#include "store/codec.h"

#include "base/memory.h"
#include "store/planes.h"

#include <zstd.h>

#define ENCODER_STATE (256 * HW_KIB)
#define DECODER_STATE (160 * HW_KIB)

/* A plane shorter than this does not repay a table of its own. */
enum { SHORT_PLANE = 200 };

struct hw_encoder {
    hw_context *context;
    ZSTD_CCtx *zstd;
    uint64_t gaps[HW_PAGE_MAX_ITEMS];
    uint8_t plain[HW_STORED_PAGE_LIMIT];
};

struct hw_decoder {
    hw_context *context;
    ZSTD_DCtx *zstd;
    hw_unpacked_page page;
    uint8_t plain[HW_STORED_PAGE_LIMIT + HW_PLANES_SLACK];
};

static size_t planes_of(const hw_section *section) {
    return (section->width + 7) / 8;
}

static size_t head_size(const hw_page_trailer *trailer) {
    return sizeof *trailer + (size_t)2 * trailer->rows;
}

/* Items are differenced in ranges: each row, or all the cells. */
static size_t ranges_of(const hw_unpacked_page *page) {
    return hw_max(page->trailer.rows, 1);
}

static size_t range_end(const hw_unpacked_page *page, size_t range) {
    return page->trailer.rows > 0 ? page->ends[range] : page->trailer.items;
}

hw_status hw_encoder_new(hw_context *context, hw_encoder **encoder) {
    /* The unused tail stands for zstd's own state in the budget. */
    *encoder = hw_alloc(context, 1, sizeof **encoder + ENCODER_STATE);
    if (!*encoder)
        return hw_failure(context);
    (*encoder)->context = context;
    (*encoder)->zstd = ZSTD_createCCtx();
    if (!(*encoder)->zstd)
        return hw_fail(context, HW_ERROR_MEMORY, "out of memory for a zstd encoder");
    ZSTD_CCtx_setParameter((*encoder)->zstd, ZSTD_c_compressionLevel, 1);
    return HW_OK;
}

void hw_encoder_free(hw_encoder *encoder) {
    if (!encoder)
        return;
    ZSTD_freeCCtx(encoder->zstd);
    hw_free(encoder->context, encoder);
}

static void lay_out_planes(hw_encoder *encoder, const hw_section *section,
                           const hw_unpacked_page *page) {
    size_t rows = page->trailer.rows, count = page->trailer.items;
    memcpy(encoder->plain, &page->trailer, sizeof page->trailer);
    uint8_t *at = encoder->plain + sizeof page->trailer;
    for (size_t row = 0; row < rows; row++) {
        unsigned length = (unsigned)page->ends[row] - (row > 0 ? page->ends[row - 1] : 0U);
        at[row] = (uint8_t)length;
        at[rows + row] = (uint8_t)(length >> 8);
    }
    at += 2 * rows;
    const uint64_t *values = page->items;
    if (section->ascending) {
        for (size_t range = 0, i = 0; range < ranges_of(page); range++)
            for (uint64_t previous = 0; i < range_end(page, range); previous = values[i++])
                encoder->gaps[i] = values[i] - previous;
        values = encoder->gaps;
    }
    for (size_t plane = 0; plane < planes_of(section); plane++, at += count)
        for (size_t i = 0; i < count; i++)
            at[i] = (uint8_t)(values[i] >> 8 * plane);
}

hw_status hw_encode(hw_encoder *encoder, const hw_section *section, const hw_unpacked_page *page,
                    uint8_t *stored, size_t *size) {
    lay_out_planes(encoder, section, page);
    size_t count = page->trailer.items;
    size_t total = head_size(&page->trailer) + planes_of(section) * count;
    ZSTD_outBuffer out = {stored + HW_PAGE_HEADER, HW_STORED_PAGE_LIMIT - 1 - HW_PAGE_HEADER, 0};
    ZSTD_inBuffer in = {encoder->plain, count < SHORT_PLANE ? total : head_size(&page->trailer), 0};
    size_t outcome = ZSTD_CCtx_setPledgedSrcSize(encoder->zstd, total);
    for (; outcome == 0 && in.size < total; in.size += count)
        outcome = ZSTD_compressStream2(encoder->zstd, &out, &in, ZSTD_e_flush);
    if (outcome == 0)
        outcome = ZSTD_compressStream2(encoder->zstd, &out, &in, ZSTD_e_end);
    if (outcome != 0)
        return hw_fail(encoder->context, HW_ERROR_MEMORY, "cannot compress %s: %s", section->name,
                       ZSTD_getErrorName(outcome));
    *size = HW_PAGE_HEADER + out.pos;
    return HW_OK;
}

hw_status hw_decoder_new(hw_context *context, hw_decoder **decoder) {
    *decoder = hw_alloc(context, 1, sizeof **decoder + DECODER_STATE);
    if (!*decoder)
        return hw_failure(context);
    (*decoder)->context = context;
    (*decoder)->zstd = ZSTD_createDCtx();
    if (!(*decoder)->zstd)
        return hw_fail(context, HW_ERROR_MEMORY, "out of memory for a zstd decoder");
    return HW_OK;
}

void hw_decoder_free(hw_decoder *decoder) {
    if (!decoder)
        return;
    ZSTD_freeDCtx(decoder->zstd);
    hw_free(decoder->context, decoder);
}

static bool read_ends(hw_unpacked_page *page, const uint8_t *lengths) {
    size_t rows = page->trailer.rows, end = 0;
    for (size_t row = 0; row < rows; row++) {
        end += lengths[row] | (size_t)lengths[rows + row] << 8;
        page->ends[row] = (uint16_t)end;
    }
    return rows == 0 || end == page->trailer.items;
}

bool hw_decode(hw_decoder *decoder, const hw_section *section, uint64_t page, const uint8_t *stored,
               size_t size, uint8_t *bytes) {
    hw_page_trailer *trailer = &decoder->page.trailer;
    size_t total = ZSTD_decompressDCtx(decoder->zstd, decoder->plain, HW_STORED_PAGE_LIMIT,
                                       stored + HW_PAGE_HEADER, size - HW_PAGE_HEADER);
    if (ZSTD_isError(total) || total < sizeof *trailer)
        return false;
    memcpy(trailer, decoder->plain, sizeof *trailer);
    if (!hw_trailer_valid(trailer, section, page) ||
        total != head_size(trailer) + planes_of(section) * trailer->items ||
        !read_ends(&decoder->page, decoder->plain + sizeof *trailer))
        return false;
    hw_planes_pack(bytes, &decoder->page, section, decoder->plain + head_size(trailer));
    return true;
}
