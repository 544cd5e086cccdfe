/* A caller who knows none of a result's names can still read all of it. */
#include "support.h"

#include "output/result.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static void columns_and_cells_tell_their_names_and_types(void **state) {
    static const char *const columns[] = {"key", "count", "share", NULL};
    sandbox *sandbox = *state;
    hw_result *result = hw_result_new(sandbox->context, columns);
    hw_result_add_text(result, "a");
    hw_result_add_count(result, UINT64_MAX);
    hw_result_add_real(result, 1);
    const hw_type types[] = {HW_TYPE_TEXT, HW_TYPE_COUNT, HW_TYPE_REAL};
    for (size_t i = 0; i < HW_COUNT(types); i++) {
        assert_string_equal(hw_result_column(result, i), columns[i]);
        assert_int_equal(hw_result_type(result, 0, columns[i]), types[i]);
        assert_int_equal(hw_result_type(result, 1, columns[i]), HW_TYPE_NONE);
    }
    assert_null(hw_result_column(result, 3));
    assert_int_equal(hw_result_count(result, 0, "count"), UINT64_MAX);
    assert_int_equal(hw_result_count(result, 0, "share"), 0);
    hw_result_free(result);
}

static void facts_are_json_that_is_cut_to_any_capacity(void **state) {
    static char long_text[40000], whole[sizeof long_text + 100];
    sandbox *sandbox = *state;
    hw_result *result = hw_result_new(sandbox->context, NULL);
    memset(long_text, 'x', sizeof long_text - 1);
    hw_result_set_text(result, "a.b", long_text);
    hw_result_set_real(result, "none", NAN);
    size_t length = hw_result_facts_json(result, whole, sizeof whole);
    json_t *facts = json_loadb(whole, length, 0, NULL);
    assert_string_equal(json_string_value(json_object_get(json_object_get(facts, "a"), "b")),
                        long_text);
    assert_true(json_is_null(json_object_get(facts, "none")));
    json_decref(facts);
    assert_int_equal(hw_result_facts_json(result, NULL, 0), length);
    const size_t capacities[] = {1, 16384, 16385, 16386, length, length + 1};
    for (size_t i = 0; i < HW_COUNT(capacities); i++) {
        char *cut = malloc(capacities[i]);
        assert_int_equal(hw_result_facts_json(result, cut, capacities[i]), length);
        assert_true(strlen(cut) == capacities[i] - 1 && strncmp(cut, whole, strlen(cut)) == 0);
        free(cut);
    }
    hw_result_free(result);
}

int main(void) {
    const struct CMUnitTest tests[] = {SANDBOX_TEST(columns_and_cells_tell_their_names_and_types),
                                       SANDBOX_TEST(facts_are_json_that_is_cut_to_any_capacity)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
