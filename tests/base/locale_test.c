/* The caller's locale changes nothing. The locales are built here with localedef, from the sources
 * in Debian's package `locales`; without them the program is skipped. */
#include "support.h"

#include "base/common.h"
#include "base/json.h"

#include <ctype.h>
#include <locale.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Turkish letters, where "I" is the capital of a dotless i, with a decimal comma; and Pashto
 * numbers, whose decimal point takes two bytes. */
static locale_t turkish, pashto;

/* Builds only the categories that `source` has, since collation would take seconds. */
static locale_t build_locale(sandbox *sandbox, const char *name, const char *charmap,
                             const char *source, bool has_letters) {
    char command[1024];
    (void)snprintf(command, sizeof command, "localedef -c -f %s -i '%s' '%s' 2>/dev/null", charmap,
                   sandbox_write_text(sandbox, "source", source),
                   sandbox_path(sandbox, "%s", name));
    /* Its status only tells of the missing categories. */
    assert_true(system(command) != -1); // NOLINT(cert-env33-c)
    setenv("LOCPATH", sandbox->directory, 1);
    assert_non_null(setlocale(LC_NUMERIC, name));
    assert_true(!has_letters || setlocale(LC_CTYPE, name));
    locale_t locale = duplocale(LC_GLOBAL_LOCALE);
    unsetenv("LOCPATH");
    assert_non_null(setlocale(LC_ALL, "C"));
    return locale;
}

static int build_locales(void **state) {
    (void)state;
    void *folder = NULL;
    sandbox_setup(&folder);
    turkish = build_locale(folder, "test-tr", "ISO-8859-9",
                           "LC_CTYPE\ncopy \"tr_TR\"\nEND LC_CTYPE\n"
                           "LC_NUMERIC\ncopy \"tr_TR\"\nEND LC_NUMERIC\n",
                           true);
    pashto = build_locale(folder, "test-ps", "UTF-8",
                          "LC_NUMERIC\ncopy \"ps_AF\"\nEND LC_NUMERIC\n", false);
    return sandbox_teardown(&folder);
}

static int free_locales(void **state) {
    (void)state;
    uselocale(LC_GLOBAL_LOCALE);
    freelocale(turkish);
    freelocale(pashto);
    return 0;
}

static void the_locales_are_as_awkward_as_meant(void **state) {
    (void)state;
    assert_int_not_equal(tolower_l('I', turkish), 'i');
    uselocale(turkish);
    assert_string_equal(localeconv()->decimal_point, ",");
    uselocale(pashto);
    assert_int_equal(strlen(localeconv()->decimal_point), 2);
    uselocale(LC_GLOBAL_LOCALE);
}

/* Returns NULL if reals survive in the locale, and the thread is left in it. */
static void *read_and_write_reals(void *locale) {
    static const char text[] = "[0.5, -12.25]";
    uselocale(locale);
    bool right = true;
    for (int i = 0; right && i < 20000; i++) {
        json_error_t error;
        bool out_of_memory;
        char back[sizeof text] = "";
        json_t *value = hw_json_load(text, strlen(text), 0, &error, &out_of_memory);
        hw_json_dump(value, back, strlen(text), 0);
        right = json_real_value(json_array_get(value, 0)) == 0.5 && strcmp(back, text) == 0;
        json_decref(value);
    }
    return right && uselocale(LC_GLOBAL_LOCALE) == locale ? NULL : locale;
}

static void threads_in_different_locales_read_and_write_json(void **state) {
    (void)state;
    pthread_t thread;
    void *theirs = NULL;
    assert_int_equal(pthread_create(&thread, NULL, read_and_write_reals, turkish), 0);
    void *ours = read_and_write_reals(pashto);
    assert_int_equal(pthread_join(thread, &theirs), 0);
    assert_null(ours);
    assert_null(theirs);
}

/* Goes from a matrix to the merged report of an evaluation, and returns its index.html, which
 * holds the fingerprint and the errors, for free(). */
static char *convert_and_evaluate(sandbox *sandbox, const char *name, const char *banner) {
    hw_context *context = sandbox->context;
    char text[256];
    (void)snprintf(text, sizeof text, "%s\n4 4 4\n2 1 0.5\n3 1 1.5\n3 2 2\n4 3 1\n", banner);
    const char *path = sandbox_path(sandbox, "graph");
    hw_context_set_force(context, true);
    hw_builder *builder;
    hw_build_options build = {.size = sizeof build, .directed = true};
    hw_source source = {.size = sizeof source, .path = sandbox_write_text(sandbox, "a.mtx", text)};
    assert_ok(context, hw_builder_new(context, path, &build, &builder));
    assert_ok(context, hw_builder_read(builder, &source));
    assert_ok(context, hw_builder_add_attribute(builder, "1", "height", "1.75"));
    assert_ok(context, hw_builder_add_place(builder, "home", 41.5, 28.25));
    assert_ok(context, hw_builder_commit(builder, NULL));
    hw_builder_free(builder);

    hw_dataset *dataset;
    const char *part = sandbox_path(sandbox, "%s.part", name);
    hw_evaluate_options options = {.size = sizeof options,
                                   .statistic = "mean-degree",
                                   .methods = (const char *const[]){"rwwj"},
                                   .method_count = 1,
                                   .budgets = (const uint64_t[]){50},
                                   .budget_count = 1,
                                   .jump_rate = 0.125,
                                   .runs = 4};
    hw_report_options report = {.size = sizeof report, .output = part, .part = 1, .parts = 1};
    assert_ok(context, hw_dataset_open(context, path, &dataset));
    assert_ok(context, hw_report_evaluation(dataset, &options, &report, NULL));
    hw_dataset_free(dataset);
    report =
        (hw_report_options){.size = sizeof report, .output = sandbox_path(sandbox, "%s", name)};
    assert_ok(context, hw_merge(context, &part, 1, &report, NULL));
    return read_whole_file(sandbox_path(sandbox, "%s/index.html", name), NULL);
}

static void results_are_those_of_the_c_locale(void **state) {
    static const char *const banners[] = {"%%MatrixMarket matrix coordinate real symmetric",
                                          "%%MATRIXMARKET MATRIX COORDINATE REAL SYMMETRIC"};
    char *expected = convert_and_evaluate(*state, "plain", banners[0]);
    for (size_t i = 0; i < 2 * HW_COUNT(banners); i++) {
        uselocale(i % 2 ? turkish : pashto);
        char *found = convert_and_evaluate(*state, (char[]){(char)('a' + i), '\0'}, banners[i / 2]);
        uselocale(LC_GLOBAL_LOCALE);
        assert_string_equal(found, expected);
        free(found);
    }
    free(expected);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_locales_are_as_awkward_as_meant),
        cmocka_unit_test(threads_in_different_locales_read_and_write_json),
        SANDBOX_TEST(results_are_those_of_the_c_locale),
    };
    if (access("/usr/share/i18n/locales/ps_AF", R_OK) != 0)
        skip_program("there are no sources of locales");
    return cmocka_run_group_tests(tests, build_locales, free_locales);
}
