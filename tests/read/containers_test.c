/* Compression, archives, encodings and line ends all leave the same lines. */
#include "read/packing.h"

#include <iconv.h>
#include <stdlib.h>
#include <xxhash.h>

static const char *const methods[] = {"gzip", "bzip2", "xz", "zstd"};

static hw_span alone_in(const char *format, const char *name, hw_span content) {
    return archived(format, "", (member[]){{name, content}, {0}});
}

static void every_container_gives_the_same_lines(void **state) {
    sandbox *sandbox = *state;
    hw_span rows = random_rows(30000, "\n");
    hw_span tar = alone_in("pax", "graph.txt", rows);
    hw_span gzip = compressed("gzip", rows);
    hw_span files[16] = {rows,
                         tar,
                         alone_in("v7tar", "graph.txt", rows),
                         alone_in("zip", "graph.txt", rows),
                         alone_in("zip", "graph.tar", tar),
                         alone_in("zip", "graph.txt.gz", gzip),
                         compressed("gzip", alone_in("gnutar", "d/graph.txt.gz", gzip)),
                         archived("zip", "compression=store", (member[]){{"图.gz", gzip}, {0}})};
    for (size_t i = 0; i < HW_COUNT(methods); i++) {
        files[8 + i] = compressed(methods[i], rows);
        files[12 + i] = compressed(methods[i], tar);
    }
    for (size_t i = 0; i < 2 * HW_COUNT(files); i++) {
        hw_span file = files[i / 2];
        hw_input_file input = {0};
        assert_ok(sandbox->context, hw_context_set_threads(sandbox->context, 1 + i % 2));
        assert_unpacks(sandbox, file, &input, rows);
        assert_int_equal(input.bytes, file.length);
        assert_int_equal(input.checksum, XXH3_64bits(file.text, file.length));
    }
}

static void segments_follow_one_another(void **state) {
    for (size_t i = 0; i < HW_COUNT(methods); i++) {
        hw_span first = compressed(methods[i], hw_span_of("1 2\n3"));
        hw_span both = joined(first, compressed(methods[i], hw_span_of(" 4\n")));
        assert_unpacks(*state, joined(both, (hw_span){"\0\0\0\0", 4}), NULL,
                       hw_span_of("1 2\n3 4\n"));
        assert_refused(*state, joined(both, hw_span_of("junk")), NULL, "stray bytes");
        assert_refused(*state, (hw_span){both.text, both.length - 1}, NULL, "cut short");
    }
}

/* The stream's buffer ends at each place in a gzip trailer and the next header. */
static void gzip_segments_may_straddle_a_read(void **state) {
    hw_span second = compressed("gzip", hw_span_of("5 6\n"));
    for (size_t length = HW_STREAM_BUFFER - 60; length < HW_STREAM_BUFFER - 10; length++) {
        hw_span text = repeated("\n", length);
        hw_span file = joined(compressed_at("gzip", "compression-level=0", text), second);
        assert_unpacks(*state, file, NULL, joined(text, hw_span_of("5 6\n")));
    }
}

static void members_are_chosen(void **state) {
    hw_span junk = hw_span_of("junk\n");
    const member one[] = {{"d/README.txt", junk},
                          {"d/meta.graph", junk},
                          {"d/out.graph", hw_span_of("1 2")},
                          {"__MACOSX/d/._out.graph", junk},
                          {"d/.DS_Store", junk},
                          {0}};
    const member parts[] = {{"d/a.txt", hw_span_of("1 2")},
                            {"d/labels.csv", junk},
                            {"d/b.txt", hw_span_of("3 4")},
                            {0}};
    static const char *const formats[] = {"zip", "pax"};
    for (size_t i = 0; i < HW_COUNT(formats); i++) {
        assert_unpacks(*state, archived(formats[i], "", one), NULL, hw_span_of("1 2\n"));
        assert_unpacks(*state, archived(formats[i], "", one),
                       &(hw_input_file){.member = "meta.graph"}, junk);
        hw_span many = archived(formats[i], "", parts);
        assert_refused(*state, many, NULL,
                       "(d/a.txt, d/labels.csv, d/b.txt); choose with --member");
        assert_refused(*state, many, &(hw_input_file){.member = "c"}, "no member matches");
        assert_unpacks(*state, many, &(hw_input_file){.member = "*.txt"}, hw_span_of("1 2\n3 4\n"));
        assert_unpacks(*state, many, &(hw_input_file){.member = "b.txt"}, hw_span_of("3 4\n"));
        assert_refused(*state, alone_in(formats[i], "README", junk), NULL, "no data file");
    }
    assert_unpacks(
        *state,
        archived("gnutar", "", (member[]){{"边.txt", junk}, {"点.txt", hw_span_of("1")}, {0}}),
        &(hw_input_file){.member = "边*"}, junk);
    assert_refused(*state, alone_in("zip", "[Content_Types].xml", junk), NULL, "spreadsheet");
    hw_span tar = alone_in("pax", "a.txt", junk);
    assert_refused(*state, joined(tar, tar), NULL, "data follows");
}

static hw_span encoded(const char *encoding, hw_span text) {
    hw_span out = repeated("....", text.length);
    iconv_t converter = iconv_open(encoding, "UTF-8");
    char *from = (char *)text.text;
    char *to = (char *)out.text;
    size_t room = out.length;
    assert_int_equal(iconv(converter, &from, &text.length, &to, &room), 0);
    iconv_close(converter);
    return hw_span_between(out.text, to);
}

static void encodings_become_utf8(void **state) {
    static const char *const unicode[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};
    hw_span text = repeated("张三\t李四😀\nx\t1\n", 20000);
    hw_span marked = joined(hw_span_of("\xef\xbb\xbf"), text);
    for (size_t i = 0; i < HW_COUNT(unicode); i++) {
        assert_unpacks(*state, encoded(unicode[i], text), NULL, text);
        assert_unpacks(*state, encoded(unicode[i], marked), &(hw_input_file){.encoding = "CP1252"},
                       text);
    }
    hw_input_file chinese = {.encoding = "GB18030"};
    assert_unpacks(*state, compressed("gzip", encoded("GB18030", text)), &chinese, text);
    assert_unpacks(*state, hw_span_of("a \x81\nb \x81"), &chinese, hw_span_of("a \xff\nb \xff\n"));
}

/* Each shift puts a block's end at another place in a line. */
static void line_ends_may_straddle_a_block(void **state) {
    static const char *const rows[] = {"1 2\r\n", "1 2\r", "1 2\n"};
    for (size_t i = 0; i < 5 * HW_COUNT(rows); i++) {
        hw_span shift = repeated("0", i % 5);
        assert_unpacks(*state, joined(shift, repeated(rows[i / 5], 70000)), NULL,
                       joined(shift, repeated("1 2\n", 70000)));
    }
    assert_unpacks(*state, hw_span_of("a\r\nb\rc\n\rd"), NULL, hw_span_of("a\nb\nc\n\nd\n"));
}

/* Returns the memory that the refusal's budget leaves for reading. */
static size_t refused_for_memory(sandbox *sandbox, hw_span file, const char *words) {
    hw_span lines;
    assert_fails(sandbox->context, unpacked(sandbox, file, NULL, &lines), HW_ERROR_MEMORY, words);
    const char *advice = strstr(hw_context_error(sandbox->context), "--memory ");
    assert_non_null(advice);
    return strtoul(advice + 9, NULL, 10) * HW_MIB / 4;
}

static void windows_stay_inside_the_budget(void **state) {
    hw_span text = hw_span_of("1 2\n");
    assert_unpacks(*state, compressed_at("xz", "compression-level=6", text), NULL, text);
    hw_span xz = compressed_at("xz", "compression-level=7", text);
    assert_unpacks(*state, xz,
                   &(hw_input_file){.memory = refused_for_memory(*state, xz, "xz window")}, text);
    /* A zstd frame of one raw block, whose sixth byte sets the window. */
    char zstd[] = "\x28\xb5\x2f\xfd\x00\x68\x21\x00\x00"
                  "1 2\n";
    hw_span frame = {zstd, sizeof zstd - 1};
    assert_unpacks(*state, frame, NULL, text);
    zstd[5] = (char)((27 - 10) << 3);
    assert_unpacks(*state, frame,
                   &(hw_input_file){.memory = refused_for_memory(*state, frame, "zstd window")},
                   text);
    zstd[5] = (char)((31 - 10) << 3);
    assert_refused(*state, frame, NULL, "past the limit");
}

static void lines_and_nesting_have_limits(void **state) {
    hw_span line = joined(repeated("x", 2 * HW_MIB), hw_span_of("\ny\n"));
    assert_unpacks(*state, joined(line, line), NULL, joined(line, line));
    hw_span endless = joined(hw_span_of("1 2\n"), repeated("x", HW_MAX_LINE + 1));
    assert_true(refused_for_memory(*state, endless, "input:2: a line of over") > 10 * HW_MIB);
    assert_refused(*state, endless, &(hw_input_file){.memory = 160 * HW_MIB},
                   "input:2: the line is longer");
    char *name = (char *)repeated("x", 2 * HW_MIB).text;
    name[3 * HW_MIB / 2] = '\0';
    assert_refused(*state, alone_in("gnutar", name, hw_span_of("1 2")), NULL, "damaged");
    hw_span nested = hw_span_of("1 2\n");
    for (size_t i = 0; i < HW_MAX_CONTAINERS; i++)
        nested = compressed("gzip", nested);
    assert_unpacks(*state, nested, NULL, hw_span_of("1 2\n"));
    assert_refused(*state, compressed("gzip", nested), NULL, "nested past the limit");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        PACKING_TEST(every_container_gives_the_same_lines),
        PACKING_TEST(segments_follow_one_another),
        PACKING_TEST(gzip_segments_may_straddle_a_read),
        PACKING_TEST(members_are_chosen),
        PACKING_TEST(encodings_become_utf8),
        PACKING_TEST(line_ends_may_straddle_a_block),
        PACKING_TEST(windows_stay_inside_the_budget),
        PACKING_TEST(lines_and_nesting_have_limits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
