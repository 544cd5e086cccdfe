/* What the parser of answers accepts, what it makes of that, and how it refuses the rest. */
#include "crawl/protocol/answer.h"
#include "support.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct example {
    hw_ask ask;
    const char *line;
    const char *expected; /* the answer as `show` writes it, or words of the problem */
} example;

static void show_list(FILE *out, const char *label, hw_text_list list) {
    const char *text = list.first;
    for (size_t i = 0; i < list.count; i++, text = hw_text_after(text))
        fprintf(out, "%s<%s>", i == 0 ? label : "", text);
}

static void show(FILE *out, const hw_text_answer *answer) {
    show_list(out, "N", answer->neighbours);
    show_list(out, "L", answer->links);
    show_list(out, "A", answer->attributes);
    show_list(out, "V", answer->venues);
    for (size_t i = 0; i < 2 * answer->venues.count; i++)
        fprintf(out, " %g", answer->places[i]);
    if (answer->drawn)
        fprintf(out, "%s of %d", answer->drawn, (int)answer->of);
    if (answer->kind == HW_ANSWER_UNAVAILABLE)
        fprintf(out, "unavailable");
    if (answer->kind == HW_ANSWER_FOREIGN)
        fprintf(out, "foreign");
    if (answer->by_direction)
        fprintf(out, " %zu out", answer->out_count);
    if (answer->in_degree != HW_NOT_TOLD)
        fprintf(out, " %d in", (int)answer->in_degree);
    if (answer->requests != 1)
        fprintf(out, " cost %d", (int)answer->requests);
    if (answer->kind == HW_ANSWER_RETRY)
        fprintf(out, "retry %g", answer->retry_after);
    if (answer->kind == HW_ANSWER_ERROR)
        fprintf(out, "error %s", answer->error);
}

static void check(hw_context *context, example item, hw_status expected) {
    hw_text_question question = {
        .ask = item.ask, .id = "1", .limit = item.ask == HW_ASK_MAP ? 2 : 0};
    hw_text_answer answer = {0};
    hw_json_problem problem = {""};
    hw_status status =
        hw_answer_parse(context, &question, hw_span_of(item.line), &answer, &problem);
    if (status != expected || (status != HW_OK && !strstr(problem.text, item.expected)))
        fail_msg("%.200s: status %d, %s", item.line, status, problem.text);
    if (status == HW_OK) {
        char shown[256] = "";
        FILE *out = fmemopen(shown, sizeof shown, "w");
        assert_non_null(out);
        show(out, &answer);
        fclose(out);
        assert_string_equal(shown, item.expected);
    }
    hw_text_answer_free(context, &answer);
}

static void accepts_answers(void **state) {
    static const example examples[] = {
        {HW_ASK_TARGET, " {} \r", ""},
        {HW_ASK_TARGET, "{\"neighbours\":[\"007\", 7 ,-1,123456789012345678901234567890]}",
         "N<007><7><-1><123456789012345678901234567890>"},
        {HW_ASK_TARGET, "{\"links\":[\"\\u00e9\\ud83d\\ude00\\u20AC\\/\\\"\\\\\",\"é\"]}",
         "L<é😀€/\"\\><é>"},
        {HW_ASK_TARGET, "{\"neighbors\":[1],\"l\\u0069nks\":[2],\"x\":{\"links\":[3]}}",
         "N<1>L<2>"},
        {HW_ASK_TARGET, "{\"links\":null,\"error\":null,\"unavailable\":false,\"id\":[]}", ""},
        {HW_ASK_TARGET,
         "{\"attributes\":{\"a\":1.5e3,\"b\":null,\"c\":[1],\"d\":true,\"e\":\"\",\"f\":\"x\\ty\"}"
         "}",
         "A<a><1.5e3><d><true><f><x\ty>"},
        {HW_ASK_TARGET, "\xef\xbb\xbf{\"links\":[1]}", "L<1>"},
        {HW_ASK_TARGET, "{\"attributes\":{\"a\":\"\\ud83d\\u0041\\u0000\",\"\\n\":1,\"\":2}}",
         "A<a><\xef\xbf\xbd"
         "A\xef\xbf\xbd>"},
        {HW_ASK_TARGET, "{\"in\":[1,2],\"out\":[2],\"in_degree\":9,\"requests\":3}",
         "N<2><1><2> 1 out 9 in cost 3"},
        {HW_ASK_TARGET, "{\"neighbours\":[1],\"in\":\"Paris\",\"degree\":\"PhD\",\"requests\":[]}",
         "N<1>"},
        {HW_ASK_TARGET, "{\"message\":\"rate limit exceeded\"}", "foreign"},
        {HW_ASK_MAP, "{\"requests\":2,\"status\":{\"links\":[]}}", "foreign"},
        {HW_ASK_TARGET, "{\"name\":\"x\",\"neighbours\":null}", ""},
        {HW_ASK_TARGET, "{\"requests\":0}", " cost 0"},
        {HW_ASK_AUX, "{\"links\":[1],\"attributes\":{\"a\":1}}", "L<1>"},
        {HW_ASK_TARGET, "{\"unavailable\":true,\"neighbours\":[1]}", "unavailable"},
        {HW_ASK_DRAW, "{\"retry_after\":0.5}", "retry 0.5"},
        {HW_ASK_MAP, "{\"retry_after\":1,\"error\":\"no\"}", "error no"},
        {HW_ASK_MAP, "{\"error\":{\"code\":7}}", "error {\"code\":7}"},
        {HW_ASK_DRAW, "{\"of\":17,\"id\":4}", "4 of 17"},
        {HW_ASK_MAP, "{\"venues\":[{\"id\":1,\"latitude\":0,\"longitude\":0}]}", "V<1> 0 0"},
        {HW_ASK_MAP, "{\"venues\":[{\"longitude\":-74.5,\"id\":\"a\",\"latitude\":4e1}]}",
         "V<a> 40 -74.5"}};
    for (size_t i = 0; i < HW_COUNT(examples); i++)
        check(((sandbox *)*state)->context, examples[i], HW_OK);
}

static void refuses_with_the_cause(void **state) {
    static const example examples[] = {
        {HW_ASK_TARGET, "", "not a JSON object"},
        {HW_ASK_TARGET, "[1]", "not a JSON object"},
        {HW_ASK_TARGET, "{", "ends before"},
        {HW_ASK_TARGET, "{\"links\":[\"a", "ends before"},
        {HW_ASK_TARGET, "{}{}", "text follows the object at byte 3"},
        {HW_ASK_TARGET, "{'links':[]}", "double quotes"},
        {HW_ASK_TARGET, "{\"links\":[1,]}", "value is missing"},
        {HW_ASK_TARGET, "{\"links\":[007]}", "comma"},
        {HW_ASK_TARGET, "{\"x\":NaN}", "value is missing at byte 6: 'NaN}'"},
        {HW_ASK_TARGET, "{\"x\":\"\xe9\"}", "not UTF-8"},
        {HW_ASK_TARGET, "{\"x\":\"\\q\"}", "unknown escape"},
        {HW_ASK_TARGET, "{\"links\":[1],\"links\":[2]}", "repeated"},
        {HW_ASK_TARGET, "{\"links\":\"a\"}", "\"links\" must be a list"},
        {HW_ASK_TARGET, "{\"links\":[1.0]}", "neither a string nor an integer: 1.0"},
        {HW_ASK_TARGET, "{\"links\":[null]}", "neither"},
        {HW_ASK_TARGET, "{\"links\":[\"\"]}", "is empty"},
        {HW_ASK_TARGET, "{\"links\":[\"a\\nb\"]}", "line break"},
        {HW_ASK_TARGET, "{\"links\":[\"a\\u0000b\"]}", "NUL"},
        {HW_ASK_TARGET, "{\"links\":[\"\\ud83d\"]}", "surrogate"},
        {HW_ASK_TARGET, "{\"attributes\":[]}", "must be an object"},
        {HW_ASK_TARGET, "{\"unavailable\":\"no\"}", "true or false"},
        {HW_ASK_TARGET, "{\"retry_after\":-1}", "from 0 to 604800"},
        {HW_ASK_TARGET, "{\"retry_after\":1797760000}", "in seconds"},
        {HW_ASK_TARGET, "{\"in\":[1],\"in_degree\":\"1k\"}",
         "\"in_degree\" must be a whole number"},
        {HW_ASK_TARGET, "{\"over_budget\":true}", "there is no \"budget\""},
        {HW_ASK_DRAW, "{}", "\"id\" is missing"},
        {HW_ASK_DRAW, "{\"id\":1,\"of\":0}", "whole number from 1"},
        {HW_ASK_MAP, "{\"venues\":[1]}", "must be an object"},
        {HW_ASK_MAP, "{\"venues\":[{\"id\":1,\"latitude\":91,\"longitude\":0}]}", "-90 to 90"},
        {HW_ASK_MAP, "{\"venues\":[{\"id\":1,\"latitude\":0}]}", "\"longitude\" is missing"},
        {HW_ASK_MAP,
         "{\"venues\":[{\"id\":1,\"latitude\":0,\"longitude\":0},{\"id\":2,\"latitude\":0,"
         "\"longitude\":0},{\"id\":3,\"latitude\":0,\"longitude\":0}]}",
         "3 venues, and the limit is 2"}};
    for (size_t i = 0; i < HW_COUNT(examples); i++)
        check(((sandbox *)*state)->context, examples[i], HW_ERROR_INPUT);
}

static void refuses_what_is_past_a_limit(void **state) {
    hw_context *context = ((sandbox *)*state)->context;
    static char line[100000];
    snprintf(line, sizeof line, "{\"links\":[\"%04001d\"]}", 0);
    check(context, (example){HW_ASK_TARGET, line, "limit of 4000 bytes"}, HW_ERROR_INPUT);
    memset(line, '[', sizeof line - 1);
    memcpy(line, (char[]){'{', '"', '"', ':'}, 4);
    check(context, (example){HW_ASK_TARGET, line, "nested too deeply"}, HW_ERROR_INPUT);
}

static void cuts_a_long_attribute_between_characters(void **state) {
    hw_context *context = ((sandbox *)*state)->context;
    static char line[5000];
    hw_text_answer answer = {0};
    hw_json_problem problem;
    snprintf(line, sizeof line, "{\"attributes\":{\"bio\":\"%03999dé\",\"age\":7}}", 0);
    assert_ok(context, hw_answer_parse(context, &(hw_text_question){0}, hw_span_of(line), &answer,
                                       &problem));
    const char *bio = hw_text_after(answer.attributes.first);
    assert_int_equal(strlen(bio), 3999);
    assert_string_equal(hw_text_after(bio), "age");
    hw_text_answer_free(context, &answer);
}

int main(void) {
    const struct CMUnitTest tests[] = {SANDBOX_TEST(accepts_answers),
                                       SANDBOX_TEST(refuses_with_the_cause),
                                       SANDBOX_TEST(cuts_a_long_attribute_between_characters),
                                       SANDBOX_TEST(refuses_what_is_past_a_limit)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
