/* Lists and removes directories without allocating, so that clean-up works when memory has run
 * out. Removal never follows a symbolic link, and never enters a mount point. */
#ifndef HW_BASE_DIRECTORY_H
#define HW_BASE_DIRECTORY_H

#include <stdbool.h>
#include <stddef.h>

/* Opens a directory that is not a symbolic link. On failure, -1 and errno. */
int hw_open_directory(int parent, const char *name);

/* Whether the open directory can be listed, and `expected` accepts the name of every entry; NULL
 * accepts none. If so, `*count` is their number. */
bool hw_directory_holds_only(int directory, bool (*expected)(const char *name), size_t *count);

/* Removes a file, or a directory with all that it holds. Returns whether the name is gone. */
bool hw_remove_tree(int parent, const char *name);

/* Removes what it can of the entries of a directory just opened, but for one named `kept`. */
void hw_clear_directory(int directory, const char *kept);

#endif
