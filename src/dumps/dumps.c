/* Reads one raw file: checks the options, runs a reader over each text, and completes the report.
 */
#include "dumps/dumps.h"

#include "dumps/emitter.h"
#include "dumps/formats.h"
#include "dumps/layout.h"
#include "dumps/report.h"
#include "input/encoding.h"
#include "input/feed.h"
#include "output/result.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

typedef struct job {
    hw_dump dump;
    hw_report report;
    const hw_dump_format *format; /* of the last text that was not empty */
    uint64_t texts, communities;
} job;

static hw_status check_options(hw_context *context, const hw_source *source) {
    if (!source->path || !hw_role_name(source->role) || (unsigned)source->header > HW_HEADER_NO)
        return hw_fail(context, HW_ERROR_USAGE,
                       "a source needs a path, and a valid role and header");
    HW_TRY(hw_check_format(context, source));
    HW_TRY(hw_check_dialect(context, source));
    if (source->relation &&
        !hw_among_words("also-bought also-viewed bought-together", hw_span_of(source->relation)))
        return hw_fail(context, HW_ERROR_USAGE,
                       "unknown relation '%s'; use also-bought, also-viewed or bought-together",
                       source->relation);
    return source->encoding ? hw_check_encoding(context, source->encoding) : HW_OK;
}

hw_status hw_source_check(hw_context *context, const hw_source *source) {
    hw_begin(context);
    hw_source whole;
    HW_TRY(hw_options_copy(context, &whole, sizeof whole, source));
    HW_TRY(check_options(context, &whole));
    if (strcmp(whole.path, "-") != 0 && access(whole.path, R_OK) != 0)
        return hw_fail_errno(context, errno, "cannot open %s", whole.path);
    return HW_OK;
}

static bool is_blank(hw_span text) {
    while (text.length > 0)
        if (hw_span_trim(hw_span_take_line(&text)).length > 0)
            return false;
    return true;
}

static void describe_origin(job *self, const hw_origin *origin, hw_span start) {
    hw_dump *dump = &self->dump;
    if (*origin->containers)
        hw_guessed(dump, "container", "%s", origin->containers);
    if (*origin->member && self->texts == 1)
        hw_guessed(dump, "member", "%s", origin->member);
    else if (*origin->member)
        hw_guessed(dump, "member", "%s and %" PRIu64 " before it", origin->member, self->texts - 1);
    if (!dump->source->encoding || strcmp(dump->source->encoding, origin->encoding) != 0)
        hw_guessed(dump, "encoding", "%s", origin->encoding);
    if (origin->doubtful)
        hw_warn(dump,
                "read as %s, but it looks like UTF-8; aim --encoding at the files that need it",
                origin->encoding);
    if (hw_span_starts(start, "# Generated data: hopwalk generate "))
        hw_guessed(dump, "origin", "generated");
}

static hw_status read_text(void *state, hw_lines *lines, const hw_origin *origin) {
    job *self = state;
    hw_dump *dump = &self->dump;
    dump->lines = lines;
    self->report.last_bad_line = 0;
    hw_span start = hw_span_of("");
    while (start.text && lines->number < dump->source->skip_lines)
        HW_TRY(hw_lines_next(lines, &start));
    HW_TRY(hw_lines_peek(lines, &start));
    if (lines->finished && lines->at + start.length == lines->end && is_blank(start))
        return HW_OK;
    self->texts++;
    describe_origin(self, origin, start);
    HW_TRY(hw_choose_format(dump, start, &self->format));
    return self->format->read(dump);
}

/* A file that gives nothing is a mistake more often than not. A matrix may declare only nodes. */
static hw_status check_content(job *self, const char *name) {
    hw_lines whole = {.name = name};
    hw_dump dump = self->dump;
    dump.lines = &whole;
    if (!self->format)
        return hw_refuse(&dump, 0, "the file is empty%s",
                         dump.source->skip_lines ? " below the lines skipped" : "");
    if (dump.rows == 0 && self->report.bad_rows > 0)
        return hw_refuse(&dump, 0, "no row could be read; run without --skip-bad-rows to see why");
    if (dump.rows == 0 && self->format != &hw_matrix_format)
        return hw_refuse(&dump, 0,
                         "the file has no rows of data, only comments or a header "
                         "(--header no and --no-comments read those as data)");
    return HW_OK;
}

static void describe_options(hw_report *report, const hw_source *source) {
    static const char *const headers[] = {NULL, "yes", "no"};
    const char *const texts[][2] = {
        {"format", source->format},       {"header", headers[source->header]},
        {"separator", source->separator}, {"quote", source->quote},
        {"encoding", source->encoding},   {"columns", source->columns},
        {"member", source->member},       {"relation", source->relation},
    };
    for (size_t i = 0; i < HW_COUNT(texts); i++)
        if (texts[i][1])
            hw_report_set(report, "options", texts[i][0], hw_json_text(texts[i][1]));
    if (source->skip_lines)
        hw_report_set(report, "options", "skip-lines",
                      json_integer((json_int_t)source->skip_lines));
    if (source->no_comments)
        hw_report_set(report, "options", "no-comments", json_true());
    if (source->skip_bad_rows)
        hw_report_set(report, "options", "skip-bad-rows", json_true());
}

static void describe_file(job *self, const hw_input_file *intake) {
    hw_report *report = &self->report;
    const char *slash = strrchr(intake->name, '/');
    char checksum[17];
    (void)snprintf(checksum, sizeof checksum, "%016" PRIx64, intake->checksum);
    hw_report_set(report, NULL, "name", hw_json_text(slash ? slash + 1 : intake->name));
    hw_report_set(report, NULL, "role", json_string(hw_role_name(self->dump.source->role)));
    hw_report_set(report, NULL, "format", json_string(self->format->name));
    hw_report_set(report, NULL, "bytes", json_integer((json_int_t)intake->bytes));
    hw_report_set(report, NULL, "checksum", json_string(checksum));
    hw_report_set(report, NULL, "rows", json_integer((json_int_t)self->dump.rows));
    hw_left_out(&self->dump, "other archive members", intake->members_skipped);
    describe_options(report, self->dump.source);
}

hw_status hw_dump_read(hw_context *context, const hw_source *source, const hw_record_sink *sink,
                       json_t **report) {
    *report = NULL;
    HW_TRY(check_options(context, source));
    job self = {.dump = {.context = context, .source = source, .directed = sink->directed}};
    self.dump.report = &self.report;
    self.dump.communities = sink->communities ? sink->communities : &self.communities;
    hw_input_file intake = {.context = context,
                            .path = source->path,
                            .name = strcmp(source->path, "-") == 0 ? "stdin" : source->path,
                            .member = source->member,
                            .encoding = source->encoding,
                            .memory = hw_dump_memory(context)};
    hw_report_open(&self.report);
    hw_status status = hw_emitter_open(&self.dump, sink);
    if (status == HW_OK)
        status = hw_feed_texts(&intake, read_text, &self);
    if (status == HW_OK)
        status = check_content(&self, intake.name);
    status = hw_emitter_close(&self.dump, status);
    if (status == HW_OK)
        describe_file(&self, &intake);
    return hw_report_close(&self.dump, status, report);
}
