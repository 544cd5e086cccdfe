/* Opens a file's containers, and chooses among an archive's members. The file is read only once,
 * so an archive with several possible data files is refused only after the first has been read. */
#include "input/unpack.h"

#include "input/archive.h"
#include "input/compression.h"
#include "input/encoding.h"

#include <fnmatch.h>
#include <inttypes.h>
#include <stdio.h>

enum { LISTED_MEMBERS = 10 };

/* Documentation, files that file managers add, and KONECT's side files. */
static const char *const never_data[] = {
    "readme*", "licen[cs]e", "licen[cs]e.*", "copying*", "citation*", "changelog*", "meta.*",
    "ent.*",   "rel.*",      ".*",           "_SUCCESS", "thumbs.db", "*.md",       "*.pdf",
    "*.bib",   "*.htm",      "*.html",       "*.md5",    "*.sha256",  "*sums",      NULL};
static const char *const inner_archives[] = {"*.tar", "*.tar.*", "*.t[gbx]z", "*.zip", NULL};
static const char *const workbook_parts[] = {"?Content_Types?.xml", "xl/workbook.*", "mimetype",
                                             NULL};

static bool matches_any(const char *const *patterns, const char *name) {
    while (*patterns && fnmatch(*patterns, name, FNM_CASEFOLD) != 0)
        patterns++;
    return *patterns != NULL;
}

static void append(char *list, size_t size, const char *item) {
    size_t used = strlen(list);
    (void)snprintf(list + used, size - used, "%s%s", used ? ", " : "", item);
}

static bool should_read(hw_unpacker *self, const char *path) {
    const char *pattern = self->input->member;
    const char *slash = strrchr(path, '/');
    const char *base = slash ? slash + 1 : path;
    bool named = pattern && (strcmp(pattern, path) == 0 || strcmp(pattern, base) == 0);
    if (!named && (matches_any(never_data, base) || strstr(path, "__MACOSX/")))
        return false;
    if (matches_any(inner_archives, base))
        return true;
    if (self->candidates++ < LISTED_MEMBERS)
        append(self->listed, sizeof self->listed, hw_excerpt_of(hw_span_of(path)).text);
    if (!pattern)
        return self->texts == 0;
    return named || fnmatch(pattern, path, 0) == 0 || fnmatch(pattern, base, 0) == 0;
}

/* Closes streams until an archive has another member to read, or none is left. */
static hw_status next_member(hw_unpacker *self) {
    while (self->top) {
        const char *path = NULL;
        if (hw_is_archive(self->top))
            HW_TRY(hw_archive_next(self->top, &path));
        if (!path) {
            hw_stream_pop(&self->top);
        } else if (matches_any(workbook_parts, path)) {
            return hw_fail(self->input->context, HW_ERROR_INPUT,
                           "%s is a spreadsheet workbook or other office document; save the sheet "
                           "as CSV",
                           self->top->upstream->name);
        } else if (should_read(self, path)) {
            memcpy(self->origin.member, hw_excerpt_of(hw_span_of(path)).text,
                   sizeof self->origin.member);
            break;
        } else {
            self->input->members_skipped++;
        }
    }
    return HW_OK;
}

static hw_status check_member_choice(hw_unpacker *self) {
    hw_input_file *input = self->input;
    const char *more = self->candidates > LISTED_MEMBERS ? ", ..." : "";
    if (self->texts == 0 && self->candidates == 0)
        return hw_fail(input->context, HW_ERROR_INPUT, "%s: the archive holds no data file",
                       input->name);
    if (self->texts == 0)
        return hw_fail(input->context, HW_ERROR_INPUT,
                       "%s: no member matches --member '%s'; the archive holds %s%s", input->name,
                       input->member, self->listed, more);
    if (!input->member && (self->candidates > 1 || self->texts > 1))
        return hw_fail(
            input->context, HW_ERROR_INPUT,
            "%s: several members could be the data (%s%s); choose with --member NAME, or "
            "read many with a pattern such as --member '*.txt'",
            input->name, self->listed, more);
    return HW_OK;
}

/* Lists the containers under the top stream in the origin, and counts them. */
static size_t list_containers(hw_unpacker *self) {
    const char *kinds[HW_MAX_CONTAINERS + 1];
    size_t count = 0;
    for (const hw_stream *at = self->top; at->upstream && count < HW_COUNT(kinds);
         at = at->upstream)
        kinds[count++] = at->kind;
    self->origin.containers[0] = '\0';
    for (size_t i = count; i-- > 0;)
        append(self->origin.containers, sizeof self->origin.containers, kinds[i]);
    (void)snprintf(self->origin.name, sizeof self->origin.name, "%s", self->top->name);
    return count;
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
    HW_TRY(hw_push_archive(&self->top, start));
    *is_text = self->top == outer;
    return *is_text ? HW_OK : next_member(self);
}

hw_status hw_unpack_next(hw_unpacker *self) {
    if (self->started)
        HW_TRY(next_member(self));
    self->started = true;
    bool is_text = false;
    while (self->top && !is_text)
        HW_TRY(open_container(self, &is_text));
    if (!self->top)
        return check_member_choice(self);
    self->texts++;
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
