/* hw_dataset_attribute gives back the values that the network was built from. */
#include "support/test_network.h"

#include <math.h>
#include <string.h>

static void numbers_come_back_with_nan_for_none(void **state) {
    test_network *network = test_network_new(*state, false);
    hw_context *context = ((sandbox *)*state)->context;
    double ages[PEOPLE];
    hw_attribute_options options = {.size = sizeof options, .name = "age", .numbers = ages};
    assert_ok(context, hw_dataset_attribute(network->dataset, &options, NULL));
    for (int node = 0; node < PEOPLE; node++)
        assert_true(isnan(network->age[node]) ? isnan(ages[node])
                                              : ages[node] == network->age[node]);
    options.name = "club, old";
    assert_fails(context, hw_dataset_attribute(network->dataset, &options, NULL),
                 HW_ERROR_UNSUPPORTED, "not every value");
    options.name = "height";
    assert_fails(context, hw_dataset_attribute(network->dataset, &options, NULL),
                 HW_ERROR_UNSUPPORTED, "it has 'age', 'club, old'");
    assert_fails(context, hw_dataset_attribute(network->dataset, NULL, NULL), HW_ERROR_USAGE,
                 "no attribute was named");
    test_network_free(network);
}

static void codes_point_into_the_text(void **state) {
    test_network *network = test_network_new(*state, false);
    hw_context *context = ((sandbox *)*state)->context;
    static const char expected[] = "club 0\0club 1\0club 2\0club 3\0club 4";
    hw_attribute_options options = {.size = sizeof options, .name = "club, old"};
    hw_result *facts;
    assert_ok(context, hw_dataset_attribute(network->dataset, &options, &facts));
    assert_string_equal(hw_result_fact_text(facts, "type"), "text");
    assert_int_equal(hw_result_fact_count(facts, "values"), CLUBS);
    assert_int_equal(hw_result_fact_count(facts, "text_bytes"), sizeof expected);
    hw_result_free(facts);

    uint64_t codes[PEOPLE];
    char text[sizeof expected];
    options.codes = codes;
    options.text = text;
    options.text_capacity = sizeof text - 1;
    assert_fails(context, hw_dataset_attribute(network->dataset, &options, NULL), HW_ERROR_USAGE,
                 "room for only");
    options.text_capacity++;
    assert_ok(context, hw_dataset_attribute(network->dataset, &options, NULL));
    assert_memory_equal(text, expected, sizeof expected);
    for (int node = 0; node < PEOPLE; node++)
        assert_int_equal(codes[node], network->club[node] + 1);
    test_network_free(network);
}

int main(void) {
    const struct CMUnitTest tests[] = {SANDBOX_TEST(numbers_come_back_with_nan_for_none),
                                       SANDBOX_TEST(codes_point_into_the_text)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
