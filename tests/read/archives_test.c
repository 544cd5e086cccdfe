/* Archives as other programs write them: streamed zip members, links, replaced members and long
 * gzip headers. The zips are put together here, as no one writer makes all their forms. */
#include "read/packing.h"

#include <sys/stat.h>
#include <zlib.h>

enum { STORED = 0, DEFLATED = 8, BZIP2 = 12, GZIP_HEADER = 10, GZIP_TRAILER = 8 };

typedef struct zip_member {
    const char *name;
    hw_span content;
    unsigned method;
    size_t size_width; /* in its data descriptor; 0 for a member without one */
    bool unsigned_descriptor, is_link;
} zip_member;

typedef struct output {
    char *bytes;
    size_t length;
} output;

static void put(output *to, hw_span bytes) {
    memcpy(to->bytes + to->length, bytes.text, bytes.length);
    to->length += bytes.length;
}

static void put_number(output *to, uint64_t value, size_t width) {
    put(to, (hw_span){(const char *)&value, width});
}

static hw_span packed_content(const zip_member *each) {
    if (each->method != DEFLATED)
        return each->method == BZIP2 ? compressed("bzip2", each->content) : each->content;
    hw_span gzip = compressed("gzip", each->content);
    /* libarchive pads its output, so the end is found by the trailer's CRC. */
    uint32_t trailer[2] = {
        (uint32_t)crc32(0, (const Bytef *)each->content.text, (uInt)each->content.length),
        (uint32_t)each->content.length};
    const char *data = gzip.text + GZIP_HEADER;
    return hw_span_between(data,
                           memmem(data + 2, gzip.length - GZIP_HEADER - 2, trailer, GZIP_TRAILER));
}

/* The fields that a local header and a directory entry share. */
static void put_fields(output *to, const zip_member *each, const uint64_t *crc_and_sizes) {
    put_number(to, 20, 2);
    put_number(to, each->size_width ? 8 : 0, 2);
    put_number(to, each->method, 6);
    for (size_t i = 0; i < 3; i++)
        put_number(to, crc_and_sizes[i], 4);
    put_number(to, strlen(each->name), 4);
}

static hw_span zipped(const zip_member *members) {
    output file = {(char *)repeated(" ", 512 * HW_KIB).text, 0};
    output directory = {(char *)repeated(" ", 4 * HW_KIB).text, 0};
    uint64_t count = 0;
    for (const zip_member *each = members; each->name; each++, count++) {
        hw_span data = packed_content(each);
        uint64_t stated[3] = {
            crc32(0, (const Bytef *)each->content.text, (uInt)each->content.length), data.length,
            each->content.length};
        put(&directory, hw_span_of("PK\1\2\x14\3"));
        put_fields(&directory, each, stated);
        put_number(&directory, 0, 8);
        put_number(&directory, each->is_link ? S_IFLNK : S_IFREG, 2);
        put_number(&directory, file.length, 4);
        put(&directory, hw_span_of(each->name));
        put(&file, hw_span_of("PK\3\4"));
        put_fields(&file, each, each->size_width ? (uint64_t[3]){0} : stated);
        put(&file, hw_span_of(each->name));
        put(&file, data);
        if (each->size_width && !each->unsigned_descriptor)
            put(&file, hw_span_of("PK\7\10"));
        for (size_t i = 0; each->size_width && i < 3; i++)
            put_number(&file, stated[i], i == 0 ? 4 : each->size_width);
    }
    size_t start = file.length;
    put(&file, (hw_span){directory.bytes, directory.length});
    put(&file, (hw_span){"PK\5\6\0\0\0\0", 8});
    put_number(&file, count << 16 | count, 4);
    put_number(&file, directory.length, 4);
    put_number(&file, start, 6);
    return (hw_span){file.bytes, file.length};
}

#define CHOOSING(pattern) (&(hw_input_file){.member = (pattern)})

/* Sizes of 8 bytes that the local header does not announce are how Java writes past 4 GiB. */
static void every_form_of_member_is_read_or_passed(void **state) {
    static const unsigned methods[] = {STORED, DEFLATED, BZIP2};
    hw_span rows = random_rows(15000, "\n");
    hw_span inner =
        zipped((zip_member[]){{"edges.txt", hw_span_of("8 9\n"), STORED, 4, false, false}, {0}});
    for (size_t i = 0; i < 4 * HW_COUNT(methods); i++) {
        zip_member form = {
            "", rows, methods[i / 4], i % 4 == 3 ? 4 : 4 * (i % 4), i % 4 == 3 && i > 3, false};
        zip_member members[] = {form, form, form, {0}};
        members[0].name = "backup.bin";
        members[0].content = inner;
        members[1].name = "empty.txt";
        members[1].content = hw_span_of("");
        members[2].name = "edges.txt";
        assert_unpacks(*state, zipped(members), CHOOSING("*.txt"), rows);
        if (form.method != BZIP2)
            assert_unpacks(*state, zipped(members + 1), NULL, rows);
    }
}

static void a_link_is_not_data(void **state) {
    hw_span rows = hw_span_of("1 2\n");
    hw_span zip =
        zipped((zip_member[]){{"latest.txt", hw_span_of("a b.txt"), STORED, 0, false, true},
                              {"a b.txt", rows, STORED, 0, false, false},
                              {0}});
    assert_unpacks(*state, zip, NULL, rows);
    assert_unpacks(*state, zip, CHOOSING("*.txt"), rows);
    assert_refused(*state, compressed("gzip", zip), CHOOSING("*.txt"), "is a symbolic link");
}

static void the_last_copy_counts(void **state) {
    hw_span last = hw_span_of("1 2\n");
    const member copies[] = {{"./g.txt", random_rows(20000, "\n")},
                             {"README", last},
                             {"README", last},
                             {"g.txt", last},
                             {0}};
    hw_span tar = archived("ustar", "", copies);
    const hw_span files[] = {tar, compressed("gzip", tar), archived("zip", "", copies)};
    for (size_t i = 0; i < HW_COUNT(files); i++) {
        assert_unpacks(*state, files[i], NULL, last);
        assert_unpacks(*state, files[i], CHOOSING("g.txt"), last);
    }
    assert_refused(*state, compressed("zstd", tar), CHOOSING("g.txt"), "two copies of 'g.txt'");
}

/* Each header has an extra field, a name, a comment and a CRC, and straddles a read. */
static void gzip_headers_may_be_long(void **state) {
    hw_span rows = hw_span_of("1 2\n");
    hw_span plain = compressed("gzip", rows);
    for (size_t length = 21838; length < 65536; length += length < 21846 ? 1 : 14000) {
        hw_span filler = repeated("x", length);
        output header = {(char *)repeated(" ", 3 * length + 32).text, 0};
        put(&header, (hw_span){"\x1f\x8b\x08\x1e\0\0\0\0\0\3", GZIP_HEADER});
        put_number(&header, length, 2);
        for (size_t field = 0; field < 3; field++) {
            put(&header, filler);
            put_number(&header, 0, field > 0);
        }
        put_number(&header, crc32(0, (const Bytef *)header.bytes, (uInt)header.length), 2);
        hw_span file =
            joined((hw_span){header.bytes, header.length}, hw_span_after(plain, GZIP_HEADER));
        assert_unpacks(*state, joined(file, file), NULL, joined(rows, rows));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        PACKING_TEST(every_form_of_member_is_read_or_passed),
        PACKING_TEST(a_link_is_not_data),
        PACKING_TEST(the_last_copy_counts),
        PACKING_TEST(gzip_headers_may_be_long),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
