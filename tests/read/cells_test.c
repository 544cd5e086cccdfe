/* Tables with lists in their cells, unusual separators, a header behind a #, or no ids. */
#include "read/read_cases.h"

#define WITH(...) .source = {__VA_ARGS__}
#define LINKS .role = HW_ROLE_LINKS
#define ATTRS .role = HW_ROLE_ATTRIBUTES
#define CHECK(cases) check_read_cases(*state, cases, HW_COUNT(cases))

static void lists_with_a_separator(void **state) {
    static const read_case cases[] = {
        {"user,knows\nida,\"jo, kim\"\njo,ida\nlu,None\nmo,\n",
         "node lu; node mo; edge ida|jo; edge ida|kim; edge jo|ida", WITH(.split = "comma")},
        {"1\t2,3\n2\t3\n3\t1,,2,\n", "edge 1|2; edge 1|3; edge 2|3; edge 3|1; edge 3|2",
         WITH(.split = ",")},
        {"id,year,tags\n1,1990,a b::c\n2,1991,c\n", "link 1|a b; link 1|c; link 2|c",
         WITH(LINKS, .split = "::", .columns = "id,tags")},
        {"1\x01"
         "2\x02"
         "3\n2\x01"
         "3\n",
         "edge 1|2; edge 1|3; edge 2|3", WITH(.split = "\\x02")},
        {"ida\t2|3\njo\t3\n", "link ida|2; link ida|3; link jo|3", WITH(LINKS, .split = "bar")},
        {"1,2  3\n2,3\n", "edge 1|2; edge 1|3; edge 2|3", WITH(.split = "space")},
        {"movie,actor\nUp,a;b\nIt,\n", "cast Up|a; cast Up|b",
         WITH(.role = HW_ROLE_CAST, .split = "semicolon")},
        {"1 2\n", .message = "--split is for a table of edges", WITH(ATTRS, .split = "bar")},
        {"1 2\n", .message = "--split is for", WITH(.format = "adjacency", .split = "bar")},
        {"1 2\n", .message = "unknown separator 'bars'", WITH(.split = "bars")},
    };
    CHECK(cases);
}

static void lists_in_brackets(void **state) {
    static const char *const texts[] = {
        "node,adjacent\n5,\"[6, 7]\"\n6,[7]\n8,[]\n",
        "5\t[6,7]\n6\t[7, null]\n8\t\n",
        "5,[ 6  7]\n6,[7]\n8,NA\n",
        "5,\"[6\n 7]\"\n6,[7]\n8,[]\n",
        "5;{6,7}\n6;{7}\n8;{}\n",
        "5,\"[\"\"6\"\", \"\"7\"\"]\"\n6,['7']\n8,[]\n",
        "5 [6, 7]\n6 [7]\n8 []\n",
        "5, [6, 7]\n6, [7]\n8, []\n",
        "(5, [6, 7])\n(6, [7])\n(8, [])\n",
        "5\tList(6, 7)\n6\tList(7)\n8\tList()\n",
        "5\t{'6', '7'}\n6\t{'7'}\n8\tset()\n",
        "5\t['6' '7']\n6\t[u'7']\n8\t[]\n",
        "5\t[np.int64(6), np.int64(7)]\n6\t[7]\n8\t[]\n",
    };
    for (size_t i = 0; i < HW_COUNT(texts); i++)
        check_read_cases(
            *state, &(read_case){texts[i], .records = "node 8; edge 5|6; edge 5|7; edge 6|7"}, 1);
    static const read_case cases[] = {
        {"1\t[\"Doe, J\", \"O'Neil\", 'Zo\\u00eb', 'None']\n",
         "link 1|Doe, J; link 1|O'Neil; link 1|Zo\xc3\xab; link 1|None", WITH(LINKS)},
        {"1\t[New York]\n2\t[Rio, La Paz]\n", "link 1|New York; link 2|Rio; link 2|La Paz",
         WITH(LINKS)},
        {"1\t[a|b]\n", "link 1|a; link 1|b", WITH(LINKS, .split = "bar")},
        {"1\t(2, 3)\n2\t(1,)\n", "edge 1|2; edge 1|3; edge 2|1", WITH(.split = "comma")},
        {"1\t(none)\n2\ta|b\n", "link 1|(none); link 2|a; link 2|b", WITH(LINKS, .split = "bar")},
        {"1\t(2, 3)\n2\t(4, 5)\n", "link 1|(2, 3); link 2|(4, 5)", WITH(LINKS)},
        {"(1, [2, 3])\n(2, '[1]')\n", .records = "edge 1|2; edge 1|3; edge 2|[1]"},
        {"(1, [2, 3])\n", "edge 1|[2, 3]", WITH(.split = "none")},
        {"1\t[2, 3]\n", "edge 1|[2, 3]", WITH(.split = "none")},
        {"from\tto\n[0, 0]\t[0, 1]\n", .records = "edge [0, 0]|[0, 1]"},
        {"1\t[deleted]\n2\tbo\n", "link 1|[deleted]; link 2|bo", WITH(LINKS)},
        {"1\t{A-1}\n2\t{B-2}\n", "link 1|{A-1}; link 2|{B-2}", WITH(LINKS)},
        {"1\t[1 2 ... 9]\n", .message = "input:1: the list '[1 2 ... 9]' was shortened"},
        {"1\t[{'id': 2}]\n", .message = "holds lists or records"},
        {"1\t[2]\n3\t[2]\n4\t[2]\n2\t[1, 3\n",
         .message = "input:4: the list '[1, 3' is never closed"},
        {"1\t['a, b]\n", .message = "has a quote that is never closed"},
    };
    CHECK(cases);
}

static void any_separator(void **state) {
    static const read_case cases[] = {
        {"7::30::4::1100000000\n7::31::2::1100000900\n", "link 7|30; link 7|31", WITH(LINKS)},
        {"from::to\nida::jo kim\njo kim::a:b\n", .records = "edge ida|jo kim; edge jo kim|a:b"},
        {"1::Up (2009)::x\n2::It, Too (1990)::y|z\n",
         "attr 1|2|Up (2009); attr 1|3|x; attr 2|2|It, Too (1990); attr 2|3|y|z", WITH(ATTRS)},
        {"7\x01"
         "8\x01"
         "1\n8\x01"
         "9\x01"
         "1\n",
         .records = "edge 7|8; edge 8|9"},
        {"a, b\x01"
         "c d\nc d\x01"
         "e, f\n",
         .records = "edge a, b|c d; edge c d|e, f"},
        {"7\x1f"
         "8\n8\x1f"
         "9\n9\x1f"
         "7\n",
         "edge 7|8; edge 8|9; edge 9|7", WITH(.separator = "\\x1f")},
        {"Jean-Luc - \"a - b\"\nJean-Luc  - c\n", "edge Jean-Luc|a - b; edge Jean-Luc|c",
         WITH(.separator = " - ")},
        {"1\t|\t2\t|\t\t|\tx\n", "edge 1|2", WITH(.separator = "\\t|\\t")},
        {"1\xc3\xbe"
         "2\n",
         "edge 1|2", WITH(.separator = "\xc3\xbe")},
        {"1to2\n", "edge 1|2", WITH(.separator = "\\x74o")},
        {"0<>1\n1<>0\n", "node 0; node 1; node 0; node 1; edge 0|1; edge 1|0",
         WITH(.format = "matrix", .separator = "<>")},
        {"1::2\n3:4\n5::6\n", .message = "input:2: '3:4' has 1 field where 2 are needed, with the "
                                         "separator ::"},
        {"1 2\n", .message = "unknown separator", WITH(.separator = "a\\x00")},
        {"1 2\n", .message = "unknown separator", WITH(.separator = "")},
        /* Ids that hold two colons. */
        {"2001::1 2001::2\n2001::2 2001::3\n",
         .records = "edge 2001::1|2001::2; edge 2001::2|2001::3"},
        {"Gene::1\tDrug::2\n", .records = "edge Gene::1|Drug::2"},
        {"std::map\nstd::set\n", "node std::map; node std::set", WITH(.role = HW_ROLE_NODES)},
    };
    CHECK(cases);
}

static void headers_that_open_with_a_mark(void **state) {
    static const char pairs[] = "edge a|b; edge c|d";
    static const read_case cases[] = {
        {"#source\ttarget\na\tb\nc\td\n", pairs, WITH(.header = HW_HEADER_YES)},
        {"#who\twhom\na\tb\nc\td\n", pairs, WITH(.header = HW_HEADER_YES)},
        {"#who whom\na b\nc d\n", pairs, WITH(.header = HW_HEADER_YES)},
        {"#who\twhom\na\tb\nc\td\n", pairs, .message = "--header yes takes this one"},
        {"#target,source\nb,a\nd,c\n", pairs, WITH(.header = HW_HEADER_YES)},
        {"#target,source\na,b\nc,d\n", pairs, .message = "add --header yes"},
        {"#from,to\nida,jo\nkim,lu\nmo,ned\n", .records = "edge ida|jo; edge kim|lu; edge mo|ned"},
        /* A comment above a header stays a comment. */
        {"# my graph\nwho whom\na b\nc d\n", pairs, WITH(.header = HW_HEADER_YES)},
        {"# Drawn in May, by hand\nwho,whom\na,b\nc,d\n", pairs, WITH(.header = HW_HEADER_YES)},
        {"#source\ttarget\nfrom\tto\na\tb\nc\td\n", pairs, WITH(.header = HW_HEADER_YES)},
        {"## made today\n#locus\tsymbol\tspan\ng1\tAB\t10\n", "attr g1|symbol|AB; attr g1|span|10",
         WITH(ATTRS)},
        {"#locus\tsymbol\tspan\ng1\tAB\t10\n", "attr g1|span|10",
         WITH(ATTRS, .columns = "locus,span")},
        {"#locus\tsymbol\tspan\ng1\tAB\t10\n", "attr g1|span|10",
         WITH(ATTRS, .columns = "#locus,span")},
        {"#,kind,speed\n1,a,45\n", "attr 1|kind|a; attr 1|speed|45", WITH(ATTRS)},
        {"# some labels\n1 5\n", "attr 1|2|5", WITH(ATTRS)},
    };
    CHECK(cases);
}

static void rows_by_position(void **state) {
    static const read_case cases[] = {
        {"4, 10\n4, 25\n", "attr 1|1|4; attr 1|2|10; attr 2|1|4; attr 2|2|25",
         WITH(ATTRS, .first_id = "1")},
        {"3\n# c\nnan\n\"\"\n5\n\n", "node 1; node 2; attr 0|1|3; attr 3|1|5",
         WITH(ATTRS, .first_id = "0")},
        {"label\nred wine\nrye\n", "attr 0|label|red wine; attr 1|label|rye",
         WITH(ATTRS, .first_id = "0")},
        {"a,b\n,\n\n1,2\n", "node 0; attr 1|a|1; attr 1|b|2", WITH(ATTRS, .first_id = "0")},
        {"\n3\n\n5\n", "attr 1|1|3; attr 3|1|5", "each empty line", WITH(ATTRS, .first_id = "0")},
        {"1,2\n1\n\"x,2\n3,4\n5,6\n", "node 1; attr 0|2|2; attr 3|2|4; attr 4|2|6", "skipped",
         WITH(ATTRS, .first_id = "0", .columns = "2", .skip_bad_rows = true)},
        {"7,8\n", "attr 10|age|8", WITH(ATTRS, .first_id = "10", .columns = "2:age")},
        {"1\n1\n2\n", "link 1|1; link 2|1; link 3|2", WITH(LINKS, .first_id = "1")},
        {"1;2\n0\n", "edge 0|1; edge 0|2; edge 1|0",
         WITH(.first_id = "0", .split = ";", .separator = "none")},
        {"0.5\n2\n", "weight 0|0.5; weight 1|2",
         WITH(.role = HW_ROLE_AUX_WEIGHTS, .first_id = "0")},
        {"lon,lat\n3,4\n", "place 5|4|3", WITH(.role = HW_ROLE_PLACES, .first_id = "5")},
        {"a\nb\n", "node 0; node 1", WITH(.role = HW_ROLE_NODES, .first_id = "0")},
        {"0\n2\n2\n", .message = "--first-id attrs=0", WITH(ATTRS)},
        {"1\n", .message = "a whole number, not '-1'", WITH(ATTRS, .first_id = "-1")},
        {"1\n", .message = "--first-id is for a table",
         WITH(.role = HW_ROLE_COMMUNITIES, .first_id = "1")},
    };
    CHECK(cases);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(lists_with_a_separator), SANDBOX_TEST(lists_in_brackets),
        SANDBOX_TEST(any_separator),          SANDBOX_TEST(headers_that_open_with_a_mark),
        SANDBOX_TEST(rows_by_position),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
