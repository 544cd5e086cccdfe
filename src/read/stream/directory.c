/* Lists the regular files under a directory, and gives them in the order of their paths' bytes.
 * Hidden folders and links to folders are not entered. One file is open at a time. */
#include "read/stream/archive.h"

#include "base/file.h"
#include "base/memory.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

typedef struct listed_path {
    size_t offset; /* in `paths`, where that of a folder ends in a slash */
    uint64_t size;
    bool is_folder;
} listed_path;

typedef struct directory_stream {
    hw_archive archive;
    int root, file; /* negative when closed */
    char *paths;    /* from the root, each with its NUL */
    size_t paths_used, paths_capacity;
    listed_path *listed;
    size_t count, capacity, passed;
    uint64_t size; /* of all the files */
    XXH3_state_t *hash;
} directory_stream;

static hw_status add_path(directory_stream *self, const char *folder, const char *name,
                          const struct stat *info) {
    hw_context *context = self->archive.stream.input->context;
    size_t room = strlen(folder) + strlen(name) + 2;
    HW_TRY(hw_grow(context, &self->paths, &self->paths_capacity, self->paths_used + room, 1));
    HW_TRY(hw_grow(context, &self->listed, &self->capacity, self->count + 1, sizeof *self->listed));
    bool is_folder = S_ISDIR(info->st_mode);
    (void)snprintf(self->paths + self->paths_used, room, "%s%s%s", folder, name,
                   is_folder ? "/" : "");
    self->listed[self->count++] =
        (listed_path){self->paths_used, (uint64_t)info->st_size, is_folder};
    self->paths_used += room;
    self->size += is_folder ? 0 : (uint64_t)info->st_size;
    return HW_OK;
}

static hw_status add_entries(directory_stream *self, const char *folder, DIR *entries) {
    hw_input_file *input = self->archive.stream.input;
    const struct dirent *entry;
    while (errno = 0, (entry = readdir(entries))) {
        const char *name = entry->d_name;
        struct stat own, info;
        if (name[0] == '.')
            continue;
        if (fstatat(dirfd(entries), name, &own, AT_SYMLINK_NOFOLLOW) != 0 ||
            fstatat(dirfd(entries), name, &info, 0) != 0)
            return hw_fail_errno(input->context, errno, "cannot open %s/%s%s", input->name, folder,
                                 name);
        if (S_ISREG(info.st_mode) || S_ISDIR(own.st_mode))
            HW_TRY(add_path(self, folder, name, &info));
        else
            input->members_skipped++;
    }
    return errno ? hw_fail_errno(input->context, errno, "cannot list %s/%s", input->name, folder)
                 : HW_OK;
}

/* `path` is empty for the root. */
static hw_status list_folder(directory_stream *self, const char *path) {
    hw_input_file *input = self->archive.stream.input;
    /* A copy, since the paths move as they grow. */
    char *folder = hw_format(input->context, "%s", path);
    if (!folder)
        return HW_ERROR_MEMORY;
    int file = openat(self->root, *folder ? folder : ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    DIR *entries = file < 0 ? NULL : fdopendir(file);
    hw_status status =
        entries ? add_entries(self, folder, entries)
                : hw_fail_errno(input->context, errno, "cannot list %s/%s", input->name, folder);
    if (entries)
        closedir(entries);
    else if (file >= 0)
        close(file);
    hw_free(input->context, folder);
    return status;
}

static int compare_paths(const void *a, const void *b, void *paths) {
    return strcmp((char *)paths + ((const listed_path *)a)->offset,
                  (char *)paths + ((const listed_path *)b)->offset);
}

static void close_file(directory_stream *self) {
    if (self->file >= 0)
        close(self->file);
    self->file = -1;
}

static hw_status next_file(hw_archive *archive, const char **path) {
    directory_stream *self = (directory_stream *)archive;
    close_file(self);
    while (!*path && self->passed < self->count) {
        const listed_path *each = &self->listed[self->passed++];
        *path = each->is_folder ? NULL : self->paths + each->offset;
        archive->size = each->size;
        archive->is_empty = each->size == 0;
    }
    archive->stream.input->checksum = XXH3_64bits_digest(self->hash);
    return HW_OK;
}

static hw_status pull_file(hw_stream *stream, char *data, size_t size, size_t *got) {
    directory_stream *self = (directory_stream *)stream;
    hw_input_file *input = stream->input;
    if (self->file < 0)
        self->file = openat(self->root, self->paths + self->listed[self->passed - 1].offset,
                            O_RDONLY | O_CLOEXEC);
    if (self->file < 0)
        return hw_fail_errno(input->context, errno, "cannot open %s", stream->name);
    HW_TRY(hw_read(input->context, self->file, stream->name, data, size, got));
    XXH3_64bits_update(self->hash, data, *got);
    input->bytes += *got;
    return hw_progress(input->context, "reading", input->bytes, self->size, "bytes");
}

static void close_directory(hw_archive *archive) {
    directory_stream *self = (directory_stream *)archive;
    close_file(self);
    if (self->root >= 0)
        close(self->root);
    hw_free(archive->stream.input->context, self->paths);
    hw_free(archive->stream.input->context, self->listed);
    XXH3_freeState(self->hash);
}

hw_status hw_push_directory(hw_input_file *input, hw_stream **top) {
    struct stat info;
    if (strcmp(input->path, "-") == 0 || stat(input->path, &info) != 0 || !S_ISDIR(info.st_mode))
        return HW_OK;
    directory_stream *self = hw_archive_push(input, top, sizeof *self, "directory");
    if (!self)
        return HW_ERROR_MEMORY;
    self->archive.stream.pull = pull_file;
    self->archive.next = next_file;
    self->archive.close = close_directory;
    self->archive.skips_unread = true;
    self->file = -1;
    self->root = open(input->path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (self->root < 0)
        return hw_fail_errno(input->context, errno, "cannot open %s", input->name);
    self->hash = XXH3_createState();
    if (!self->hash)
        return hw_fail(input->context, HW_ERROR_MEMORY, "out of memory while opening %s",
                       input->name);
    XXH3_64bits_reset(self->hash);
    HW_TRY(list_folder(self, ""));
    for (size_t i = 0; i < self->count; i++)
        if (self->listed[i].is_folder)
            HW_TRY(list_folder(self, self->paths + self->listed[i].offset));
    if (self->count > 0)
        qsort_r(self->listed, self->count, sizeof *self->listed, compare_paths, self->paths);
    return HW_OK;
}
