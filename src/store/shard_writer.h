/* Takes a section's pages in order, and stores them in its shard files. */
#ifndef HW_STORE_SHARD_WRITER_H
#define HW_STORE_SHARD_WRITER_H

#include "store/codec.h"

typedef struct hw_shard_writer {
    hw_dataset *dataset;
    hw_section *section; /* its pages, bytes and hash are kept up to date */
    hw_encoder *encoder;
    uint8_t *buffer;
    size_t capacity, used;
    int file;
    char *name;
    uint64_t shard, written; /* the open file, and its bytes so far */
} hw_shard_writer;

/* Sets up a writer with a buffer of `capacity` bytes. Release it even if this fails. */
hw_status hw_shard_writer_init(hw_shard_writer *writer, hw_dataset *dataset, hw_section *section,
                               size_t capacity);

/* Packs or compresses the next page, and sets `*extent` to its cell in the extents index. */
hw_status hw_shard_writer_add(hw_shard_writer *writer, const hw_unpacked_page *page,
                              uint64_t *extent);

/* Writes what is left, and syncs it. */
hw_status hw_shard_writer_finish(hw_shard_writer *writer);
/* Closes the file and frees the buffers, without writing what is left. */
void hw_shard_writer_release(hw_shard_writer *writer);

#endif
