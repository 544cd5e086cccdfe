/* The quirks of each tabular format. */
#include "read/read_cases.h"

#include <stdio.h>

#define AS(name) .source = {.role = HW_ROLE_##name}
#define BANNER "%%MatrixMarket matrix coordinate "
#define THREE_NODES "node 1; node 2; node 3; "

static void matrix_market(void **state) {
    static const read_case cases[] = {
        {BANNER "real general\n% c\n3 3 1\n2 1 0.5\n", .records = THREE_NODES "edge 2|1"},
        {"%MatrixMarket matrix coordinate pattern symmetric \n3 3 1\n2 1\n",
         THREE_NODES "edge 2|1; edge 1|2", .directed = true},
        {BANNER "pattern general\n3,3,1\n02,1,\n", .records = THREE_NODES "edge 2|1"},
        {"3 3 2\n2 1\n3 1\n", .records = THREE_NODES "edge 2|1; edge 3|1"},
        {"3 3 1\n2 1 7\n", THREE_NODES "edge 2|1", .source = {.format = "mtx"}},
        {"3 3 1\n2 1 7\n", .records = "edge 3|3; edge 2|1"},
        {"\n2 1\n3 1\n", "edge 2|1; edge 3|1", "no banner", .source = {.format = "mtx"}},
        {BANNER "pattern general\n2 2 0\n", .records = "node 1; node 2"},
        {BANNER "pattern general\n1 2 1\n1 2\n", "node 1; aux-node 1; aux-node 2; link 1|2",
         .message = "bipartite"},
        {BANNER "pattern general\n2 2 1\n1 2\n", "aux-node 1; aux-node 2; aux 1|2", AS(AUX)},
        {BANNER "pattern general\n3 3 2\n1 2\n0 1\n", .message = "input:4: '0' is not an index"},
        {BANNER "pattern general\n3 3 2\n1 2\n1 4\n", .message = "input:4: '4' is not an index"},
        {BANNER "pattern general\n3 3 2\n1 2\n", .message = "states 2 entries, but 1 follow"},
        {BANNER "pattern general\n1 2\n", .message = "input:2: a size line"},
        {BANNER "real general\n99999999999 99999999999 0\n",
         .message = "more nodes than the limit"},
        {"%%MatrixMarket matrix array real general\n1 1\n5\n", .message = "dense"},
        {BANNER "pattern general\n3 3 1\n1 2\n", .message = "leave out --format",
         .source = {.format = "edges"}},
    };
    check_read_cases(*state, cases, HW_COUNT(cases));
}

static void konect(void **state) {
    static const read_case cases[] = {
        {"% sym posweighted\n% 1 2 2\n1 2 5\n", .records = "edge 1|2"},
        {"% sym unweighted\n1 2\n", "edge 1|2; edge 2|1", .directed = true},
        {"% asym unweighted\n1 2\n", "edge 1|2", .message = "only with --directed"},
        {"% asym unweighted\n% 3 2 2\n1 2\n", "edge 1|2", .message = "cut short"},
        {"% bip unweighted\n1 1\n", "link 1|1", .message = "bipartite"},
        {"% bip unweighted\n1 1\n", "cast 1|1", AS(CAST)},
        {"% bip unweighted\n1 1\n", .message = "--links", AS(AUX)},
    };
    check_read_cases(*state, cases, HW_COUNT(cases));
}

static void lists(void **state) {
    static const char *const savings[] = {
        "1 2 3\n4\n",       "1,2,3\r\n\r\n4,,\r\n",     "1: 2, 3\n4:\n",
        "1\t2,3\n# c\n4\n", "\"1\";\"2\";\"3\"\n\"4\"", "Title\nnode neighbours\n1 2 3 \n4\n"};
    for (size_t i = 0; i < HW_COUNT(savings); i++) {
        const read_case cases[] = {
            {savings[i], "node 1; node 4; edge 1|2; edge 1|3", .source = {.format = "adjacency"}},
            {savings[i], "link 1|1; link 2|1; link 3|1; link 4|2", AS(COMMUNITIES)},
        };
        check_read_cases(*state, cases, HW_COUNT(cases));
    }
    static const read_case cases[] = {
        {"a b\t\"c\"\"\"\nd\n", "node a b; node d; edge a b|c\"",
         .source = {.format = "adjacency"}},
        {"m 1 2\n", "cast m|1; cast m|2", .source = {.role = HW_ROLE_CAST, .format = "adjacency"}},
        {"1 2\n3 4\nNA\n", "link 1|1; link 2|1; link 3|2; link 4|2; link NA|3",
         "line 3 has the id 'NA'", AS(COMMUNITIES)},
        {"1 2\n3 \"4\n", .message = "input:2: a quote", AS(COMMUNITIES)},
    };
    check_read_cases(*state, cases, HW_COUNT(cases));
}

static hw_status add_neighbours(void *sum, const hw_record_batch *batch) {
    for (size_t i = 0; batch->kind == HW_RECORD_EDGE && i < batch->count; i++)
        *(uint64_t *)sum += batch->tokens[2 * i + 1];
    return HW_OK;
}

static void a_hubs_row_may_outgrow_the_memory(void **state) {
    const uint64_t degree = 1500000;
    sandbox *sandbox = *state;
    hw_source source = {.path = sandbox_path(sandbox, "hub"), .format = "adjacency"};
    FILE *file = fopen(source.path, "w");
    assert_non_null(file);
    for (unsigned node = 0; node <= degree; node++)
        fprintf(file, "%u ", node);
    assert_int_equal(fclose(file), 0);
    uint64_t sum = 0;
    json_t *log;
    assert_ok(sandbox->context, hw_context_set_memory(sandbox->context, 32 * HW_MIB));
    assert_ok(sandbox->context,
              hw_dump_read(sandbox->context, &source,
                           &(hw_record_sink){.take = add_neighbours, .self = &sum}, &log));
    assert_int_equal(sum, degree * (degree + 1) / 2);
    json_decref(log);
}

static void node_lists_and_weights(void **state) {
    static const read_case cases[] = {
        {"id\n7\n8\n", "node 7; node 8", AS(NODES)},
        {"Everyone\n\nuser id\n7\n8\n", "node 7; node 8", AS(NODES)},
        {"7 Ann Lee\n8 Bo Ng\n", "node 7; node 8", AS(NODES)},
        {"name,id\nAnn,7\nBo,8\n", "node 7; node 8", AS(NODES)},
        {",id\n0,7\n1,8\n", "node 7; node 8", AS(NODES)},
        {"Ann Lee\nBo\nCy Young\n", "aux-node Ann Lee; aux-node Bo; aux-node Cy Young",
         AS(AUX_NODES)},
        {"actor\nAnn Lee\nBo\n", "aux-node Ann Lee; aux-node Bo", AS(AUX_NODES)},
        {"weight;id\n0,5;a\n2e3;b\n", "weight a|0.5; weight b|2000", AS(AUX_WEIGHTS)},
        {"a;0,5\nb;1.200\n", "weight a|0.5; weight b|1.2", "both commas and points",
         AS(AUX_WEIGHTS)},
        {"a 1\nb 0\n", .message = "input:2: the weight '0'", AS(AUX_WEIGHTS)},
        {"a\t1,234\n", .message = "thousands", AS(AUX_WEIGHTS)},
        {"actor_id,movie_id\n1,2\n", "cast 2|1", AS(CAST)},
        {"rating,item,user\n5,1,2\n", "link 2|1", AS(LINKS)},
    };
    check_read_cases(*state, cases, HW_COUNT(cases));
}

static void attributes(void **state) {
    static const read_case cases[] = {
        {"0 4\n1 21\n", "attr 0|2|4; attr 1|2|21", AS(ATTRIBUTES)},
        {"# id age\n0 4\n", "attr 0|age|4", AS(ATTRIBUTES)},
        {"0 4\n", "attr 0|dept|4", .source = {.role = HW_ROLE_ATTRIBUTES, .columns = "1,2:dept"}},
        {"id,age,land\n1,,NA\n2,NA,\n3,5,\"a,\nb\"\n",
         "node 2; attr 1|land|NA; attr 3|age|5; attr 3|land|a,\nb", AS(ATTRIBUTES)},
        {"age\tid\n5\tann\n", "attr ann|age|5", AS(ATTRIBUTES)},
        {",id,age\n0,7,5\n", "attr 7|age|5", AS(ATTRIBUTES)},
        {",age\n7,5\n", "attr 7|age|5", AS(ATTRIBUTES)},
        {"id,colour\nann,red\n", "attr ann|colour|red", AS(ATTRIBUTES)},
        {"id;size\n1;2,5\n", "attr 1|size|2.5", "decimal points", AS(ATTRIBUTES)},
        {"id,size\n1,\"1,200\"\n", "attr 1|size|1,200", "line 2 has '1,200'", AS(ATTRIBUTES)},
        {"id,town\n1,Oslo\n2,Paris, TX\n", .message = "input:3: the row has 3 fields",
         AS(ATTRIBUTES)},
        {"id a b\n1 2 3\n4 5\n", .message = "input:3:", AS(ATTRIBUTES)},
        {"views,numeric_id\n5,1\n", "attr 5|numeric_id|1", "if they are in 'numeric_id'",
         AS(ATTRIBUTES)},
        {"id,a,b\n1,2\n", "attr 1|a|2", "the usual 3 fields", AS(ATTRIBUTES)},
        {"id,a,a\n1,2,3\n", .message = "two columns are called 'a'", AS(ATTRIBUTES)},
        {"1\n2\n", .message = "no attribute", AS(ATTRIBUTES)},
    };
    check_read_cases(*state, cases, HW_COUNT(cases));
}

#define VISIT "7\t2010-01-02T03:04:05Z\t1.5\t-2\t0\n"
#define VISITED "link 7|0; place 0|1.5|-2"

static void places_and_checkins(void **state) {
    static const read_case cases[] = {
        {VISIT, VISITED, AS(CHECKINS)},
        {"7,1.5,-2,0\n", VISITED, AS(CHECKINS)},
        {"location_id;lng;lat;time;user\n0;-2;1,5;noon;7\n", VISITED, AS(CHECKINS)},
        {"8\t\t\t\t\n" VISIT, "node 8; " VISITED, "without a venue\": 1", AS(CHECKINS)},
        {"8\n" VISIT, "node 8; " VISITED, AS(CHECKINS)},
        {VISIT "8\tt\t0.0\t0.0\tab\n", "node 8; " VISITED, "0,0\": 1", AS(CHECKINS)},
        {VISIT "8\tt\t91\t0\tab\n", "node 8; " VISITED, "out of range\": 1", AS(CHECKINS)},
        {VISIT "8\tt\t1\t1\t00000000000000000000000000000000\n", "node 8; " VISITED,
         "all-zero venue id\": 1", AS(CHECKINS)},
        {VISIT "8\tt\tnorth\t1\tab\n", .message = "input:2: 'north' and '1'", AS(CHECKINS)},
        {VISIT VISIT "8\tt\t1.2\n", .message = "input:3: a check-in needs 5", AS(CHECKINS)},
        {"8\tt\t-120\t40\tab\n", "node 8", "check the order", AS(CHECKINS)},
        {"v 0 0\nw -90 180\n", "place v|0|0; place w|-90|180", AS(PLACES)},
        {"name,lon,lat\nv,2,1\nw,,\n", "aux-node w; place v|1|2", AS(PLACES)},
        {"v 120 40\n", .message = "input:1: '120' and '40'", AS(PLACES)},
    };
    check_read_cases(*state, cases, HW_COUNT(cases));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(matrix_market),
        SANDBOX_TEST(konect),
        SANDBOX_TEST(lists),
        SANDBOX_TEST(a_hubs_row_may_outgrow_the_memory),
        SANDBOX_TEST(node_lists_and_weights),
        SANDBOX_TEST(attributes),
        SANDBOX_TEST(places_and_checkins),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
