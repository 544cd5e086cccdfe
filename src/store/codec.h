/* The zstd codec: each page on its own, as gaps split into byte planes. */
#ifndef HW_STORE_CODEC_H
#define HW_STORE_CODEC_H

#include "store/page.h"

/* A stored page, frame included, is shorter than 2^HW_BLOCK_BITS bytes. */
enum { HW_BLOCK_BITS = 13, HW_BLOCK_LIMIT = 1 << HW_BLOCK_BITS };

typedef struct hw_encoder hw_encoder;
typedef struct hw_decoder hw_decoder;

hw_status hw_encoder_new(hw_context *context, hw_encoder **encoder);
void hw_encoder_free(hw_encoder *encoder);

/* Writes all but the frame into room for HW_BLOCK_LIMIT. `*size` counts the frame. */
hw_status hw_encode(hw_encoder *encoder, const hw_section *section, const hw_unpacked_page *page,
                    uint8_t *stored, size_t *size);

hw_status hw_decoder_new(hw_context *context, hw_decoder **decoder);
void hw_decoder_free(hw_decoder *decoder);

/* Rebuilds the packed page, all but its frame. False if the block makes no sense. */
bool hw_decode(hw_decoder *decoder, const hw_section *section, uint64_t page, const uint8_t *stored,
               size_t size, uint8_t *bytes);

#endif
