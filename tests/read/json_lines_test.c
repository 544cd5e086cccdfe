/* JSON Lines, with its keys as the columns. */
#include "read/read_cases.h"

#include <stdio.h>
#include <stdlib.h>

#define USERS                                                                                      \
    "{\"name\":\"kim\",\"knows\":[\"lee\",\"max\"],\"age\":30}\n"                                  \
    "{\"age\":41,\"knows\":[\"kim\"],\"name\":\"lee\"}\n"                                          \
    "{\"name\":\"ned\",\"knows\":[]}\n{\"name\":\"oz\",\"knows\":null,\"age\":null}\n"
#define PAIR "{\"source\":1,\"target\":2}"

static void keys_are_columns(void **state) {
    static const read_case cases[] = {
        {USERS, "node ned; node oz; edge kim|lee; edge kim|max; edge lee|kim",
         .source = {.columns = "name,knows"}},
        {USERS, "node ned; node oz; link kim|lee; link kim|max; link lee|kim", "\"rows\": 4",
         .source = {.role = HW_ROLE_LINKS, .columns = "name,knows"}},
        {USERS, "node ned; node oz; attr kim|years|30; attr lee|years|41",
         .source = {.role = HW_ROLE_ATTRIBUTES, .columns = "name,age:years"}},
        {USERS, .message = "--columns from,to (it has name, knows, age)"},
        {USERS, .message = "--columns names 'likes'", .source = {.columns = "name,likes"}},
        {USERS, .message = "input:1: the column 'knows' holds a list",
         .source = {.columns = "knows,name"}},
        {"{\"w\":2.5,\"target\":\"b\",\"source\":\"a\"}", "edge a|b", "\"weight\": 2.5",
         .source = {.edge_weights = "w"}},
        {"{\"source\":1,\"target\":2,\"w\":1.125}\n{\"source\":1,\"target\":3,\"w\":2}",
         "edge 1|2; edge 1|3", .source = {.edge_weights = "w"}},
        {"{\"a\":1,\"b\":2}\n{\"b\":4,\"a\":3}\n", .records = "edge 1|2; edge 3|4"},
        {"{\"a\":\"b\",\"c\":\"d\"}", .message = "one object for all"},
        {"{\"nodes\":[{\"id\":1}],\"links\":[{\"source\":1}]}", .message = "one object for all"},
        {"{\"by\":{\"id\":\"x\",\"tags\":[{}]},\"to\":{\"id\":\"y\"}}", "edge x|y",
         .source = {.columns = "by.id,to.id"}},
        {"{\"source\":1,\"target\":[{\"id\":2}]}", .message = "holds objects"},
        {"{\"id\":7,\"ok\":true,\"city\":\"K\\u00f6ln\"}", "attr 7|ok|true; attr 7|city|Köln",
         .source = {.role = HW_ROLE_ATTRIBUTES}},
        {"{\"source\":\"\\ud83d\\ude00 \\\"x\\\"\",\"target\":\"007\"}",
         .records = "edge 😀 \"x\"|007"},
        {"{\"asin\":\"B1\",\"price\":3}", "attr B1|price|3",
         .source = {.role = HW_ROLE_ATTRIBUTES, .columns = "asin,price"}},
    };
    check_read_cases(*state, cases, HW_COUNT(cases));
}

static void other_ways_to_save_the_objects(void **state) {
    static const char *const savings[] = {
        "# one\n\n```json\n" PAIR "\n// two\n" PAIR "\n```\n",
        PAIR "\r\n\r\n" PAIR,
        "[" PAIR "," PAIR "]",
        "[\n " PAIR ",\n " PAIR "\n]\n",
        "{\n \"source\": 1,\n \"target\":\n 2\n}\n" PAIR,
        "{'source': 1, 'target': '2', 'x': None}\n\xef\xbb\xbf" PAIR};
    for (size_t i = 0; i < HW_COUNT(savings); i++)
        check_read_cases(*state, &(read_case){savings[i], .records = "edge 1|2; edge 1|2"}, 1);
}

static void bad_rows(void **state) {
    static const read_case cases[] = {
        {PAIR "\n{\"source\":3,\"tar\n" PAIR, .message = "input:2: "},
        {PAIR "\n{\"source\":3,\"target\":[4,\nnonsense\n{\"other\":1}\n" PAIR,
         "edge 1|2; edge 1|2", "\"bad rows\": 3", .source = {.skip_bad_rows = true}},
        {PAIR "\n\n{\"source\":3}", .message = "input:3: the row has no value for 'target'"},
        {"[" PAIR ",\n" PAIR ",", .message = "cut short", .source = {.skip_bad_rows = true}},
    };
    check_read_cases(*state, cases, HW_COUNT(cases));
}

static hw_status count_records(void *self, const hw_record_batch *batch) {
    *(size_t *)self += batch->count;
    return HW_OK;
}

/* Its first line is longer than a peek, and its last has a new key. */
static void a_long_file(void **state) {
    enum { ROWS = 3000, FRIENDS = 40000 };
    sandbox *sandbox = *state;
    hw_source source = {.path = sandbox_path(sandbox, "long"), .columns = "id,friends"};
    for (int attributes = 0; attributes < 2; attributes++) {
        FILE *file = fopen(source.path, "w");
        assert_non_null(file);
        for (int row = 0; row < ROWS; row++) {
            fprintf(file, "{\"id\":%d,\"friends\":%s0", row, attributes ? "" : "[");
            for (int i = 1; !attributes && row == 0 && i < FRIENDS; i++)
                fprintf(file, ",%d", i);
            fprintf(file, "%s%s}\n", attributes ? "" : "]", row + 1 == ROWS ? ",\"late\":1" : "");
        }
        assert_int_equal(fclose(file), 0);
        size_t records = 0;
        json_t *log;
        assert_ok(sandbox->context,
                  hw_dump_read(sandbox->context, &source,
                               &(hw_record_sink){count_records, .self = &records}, &log));
        assert_int_equal(records, attributes ? ROWS : ROWS - 1 + FRIENDS);
        char *printed = json_dumps(log, 0);
        assert_int_equal(strstr(printed, "the key 'late' (line 3000)") != NULL, attributes);
        free(printed);
        json_decref(log);
        source = (hw_source){.path = source.path, .role = HW_ROLE_ATTRIBUTES};
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {SANDBOX_TEST(keys_are_columns),
                                       SANDBOX_TEST(other_ways_to_save_the_objects),
                                       SANDBOX_TEST(bad_rows), SANDBOX_TEST(a_long_file)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
