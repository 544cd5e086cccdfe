/* Opens a file's containers, and chooses among an archive's members. The data is read only once,
 * so an archive with several possible data files is refused only after the first has been read. */
#include "read/stream/unpack.h"

#include "read/stream/archive.h"
#include "read/stream/member_names.h"
#include "read/stream/stream.h"
#include "read/stream/zip_records.h"

#include <inttypes.h>
#include <stdio.h>

enum { LISTED_MEMBERS = 10 };

/* A gzipped tar has to be decompressed to be listed, which is worth it only if it is small. */
#define MAX_LISTED_GZIP HW_MIB

/* The families that are not hashes of names. */
enum { NO_FAMILY, EGO_FAMILY };

/* Members of one family are read together without being chosen: the pieces of a table, or the files
 * of ego networks. Numbered files in an archive are as often separate graphs, such as snapshots. */
static uint64_t family_of(const hw_unpacker *self, const char *path) {
    if (self->input->ego_files && hw_ego_file_of(path) != HW_EGO_NONE)
        return EGO_FAMILY;
    bool in_directory = !self->top->upstream;
    bool is_piece = hw_is_piece_name(path) || (in_directory && hw_is_numbered_name(path));
    return is_piece ? hw_piece_family(path) : NO_FAMILY;
}

/* Whether the member could be data, before any pattern chooses among those that could. */
static bool is_candidate(const hw_unpacker *self, const hw_archive *archive, const char *path) {
    const hw_input_file *input = self->input;
    if (input->member && hw_member_is_named(input->member, path))
        return true;
    hw_ego_file ego = input->ego_files ? hw_ego_file_of(path) : HW_EGO_NONE;
    if (ego != HW_EGO_NONE && !(input->ego_files >> ego & 1))
        return false;
    return !hw_is_never_data(path) && (!archive->is_empty || input->member);
}

/* Remembers the largest member that may be data, of those that were passed over for their names. */
static void note_doubt(hw_unpacker *self, const hw_archive *archive, const char *path) {
    hw_input_file *input = self->input;
    if (archive->is_empty || archive->size < self->doubtful_size ||
        !hw_may_be_data_after_all(path, archive->size) ||
        (input->member && !hw_member_matches(input->member, path)))
        return;
    input->doubtful_member = hw_excerpt_of(hw_span_of(path));
    self->doubtful_size = archive->size;
}

/* A link has no bytes to read. That matters if it is one of several members that are wanted. */
static hw_status pass_link(hw_unpacker *self, const hw_archive *archive, const char *path) {
    hw_input_file *input = self->input;
    if (input->member ? !hw_member_matches(input->member, path) : !hw_is_piece_name(path))
        return HW_OK;
    input->linked_member = hw_excerpt_of(hw_span_of(path));
    if (!archive->original || hw_archive_has_used(archive, archive->original))
        return HW_OK;
    return hw_fail(input->context, HW_ERROR_INPUT,
                   "%s: the member '%s' is a hard link to '%s', which was passed over; unpack the "
                   "archive, and give its directory",
                   hw_archive_name(archive), input->linked_member.text,
                   hw_excerpt_of(hw_span_of(archive->original)).text);
}

static hw_status choose_member(hw_unpacker *self, hw_archive *archive, const char *path,
                               bool *chosen) {
    const char *pattern = self->input->member;
    *chosen = is_candidate(self, archive, path);
    if (!*chosen) {
        note_doubt(self, archive, path);
        return HW_OK;
    }
    if (archive->is_link) {
        *chosen = false;
        return pass_link(self, archive, path);
    }
    if (hw_is_archive_name(path))
        return hw_archive_use(archive, path);
    uint64_t family = family_of(self, path);
    if (self->candidates < LISTED_MEMBERS)
        hw_append_item(self->listed, sizeof self->listed, ", ",
                       hw_excerpt_of(hw_span_of(path)).text);
    if (self->candidates++ == 0)
        self->family = family;
    else
        self->ambiguous |= family == NO_FAMILY || family != self->family;
    *chosen = pattern ? hw_member_matches(pattern, path) : !self->ambiguous;
    self->input->egos_skipped +=
        !*chosen && family == EGO_FAMILY && hw_ego_file_of(path) == HW_EGO_FRIENDS;
    return *chosen || !pattern ? hw_archive_use(archive, path) : HW_OK;
}

static void set_file(hw_origin *origin, const char *path) {
    memcpy(origin->file, hw_excerpt_of(hw_span_of(hw_base_name(path))).text, sizeof origin->file);
}

/* Those of a member; and before them, for a piece, those of the input's own path. */
static void set_folders(hw_unpacker *self, const char *member) {
    const char *path = self->input->path;
    int own = (int)(self->is_directory ? strlen(path) : (size_t)(hw_base_name(path) - path));
    (void)snprintf(self->origin.folders, sizeof self->origin.folders, "%.*s/%.*s",
                   hw_is_piece_name(*member ? member : path) ? own : 0, path,
                   (int)(hw_base_name(member) - member), member);
}

/* Closes streams until an archive has another member to read, or none is left. */
static hw_status next_member(hw_unpacker *self) {
    while (self->top) {
        hw_archive *archive = hw_as_archive(self->top);
        const char *path = NULL;
        if (archive)
            HW_TRY(hw_archive_next(archive, &path));
        if (!path) {
            hw_stream_pop(&self->top);
            continue;
        }
        if (hw_is_workbook_member(path))
            return hw_fail(self->input->context, HW_ERROR_INPUT,
                           "%s is a spreadsheet workbook or other office document; save the sheet "
                           "as CSV",
                           hw_archive_name(archive));
        bool chosen;
        HW_TRY(choose_member(self, archive, path, &chosen));
        if (chosen) {
            self->largest_read = hw_max(self->largest_read, archive->size);
            self->has_konect |= strncmp(hw_base_name(path), "out.", strlen("out.")) == 0;
            memcpy(self->origin.member, hw_excerpt_of(hw_span_of(path)).text,
                   sizeof self->origin.member);
            set_file(&self->origin, path);
            set_folders(self, path);
            break;
        }
        self->input->members_skipped++;
    }
    return HW_OK;
}

static hw_status check_member_choice(hw_unpacker *self) {
    hw_input_file *input = self->input;
    const char *more = self->candidates > LISTED_MEMBERS ? ", ..." : "";
    const char *whole = self->is_directory ? "directory" : "archive";
    if (self->has_konect || (!input->member && self->doubtful_size < self->largest_read))
        input->doubtful_member.text[0] = '\0';
    if (self->texts == 0 && *input->doubtful_member.text)
        return hw_fail(
            input->context, HW_ERROR_INPUT,
            "%s: the %s holds no file that is named as data; --member '%s' reads that one",
            input->name, whole, input->doubtful_member.text);
    if (self->texts == 0 && self->candidates == 0)
        return hw_fail(input->context, HW_ERROR_INPUT,
                       "%s: the %s holds no data file, or only empty ones", input->name, whole);
    if (self->texts == 0)
        return hw_fail(input->context, HW_ERROR_INPUT,
                       "%s: no member matches --member '%s'; the %s holds %s%s", input->name,
                       input->member, whole, self->listed, more);
    if (!input->member && (self->ambiguous || self->texts > hw_max(self->candidates, 1)))
        return hw_fail(input->context, HW_ERROR_INPUT,
                       "%s%s several members could be the data (%s%s); choose with --member NAME, "
                       "or read many with a pattern such as --member '*.txt'",
                       input->name, self->is_directory ? " is a directory in which" : ":",
                       self->listed, more);
    return HW_OK;
}

/* Gives hw_archive_expect the members of the tar in `*top`, which may be gzipped. */
static hw_status list_tar(hw_stream **top, hw_archive *archive) {
    hw_span start;
    HW_TRY(hw_stream_peek(*top, 512, &start));
    HW_TRY(hw_push_decompressor(top, start));
    HW_TRY(hw_stream_peek(*top, 512, &start));
    HW_TRY(hw_push_tar(top, start));
    for (hw_archive *listed = hw_as_archive(*top); listed;) {
        const char *path;
        HW_TRY(hw_archive_next(listed, &path));
        if (!path)
            break;
        HW_TRY(listed->is_link ? HW_OK : hw_archive_expect(archive, path, false));
    }
    return HW_OK;
}

/* Lists the archive that was just opened, through a second opening of its file, if that is quick.
 */
static hw_status list_members(hw_unpacker *self, hw_archive *archive) {
    const hw_input_file *input = self->input;
    const hw_stream *below = archive->stream.upstream;
    bool is_tar = strcmp(archive->stream.kind, "tar") == 0;
    if (is_tar && strcmp(below->kind, "gzip") == 0 && self->size <= MAX_LISTED_GZIP)
        below = below->upstream;
    if (below->upstream || self->size == 0 || strcmp(input->path, "-") == 0)
        return HW_OK;
    hw_input_file again = {
        .context = input->context, .path = input->path, .name = input->name, .only_listed = true};
    hw_stream *top = NULL;
    uint64_t size = 0;
    hw_status status = hw_stream_open_file(&again, &top, &size);
    if (status == HW_OK)
        status = is_tar ? list_tar(&top, archive) : hw_zip_list(top, size, archive);
    while (top)
        hw_stream_pop(&top);
    return status;
}

/* Lists the containers under the top stream in the origin, and counts them. */
static size_t list_containers(hw_unpacker *self) {
    const char *kinds[HW_MAX_CONTAINERS + 1];
    size_t count = 0;
    for (const hw_stream *at = self->top;
         at && (at->upstream || self->is_directory) && count < HW_COUNT(kinds); at = at->upstream)
        kinds[count++] = at->kind;
    self->origin.containers[0] = '\0';
    for (size_t i = count; i-- > 0;)
        hw_append_item(self->origin.containers, sizeof self->origin.containers, ", ", kinds[i]);
    (void)snprintf(self->origin.name, sizeof self->origin.name, "%s", self->top->name);
    return count;
}

bool hw_is_sparse_matrix(hw_span start) {
    return hw_in_word_list("indices.npy indptr.npy row.npy col.npy coords.npy offsets.npy data.npy "
                           "format.npy shape.npy",
                           hw_zip_first_path(start));
}

/* Opens the container that the top stream holds, if it holds one. */
static hw_status open_container(hw_unpacker *self, bool *is_text) {
    if (list_containers(self) > HW_MAX_CONTAINERS)
        return hw_fail(
            self->input->context, HW_ERROR_INPUT,
            "%s: containers are nested past the limit of %d; unpack the outer ones first",
            self->top->name, HW_MAX_CONTAINERS);
    hw_stream *outer = self->top;
    hw_span start;
    HW_TRY(hw_stream_peek(outer, 512, &start));
    HW_TRY(hw_push_decompressor(&self->top, start));
    if (self->top != outer)
        return HW_OK;
    /* --member chooses among the arrays of a .npz, unless it has chosen that. */
    bool is_whole = !self->input->member || *self->origin.member;
    self->origin.is_binary =
        hw_span_starts(start, HW_NUMPY_MAGIC) || (is_whole && hw_is_sparse_matrix(start));
    if ((*is_text = self->origin.is_binary))
        return HW_OK;
    HW_TRY(hw_push_zip(&self->top, start));
    if (self->top == outer)
        HW_TRY(hw_push_tar(&self->top, start));
    *is_text = self->top == outer;
    if (*is_text)
        return HW_OK;
    HW_TRY(list_members(self, hw_as_archive(self->top)));
    return next_member(self);
}

hw_status hw_unpack_open(hw_unpacker *self) {
    set_file(&self->origin, self->input->name);
    set_folders(self, "");
    HW_TRY(hw_push_directory(self->input, &self->top));
    self->is_directory = self->top != NULL;
    return self->is_directory ? HW_OK : hw_stream_open_file(self->input, &self->top, &self->size);
}

/* Ends a dry run. It goes through the names of the other members where that is quick, so that an
 * archive which needs --member is refused. */
static hw_status skip_rest(hw_unpacker *self) {
    while (self->top) {
        const hw_archive *archive = hw_as_archive(self->top);
        if (archive && archive->skips_unread)
            HW_TRY(next_member(self));
        else
            hw_stream_pop(&self->top);
    }
    return check_member_choice(self);
}

hw_status hw_unpack_next(hw_unpacker *self) {
    if (self->input->ended_early)
        return skip_rest(self);
    if (self->started || self->is_directory)
        HW_TRY(next_member(self));
    self->started = true;
    bool is_text = false;
    while (self->top && !is_text)
        HW_TRY(open_container(self, &is_text));
    if (!self->top)
        return check_member_choice(self);
    self->texts++;
    bool is_plain = !*self->origin.containers && strcmp(self->input->path, "-") != 0;
    self->origin.plain_size = is_plain ? self->size : 0;
    if (self->origin.is_binary)
        return HW_OK;
    hw_span start;
    HW_TRY(hw_stream_peek(self->top, HW_STREAM_BUFFER, &start));
    bool looks_utf8 = hw_looks_utf8(start);
    HW_TRY(hw_push_decoder(&self->top, &self->origin.encoding));
    self->origin.looks_utf8 = looks_utf8 && self->origin.encoding == self->input->encoding;
    return HW_OK;
}

void hw_unpack_close(hw_unpacker *self) {
    while (self->top)
        hw_stream_pop(&self->top);
}
