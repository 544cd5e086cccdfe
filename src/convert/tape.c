/* A tape is a chain of blocks. Each opens with the number of the next and the bytes it uses, and
 * no record spans two. */
#include "convert/tape.h"

#include "base/bitpack.h"
#include "base/memory.h"

#define HEADER 16

void hw_deck_init(hw_deck *deck, hw_context *context, const char *temp_dir) {
    *deck = (hw_deck){.block_size = 2 * HW_TAPE_MAX_RECORD};
    hw_spill_init(&deck->spill, context, temp_dir);
    while (deck->block_size < hw_min(hw_memory_left(context) / 2048, 512 * HW_KIB))
        deck->block_size *= 2;
}

static hw_status write_tail(hw_tape *tape) {
    hw_deck *deck = tape->deck;
    if (tape->blocks++ == 0)
        tape->first = tape->next = deck->blocks++;
    uint64_t block = tape->next;
    size_t size = HEADER + tape->used;
    tape->next = deck->blocks++;
    tape->used = 0;
    hw_store64(tape->tail, tape->next);
    hw_store64(tape->tail + 8, size);
    /* Whole blocks leave no gaps for the file system to track, and read back with one call. */
    return hw_spill_write(&deck->spill, tape->tail, deck->block_size, block * deck->block_size);
}

hw_status hw_tape_append(hw_tape *tape, size_t size, uint8_t **record) {
    if (!tape->tail)
        tape->tail = hw_alloc(tape->deck->spill.context, tape->deck->block_size, 1);
    if (!tape->tail)
        return HW_ERROR_MEMORY;
    if (HEADER + tape->used + size + HW_PACK_SLACK > tape->deck->block_size)
        HW_TRY(write_tail(tape));
    *record = tape->tail + HEADER + tape->used;
    tape->used += size;
    return HW_OK;
}

hw_status hw_tape_park(hw_tape *tape) {
    hw_status status = tape->used > 0 ? write_tail(tape) : HW_OK;
    hw_free(tape->deck->spill.context, tape->tail);
    tape->tail = NULL;
    return status;
}

void hw_tape_clear(hw_tape *tape) {
    if (tape->tail)
        hw_free(tape->deck->spill.context, tape->tail);
    *tape = (hw_tape){.deck = tape->deck};
}

hw_tape_reader hw_tape_read(const hw_tape *tape, hw_reading reading) {
    return (hw_tape_reader){.tape = tape, .reading = reading, .block = tape->first};
}

static hw_status read_block(hw_tape_reader *reader) {
    hw_deck *deck = reader->tape->deck;
    HW_TRY(hw_check(deck->spill.context));
    if (!reader->buffer)
        reader->buffer = hw_alloc(deck->spill.context, deck->block_size, 1);
    if (!reader->buffer)
        return HW_ERROR_MEMORY;
    uint64_t offset = reader->block * deck->block_size;
    HW_TRY(hw_spill_read(&deck->spill, reader->buffer, deck->block_size, offset));
    if (reader->reading == HW_READ_LAST_TIME)
        hw_spill_release(&deck->spill, deck->block_size, offset);
    reader->block = hw_load64(reader->buffer);
    reader->at = reader->buffer + HEADER;
    reader->end = reader->buffer + hw_load64(reader->buffer + 8);
    return HW_OK;
}

hw_status hw_tape_peek(hw_tape_reader *reader) {
    const hw_tape *tape = reader->tape;
    if (reader->at != reader->end)
        return HW_OK;
    uint64_t position = reader->blocks_read++;
    if (position < tape->blocks)
        return read_block(reader);
    bool in_tail = position == tape->blocks && tape->used > 0;
    reader->at = in_tail ? tape->tail + HEADER : NULL;
    reader->end = in_tail ? reader->at + tape->used : NULL;
    return HW_OK;
}

void hw_tape_reader_close(hw_tape_reader *reader) {
    if (reader->buffer)
        hw_free(reader->tape->deck->spill.context, reader->buffer);
    reader->buffer = NULL;
}
