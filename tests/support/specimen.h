/* A writable copy of a small dataset that has every kind of section, and ways to harm it. These
 * functions abort when they cannot do their job, so that fuzzers can use them too. */
#ifndef HW_TESTS_SPECIMEN_H
#define HW_TESTS_SPECIMEN_H

#include "store/dataset.h"

enum { SPECIMEN_FILES = 96, SPECIMEN_USES = 12 };

typedef struct specimen_file {
    char name[80];
    uint8_t *bytes; /* as it should be */
    size_t size;
    hw_section section; /* all zero for the manifest */
} specimen_file;

typedef struct specimen {
    char path[320];
    specimen_file files[SPECIMEN_FILES]; /* the manifest first */
    size_t count;
} specimen;

/* Copies the dataset of that codec to a directory that it makes. */
specimen *specimen_new(hw_codec codec, const char *directory);
/* Removes the copy too. */
void specimen_free(specimen *copy);

/* Gives a file other content; with NULL, deletes it. */
void specimen_put(const specimen *copy, const specimen_file *file, const void *bytes, size_t size);
void specimen_restore(const specimen *copy, const specimen_file *file);

/* As specimen_put, but first mends the checksum, so that readers get as far as the structure. */
void specimen_forge(const specimen *copy, const specimen_file *file, uint8_t *bytes, size_t size);

/* Opens the copy and puts it to one of its uses, of which 0 is verifying. `answer` is a hash of the
 * outcome. */
hw_status specimen_use(const specimen *copy, hw_context *context, unsigned use, uint64_t *answer);

/* Forges the changes that any bytes spell out, tries the uses whose bits are set, and restores the
 * files. */
void specimen_tamper(const specimen *copy, unsigned uses, const uint8_t *changes, size_t size);

#endif
