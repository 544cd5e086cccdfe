/* The checks of what a table's columns give. Each warning is followed: its flag gives the other
 * reading, without a warning. Beside them stand ordinary tables that resemble them. */
#include "read/read_cases.h"

#define WITH(...) .source = {__VA_ARGS__}
#define LINKS .role = HW_ROLE_LINKS
#define ATTRS .role = HW_ROLE_ATTRIBUTES
#define CHECK(cases) check_read_cases(*state, cases, HW_COUNT(cases))

static void ids_that_are_lists(void **state) {
    static const char pals[] = "user,pals\nida,\"jo, kim\"\njo,ida\nkim,ida\n";
    static const char tags[] = "id,name,tags\n1,Up,old|odd\n2,It,new\n";
    static const char first[] = "to,from\n2 3,1\n3,2\n";
    static const read_case cases[] = {
        {pals, "edge ida|jo, kim; edge jo|ida; edge kim|ida",
         .message = "line 2 has 'jo, kim' as one id; if column 2 holds lists, add --split comma"},
        {pals, "edge ida|jo; edge ida|kim; edge jo|ida; edge kim|ida", WITH(.split = "comma")},
        {pals, "edge ida|jo, kim; edge jo|ida; edge kim|ida", WITH(.split = "none")},
        {tags, "link 1|old|odd; link 2|new", "--split bar", WITH(LINKS, .columns = "id,tags")},
        {tags, "link 1|Up; link 2|It", "column 3 was left out", WITH(LINKS, .split = "bar")},
        {tags, "link 1|Up; link 2|It", "put it second in --columns and add --split bar",
         WITH(LINKS)},
        {"a b,c\nb a,c\n", "edge a b|c; edge b a|c", "with --separator", WITH(.split = "comma")},
        {"a b,c\nb a,c\n", "edge a|b; edge a|c; edge b|a; edge b|c",
         WITH(.split = "comma", .separator = "space")},
        {tags, "link 1|old; link 1|odd; link 2|new", WITH(LINKS, .columns = "1,3", .split = "bar")},
        {"a,b\n2 3,1\n3,2\n", "edge 2 3|1; edge 3|2",
         "put it second in --columns and add --split space", WITH(.header = HW_HEADER_YES)},
        {first, "edge 1|2; edge 1|3; edge 2|3", WITH(.columns = "2,1", .split = "space")},
        {"1\t2,3\n2\t1,3\n3\t1,2\n", "edge 1|2,3; edge 2|1,3; edge 3|1,2",
         .message = "--split comma"},
        /* Names that hold separators. */
        {"from\tto\nDoe, J\tRoe, J\nRoe, J\tPlato\n",
         .records = "edge Doe, J|Roe, J; edge Roe, J|Plato"},
        {"1\tParis, Texas\n2\tParis\n3\tNew York\n4\tYork\n",
         "link 1|Paris, Texas; link 2|Paris; link 3|New York; link 4|York", WITH(LINKS)},
        {"1\tR2 D2\n2\tBB8\n", "link 1|R2 D2; link 2|BB8", WITH(LINKS)},
        {"1\tsp|P1|A\n2\tsp|P2|B\n", "link 1|sp|P1|A; link 2|sp|P2|B", WITH(LINKS)},
    };
    CHECK(cases);
}

static void ids_that_hold_brackets_or_quotes(void **state) {
    static const char titles[] = "Sea\tSky\nSky\t\"Sky\"\n";
    static const read_case cases[] = {
        {"Edge(4,5,1)\nEdge(5,6,1)\n", .records = "edge 4|5; edge 5|6"},
        {"Arc(src=4, dst='a=b')\n", .records = "edge 4|a=b"},
        {"f(a,b) g(c,d)\ng(c,d) h(e,f)\n", "edge f(a,b)|g(c,d); edge g(c,d)|h(e,f)",
         WITH(.separator = "space")},
        {"4: [5,6]\n5: [4,6]\n", "edge 4: [5|6]; edge 5: [4|6]", .message = "with --separator"},
        {"4: [5,6]\n5: [4,6]\n", "edge 4|5; edge 4|6; edge 5|4; edge 5|6", WITH(.separator = ":")},
        {"4,'ida'\n5,'jo'\n", "link 4|'ida'; link 5|'jo'", "--quote single", WITH(LINKS)},
        {"4,'ida'\n5,'jo'\n", "link 4|ida; link 5|jo", WITH(LINKS, .quote = "single")},
        {"4\t{\"k\":1}\t5\n", "edge 4|{\"k\":1}", .message = "are records"},
        {"4\t{\"k\":1}\t5\n", "edge 4|5", WITH(.columns = "1,3")},
        {titles, "edge Sea|Sky; edge Sky|Sky", .message = "line 2 has the id 'Sky' in quotes"},
        {titles, "edge Sea|Sky; edge Sky|\"Sky\"", WITH(.quote = "none")},
        {titles, "edge Sea|Sky; edge Sky|Sky", WITH(.quote = "double")},
        /* As R and spreadsheets quote. */
        {"\"Sea\"\t\"Sky\"\n\"Sky\"\tNA\n", .records = "edge Sea|Sky; edge Sky|NA"},
        {"Sea\tSky\nSky\t\"Sun, The\"\n", .records = "edge Sea|Sky; edge Sky|Sun, The"},
    };
    CHECK(cases);
}

static void columns_that_hold_no_nodes(void **state) {
    static const char ranked[] = "a\t1\tp\na\t2\tq\nb\t1\tr\nb\t2\ts\nc\t1\tt\nc\t2\tu\n";
    static const char people[] = "link a|p; link a|q; link b|r; link b|s; link c|t; link c|u";
    static const read_case cases[] = {
        {"tconst\tordering\tnconst\ntt1\t1\tnm5\ntt1\t2\tnm6\n", "link tt1|nm5; link tt1|nm6",
         WITH(LINKS)},
        {"query,rank,hit\n7,1,30\n7,2,40\n", "link 7|1; link 7|2", "--columns 1,3", WITH(LINKS)},
        {ranked, "link a|1; link a|2; link b|1; link b|2; link c|1; link c|2",
         "column 2 may hold ranks", WITH(LINKS)},
        {ranked, people, WITH(LINKS, .columns = "1,3")},
        {"node,score\n1,5\n2,7\n", "edge 1|5; edge 2|7", .message = "give the file as --attrs"},
        {"node,score\n1,5\n2,7\n", "attr 1|score|5; attr 2|score|7", WITH(ATTRS)},
        {"node,score\n1,5\n2,7\n", "edge 1|5; edge 2|7", WITH(.columns = "1,2")},
        {"ida 0.5\njo 0.25\n", "link ida|0.5; link jo|0.25", "to hold weights", WITH(LINKS)},
        {"1,2010-01-05\n2,2011-02-06\n", "edge 1|2010-01-05; edge 2|2011-02-06",
         .message = "to hold times"},
        {"4, 10\n4, 25\n", "attr 4|2|10; attr 4|2|25", "--first-id attrs=0", WITH(ATTRS)},
        {"0.5,1\n0.7,1\n", "attr 0.5|2|1; attr 0.7|2|1", "which has fractions", WITH(ATTRS)},
        {"4, 10\n4, 25\n", "attr 4|2|10; attr 4|2|25", WITH(ATTRS, .columns = "1,2")},
        {"origin,dest,source\n1,2,web\n2,3,web\n", "edge web|2; edge web|3",
         .message = "add --columns 1,2"},
        {"origin,dest,source\n1,2,web\n2,3,web\n", "edge 1|2; edge 2|3", WITH(.columns = "1,2")},
        {"v,w\n1,2\n", .records = "edge 1|2"},
        {"node,label\n1,2\n", "link 1|2", WITH(LINKS)},
        {"day,next_day\nmon,tue\ntue,wed\n", "edge mon|tue; edge tue|wed",
         WITH(.header = HW_HEADER_YES)},
    };
    CHECK(cases);
}

static void ends_are_turned_round_by_any_names(void **state) {
    static const char *const texts[] = {
        "destination,origin\n2,1\n", "callee,caller\n2,1\n",       "dst_ip,src_ip\n2,1\n",
        "object,subject\n2,1\n",     "end_stop,start_stop\n2,1\n", "dest,origin,seats\n2,1,90\n",
        "tail,head\n1,2\n",          "head,tail\n1,2\n",           "b,a\n1,2\n"};
    for (size_t i = 0; i < HW_COUNT(texts); i++)
        check_read_cases(*state, &(read_case){texts[i], .records = "edge 1|2"}, 1);
}

static void numbers_with_two_readings(void **state) {
    static const char pay[] = "id;pay\n1;41.000\n2;750\n";
    static const char millions[] = "id\tpay\n1\t1,200,000.5\n2\t2,300,000\n";
    static const read_case cases[] = {
        {pay, "attr 1|pay|41.000; attr 2|pay|750",
         "'41.000' (line 2) was read as a decimal mark; if it marks thousands, add --decimal comma",
         WITH(ATTRS)},
        {pay, "attr 1|pay|41000; attr 2|pay|750", WITH(ATTRS, .decimal = "comma")},
        {pay, "attr 1|pay|41.000; attr 2|pay|750", WITH(ATTRS, .decimal = "point")},
        {millions, "attr 1|pay|1,200,000.5; attr 2|pay|2,300,000", "add --decimal point",
         WITH(ATTRS)},
        {millions, "attr 1|pay|1200000.5; attr 2|pay|2300000", WITH(ATTRS, .decimal = "point")},
        {"1;-1.200,5\n2;3,125\n", "attr 1|2|-1200.5; attr 2|2|3.125",
         WITH(ATTRS, .decimal = "comma")},
        {"1;2\n2;1.25\n", "attr 1|2|2; attr 2|2|1.25", "does not fit --decimal",
         WITH(ATTRS, .decimal = "comma")},
        {"a\t1,234\n", "weight a|1234", WITH(.role = HW_ROLE_AUX_WEIGHTS, .decimal = "point")},
        {"a\t1,234\n", "weight a|1.234", WITH(.role = HW_ROLE_AUX_WEIGHTS, .decimal = "comma")},
        {"1 2 3\n2 3 1.500\n", "edge 1|2; edge 2|3", "'1.500' (line 2)", WITH(.edge_weights = "3")},
        {"1 2 1.500.000\n", .message = "add --decimal comma", WITH(.edge_weights = "3")},
        {"1 2\n", .message = "--decimal takes point or comma", WITH(.decimal = "dot")},
        /* One reading. */
        {"1 2 3\n2 3 1.500\n3 4 0.125\n", "edge 1|2; edge 2|3; edge 3|4",
         WITH(.edge_weights = "3")},
        {"1,1.500\n2,3.000\n", "attr 1|2|1.500; attr 2|2|3.000", WITH(ATTRS)},
        {"a;40.125;3\n", "place a|40.125|3", WITH(.role = HW_ROLE_PLACES)},
        {"(1, 2, 1.125)\n(2, 3, 4)\n", "edge 1|2; edge 2|3", WITH(.edge_weights = "3")},
    };
    CHECK(cases);
}

#define TABLE(columns) .arrays = (columns), .array_count = HW_COUNT(columns), .rows = 2
#define COLUMN(name, values)                                                                       \
    { name, values, sizeof *(values), HW_TYPE_TEXT, 0 }

static void tables_in_memory_are_checked_too(void **state) {
    static const char *const users[] = {"ida", "jo"};
    static const char *const tags[] = {"old|odd", "new"};
    static const char *const lists[] = {"['x', 'y']", NULL};
    static const double scores[] = {1.125, 4};
    static const hw_array tagged[] = {COLUMN("user", users), COLUMN("tag", tags)};
    static const hw_array listed[] = {COLUMN("user", users), COLUMN("tag", lists)};
    static const hw_array scored[] = {COLUMN("user", users), {"score", scores, 8, HW_TYPE_REAL, 8}};
    static const read_case cases[] = {
        {"", "link ida|old|odd; link jo|new", "--split bar", WITH(LINKS, TABLE(tagged))},
        {"", "link ida|old; link ida|odd; link jo|new", WITH(LINKS, TABLE(tagged), .split = "bar")},
        {"", "node jo; link ida|x; link ida|y", WITH(LINKS, TABLE(listed))},
        {"", "edge ida|1.125; edge jo|4", "to hold weights", WITH(TABLE(scored))},
        {"", "attr ida|score|1.125; attr jo|score|4", WITH(ATTRS, TABLE(scored))},
        {"", "attr ida|score|1.125; attr jo|score|4",
         WITH(ATTRS, TABLE(scored), .decimal = "comma")},
        {"", "attr 7|score|1.125; attr 8|score|4",
         WITH(ATTRS, TABLE(scored), .first_id = "7", .columns = "score")},
    };
    CHECK(cases);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(ids_that_are_lists),         SANDBOX_TEST(ids_that_hold_brackets_or_quotes),
        SANDBOX_TEST(columns_that_hold_no_nodes), SANDBOX_TEST(ends_are_turned_round_by_any_names),
        SANDBOX_TEST(numbers_with_two_readings),  SANDBOX_TEST(tables_in_memory_are_checked_too),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
