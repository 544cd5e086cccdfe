/* What every unit test needs. Each function fails the test when it cannot do its job. */
#ifndef HW_TESTS_SUPPORT_H
#define HW_TESTS_SUPPORT_H

#include "hopwalk.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>

/* It would show as a pass; see skip_program. */
#undef skip

/* A context and an empty directory, as a test's state. */
typedef struct sandbox {
    hw_context *context;
    char directory[256];
    struct sandbox_path *paths;
} sandbox;

int sandbox_setup(void **state);
/* Removes the directory, and fails if memory charged to the context was not freed. */
int sandbox_teardown(void **state);
#define SANDBOX_TEST(test) cmocka_unit_test_setup_teardown(test, sandbox_setup, sandbox_teardown)

/* A path in the directory, valid until the teardown. */
const char *sandbox_path(sandbox *sandbox, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
/* A path under fixtures/, likewise. */
const char *sandbox_fixture(sandbox *sandbox, const char *name);
/* A path under $HOPWALK_DATA, likewise. */
const char *sandbox_data(sandbox *sandbox, const char *name);

/* Ends the program so that CTest shows it as skipped. CTest cannot show one skipped case of a
 * program, so a case that may be unable to run needs a program of its own. */
_Noreturn void skip_program(const char *reason);
/* The same, unless HOPWALK_DATA is set. */
void skip_program_without_data(void);

/* Each writes a file in the directory and returns its path. */
const char *sandbox_write(sandbox *sandbox, const char *name, const void *data, size_t size);
const char *sandbox_write_text(sandbox *sandbox, const char *name, const char *text);

/* A whole file with a NUL after it, for free(). `size` may be NULL. */
char *read_whole_file(const char *path, size_t *size);

/* Fail with the context's message. */
#define assert_ok(context, status) check_status(context, status, HW_OK, "", __FILE__, __LINE__)
#define assert_fails(context, status, expected, words)                                             \
    check_status(context, status, expected, words, __FILE__, __LINE__)
void check_status(const hw_context *context, hw_status status, hw_status expected,
                  const char *words, const char *file, int line);

#define assert_near(value, expected, tolerance)                                                    \
    check_near(value, expected, tolerance, __FILE__, __LINE__)
void check_near(double value, double expected, double tolerance, const char *file, int line);

/* A failed assertion does not return, but cmocka's header does not tell the analyser so. */
#ifdef __clang_analyzer__
#include <stdlib.h>
#define ANALYSER_ASSUMES(condition) ((condition) ? (void)0 : abort())
#undef assert_true
#undef assert_false
#undef assert_non_null
#undef assert_int_equal
#undef assert_ok
#undef fail
#define assert_true(condition) ANALYSER_ASSUMES(condition)
#define assert_false(condition) ANALYSER_ASSUMES(!(condition))
#define assert_non_null(pointer) ANALYSER_ASSUMES((pointer) != NULL)
#define assert_int_equal(a, b) ANALYSER_ASSUMES((uintmax_t)(a) == (uintmax_t)(b))
#define assert_ok(context, status) ((void)(context), ANALYSER_ASSUMES((status) == HW_OK))
#define fail() abort()
#endif

#endif
