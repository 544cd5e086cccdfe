/* The Amazon readers: the records that each release, and each of its quirks, must give. */
#include "support.h"

#include "read/formats/formats.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The records of each kind as text, such as "a>b c>d ", and the read log as JSON. */
typedef struct read_result {
    hw_status status;
    char records[HW_RECORD_KINDS][3 * HW_MAX_ID];
    char log[16384];
} read_result;

static hw_status take(void *self, const hw_record_batch *batch) {
    char *text = ((read_result *)self)->records[batch->kind];
    unsigned width = hw_record_width(batch->kind);
    for (size_t i = 0; i < batch->count * width; i++) {
        hw_token token = batch->tokens[i];
        size_t used = strlen(text), room = 3 * HW_MAX_ID - used;
        char after = (i + 1) % width ? '>' : ' ';
        if (token & HW_TOKEN_TEXT)
            snprintf(text + used, room, "%.*s%c", (int)hw_token_length(token),
                     batch->text + hw_token_offset(token), after);
        else
            snprintf(text + used, room, "%" PRIu64 "%c", token, after);
    }
    return HW_OK;
}

/* Valid until the next read. */
static const read_result *read_source(sandbox *sandbox, hw_source source) {
    static read_result got;
    memset(&got, 0, sizeof got);
    source.size = sizeof source;
    json_t *log = NULL;
    hw_begin(sandbox->context);
    got.status = hw_dump_read(sandbox->context, &source,
                              &(hw_record_sink){.take = take, .self = &got}, &log);
    if (got.status == HW_OK)
        assert_true(json_dumpb(log, got.log, sizeof got.log, 0) < sizeof got.log);
    json_decref(log);
    return &got;
}

static const read_result *read_fixture(sandbox *sandbox, const char *name, const char *relation) {
    const read_result *got = read_source(
        sandbox, (hw_source){.path = sandbox_fixture(sandbox, name), .relation = relation});
    assert_ok(sandbox->context, got->status);
    return got;
}

static const read_result *try_text(sandbox *sandbox, const char *text, bool skip_bad_rows) {
    return read_source(sandbox, (hw_source){.path = sandbox_write_text(sandbox, "meta.json", text),
                                            .format = "amazon",
                                            .skip_bad_rows = skip_bad_rows});
}

static const read_result *read_text(sandbox *sandbox, const char *text) {
    const read_result *got = try_text(sandbox, text, false);
    assert_ok(sandbox->context, got->status);
    return got;
}

#define assert_records(got, kind, expected)                                                        \
    assert_string_equal((got)->records[HW_RECORD_##kind], expected)
#define assert_reports(got, words) assert_non_null(strstr((got)->log, words))

static void release_2006(void **state) {
    const read_result *got = read_fixture(*state, "amazon/2006.txt", NULL);
    assert_records(got, NODE, "0000000001 000000002X B000000003 B000000004 ");
    assert_records(got, COPURCHASE,
                   "000000002X>0000000001 000000002X>B000000003 000000002X>B00UNKNOWN "
                   "B000000003>000000002X ");
    assert_records(got, LINK,
                   "000000002X>10 000000002X>11 000000002X>12 000000002X>20 000000002X>21 "
                   "000000002X>22 B000000003>30 B000000003>31 ");
    assert_records(got, AUX_EDGE, "10>11 11>12 20>21 21>22 30>31 ");
    assert_records(got, ATTRIBUTE,
                   "000000002X>group>Book B000000003>group>Music B000000004>group>Baby Product ");
    assert_reports(got, "\"release\": \"2006\"");
    assert_reports(read_text(*state, "Total items: 9\nId: 0\nASIN: A\n"), "9 products and holds 1");
}

static void release_2014(void **state) {
    const read_result *got = read_fixture(*state, "amazon/2014.json", NULL);
    assert_records(got, NODE, "0000000001 B000000002 B000000003 B000000004 ");
    assert_records(got, COPURCHASE,
                   "0000000001>B000000002 0000000001>B00UNKNOWN 0000000001>0000000001 "
                   "B000000002>0000000001 B000000002>B000000003 ");
    assert_records(got, LINK,
                   "0000000001>Books 0000000001>Arts & Crafts 0000000001>Knots 0000000001>Sports "
                   "0000000001>Men's 0000000001>Knots B000000002>Books B000000002>Arts & Crafts ");
    assert_records(got, AUX_EDGE,
                   "Books>Arts & Crafts Arts & Crafts>Knots Sports>Men's Men's>Knots "
                   "Books>Arts & Crafts ");
    assert_records(got, ATTRIBUTE, "0000000001>price>12.5 B000000002>brand>Café Rope ");
    assert_reports(got, "\"release\": \"2014\"");
}

static void release_2018(void **state) {
    const read_result *got = read_fixture(*state, "amazon/2018.json", NULL);
    assert_records(got, NODE, "B000000001 B000000002 B000000001 B000000003 ");
    assert_records(got, COPURCHASE,
                   "B000000001>B000000002 B000000001>B00UNKNOWN B000000001>B000000003 ");
    assert_records(got, AUX_EDGE,
                   "Magazines>Home & Garden Home & Garden>Ships in 2 days, in \"plain\" wrap. "
                   "Magazines>Boats ");
    assert_records(got, ATTRIBUTE,
                   "B000000001>brand>Rope & Co B000000001>group>Magazines "
                   "B000000001>price>1299 ");
    assert_reports(got, "\"release\": \"2018\"");
    assert_reports(got, "\"prices that are not one amount\": 2");
    assert_reports(got, "\"brands and groups that are HTML\": 1");
}

static void release_2023(void **state) {
    const read_result *got = read_fixture(*state, "amazon/2023.jsonl", NULL);
    assert_records(got, NODE, "B000000001 B000000002 ");
    assert_records(got, AUX_EDGE, "Gift Cards>Birthdays \xf0\x9f\x8e\x82 ");
    assert_records(got, ATTRIBUTE,
                   "B000000001>group>Gift Cards B000000001>price>25 B000000001>brand>Rope Co ");
    assert_reports(got, "\"release\": \"2023\"");
    assert_reports(got, "gives no edges");
    got = read_text(*state,
                    "{\"asin\": \"C\", \"parent_asin\": \"A\", \"bought_together\": [\"B\"]}");
    assert_records(got, COPURCHASE, "A>B ");
}

static void another_relation_can_be_chosen(void **state) {
    sandbox *sandbox = *state;
    assert_records(read_fixture(sandbox, "amazon/2014.json", "also-viewed"), COPURCHASE,
                   "0000000001>B000000004 ");
    assert_records(read_fixture(sandbox, "amazon/2014.json", "bought-together"), COPURCHASE,
                   "0000000001>B000000003 ");
    assert_records(read_fixture(sandbox, "amazon/2018.json", "also-viewed"), COPURCHASE,
                   "B000000001>B000000003 ");
    assert_reports(read_fixture(sandbox, "amazon/2018.json", "bought-together"), "gives no edges");
    hw_source old = {.path = sandbox_fixture(sandbox, "amazon/2006.txt"),
                     .relation = "also-viewed"};
    assert_fails(sandbox->context, read_source(sandbox, old)->status, HW_ERROR_INPUT,
                 "no also-viewed");
}

static void resaved_records_read_alike(void **state) {
    static const char *const forms[] = {
        "{'asin': 'A', 'related': {'also_bought': ['B']}}\n{'asin': 'B'}\n",
        "{u'asin': u'A', u'related': {u'also_bought': [u'B',],}, 'x': (1L, -2e3, {3: True})}\r\n"
        "\r\n# a remark\r\n{b'asin': b'B'}",
        "{\"asin\":\"A\",\"related\":{\"also_bought\":[\"B\"]},\"price\":null}\n"
        "{\"asin\":\"B\",\"related\":NaN,\"categories\":null,\"url\":\"http:\\/\\/x\"}\n",
        "[{\"asin\": \"A\", \"related\": {\"also_bought\": [\"B\"]}}, {\"asin\": \"B\"}]",
        "[\n{\"asin\": \"A\", \"related\": {\"also_bought\": [\"B\"]}},\n{\"asin\": \"B\"}\n]\n",
        "[\n  {\n\t\"asin\":\n \"A\",\n \"x\": [\n{\n}\n],\n \"related\": {\n \"also_bought\": [\n"
        " \"B\"\n ]\n }\n },\n {\n \"asin\": \"B\"\n }\n]\n"};
    for (size_t i = 0; i < HW_COUNT(forms); i++) {
        const read_result *got = read_source(
            *state, (hw_source){.path = sandbox_write_text(*state, "resaved", forms[i])});
        assert_ok(((sandbox *)*state)->context, got->status);
        assert_records(got, NODE, "A B ");
        assert_records(got, COPURCHASE, "A>B ");
        assert_records(got, ATTRIBUTE, "");
    }
}

static void names_are_decoded_and_trimmed(void **state) {
    static const char *const cases[][2] = {
        {"\\x41\\102\\u0043\\U00000044\\\\\\/\\q\\x4", "ABCD\\/\\q\\x4"},
        {"a\\tb\\nc\\0d", "a b c d"},
        {"\\ud83d alone", "\xef\xbf\xbd alone"},
        {"&AElig;&eacute;&#233;&#xE9;&zwnj;&#146;", "Æééé\xe2\x80\x8c’"},
        {"&amp;lt; R&D; & &; &#; &#x110000;", "&lt; R&D; & &; &#; \xef\xbf\xbd"},
        {"&nbsp; \\xa0x y&#32;\\n", "x y"}};
    for (size_t i = 0; i < HW_COUNT(cases); i++) {
        char text[256], expected[256];
        snprintf(text, sizeof text, "{'asin': 'A', 'categories': [['%s']]}", cases[i][0]);
        snprintf(expected, sizeof expected, "A>%s ", cases[i][1]);
        assert_records(read_text(*state, text), LINK, expected);
    }
}

static void a_price_has_one_spelling(void **state) {
    static const char *const forms[] = {"1250.5",    "1250.50",      "1.2505e3",
                                        "'01250.5'", "' $1,250.50'", "1250.5000000000002"};
    for (size_t i = 0; i < HW_COUNT(forms); i++) {
        char text[64];
        snprintf(text, sizeof text, "{'asin': 'A', 'price': %s}", forms[i]);
        assert_records(read_text(*state, text), ATTRIBUTE, "A>price>1250.5 ");
    }
    assert_records(read_text(*state, "{'asin': 'A', 'price': '12,50'}"), ATTRIBUTE, "");
}

static void a_stray_first_line_does_not_hide_the_format(void **state) {
    static const char *const texts[] = {"// exported\n{'asin': 'A'}\n",
                                        "My copy\nId: 0\nASIN: A\n"};
    sandbox *sandbox = *state;
    for (size_t i = 0; i < HW_COUNT(texts); i++) {
        hw_source source = {.path = sandbox_write_text(sandbox, "titled", texts[i])};
        assert_fails(sandbox->context, read_source(sandbox, source)->status, HW_ERROR_INPUT,
                     "titled:1:");
        source.skip_bad_rows = true;
        assert_records(read_source(sandbox, source), NODE, "A ");
    }
}

static void an_overlong_name_is_cut_between_characters(void **state) {
    char text[2 * HW_MAX_ID], *at = stpcpy(text, "{'asin': 'A', 'category': ['x");
    for (unsigned i = 0; i < HW_MAX_ID / 2 + 5; i++)
        at = stpcpy(at, "é");
    stpcpy(at, "']}");
    const read_result *got = read_text(*state, text);
    assert_int_equal(strlen(got->records[HW_RECORD_LINK]), strlen("A> ") + HW_MAX_ID - 1);
    assert_reports(got, "overlong");
}

/* The scanner takes 16 bytes at a time, so an escape is tried at every place in them. */
static void an_escaped_quote_never_ends_a_string(void **state) {
    for (int place = 0; place < 40; place++) {
        char text[256];
        snprintf(text, sizeof text, "{'title': '%*s\\', \\'asin\\': \\'B\\\\', 'asin': 'A'}", place,
                 "");
        assert_records(read_text(*state, text), NODE, "A ");
    }
}

static void a_record_cut_anywhere_is_bad_and_leaves_nothing(void **state) {
    const char *record = "{'asin': 'B', 'related': {'also_bought': ['A'], 'x': [1, {'y': None}]}, "
                         "'categories': [['C']], 'price': 1.5, 'title': 'a\\'b'}";
    sandbox *sandbox = *state;
    for (int length = 1; length < (int)strlen(record); length++) {
        char text[256];
        snprintf(text, sizeof text, "{'asin': 'A'}\n%.*s\n{'asin': 'Z'}\n", length, record);
        assert_fails(sandbox->context, try_text(sandbox, text, false)->status, HW_ERROR_INPUT,
                     "meta.json:2:");
        const read_result *got = try_text(sandbox, text, true);
        assert_ok(sandbox->context, got->status);
        assert_records(got, NODE, "A Z ");
        assert_records(got, COPURCHASE, "");
    }
}

static void faults_are_named(void **state) {
    static const char *const cases[][2] = {
        {"{'title': 'x'}", "no asin"},
        {"{'asin': 123}", "not a quoted string"},
        {"{'asin': 'A' 'title': 'x'}", "comma"},
        {"{'asin' 'A'}", "colon"},
        {"{asin: 'A'}", "quoted key"},
        {"{'asin': 'A', 'x': [1}}", "closing bracket"},
        {"{'asin': 'A', 'x': oops}", "at 'oops}': a value is missing"},
        {"{'asin': 'A', 'categories': 'Books'}", "a list is missing"},
        {"{'asin': 'A'} trailing", "must start with {"},
        {"{'asin': 'A', 'x': [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[1",
         "nested over 64"},
        {"[\n{'asin': 'A'},\n", "array is not closed"},
        {"{\n'asin': 'A',\n", "cut short"},
        {"{\"reviewerID\": \"R\", \"asin\": \"A\"}", "these are reviews"},
        {"1 2\n2 3\n", "not Amazon product metadata"},
        {"Total items: 0\n", "no product"},
        {"Id: 1\nASIN: A\n  similar: 2  B\n", ":3: it announces '2' similar products and lists 1"},
        {"Id: 1\nASIN: A\n  categories: 2\n   |X[1]\n", "a category path is missing"},
        {"Id: 1\nASIN: A\n  categories: 1\n   |X[1]|Y[2", "does not end in a [number]"},
        {"Id: 1\nASIN: A\n\nId: 2\n  similar: 1 B\n", "an ASIN: line is missing"},
        {"Id: 1\nASIN: A\n  simil", "no field of a product"}};
    sandbox *sandbox = *state;
    for (size_t i = 0; i < HW_COUNT(cases); i++)
        assert_fails(sandbox->context, try_text(sandbox, cases[i][0], false)->status,
                     HW_ERROR_INPUT, cases[i][1]);
}

/* Skipping the line would lose every record after the fault, and count them as one. */
static void a_fault_in_a_one_line_array_cannot_be_skipped(void **state) {
    sandbox *sandbox = *state;
    const read_result *got =
        try_text(sandbox, "[{'asin': 'A'}, {'asin' 'B'}, {'asin': 'C'}]", true);
    assert_fails(sandbox->context, got->status, HW_ERROR_INPUT, "colon");
}

static void generated_metadata_is_reported_as_such(void **state) {
    sandbox *sandbox = *state;
    hw_generate_options options = {.size = sizeof options,
                                   .model = "amazon",
                                   .output = sandbox_path(sandbox, "made"),
                                   .scale = 1e-9};
    assert_ok(sandbox->context, hw_generate(sandbox->context, &options, NULL));
    hw_source source = {.path = sandbox_path(sandbox, "made/metadata.json")};
    assert_reports(read_source(sandbox, source), "\"origin\": \"generated\"");
    assert_null(strstr(read_fixture(sandbox, "amazon/2014.json", NULL)->log, "generated"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(release_2006),
        SANDBOX_TEST(release_2014),
        SANDBOX_TEST(release_2018),
        SANDBOX_TEST(release_2023),
        SANDBOX_TEST(another_relation_can_be_chosen),
        SANDBOX_TEST(resaved_records_read_alike),
        SANDBOX_TEST(names_are_decoded_and_trimmed),
        SANDBOX_TEST(a_price_has_one_spelling),
        SANDBOX_TEST(a_stray_first_line_does_not_hide_the_format),
        SANDBOX_TEST(an_overlong_name_is_cut_between_characters),
        SANDBOX_TEST(an_escaped_quote_never_ends_a_string),
        SANDBOX_TEST(a_record_cut_anywhere_is_bad_and_leaves_nothing),
        SANDBOX_TEST(faults_are_named),
        SANDBOX_TEST(a_fault_in_a_one_line_array_cannot_be_skipped),
        SANDBOX_TEST(generated_metadata_is_reported_as_such)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
