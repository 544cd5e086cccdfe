/* A writable copy of a small dataset that has every kind of section, and ways to harm it. These
 * functions abort when they cannot do their job, so that fuzzers can use them too. */
#ifndef HW_TESTS_TINY_DATASET_H
#define HW_TESTS_TINY_DATASET_H

#include "store/dataset.h"

enum { TINY_DATASET_FILES = 96, TINY_DATASET_USES = 21 };

typedef struct tiny_dataset_file {
    char name[80];
    uint8_t *bytes; /* as it should be */
    size_t size;
    hw_section section; /* all zero for the manifest */
} tiny_dataset_file;

typedef struct tiny_dataset {
    char path[320];
    tiny_dataset_file files[TINY_DATASET_FILES]; /* the manifest first */
    size_t count;
} tiny_dataset;

/* Copies the dataset of that codec to a directory that it makes. */
tiny_dataset *tiny_dataset_new(hw_codec codec, const char *directory);
/* Removes the copy too. */
void tiny_dataset_free(tiny_dataset *copy);

/* Gives a file other content; with NULL, deletes it. */
void tiny_dataset_put(const tiny_dataset *copy, const tiny_dataset_file *file, const void *bytes,
                      size_t size);
void tiny_dataset_restore(const tiny_dataset *copy, const tiny_dataset_file *file);

/* As tiny_dataset_put, but first mends the checksum, so that readers get as far as the structure.
 */
void tiny_dataset_forge(const tiny_dataset *copy, const tiny_dataset_file *file, uint8_t *bytes,
                        size_t size);

/* Opens the copy and puts it to one of its uses, of which 0 is verifying. `answer` is a hash of the
 * outcome. */
hw_status tiny_dataset_use(const tiny_dataset *copy, hw_context *context, unsigned use,
                           uint64_t *answer);

/* Forges the changes that any bytes spell out, tries the uses whose bits are set, and restores the
 * files. */
void tiny_dataset_tamper(const tiny_dataset *copy, unsigned uses, const uint8_t *changes,
                         size_t size);

#endif
