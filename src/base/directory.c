/* Lists directories with getdents64, and removes trees. */
#include "base/directory.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

enum { MAX_TREE_DEPTH = 32 };

typedef struct listing {
    int directory;
    ssize_t size, at;
    _Alignas(struct dirent64) char entries[2048];
} listing;

/* Skips "." and "..". Returns NULL at the end, and on an error, after which `size` is negative. */
static const char *next_name(listing *list) {
    for (;;) {
        if (list->at >= list->size) {
            list->at = 0;
            list->size = getdents64(list->directory, list->entries, sizeof list->entries);
            if (list->size <= 0)
                return NULL;
        }
        const struct dirent64 *entry = (const void *)(list->entries + list->at);
        list->at += entry->d_reclen;
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0)
            return entry->d_name;
    }
}

bool hw_directory_holds_only(int directory, bool (*expected)(const char *name), size_t *count) {
    listing list = {.directory = directory};
    *count = 0;
    if (lseek(directory, 0, SEEK_SET) != 0)
        return false;
    for (const char *name = next_name(&list); name; name = next_name(&list), ++*count) {
        if (!expected || !expected(name))
            return false;
    }
    return list.size == 0;
}

int hw_open_directory(int parent, const char *name) {
    return openat(parent, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
}

/* A mount point is known by EBUSY. Device numbers cannot tell: a bind mount may keep its parent's,
 * and on overlayfs a file's differs from its directory's. */
static bool remove_tree(int parent, const char *name, unsigned depth) {
    if (unlinkat(parent, name, 0) == 0 || errno == ENOENT ||
        unlinkat(parent, name, AT_REMOVEDIR) == 0)
        return true;
    if (errno == EBUSY || depth == MAX_TREE_DEPTH)
        return false;
    listing list = {.directory = hw_open_directory(parent, name)};
    if (list.directory >= 0) {
        for (const char *entry = next_name(&list); entry; entry = next_name(&list))
            remove_tree(list.directory, entry, depth + 1);
        close(list.directory);
    }
    return unlinkat(parent, name, AT_REMOVEDIR) == 0;
}

bool hw_remove_tree(int parent, const char *name) {
    return remove_tree(parent, name, 0);
}

void hw_clear_directory(int directory, const char *kept) {
    listing list = {.directory = directory};
    for (const char *entry = next_name(&list); entry; entry = next_name(&list))
        if (strcmp(entry, kept) != 0)
            hw_remove_tree(directory, entry);
}
