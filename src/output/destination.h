/* Where an output will be published: its directory, held open, and its name there. */
#ifndef HW_OUTPUT_DESTINATION_H
#define HW_OUTPUT_DESTINATION_H

#include "base/context.h"

#include <limits.h>

typedef struct hw_destination {
    char given[PATH_MAX];  /* the caller's path, for messages */
    char folder[PATH_MAX]; /* the directory's path, after following any link at `given` */
    char name[NAME_MAX + 1];
    char hidden[NAME_MAX + 1]; /* a name beside it, for the unfinished output */
    int directory;             /* -1 unless open */
} hw_destination;

/* Splits `path` and opens its directory, which must exist. Creates nothing. */
hw_status hw_destination_open(hw_context *context, const char *path, hw_destination *destination);

/* Closes the directory, if it is open. */
void hw_destination_close(hw_destination *destination);

/* Makes a change of name in the directory durable. */
hw_status hw_destination_sync(hw_context *context, const hw_destination *destination);

/* Opens the file `name` in `directory`, creating it if need be, and locks it for as long as it is
 * open. Whoever removes or renames the file must hold the lock. Returns -1 with errno set, to
 * EWOULDBLOCK where a live process has it and to ENOENT where one has just removed it. */
int hw_lock_file(int directory, const char *name);

/* Records and returns the failure of hw_lock_file, whose errno was `error`. */
hw_status hw_lock_failure(hw_context *context, const hw_destination *destination, int error);

/* Records and returns the refusal to replace `path` without `force`. */
hw_status hw_fail_exists(hw_context *context, const char *path);

#endif
