/* Runs a format's reader over each text of a file, and completes the read log. */
#include "read/table/read_file.h"

#include "output/result.h"
#include "read/detect/columnar.h"
#include "read/detect/detect.h"
#include "read/detect/pieces.h"
#include "read/dump/dump.h"
#include "read/stream/arrays.h"
#include "read/stream/member_names.h"
#include "read/stream/stream.h"
#include "read/table/read_typed.h"

#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

typedef struct file_reader {
    hw_dump dump;
    hw_input_file *input;
    hw_read_log log;
    const hw_dump_format *format; /* of the last text that was not empty */
    uint64_t texts, communities;
    bool may_be_piece; /* the sink takes several files */
    hw_piece_reader pieces;
    uint64_t ego_files[HW_EGO_OTHER + 1]; /* the texts read, by hw_ego_file */
} file_reader;

const char *hw_role_name(hw_role role) {
    static const char *const names[] = {"target",    "aux",    "links",       "nodes",
                                        "aux-nodes", "attrs",  "communities", "cast",
                                        "checkins",  "places", "aux-weights"};
    return (size_t)role < HW_COUNT(names) ? names[role] : NULL;
}

static void describe_origin(file_reader *self, const hw_origin *origin, hw_span start) {
    hw_dump *dump = &self->dump;
    if (*origin->containers)
        hw_log_guess(dump, "container", "%s", origin->containers);
    if (*origin->member && self->texts == 1)
        hw_log_guess(dump, "member", "%s", origin->member);
    else if (*origin->member)
        hw_log_guess(dump, "member", "%s and %" PRIu64 " before it", origin->member,
                     self->texts - 1);
    if (origin->is_binary)
        return;
    if (!dump->options->encoding || strcmp(dump->options->encoding, origin->encoding) != 0)
        hw_log_guess(dump, "encoding", "%s", origin->encoding);
    if (origin->looks_utf8)
        hw_log_warning(
            dump, "read as %s, but it looks like UTF-8; aim --encoding at the files that need it",
            origin->encoding);
    if (hw_span_starts(start, "# Generated data: hopwalk generate "))
        hw_log_guess(dump, "origin", "generated");
}

static hw_status read_content(void *state, hw_lines *lines, const hw_origin *origin) {
    file_reader *self = state;
    hw_dump *dump = &self->dump;
    dump->lines = lines;
    dump->file = origin->file;
    dump->origin = origin;
    self->log.last_bad_line = 0;
    hw_span start;
    HW_TRY(hw_lines_peek(lines, &start));
    self->texts++;
    self->ego_files[hw_ego_file_of(origin->file)]++;
    describe_origin(self, origin, start);
    HW_TRY(hw_check_for_columnar(dump, start, hw_role_name(dump->options->role)));
    const char *wrong = origin->is_binary ? NULL : hw_diagnose(start);
    if (wrong)
        return hw_refuse(dump, 0, "this is %s", wrong);
    HW_TRY(dump->choose(dump, start, &self->format));
    if (origin->is_binary && !self->format->is_binary)
        return hw_refuse(dump, 0, "this is NumPy's binary data, which cannot be read as %s here",
                         self->format->name);
    bool in_doubt = !origin->is_binary && hw_is_piece_name(origin->file) &&
                    hw_may_be_header_alone(start) && dump->options->header == HW_HEADER_AUTO &&
                    (!*origin->member || self->pieces.headers_alone > 0);
    hw_excerpt line = hw_excerpt_of(hw_span_take_line(&start));
    uint64_t rows = dump->rows;
    HW_TRY(self->format->read(dump));
    if (in_doubt && dump->rows > rows && !strpbrk(line.text, "0123456789"))
        hw_log_warning(dump,
                       "its only line ('%s') was read as data; if it is the header of a part "
                       "without rows, give the parts' directory, or add --header yes",
                       line.text);
    return HW_OK;
}

static hw_status read_text(void *state, hw_lines *lines, const hw_origin *origin) {
    file_reader *self = state;
    if (origin->is_binary)
        return read_content(self, lines, origin);
    hw_span start = hw_span_of("");
    while (start.text && lines->number < self->dump.options->skip_lines)
        HW_TRY(hw_lines_next(lines, &start));
    HW_TRY(hw_lines_peek(lines, &start));
    if (lines->finished && lines->at + start.length == lines->end &&
        hw_span_skip(start, " \t\r\n").length == 0)
        return HW_OK;
    /* A shell's pattern for pieces takes in the markers beside them. */
    if (!*origin->member && hw_is_job_marker(origin->file))
        return HW_OK;
    if (*origin->member && hw_is_numbered_name(origin->file) &&
        hw_ego_file_of(origin->file) == HW_EGO_NONE)
        return hw_read_piece(&self->pieces, lines, origin, start, read_content, self);
    return read_content(self, lines, origin);
}

/* Which files of an ego network fill the dump's role, as in hw_input_file. */
static unsigned ego_files_for(const hw_source *options) {
    if (options->columns || hw_names_format(options))
        return 0;
    if (options->role == HW_ROLE_TARGET)
        return 1U << HW_EGO_EDGES | 1U << HW_EGO_FRIENDS | 1U << HW_EGO_CIRCLES;
    bool circles = options->role == HW_ROLE_COMMUNITIES ||
                   (options->role == HW_ROLE_LINKS && !options->member);
    return circles ? 1U << HW_EGO_CIRCLES : 0;
}

/* Whether a .feat file lies beside the input, which is a .edges file. */
static bool has_friends_beside(const char *path) {
    char beside[4096];
    (void)snprintf(beside, sizeof beside, "%.*sfeat", (int)(strlen(path) - strlen("edges")), path);
    return access(beside, F_OK) == 0;
}

static void check_egos(file_reader *self, const hw_input_file *input) {
    if (!input->ego_files || input->ended_early || self->ego_files[HW_EGO_EDGES] == 0 ||
        self->ego_files[HW_EGO_FRIENDS] > 0)
        return;
    if (input->egos_skipped > 0 || self->ego_files[HW_EGO_EDGES] > 1 ||
        (hw_ego_file_of(input->path) == HW_EGO_EDGES && has_friends_beside(input->path)))
        hw_log_warning(&self->dump,
                       "the .edges files of ego networks leave out the egos, whose edges come from "
                       "the .feat files; give the whole archive or directory, with no --member or "
                       "with one such as '107.*'");
}

static void check_members(hw_dump *dump, const hw_input_file *input) {
    const char *doubtful = input->doubtful_member.text;
    if (*doubtful)
        hw_log_warning(dump,
                       "the member '%s' was passed over for its name, but may be the data; "
                       "--member '%s' reads it",
                       doubtful, doubtful);
    if (*input->linked_member.text)
        hw_log_warning(dump,
                       "the member '%s' is a link, and was passed over; if its rows count too, "
                       "unpack the archive, and give its directory",
                       input->linked_member.text);
}

/* Whether the file has no rows, but is named as one of several. The builder checks that they are
 * not all without. */
static bool is_empty_piece(file_reader *self, const char *name) {
    if (self->dump.rows > 0 || self->log.bad_rows > 0 ||
        (self->format && self->format->may_have_no_rows))
        return false;
    if (!hw_is_piece_name(name) && !hw_is_job_marker(name)) {
        if (!hw_is_numbered_name(name))
            return false;
        hw_log_warning(&self->dump, "it has no rows; it was taken for an empty part of a table");
    }
    hw_log_guess(&self->dump, "part", "without rows");
    return true;
}

/* Refuses a file without data, which is a mistake more often than not. */
static hw_status check_content(file_reader *self, const char *name) {
    hw_dump *dump = &self->dump;
    if (hw_is_in_memory(dump->options) ? !self->format
                                       : self->may_be_piece && is_empty_piece(self, name))
        return HW_OK;
    if (!self->format)
        return hw_refuse(dump, 0, "the file is empty%s",
                         dump->options->skip_lines ? " below the lines skipped" : "");
    if (dump->rows == 0 && self->log.bad_rows > 0)
        return hw_refuse(dump, 0, "no row could be read; run without --skip-bad-rows to see why");
    if (dump->rows == 0 && !self->format->may_have_no_rows)
        return hw_refuse(dump, 0,
                         "the file has no rows of data, only comments or a header "
                         "(--header no and --no-comments read those as data)");
    return HW_OK;
}

static void describe_options(hw_read_log *log, const hw_source *options) {
    static const char *const headers[] = {NULL, "yes", "no"};
    const char *const texts[][2] = {
        {"format", options->format},
        {"header", headers[options->header]},
        {"separator", options->separator},
        {"quote", options->quote},
        {"encoding", options->encoding},
        {"columns", options->columns},
        {"member", options->member},
        {"relation", options->relation},
        {"edge-weights", options->edge_weights},
        {"split", options->split},
        {"first-id", options->first_id},
        {"decimal", options->decimal},
    };
    for (size_t i = 0; i < HW_COUNT(texts); i++)
        if (texts[i][1])
            hw_read_log_set(log, "options", texts[i][0], hw_json_text(texts[i][1]));
    if (options->skip_lines)
        hw_read_log_set(log, "options", "skip-lines",
                        json_integer((json_int_t)options->skip_lines));
    if (options->no_comments)
        hw_read_log_set(log, "options", "no-comments", json_true());
    if (options->skip_bad_rows)
        hw_read_log_set(log, "options", "skip-bad-rows", json_true());
}

static void describe_file(file_reader *self, const hw_source *given, const hw_input_file *input) {
    hw_read_log *log = &self->log;
    const char *format = self->format ? self->format->name : "empty";
    if (self->ego_files[HW_EGO_FRIENDS] > 0 && input->ego_files)
        format = "ego";
    char checksum[17];
    (void)snprintf(checksum, sizeof checksum, "%016" PRIx64, input->checksum);
    hw_read_log_set(log, NULL, "name", hw_json_text(hw_base_name(input->name)));
    hw_read_log_set(log, NULL, "role", json_string(hw_role_name(self->dump.options->role)));
    hw_read_log_set(log, NULL, "format", json_string(format));
    if (!input->ended_early) {
        hw_read_log_set(log, NULL, "bytes", json_integer((json_int_t)input->bytes));
        hw_read_log_set(log, NULL, "checksum", json_string(checksum));
    }
    hw_read_log_set(log, NULL, "rows", json_integer((json_int_t)self->dump.rows));
    hw_log_left_out(&self->dump, "other archive members", input->members_skipped);
    hw_log_left_out(&self->dump, "archive members that a later copy replaces",
                    input->copies_skipped);
    hw_log_left_out(&self->dump, "parts with only a header", self->pieces.headers_alone);
    describe_options(log, given);
}

static hw_status read_table(void *state, hw_typed_table *table) {
    file_reader *self = state;
    HW_TRY(hw_read_typed(&self->dump, table, self->dump.options->format, &self->format));
    self->input->bytes = table->bytes;
    self->input->checksum = hw_typed_checksum(table);
    return HW_OK;
}

static hw_status read_input(file_reader *self) {
    const hw_source *options = self->dump.options;
    if (hw_is_in_memory(options))
        return (options->arrays ? hw_read_arrays : hw_read_arrow)(self->dump.context, options,
                                                                  read_table, self);
    HW_TRY(hw_read_texts(self->input, read_text, self));
    return hw_read_held_piece(&self->pieces, read_content, self);
}

hw_status hw_read_file(hw_context *context, const hw_source *options, hw_format_chooser choose,
                       const hw_record_sink *sink, json_t **log) {
    *log = NULL;
    file_reader self = {.dump = {.context = context,
                                 .options = options,
                                 .directed = sink->directed,
                                 .choose = choose,
                                 .temp_dir = sink->temp_dir,
                                 .start_only = sink->start_only},
                        .may_be_piece = sink->communities != NULL};
    self.dump.log = &self.log;
    self.dump.repeats = sink->repeats;
    self.dump.communities = sink->communities ? sink->communities : &self.communities;
    /* Without the slash that a shell adds to a directory. */
    char name[4096];
    size_t length = strlen(options->path);
    length -= length > 1 && options->path[length - 1] == '/';
    (void)snprintf(name, sizeof name, "%.*s", (int)length, options->path);
    if (strcmp(name, "-") == 0)
        memcpy(name, "stdin", sizeof "stdin");
    hw_input_file input = {.context = context,
                           .path = options->path,
                           .name = name,
                           .ego_files = ego_files_for(options),
                           .member = options->member,
                           .encoding = options->encoding,
                           .memory = hw_dump_memory(context),
                           .dry_run_rows = sink->start_only ? &self.dump.rows : NULL};
    hw_read_log_open(&self.log);
    hw_status status = hw_emitter_open(&self.dump, sink);
    self.input = &input;
    if (status == HW_OK)
        status = read_input(&self);
    input.ended_early |= self.dump.ended_early;
    /* From here on, messages are about the whole file. */
    hw_lines whole_file = {.name = name};
    self.dump.lines = &whole_file;
    if (status == HW_OK) {
        check_egos(&self, &input);
        hw_warn_of_marks(&self.dump, &self.dump.weight_marks);
        check_members(&self.dump, &input);
        status = check_content(&self, name);
    }
    status = hw_emitter_close(&self.dump, status);
    if (status == HW_OK)
        describe_file(&self, options, &input);
    return hw_read_log_close(&self.dump, status, log);
}
