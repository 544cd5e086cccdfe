/* Runs a format's reader over each text of a file, and completes the read log. */
#include "tables/read_file.h"

#include "input/diagnose.h"
#include "output/result.h"

#include <inttypes.h>
#include <stdio.h>

typedef struct file_reader {
    hw_dump dump;
    hw_read_log log;
    hw_format_chooser choose;
    const hw_dump_format *format; /* of the last text that was not empty */
    uint64_t texts, communities;
} file_reader;

const char *hw_role_name(hw_role role) {
    static const char *const names[] = {"target",    "aux",    "links",       "nodes",
                                        "aux-nodes", "attrs",  "communities", "cast",
                                        "checkins",  "places", "aux-weights"};
    return (size_t)role < HW_COUNT(names) ? names[role] : NULL;
}

static bool is_blank(hw_span text) {
    while (text.length > 0)
        if (hw_span_trim(hw_span_take_line(&text)).length > 0)
            return false;
    return true;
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
    if (!dump->source->encoding || strcmp(dump->source->encoding, origin->encoding) != 0)
        hw_log_guess(dump, "encoding", "%s", origin->encoding);
    if (origin->looks_utf8)
        hw_log_warning(
            dump, "read as %s, but it looks like UTF-8; aim --encoding at the files that need it",
            origin->encoding);
    if (hw_span_starts(start, "# Generated data: hopwalk generate "))
        hw_log_guess(dump, "origin", "generated");
}

static hw_status read_text(void *state, hw_lines *lines, const hw_origin *origin) {
    file_reader *self = state;
    hw_dump *dump = &self->dump;
    dump->lines = lines;
    self->log.last_bad_line = 0;
    hw_span start = hw_span_of("");
    while (start.text && lines->number < dump->source->skip_lines)
        HW_TRY(hw_lines_next(lines, &start));
    HW_TRY(hw_lines_peek(lines, &start));
    if (lines->finished && lines->at + start.length == lines->end && is_blank(start))
        return HW_OK;
    self->texts++;
    describe_origin(self, origin, start);
    const char *wrong = hw_diagnose(start);
    if (wrong)
        return hw_refuse(dump, 0, "this is %s", wrong);
    HW_TRY(self->choose(dump, start, &self->format));
    return self->format->read(dump);
}

/* Refuses a file without data, which is a mistake more often than not. */
static hw_status check_content(file_reader *self, const char *name) {
    hw_lines named_lines = {.name = name};
    hw_dump dump = self->dump;
    dump.lines = &named_lines;
    if (!self->format)
        return hw_refuse(&dump, 0, "the file is empty%s",
                         dump.source->skip_lines ? " below the lines skipped" : "");
    if (dump.rows == 0 && self->log.bad_rows > 0)
        return hw_refuse(&dump, 0, "no row could be read; run without --skip-bad-rows to see why");
    if (dump.rows == 0 && !self->format->may_have_no_rows)
        return hw_refuse(&dump, 0,
                         "the file has no rows of data, only comments or a header "
                         "(--header no and --no-comments read those as data)");
    return HW_OK;
}

static void describe_options(hw_read_log *log, const hw_source *source) {
    static const char *const headers[] = {NULL, "yes", "no"};
    const char *const texts[][2] = {
        {"format", source->format},       {"header", headers[source->header]},
        {"separator", source->separator}, {"quote", source->quote},
        {"encoding", source->encoding},   {"columns", source->columns},
        {"member", source->member},       {"relation", source->relation},
    };
    for (size_t i = 0; i < HW_COUNT(texts); i++)
        if (texts[i][1])
            hw_read_log_set(log, "options", texts[i][0], hw_json_text(texts[i][1]));
    if (source->skip_lines)
        hw_read_log_set(log, "options", "skip-lines", json_integer((json_int_t)source->skip_lines));
    if (source->no_comments)
        hw_read_log_set(log, "options", "no-comments", json_true());
    if (source->skip_bad_rows)
        hw_read_log_set(log, "options", "skip-bad-rows", json_true());
}

static void describe_file(file_reader *self, const hw_input_file *input) {
    hw_read_log *log = &self->log;
    const char *slash = strrchr(input->name, '/');
    char checksum[17];
    (void)snprintf(checksum, sizeof checksum, "%016" PRIx64, input->checksum);
    hw_read_log_set(log, NULL, "name", hw_json_text(slash ? slash + 1 : input->name));
    hw_read_log_set(log, NULL, "role", json_string(hw_role_name(self->dump.source->role)));
    hw_read_log_set(log, NULL, "format", json_string(self->format->name));
    hw_read_log_set(log, NULL, "bytes", json_integer((json_int_t)input->bytes));
    hw_read_log_set(log, NULL, "checksum", json_string(checksum));
    hw_read_log_set(log, NULL, "rows", json_integer((json_int_t)self->dump.rows));
    hw_log_left_out(&self->dump, "other archive members", input->members_skipped);
    describe_options(log, self->dump.source);
}

hw_status hw_read_file(hw_context *context, const hw_source *source, hw_format_chooser choose,
                       const hw_record_sink *sink, json_t **log) {
    *log = NULL;
    file_reader self = {.dump = {.context = context, .source = source, .directed = sink->directed},
                        .choose = choose};
    self.dump.log = &self.log;
    self.dump.communities = sink->communities ? sink->communities : &self.communities;
    hw_input_file input = {.context = context,
                           .path = source->path,
                           .name = strcmp(source->path, "-") == 0 ? "stdin" : source->path,
                           .member = source->member,
                           .encoding = source->encoding,
                           .memory = hw_dump_memory(context)};
    hw_read_log_open(&self.log);
    hw_status status = hw_emitter_open(&self.dump, sink);
    if (status == HW_OK)
        status = hw_read_texts(&input, read_text, &self);
    if (status == HW_OK)
        status = check_content(&self, input.name);
    status = hw_emitter_close(&self.dump, status);
    if (status == HW_OK)
        describe_file(&self, &input);
    return hw_read_log_close(&self.dump, status, log);
}
