/* Steps through an archive's members, and remembers those that were listed or used. */
#include "read/stream/archive.h"

#include "read/stream/member_names.h"

#include <stdio.h>
#include <xxhash.h>

typedef struct known_member {
    uint32_t hash;       /* the half of the path's hash that the index does not hold */
    unsigned ahead : 30; /* listed copies that have not been reached */
    bool is_link : 1, used : 1;
} known_member;

/* What is reserved for each entry of the index: enough for it and for a member. */
#define ENTRY_BYTES (sizeof(struct hw_hash_entry) + sizeof(known_member))

static void release_archive(hw_stream *stream) {
    hw_archive *self = (hw_archive *)stream;
    self->close(self);
    hw_block_array_free(stream->input->context, &self->members);
    hw_hash_index_free(stream->input->context, &self->index);
    hw_input_file_release(stream->input, self->reserved_entries * ENTRY_BYTES);
}

void *hw_archive_push(hw_input_file *input, hw_stream **top, size_t size, const char *kind) {
    hw_stream *stream = hw_stream_push(input, top, size, kind);
    if (stream)
        stream->release = release_archive;
    return stream;
}

hw_archive *hw_as_archive(hw_stream *stream) {
    return stream->release == release_archive ? (hw_archive *)stream : NULL;
}

const char *hw_archive_name(const hw_archive *self) {
    return self->stream.upstream ? self->stream.upstream->name : self->stream.input->name;
}

hw_status hw_archive_fail(hw_archive *self, const char *cause) {
    hw_span text = hw_span_of(cause);
    return hw_fail(self->stream.input->context, HW_ERROR_INPUT,
                   "%s: the %s archive is damaged or cut short (%s); download or copy it again",
                   hw_archive_name(self), self->stream.kind,
                   hw_excerpt_of(hw_span_take_line(&text)).text);
}

static uint64_t hash_of(const char *path) {
    while (path[0] == '.' && path[1] == '/')
        path += 2;
    return XXH3_64bits(path, strlen(path));
}

/* NULL if no path with this hash is known. */
static known_member *find_member(const hw_archive *self, uint64_t hash) {
    uint32_t number;
    for (size_t probes = 0; hw_hash_index_next(&self->index, (uint32_t)hash, &probes, &number);) {
        known_member *member = hw_block_array_at(&self->members, number, sizeof *member);
        if (member->hash == hash >> 32)
            return member;
    }
    return NULL;
}

static hw_status add_member(hw_archive *self, const char *path, known_member **member) {
    hw_input_file *input = self->stream.input;
    uint64_t hash = hash_of(path);
    if ((*member = find_member(self, hash)))
        return HW_OK;
    size_t count = self->members.count, entries = self->reserved_entries;
    if (4 * count >= 3 * entries) {
        char what[1024];
        (void)snprintf(what, sizeof what, "%s: the list of members", hw_archive_name(self));
        HW_TRY(hw_input_file_reserve(input, hw_max(2 * entries, 256) * ENTRY_BYTES, what));
        hw_input_file_release(input, entries * ENTRY_BYTES);
        self->reserved_entries = hw_max(2 * entries, 256);
    }
    if (!(*member = hw_block_array_add(input->context, &self->members, sizeof **member)))
        return HW_ERROR_MEMORY;
    (*member)->hash = (uint32_t)(hash >> 32);
    return hw_hash_index_add(input->context, &self->index, (uint32_t)hash, (uint32_t)count);
}

hw_status hw_archive_expect(hw_archive *self, const char *path, bool is_link) {
    const char *pattern = self->stream.input->member;
    if (pattern && !hw_member_matches(pattern, path) && !hw_is_archive_name(path))
        return HW_OK;
    known_member *member;
    HW_TRY(add_member(self, path, &member));
    member->ahead++;
    member->is_link = is_link;
    return HW_OK;
}

hw_status hw_archive_next(hw_archive *self, const char **path) {
    for (;;) {
        *path = NULL;
        self->is_link = false;
        HW_TRY(self->next(self, path));
        if (!*path)
            return HW_OK;
        known_member *member = find_member(self, hash_of(*path));
        if (!member || self->is_link)
            break;
        if (member->ahead > 0)
            member->ahead--;
        self->is_link = member->is_link;
        if (member->ahead == 0)
            break;
        self->stream.input->copies_skipped++;
    }
    hw_excerpt shown = hw_excerpt_of(hw_span_of(*path));
    (void)snprintf(self->name, sizeof self->name,
                   self->stream.upstream ? "%.600s(%s)" : "%.600s/%s", hw_archive_name(self),
                   shown.text);
    self->stream.name = self->name;
    self->stream.at = self->stream.end = 0;
    self->stream.ended = false;
    return HW_OK;
}

hw_status hw_archive_use(hw_archive *self, const char *path) {
    known_member *member;
    HW_TRY(add_member(self, path, &member));
    if (member->used)
        return hw_fail(self->stream.input->context, HW_ERROR_INPUT,
                       "%s holds two copies of '%s', of which only the last counts; give the %s "
                       "archive as a plain file, not compressed or piped, or unpack it first",
                       hw_archive_name(self), hw_excerpt_of(hw_span_of(path)).text,
                       self->stream.kind);
    member->used = true;
    return HW_OK;
}

bool hw_archive_has_used(const hw_archive *self, const char *path) {
    const known_member *member = find_member(self, hash_of(path));
    return member && member->used;
}

hw_status hw_archive_check_link(hw_archive *self, const char *path) {
    if (!hw_archive_has_used(self, path))
        return HW_OK;
    return hw_fail(self->stream.input->context, HW_ERROR_INPUT,
                   "%s: the member '%s' is a symbolic link, not data; choose the file that it "
                   "points to with --member",
                   hw_archive_name(self), hw_excerpt_of(hw_span_of(path)).text);
}
