/* Output files and staged directories appear whole or not at all, and a failure never loses what
 * was there before. */
#include "support.h"

#include "base/random.h"
#include "output/output.h"
#include "output/staging.h"

#include <fcntl.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>
#include <zstd.h>

static void assert_holds(const char *path, const char *expected) {
    char *content = read_whole_file(path, NULL);
    assert_string_equal(content, expected);
    free(content);
}

static void assert_nothing_hidden(sandbox *sandbox) {
    glob_t found;
    assert_int_equal(glob(sandbox_path(sandbox, ".[!.]*"), 0, NULL, &found), GLOB_NOMATCH);
    globfree(&found);
}

static hw_status write_text(hw_context *context, const char *path, const char *text) {
    hw_output *output;
    hw_begin(context);
    HW_TRY(hw_output_open(context, path, &output));
    return hw_output_close(output, hw_output_print(output, "%s", text));
}

static void a_file_appears_only_when_closed(void **state) {
    sandbox *sandbox = *state;
    hw_context *context = sandbox->context;
    const char *path = sandbox_path(sandbox, "out");
    hw_output *output;
    assert_ok(context, hw_output_open(context, path, &output));
    assert_ok(context, hw_output_print(output, "%600000d", 1));
    assert_int_equal(access(path, F_OK), -1);
    assert_int_equal(hw_output_close(output, HW_ERROR_INPUT), HW_ERROR_INPUT);
    assert_int_equal(access(path, F_OK), -1);

    assert_ok(context, hw_output_open(context, path, &output));
    sandbox_write_text(sandbox, "out", "came meanwhile");
    assert_fails(context, hw_output_close(output, HW_OK), HW_ERROR_EXISTS, "--force");
    assert_holds(path, "came meanwhile");
    assert_nothing_hidden(sandbox);
}

static void force_replaces_a_file_through_its_link_and_keeps_its_mode(void **state) {
    sandbox *sandbox = *state;
    hw_context *context = sandbox->context;
    const char *path = sandbox_write_text(sandbox, "out", "old");
    const char *link = sandbox_path(sandbox, "link");
    assert_int_equal(chmod(path, 0600) | symlink(path, link), 0);
    assert_fails(context, write_text(context, link, "new"), HW_ERROR_EXISTS, "--force");
    hw_context_set_force(context, true);
    assert_ok(context, write_text(context, link, "new"));
    assert_holds(path, "new");
    struct stat info;
    assert_int_equal(stat(path, &info), 0);
    assert_int_equal(info.st_mode & 0777, 0600);
    assert_fails(context, write_text(context, sandbox->directory, ""), HW_ERROR_EXISTS,
                 "directory");
    assert_fails(context, write_text(context, sandbox_path(sandbox, "no/out"), ""), HW_ERROR_IO,
                 "does not exist");
    assert_nothing_hidden(sandbox);
}

static void write_in_pieces(hw_context *context, const char *path, const char *data, size_t size) {
    hw_random random = hw_random_stream(1, 1);
    hw_output *output;
    assert_ok(context, hw_output_open(context, path, &output));
    for (size_t done = 0; done < size;) {
        size_t most = (size_t)1 << hw_random_below(&random, 20);
        size_t piece = hw_min(size - done, hw_random_below(&random, most));
        assert_ok(context, hw_output_write(output, data + done, piece));
        done += piece;
    }
    assert_ok(context, hw_output_close(output, HW_OK));
}

static void every_form_reads_back(void **state) {
    enum { SIZE = 2000000 };
    static char data[SIZE];
    static char back[SIZE + 1];
    sandbox *sandbox = *state;
    for (size_t i = 0; i < SIZE; i++)
        data[i] = (char)(hw_mix(i) % (i < SIZE / 2 ? 256 : 3));
    for (size_t size = 0; size <= SIZE; size += SIZE) {
        for (int compressed = 0; compressed < 2; compressed++) {
            const char *path = sandbox_path(sandbox, compressed ? "%zu.gz" : "%zu.txt", size);
            write_in_pieces(sandbox->context, path, data, size);
            gzFile file = gzopen(path, "rb");
            assert_int_equal(gzread(file, back, sizeof back), size);
            assert_int_equal(gzdirect(file), !compressed);
            assert_int_equal(gzclose(file), Z_OK);
            assert_memory_equal(back, data, size);
        }
        const char *path = sandbox_path(sandbox, "%zu.zst", size);
        write_in_pieces(sandbox->context, path, data, size);
        size_t compressed_size;
        char *compressed_data = read_whole_file(path, &compressed_size);
        memset(back, 0, sizeof back);
        assert_int_equal(ZSTD_decompress(back, sizeof back, compressed_data, compressed_size),
                         size);
        assert_memory_equal(back, data, size);
        free(compressed_data);
    }
}

static bool has_mark(int directory) {
    return faccessat(directory, "mark", F_OK, 0) == 0;
}

static hw_status stage(sandbox *sandbox, const char *name, const char *text, hw_status outcome) {
    hw_staging *staging;
    char path[1024];
    hw_begin(sandbox->context);
    HW_TRY(
        hw_staging_open(sandbox->context, sandbox_path(sandbox, "%s", name), has_mark, &staging));
    snprintf(path, sizeof path, "%s/mark", hw_staging_path(staging));
    assert_ok(sandbox->context, write_text(sandbox->context, path, text));
    return hw_staging_close(staging, outcome);
}

static void a_directory_is_replaced_only_with_force_and_success(void **state) {
    sandbox *sandbox = *state;
    hw_context *context = sandbox->context;
    assert_int_equal(mkdir(sandbox_path(sandbox, "out"), 0777), 0);
    assert_ok(context, stage(sandbox, "out/", "first", HW_OK));
    assert_fails(context, stage(sandbox, "out", "second", HW_OK), HW_ERROR_EXISTS, "add --force");
    hw_context_set_force(context, true);
    assert_int_equal(stage(sandbox, "out", "second", HW_ERROR_INPUT), HW_ERROR_INPUT);
    assert_holds(sandbox_path(sandbox, "out/mark"), "first");
    assert_ok(context, stage(sandbox, "out", "third", HW_OK));
    assert_holds(sandbox_path(sandbox, "out/mark"), "third");
    assert_nothing_hidden(sandbox);
}

static void force_spares_what_is_not_ours(void **state) {
    sandbox *sandbox = *state;
    hw_context *context = sandbox->context;
    hw_context_set_force(context, true);
    hw_staging *staging;
    assert_ok(context, hw_staging_open(context, sandbox_path(sandbox, "out"), has_mark, &staging));
    assert_int_equal(mkdir(sandbox_path(sandbox, "out"), 0777), 0);
    const char *thesis = sandbox_write_text(sandbox, "out/thesis", "years of work");
    assert_fails(context, hw_staging_close(staging, HW_OK), HW_ERROR_EXISTS, "another name");
    assert_fails(context, stage(sandbox, "out", "", HW_OK), HW_ERROR_EXISTS, "another name");
    assert_fails(context, stage(sandbox, "out/thesis", "", HW_OK), HW_ERROR_EXISTS,
                 "not a directory");
    assert_holds(thesis, "years of work");
    assert_nothing_hidden(sandbox);
}

static void a_live_writer_is_left_alone_and_a_dead_one_cleared(void **state) {
    sandbox *sandbox = *state;
    hw_context *context = sandbox->context;
    hw_staging *live;
    assert_ok(context, hw_staging_open(context, sandbox_path(sandbox, "out"), has_mark, &live));
    const char *unfinished = sandbox_write_text(sandbox, ".out.hopwalk-partial/new/shard", "live");
    assert_fails(context, stage(sandbox, "out", "", HW_OK), HW_ERROR_EXISTS, "another process");
    assert_holds(unfinished, "live");
    hw_staging_close(live, HW_ERROR_INPUT);

    /* This writer died between moving the old directory aside and moving the new one in. */
    assert_int_equal(mkdir(sandbox_path(sandbox, ".out.hopwalk-partial"), 0777), 0);
    assert_int_equal(mkdir(sandbox_path(sandbox, ".out.hopwalk-partial/old"), 0777), 0);
    sandbox_write_text(sandbox, ".out.hopwalk-partial/old/mark", "precious");
    assert_int_equal(symlink(sandbox->directory, sandbox_path(sandbox, ".out.hopwalk-partial/new")),
                     0);
    assert_fails(context, stage(sandbox, "out", "", HW_OK), HW_ERROR_EXISTS, "add --force");
    assert_holds(sandbox_path(sandbox, "out/mark"), "precious");
    assert_nothing_hidden(sandbox);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(a_file_appears_only_when_closed),
        SANDBOX_TEST(force_replaces_a_file_through_its_link_and_keeps_its_mode),
        SANDBOX_TEST(every_form_reads_back),
        SANDBOX_TEST(a_directory_is_replaced_only_with_force_and_success),
        SANDBOX_TEST(force_spares_what_is_not_ours),
        SANDBOX_TEST(a_live_writer_is_left_alone_and_a_dead_one_cleared),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
