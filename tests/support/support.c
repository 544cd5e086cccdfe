/* Scenes and assertions for the unit tests. */
#include "support.h"

#include "base/context.h"

#include <ftw.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

typedef struct sandbox_path {
    struct sandbox_path *next;
    char *text;
} kept_path;

int sandbox_setup(void **state) {
    sandbox *made = calloc(1, sizeof *made);
    if (!made)
        return -1;
    *state = made;
    const char *folder = getenv("TMPDIR");
    snprintf(made->directory, sizeof made->directory, "%s/hopwalk-test-XXXXXX",
             folder && *folder ? folder : "/tmp");
    made->context = hw_context_new();
    return made->context && mkdtemp(made->directory) ? 0 : -1;
}

static int remove_entry(const char *path, const struct stat *facts, int type, struct FTW *place) {
    (void)facts, (void)type, (void)place;
    return remove(path);
}

int sandbox_teardown(void **state) {
    enum { OPEN_DIRECTORIES = 16 };
    sandbox *ended = *state;
    size_t charged = ended->context ? atomic_load(&ended->context->memory_used) : 0;
    if (charged)
        print_error("%zu bytes are still charged to the context\n", charged);
    int removal = nftw(ended->directory, remove_entry, OPEN_DIRECTORIES, FTW_DEPTH | FTW_PHYS);
    while (ended->paths) {
        kept_path *path = ended->paths;
        ended->paths = path->next;
        free(path->text);
        free(path);
    }
    hw_context_free(ended->context);
    free(ended);
    return charged || removal ? -1 : 0;
}

static const char *keep_path(sandbox *sandbox, const char *folder, const char *name) {
    kept_path *path = malloc(sizeof *path);
    assert_non_null(path);
    assert_true(asprintf(&path->text, "%s/%s", folder, name) > 0);
    path->next = sandbox->paths;
    sandbox->paths = path;
    return path->text;
}

const char *sandbox_path(sandbox *sandbox, const char *format, ...) {
    char name[4096];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(name, sizeof name, format, arguments);
    va_end(arguments);
    return keep_path(sandbox, sandbox->directory, name);
}

const char *sandbox_fixture(sandbox *sandbox, const char *name) {
    return keep_path(sandbox, HW_FIXTURES, name);
}

const char *sandbox_data(sandbox *sandbox, const char *name) {
    const char *folder = getenv("HOPWALK_DATA");
    assert_non_null(folder);
    return keep_path(sandbox, folder, name);
}

void skip_program(const char *reason) {
    printf("skipped: %s\n", reason);
    exit(77);
}

void skip_program_without_data(void) {
    const char *folder = getenv("HOPWALK_DATA");
    if (!folder || !*folder)
        skip_program("HOPWALK_DATA is not set");
}

const char *sandbox_write(sandbox *sandbox, const char *name, const void *data, size_t size) {
    const char *path = sandbox_path(sandbox, "%s", name);
    FILE *file = fopen(path, "wbe");
    assert_non_null(file);
    size_t written = size ? fwrite(data, 1, size, file) : 0;
    assert_int_equal(fclose(file), 0);
    assert_int_equal(written, size);
    return path;
}

const char *sandbox_write_text(sandbox *sandbox, const char *name, const char *text) {
    return sandbox_write(sandbox, name, text, strlen(text));
}

char *read_whole_file(const char *path, size_t *size) {
    struct stat facts = {0};
    if (stat(path, &facts) != 0)
        fail_msg("there is no file %s", path);
    size_t length = (size_t)facts.st_size;
    char *content = calloc(length + 1, 1);
    FILE *file = fopen(path, "rbe");
    assert_non_null(content);
    assert_non_null(file);
    size_t got = fread(content, 1, length, file);
    assert_int_equal(fclose(file), 0);
    assert_int_equal(got, length);
    if (size)
        *size = length;
    return content;
}

void check_status(const hw_context *context, hw_status status, hw_status expected,
                  const char *words, const char *file, int line) {
    const char *message = hw_context_error(context);
    if (status == expected && strstr(message, words))
        return;
    print_error("got status %d, \"%s\"; expected status %d, \"%s\"\n", (int)status, message,
                (int)expected, words);
    _fail(file, line);
}

void check_near(double value, double expected, double tolerance, const char *file, int line) {
    if (fabs(value - expected) <= tolerance)
        return;
    print_error("%.17g is not within %g of %.17g\n", value, tolerance, expected);
    _fail(file, line);
}
