/* Writes a dataset's sections, and then its manifest, into an empty directory. */
#ifndef HW_STORE_WRITER_H
#define HW_STORE_WRITER_H

#include "store/dataset.h"
#include "store/manifest_file.h"

/* The most that one open section writer allocates. */
#define HW_SECTION_WRITER_MEMORY (3 * HW_MIB)

typedef struct hw_section_writer hw_section_writer;

typedef struct hw_section_spec {
    const char *name;
    hw_section_layout layout;
    uint64_t rows;
    uint64_t bound; /* every item is below it: 256 for text, 0 for reals */
    bool ascending;
    bool keep_distinct; /* also record the distinct row lengths, or cells */
} hw_section_spec;

/* A dataset with no sections yet. Each can be read as soon as it is closed. The caller fills its
 * `shape`, and frees it with hw_dataset_free. `shard_size` is 0 for the default. */
hw_status hw_dataset_create(hw_context *context, const char *directory, hw_codec codec,
                            uint64_t shard_size, hw_dataset **dataset);

/* Writes the manifest. `provenance` is borrowed, and may be NULL. */
hw_status hw_dataset_finish(hw_dataset *dataset, json_t *provenance);

/* Starts a section; `*out` is NULL on failure. Open and close sections on one thread at a time.
 * Different writers may append concurrently. */
hw_status hw_section_open(hw_dataset *dataset, const hw_section_spec *spec,
                          hw_section_writer **out);

/* Adds items to a row. Rows come in order; one may be repeated to go on with it, and those never
 * named are empty. */
hw_status hw_section_add_items(hw_section_writer *writer, uint64_t row, const uint64_t *items,
                               size_t count);
/* The same, with each byte of `text` as an item. */
hw_status hw_section_add_text(hw_section_writer *writer, uint64_t row, const char *text,
                              size_t length);
/* Appends to a section of cells, which must have the spec's `rows` cells by the time it is
 * closed. */
hw_status hw_section_add_cells(hw_section_writer *writer, const uint64_t *cells, size_t count);

/* Completes the section if `status` is HW_OK; frees `writer`, which may be NULL; and returns the
 * outcome of the whole. Rows without a single item leave no section. */
hw_status hw_section_close(hw_section_writer *writer, hw_status status);

#endif
