/* The nodes that a job starts from: a list, or a file of ids or of node numbers. */
#ifndef HW_WALKS_STARTS_H
#define HW_WALKS_STARTS_H

#include "store/dataset.h"

/* What a job's options say of its starts. At most one of the three may be given. */
typedef struct hw_given_starts {
    const uint64_t *list;
    size_t count;
    const char *ids_file, *numbers_file;
} hw_given_starts;

#define HW_GIVEN_STARTS(options)                                                                   \
    ((hw_given_starts){(options)->starts, (options)->start_count, (options)->starts_file,          \
                       (options)->start_numbers_file})

typedef struct hw_starts {
    const uint64_t *nodes; /* NULL if none were given, and `count` is then of all target nodes */
    size_t count;
    uint64_t *from_file; /* `nodes`, if they were read; free it with hw_free, even on failure */
} hw_starts;

/* Checks the list, or reads the file's nodes in its order, repeats included. A first row that is
 * neither a node nor an integer is taken for a heading. `result` gets a warning of what was left
 * out. */
hw_status hw_starts_find(hw_dataset *dataset, hw_given_starts given, hw_starts *starts,
                         hw_result *result);

#endif
