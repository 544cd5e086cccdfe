/* Makes compressed files and archives in memory, and reads them back as lines. */
#include "read/packing.h"

#include "read/detect/detect.h"

#include <archive.h>
#include <archive_entry.h>
#include <stdio.h>
#include <stdlib.h>

static void *kept[1024];
static size_t kept_count;
static char *last_lines;

static char *keep(size_t size) {
    assert_true(kept_count < HW_COUNT(kept));
    char *bytes = kept[kept_count++] = malloc(size + 1);
    assert_non_null(bytes);
    return bytes;
}

int packing_teardown(void **state) {
    while (kept_count > 0)
        free(kept[--kept_count]);
    free(last_lines);
    last_lines = NULL;
    return sandbox_teardown(state);
}

hw_span joined(hw_span first, hw_span second) {
    char *bytes = keep(first.length + second.length);
    memcpy(bytes, first.text, first.length);
    memcpy(bytes + first.length, second.text, second.length);
    return (hw_span){bytes, first.length + second.length};
}

hw_span repeated(const char *text, size_t times) {
    size_t length = strlen(text);
    char *bytes = keep(length * times);
    for (size_t i = 0; i < length * times; i++)
        bytes[i] = text[i % length];
    return (hw_span){bytes, length * times};
}

hw_span random_rows(size_t count, const char *ending) {
    char *bytes = keep(count * 32);
    size_t length = 0;
    uint64_t state = 1;
    for (size_t i = 0; i < count; i++) {
        state = state * UINT64_C(6364136223846793005) + 1;
        length += (size_t)snprintf(bytes + length, 32, "%u %u%s", (unsigned)(state >> 54),
                                   (unsigned)(state >> 30) % 100000, ending);
    }
    return (hw_span){bytes, length};
}

static hw_span written(const char *format, const char *filter, const char *options,
                       const member *members) {
    size_t room = 64 * HW_KIB;
    for (const member *each = members; each->name; each++)
        room += each->content.length + strlen(each->name) + 4 * HW_KIB;
    hw_span file = {keep(room), 0};
    struct archive *archive = archive_write_new();
    assert_int_equal(archive_write_set_format_by_name(archive, format), ARCHIVE_OK);
    if (filter)
        assert_int_equal(archive_write_add_filter_by_name(archive, filter), ARCHIVE_OK);
    assert_int_equal(archive_write_set_options(archive, options), ARCHIVE_OK);
    assert_int_equal(archive_write_open_memory(archive, (char *)file.text, room, &file.length),
                     ARCHIVE_OK);
    for (; members->name; members++) {
        struct archive_entry *entry = archive_entry_new();
        archive_entry_set_pathname(entry, members->name);
        archive_entry_set_mode(entry, AE_IFREG | 0644);
        archive_entry_set_size(entry, (la_int64_t)members->content.length);
        assert_true(archive_write_header(archive, entry) >= ARCHIVE_WARN);
        assert_int_equal(
            archive_write_data(archive, members->content.text, members->content.length),
            members->content.length);
        archive_entry_free(entry);
    }
    assert_int_equal(archive_write_free(archive), ARCHIVE_OK);
    return file;
}

hw_span compressed_at(const char *method, const char *options, hw_span content) {
    return written("raw", method, options, (member[]){{"content", content}, {0}});
}

hw_span compressed(const char *method, hw_span content) {
    /* The time in a gzip header would make a flipped bit's effect differ from run to run. */
    return compressed_at(method, strcmp(method, "gzip") == 0 ? "!timestamp" : "compression-level=1",
                         content);
}

hw_span archived(const char *format, const char *options, const member *members) {
    return written(format, NULL, options, members);
}

static hw_status copy_lines(void *copy, hw_lines *lines, const hw_origin *origin) {
    (void)origin;
    hw_span start;
    HW_TRY(hw_lines_peek(lines, &start));
    /* As the readers do. Without its magic, a compressed file is passed on as it is. */
    if (hw_diagnose(start))
        return HW_ERROR_INPUT;
    for (;;) {
        hw_span line;
        HW_TRY(hw_lines_next(lines, &line));
        if (!line.text)
            return HW_OK;
        if (fwrite(line.text, 1, line.length, copy) != line.length || fputc('\n', copy) == EOF)
            return HW_ERROR_IO;
    }
}

hw_status unpacked(sandbox *sandbox, hw_span file, hw_input_file *input, hw_span *lines) {
    hw_input_file settings = {.context = sandbox->context, .name = "input", .memory = 10 * HW_MIB};
    settings.path = sandbox_write(sandbox, "input", file.text, file.length);
    if (input) {
        settings.member = input->member;
        settings.encoding = input->encoding;
        settings.memory = hw_max(settings.memory, input->memory);
    }
    free(last_lines);
    FILE *copy = open_memstream(&last_lines, &lines->length);
    assert_non_null(copy);
    hw_begin(sandbox->context);
    hw_status status = hw_read_texts(&settings, copy_lines, copy);
    assert_int_equal(fclose(copy), 0);
    assert_int_equal(remove(settings.path), 0);
    lines->text = last_lines;
    if (input) {
        input->bytes = settings.bytes;
        input->checksum = settings.checksum;
    }
    return status;
}

void assert_unpacks(sandbox *sandbox, hw_span file, hw_input_file *input, hw_span expected) {
    hw_span lines;
    assert_ok(sandbox->context, unpacked(sandbox, file, input, &lines));
    assert_int_equal(lines.length, expected.length);
    assert_true(hw_span_equal(lines, expected));
}

void assert_refused(sandbox *sandbox, hw_span file, hw_input_file *input, const char *words) {
    hw_span lines;
    assert_fails(sandbox->context, unpacked(sandbox, file, input, &lines), HW_ERROR_INPUT, words);
}
