/* The zstd codec: each page on its own, as gaps split into byte planes. */
#ifndef HW_STORE_CODEC_H
#define HW_STORE_CODEC_H

#include "store/page.h"

/* A stored page, header included, is shorter than 2^HW_STORED_SIZE_BITS bytes. */
enum { HW_STORED_SIZE_BITS = 13, HW_STORED_PAGE_LIMIT = 1 << HW_STORED_SIZE_BITS };

typedef struct hw_encoder hw_encoder;
typedef struct hw_decoder hw_decoder;

/* Makes an encoder for one thread. Free it even if this fails; freeing NULL does nothing. */
hw_status hw_encoder_new(hw_context *context, hw_encoder **encoder);
void hw_encoder_free(hw_encoder *encoder);

/* Compresses a page into `stored`, which holds HW_STORED_PAGE_LIMIT bytes. The header is left
 * for the caller to write, but `*size` includes it. */
hw_status hw_encode(hw_encoder *encoder, const hw_section *section, const hw_unpacked_page *page,
                    uint8_t *stored, size_t *size);

/* Makes a decoder for one thread. Free it even if this fails; freeing NULL does nothing. */
hw_status hw_decoder_new(hw_context *context, hw_decoder **decoder);
void hw_decoder_free(hw_decoder *decoder);

/* Decompresses a stored page of `size` bytes into the packed page `bytes`, all but its header.
 * The two may overlap. False if it is malformed. */
bool hw_decode(hw_decoder *decoder, const hw_section *section, uint64_t page, const uint8_t *stored,
               size_t size, uint8_t *bytes);

#endif
