/* Steps through an archive's members, and remembers those that were listed or used. */
#include "read/stream/archive.h"

#include "base/memory.h"
#include "read/stream/member_names.h"

#include <stdio.h>
#include <xxhash.h>

typedef struct hw_known_member {
    uint64_t hash;  /* of the path; 0 in a free slot */
    uint32_t ahead; /* listed copies that have not been reached */
    bool is_link, used;
} hw_known_member;

static void free_members(hw_archive *self) {
    hw_free(self->stream.input->context, self->members);
    hw_input_file_release(self->stream.input, self->member_capacity * sizeof *self->members);
}

static void release_archive(hw_stream *stream) {
    hw_archive *self = (hw_archive *)stream;
    self->close(self);
    free_members(self);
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
    return hw_max(XXH3_64bits(path, strlen(path)), 1);
}

/* The slot that holds the hash, or the free one where it would go. */
static hw_known_member *slot_of(hw_known_member *slots, size_t capacity, uint64_t hash) {
    size_t at = hash % capacity;
    while (slots[at].hash != 0 && slots[at].hash != hash)
        at = (at + 1) % capacity;
    return &slots[at];
}

/* A zeroed member if the path is not known. */
static hw_known_member *find_member(hw_archive *self, const char *path, hw_known_member *none) {
    *none = (hw_known_member){0};
    return self->members ? slot_of(self->members, self->member_capacity, hash_of(path)) : none;
}

static hw_status grow_members(hw_archive *self) {
    hw_input_file *input = self->stream.input;
    size_t capacity = hw_max(2 * self->member_capacity, 64);
    char what[1024];
    (void)snprintf(what, sizeof what, "%s: the list of members", hw_archive_name(self));
    HW_TRY(hw_input_file_reserve(input, capacity * sizeof *self->members, what));
    hw_known_member *slots = hw_alloc(input->context, capacity, sizeof *slots);
    if (!slots)
        return HW_ERROR_MEMORY;
    for (size_t i = 0; i < self->member_capacity; i++)
        if (self->members[i].hash != 0)
            *slot_of(slots, capacity, self->members[i].hash) = self->members[i];
    free_members(self);
    self->members = slots;
    self->member_capacity = capacity;
    return HW_OK;
}

static hw_status add_member(hw_archive *self, const char *path, hw_known_member **member) {
    if (4 * self->member_count >= 3 * self->member_capacity)
        HW_TRY(grow_members(self));
    uint64_t hash = hash_of(path);
    *member = slot_of(self->members, self->member_capacity, hash);
    self->member_count += (*member)->hash == 0;
    (*member)->hash = hash;
    return HW_OK;
}

hw_status hw_archive_expect(hw_archive *self, const char *path, bool is_link) {
    const char *pattern = self->stream.input->member;
    if (pattern && !hw_member_matches(pattern, path) && !hw_is_archive_name(path))
        return HW_OK;
    hw_known_member *member;
    HW_TRY(add_member(self, path, &member));
    member->ahead++;
    member->is_link = is_link;
    return HW_OK;
}

hw_status hw_archive_next(hw_archive *self, const char **path) {
    for (;;) {
        *path = NULL;
        HW_TRY(self->next(self, path));
        if (!*path)
            return HW_OK;
        hw_known_member none;
        hw_known_member *member = find_member(self, *path, &none);
        member->ahead -= member->ahead > 0;
        if (member->ahead > 0)
            self->stream.input->copies_skipped++;
        else if (member->is_link)
            self->stream.input->members_skipped++;
        else
            break;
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
    hw_known_member *member;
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

hw_status hw_archive_check_link(hw_archive *self, const char *path) {
    hw_known_member none;
    if (!find_member(self, path, &none)->used)
        return HW_OK;
    return hw_fail(self->stream.input->context, HW_ERROR_INPUT,
                   "%s: the member '%s' is a symbolic link, not data; choose the file that it "
                   "points to with --member",
                   hw_archive_name(self), hw_excerpt_of(hw_span_of(path)).text);
}
