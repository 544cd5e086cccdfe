/* Tapes: sequences of records that are appended and later read in order. All the tapes of a deck
 * share one temporary file, and a tape that fits one block never reaches it. */
#ifndef HW_CONVERT_TAPE_H
#define HW_CONVERT_TAPE_H

#include "base/spill.h"

#define HW_TAPE_MAX_RECORD (16 * HW_KIB)

typedef struct hw_deck {
    hw_spill spill;
    size_t block_size; /* what each tape being written, and each reader, allocates */
    uint64_t blocks;
} hw_deck;

/* Sizes the blocks by the memory left. Close the deck's `spill` when done. */
void hw_deck_init(hw_deck *deck, hw_context *context, const char *temp_dir);

/* Start one as {.deck = deck}. */
typedef struct hw_tape {
    hw_deck *deck;
    uint64_t first, next; /* blocks of the file: the tape's first, and the one held for its tail */
    uint64_t blocks;
    uint8_t *tail;
    size_t used;
} hw_tape;

/* Appends a record for the caller to fill. HW_PACK_SLACK bytes after it may be written too. */
hw_status hw_tape_append(hw_tape *tape, size_t size, uint8_t **record);

/* Writes the tail out, after which the tape holds no memory until it is appended to. */
hw_status hw_tape_park(hw_tape *tape);

/* Leaves the tape empty. */
void hw_tape_clear(hw_tape *tape);

typedef enum hw_reading { HW_READ_AGAIN_LATER, HW_READ_LAST_TIME } hw_reading;

typedef struct hw_tape_reader {
    const hw_tape *tape;
    hw_reading reading;
    uint64_t block, blocks_read;
    uint8_t *buffer;
    const uint8_t *at, *end; /* the caller moves `at` past each record that it reads */
} hw_tape_reader;

hw_tape_reader hw_tape_read(const hw_tape *tape, hw_reading reading);

/* Makes `at` the start of the next record, or NULL after the last. */
hw_status hw_tape_peek(hw_tape_reader *reader);

/* Accepts a zeroed reader. */
void hw_tape_reader_close(hw_tape_reader *reader);

#endif
