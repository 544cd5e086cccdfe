/* Texts whose first two fields are not simply an edge: each is read rightly, or its cause is named.
 * Beside them stand ordinary edge lists that resemble them, which get no warning. */
#include "read/read_cases.h"

#define FORMAT(name) .source = {.format = (name)}
#define LINKS .source = {.role = HW_ROLE_LINKS}
#define CHECK(cases) check_read_cases(*state, cases, HW_COUNT(cases))

static void marked_lines_that_are_rows(void **state) {
    static const read_case cases[] = {
        {"# pages\n# FORMAT:  from  to\n\n%C3%81vila\tSpain\nSpain\t%E2%82%AC\n%22Z%22\tSpain\n",
         .records = "edge %C3%81vila|Spain; edge Spain|%E2%82%AC; edge %22Z%22|Spain"},
        {"from,to\n#tea,#milk\nbo,#tea\n#milk,bo\n",
         .records = "edge #tea|#milk; edge bo|#tea; edge #milk|bo"},
        {"# tags\n#tea #milk 3\n#milk #jam 1\n", .records = "edge #tea|#milk; edge #milk|#jam"},
        {"#source\ttarget\n#tea\t#milk\n#milk\tbo\n", .records = "edge #tea|#milk; edge #milk|bo"},
        {"tag,user\n#tea,bo\n#jam,cy\nrye,bo\n", "edge rye|bo",
         .message = "2 lines were left out as comments but look like rows, first line 2"},
        {"#tea bo\ncy bo\n", "edge cy|bo", .message = "1 line was left out"},
        {"a\tb\n% off\ta\n", "edge a|b", .message = "first line 2 ('% off"},
        {"1 2\n#2 3\n", "edge 1|2", .message = "--no-comments"},
        {"bo\n#tea\n", "node bo", "--no-comments", .source = {.role = HW_ROLE_NODES}},
        {"#tea #jam bo\nbo #jam\n",
         "node #tea; node bo; edge #tea|#jam; edge #tea|bo; edge bo|#jam", FORMAT("adjacency")},
        {"bo cy\n#tea bo cy\n", "node bo; edge bo|cy", "--no-comments", FORMAT("adjacency")},
        {"#tea,bo\n#jam,cy\n", .message = "--no-comments"},
    };
    CHECK(cases);
}

static void comments_stay_comments(void **state) {
    static const read_case cases[] = {
        {"#source target\na b\nb c\n", .records = "edge a|b; edge b|c"},
        {"#Drug\tDisease\nDB01\tD02\nDB01\tD03\n", .records = "edge DB01|D02; edge DB01|D03"},
        {"# Made by hand, in May\n#####\na,b\n# more\nb,c\n", .records = "edge a|b; edge b|c"},
        {"#nodes 3\n%DATE today\n1 2\n#second part\n# 2 4\n2 3\n", .records = "edge 1|2; edge 2|3"},
        {"# who\twhom\na\tb\nb\tc\n", .records = "edge a|b; edge b|c"},
        {"%%MatrixMarket matrix coordinate pattern symmetric\n% MatrixMarket array, by us\n2 2 "
         "1\n2 1\n",
         "node 1; node 2; edge 2|1; edge 1|2", .directed = true},
        {"% MatrixMarket copy\n%%MatrixMarket MATRIX COORDINATE PATTERN SYMMETRIC\n2 2 1\n2 1\n",
         "node 1; node 2; edge 2|1; edge 1|2", .directed = true},
    };
    CHECK(cases);
}

static void nodes_are_found_among_the_columns(void **state) {
    static const char *const texts[] = {
        "EVENTID\tUSERID\tTARGETID\tTIMESTAMP\n0\t5\t2\t0.0\n1\t2\t30\t6.0\n",
        "row,col,data\n5,2,1\n2,30,4\n",
        "edge,node,weight\n5,2,1\n2,30,4\n",
        "id,subject,predicate,object\ne1,5,is_a,2\ne2,2,is_a,30\n",
        "creationDate|Person.id|Person.id\n1268465841718|5|2\n1284975763187|2|30\n",
        "2010-03-13 07:37:21 5 2\n2010-09-20 09:42:43 2 30\n",
        "5,3/13/2010,2\n2,9/20/2010,30\n",
        "head\trelation\ttail\n5\t0\t2\n2\t1\t30\n",
        "hash,to_address,from_address,value\nx9,2,5,1\nx7,30,2,1\n",
        "src_ip,src_port,dst_ip,dst_port\n5,80,2,443\n2,81,30,443\n",
        "node1,node2,start,end\n5,2,10,12\n2,30,11,19\n",
        "# time src dst\n7 5 2\n9 2 30\n",
        "5 -> 2\n2 -> 30\n",
        "label,node_a,node_b\nx,5,2\ny,2,30\n",
        /* These were right all along. */
        "id,parent_id,owner_id\n5,2,7\n2,30,7\n",
        "name1,name2,id1,id2\n5,2,7,8\n2,30,8,9\n",
        "u,v,source_type,target_type\n5,2,a,b\n2,30,b,a\n",
        "user,friend,since\n5,2,2010-01-01\n2,30,2011-01-01\n",
    };
    for (size_t i = 0; i < HW_COUNT(texts); i++)
        check_read_cases(*state, &(read_case){texts[i], .records = "edge 5|2; edge 2|30"}, 1);
    static const read_case cases[] = {
        {"ann\tlikes\tbo\nbo\tlikes\tcy\n", .records = "edge ann|bo; edge bo|cy"},
        {"<a> <p> <b> .\n<b> <p> <c> .\n", .records = "edge <a>|<b>; edge <b>|<c>"},
        {"ann\tbo\tlikes\nbo\tcy\tlikes\n", .records = "edge ann|bo; edge bo|cy"},
        {"1,ann,bo\n2,bo,cy\n3,cy,di\n", .records = "edge ann|bo; edge bo|cy; edge cy|di"},
        {"rating_id,reviewer_id,book_id\n1,7,7\n2,7,8\n", "link 7|7; link 7|8", LINKS},
    };
    CHECK(cases);
}

static void unclear_columns_are_named(void **state) {
    static const read_case cases[] = {
        {"index,neighbour,gap\n5,2,1\n5,30,4\n", "edge 2|1; edge 30|4", .message = "has '5' twice"},
        {"1,5,2\n2,2,7\n3,7,5\n", "edge 1|5; edge 2|2; edge 3|7",
         .message = "may hold row numbers"},
        {"a is b\nc is d\ne is f\n", "edge a|is; edge c|is; edge e|is", .message = "--columns 1,3"},
        {"0.5 1 20\n0.7 3 90\n", "edge 0.5|1; edge 0.7|3", .message = "--columns 2,3"},
        {"2010-01-01,1,20,300\n2010-01-02,3,90,800\n", "edge 1|20; edge 3|90",
         .message = "others could hold"},
        {"e 1 2\ne 2 9\ne 3 7\n", "edge e|1; edge e|2; edge e|3", .message = "--columns 2,3"},
        {"k1,n1,n2\nk2,n3,n4\n", "edge k1|n1; edge k2|n3", .message = "--columns 2,3"},
        {"2011 1 2\n2009 4 9\n2011 3 7\n", "edge 2011|1; edge 2009|4; edge 2011|3",
         .message = "may hold times"},
        {"00:11:22:aa 00:11:22:bb 1 2\n", .records = "edge 00:11:22:aa|00:11:22:bb"},
        {"1,0000013714\n2,0000013715\n3,B00004TKQE\n",
         "link 1|0000013714; link 2|0000013715; link 3|B00004TKQE", LINKS},
        {"userId,movieId,rating\n1,1,4.5\n", "edge 1|1", .message = "give it as --links"},
        {"userId,movieId,rating\n1,1,4.5\n", "link 1|1", LINKS},
        {"userId,movieId\n1,1\n", "edge 1|1", .source = {.columns = "1,2"}},
        {"user,item\nu1,i1\n", .records = "edge u1|i1"},
    };
    CHECK(cases);
}

#define PATH_OF_4 "edge 0|1; edge 1|2; edge 2|3"
#define NODES_TWICE "node 0; node 1; node 2; node 3; node 0; node 1; node 2; node 3; "

static void dense_matrices(void **state) {
    static const char *const texts[] = {
        "0 1 0 0\n0 0 1 0\n0 0 0 1\n0 0 0 0\n",
        "# saved\n0.0e+00,2.5e+00,0.0e+00,0.0e+00\n0,0,1,0\n0,0,0,-1\n0,0,0,0\n",
        ",0,1,2,3\n0,0,1,0,0\n1,0,0,1,0\n2,0,0,0,1\n3,0,0,0,0\n",
        "0,1,2,3\n0,1,0,0\n0,0,1,0\n0,0,0,1\n0,0,0,0\n",
        "\"0\" \"1\" \"2\" \"3\"\n\"0\" 0 1 0 0\n\"1\" 0 0 1 0\n\"2\" 0 0 0 1\n\"3\" 0 0 0 0\n",
        "node;0;1;2;3\n0;;0,5;;\n1;;;1;\n2;;;;1\n3;;;;\n",
        "False\tTrue\tFalse\tFalse\t\n0\t0\t1\t0\t\n0\t0\t0\t1\t\n0\t0\t0\t0\t\n",
    };
    for (size_t i = 0; i < HW_COUNT(texts); i++)
        check_read_cases(*state, &(read_case){texts[i], .records = NODES_TWICE PATH_OF_4}, 1);
    static const read_case cases[] = {
        {",a,b\na,0,1\nb,0,0\n", .records = "node a; node b; node a; node b; edge a|b"},
        {"0 1 1\n1 0 0\n1 0 0\n", "edge 0|1; edge 1|0; edge 1|0", .message = "--format matrix"},
        {",x,y\nann,0,1\n", "node ann; aux-node x; aux-node y; link ann|y",
         .source = {.role = HW_ROLE_LINKS, .format = "matrix"}},
        {"0 1 0\n1 0 0\n", .message = "2 rows and 3 columns", FORMAT("matrix")},
        {"0 1\n1\n", .message = "input:2: the row has 1 field", FORMAT("matrix")},
        {"0 1\n1 x\n", .message = "input:2: the cell 'x'", FORMAT("matrix")},
        {"0 1\n1 0\n", .message = "no --columns", .source = {.format = "matrix", .columns = "1,2"}},
        {"0 1 4\n1 2 7\n2 3 1\n", .records = PATH_OF_4},
    };
    CHECK(cases);
}

static void tuples(void **state) {
    static const char *const texts[] = {
        "(0, 1)\n(1, 2)\n(2, 3)\n",
        "# edges\n(0,1),\n(1,2),\n\n(2,3)",
        "[(0, 1), (1, 2), (2, 3)]",
        "EdgeView([(0, 1),\n (1, 2), (2,\n 3)])",
        "{('0', '1'), (u'1', \"2\"), (np.int64(2), np.int64(3))}",
        "(0, 1, {'a': (1, 2), 'b': ')'})\n(1, 2, 0.5)\n(2, 3)\n",
        "[0, 1]\n[1, 2]\n[2, 3]\n",
        "[\"0\",\"1\"]\n[\"1\",\"2\"]\n[\"2\",\"3\"]\n",
        "Row(src=0, dst=1)\nRow(src=1, dst=2)\nRow(src=2, dst=3)\n",
    };
    for (size_t i = 0; i < HW_COUNT(texts); i++)
        check_read_cases(*state, &(read_case){texts[i], .records = PATH_OF_4}, 1);
    static const read_case cases[] = {
        {"('Lee, A', 'O\\'Neil')\n(O'Neil,Bo)\n", .records = "edge Lee, A|O'Neil; edge O'Neil|Bo"},
        {"((0, 0), (0, 1))\n", .records = "edge (0, 0)|(0, 1)"},
        {"(0, 0)\t(0, 1)\n(0, 1)\t(1, 1)\n", .records = "edge (0, 0)|(0, 1); edge (0, 1)|(1, 1)"},
        {"('a', 'is', 'b')\n", "edge a|is", .message = "a relation"},
        {"(0, 1)\n(1, 2\n", .message = "input:2: '(1, 2' is not a tuple", FORMAT("tuples")},
        {"(0, 1)\n(1, )\n", .message = "input:2: the id '' is empty"},
        {"(0 1)\n(1 2)\n", "edge (0|1); edge (1|2)", .message = "open a bracket"},
    };
    CHECK(cases);
}

static void lines_of_counts(void **state) {
    static const read_case cases[] = {
        {"5\n3\n0 1\n1 2\n2 3\n", .records = "node 0; node 1; node 2; node 3; node 4; " PATH_OF_4},
        {"4\n0 1\n1 2\n2 3\n", .records = "node 0; node 1; node 2; node 3; " PATH_OF_4},
        {"3\n0 1\n1 2\n2 3\n", .records = PATH_OF_4},
        {"4 3\n0 1 9\n1 2 9\n2 3 9\n", .records = "node 0; node 1; node 2; node 3; " PATH_OF_4},
        {"3 5\n1 2\n2 1\n2 3\n3 1\n3 2\n",
         .records = "node 1; node 2; node 3; edge 1|2; edge 2|1; edge 2|3; edge 3|1; edge 3|2"},
        {"4 3\n0 1\n1 2\n2 3\n", PATH_OF_4 "; edge 4|3", .message = "--format counted"},
        {"4 3\n0 1\n1 2\n2 3\n", "edge 4|3; " PATH_OF_4, FORMAT("edges")},
        {"4 3\n0 1\n1 2\n2 3\n", "node 0; node 1; node 2; node 3; " PATH_OF_4, FORMAT("counted")},
        {"2 3\na b\n", "edge a|b", "states 3 edges, but 1 rows", FORMAT("counted")},
        {"a b\n", .message = "input:1: 'a b' is not a line of counts", FORMAT("counted")},
        {"99999999999 1\n0 1\n", .message = "more nodes than the limit", FORMAT("counted")},
        {"4 2\n0 1\n1 2\n2 3\n", .records = "edge 4|2; " PATH_OF_4},
    };
    CHECK(cases);
}

static void metis(void **state) {
    static const char *const texts[] = {
        "4 2\n2\n1 4\n\n2\n",
        "% c\n4 2 0\n 2 \n% c\n1\t4\n\n2\n\n",
        "4 2 001\n2 7\n1 7 4 9\n\n2 9\n",
        "4 2 11 2\n5 5 2 7\n5 5 1 7 4 9\n5 5\n5 5 2 9\n",
    };
    for (size_t i = 0; i < HW_COUNT(texts); i++)
        check_read_cases(
            *state,
            &(read_case){
                texts[i],
                .records =
                    "node 1; node 2; node 3; node 4; edge 1|2; edge 2|1; edge 2|4; edge 4|2"},
            1);
    static const read_case cases[] = {
        {"2 1\n2\n0\n", .message = "input:3: '0' is not a node from 1 to 2", FORMAT("metis")},
        {"3 2\n2\n1 3\n", .message = "cut short", FORMAT("metis")},
        {"2 1\n2\n1\n1\n", .message = "input:4: this line is past", FORMAT("metis")},
        {"2 1\n2\n\n", "node 1; node 2; edge 1|2", "one end only", FORMAT("metis")},
        {"a b\n", .message = "opens with its counts", FORMAT("metis")},
    };
    CHECK(cases);
}

static void other_layouts_are_named(void **state) {
    static const read_case cases[] = {
        {"0 0 1 1 2 2 3 3 4 4\n1 2 0 3 0 4 1 4 2 3\n", .message = "transpose"},
        {"0,1,1,2\n1,0,2,1\n", "edge 0|1; edge 1|0", .message = "transpose"},
        {"T\t2009-06-01 00:00:01\nU\tann\nW\thello\n\nT\t2009-06-01 00:00:02\nU\tbo\nW\thi\n",
         .message = "record blocks"},
        {"FROM:Ann\nTO:Bo\nTEXT:Well done.\n", .message = "record blocks"},
        {"from: ann\nto: bo\nfrom: bo\nto: cy\n", .message = "record blocks"},
        {"a b\na c\n\nb c\nb d\n\nc d\n",
         .records = "edge a|b; edge a|c; edge b|c; edge b|d; edge c|d"},
        {"GO:1 GO:2\nGO:2 GO:3\nHP:1 GO:2\n",
         .records = "edge GO:1|GO:2; edge GO:2|GO:3; edge HP:1|GO:2"},
        {"c by hand\np edge 3 2\ne 1 2\ne 2 3\n", .message = "DIMACS"},
        {"t # 0\nv 0 1\nv 1 1\ne 0 1 1\n", .message = "v for a node"},
        {"Oslo Rome {}\nSan Jose Oslo {'km': 1}\n", .message = "input:2: ids hold spaces"},
        {"Oslo Rome 1\nSan Jose Oslo 2\nRome Bern 3\n",
         "edge Oslo|Rome; edge San|Jose; edge Rome|Bern", .message = "if ids hold spaces"},
        {"0 2\n1 {}\n2 {}\n", .message = "multiline adjacency"},
        {"# by hand\ngraph\r\n[\r\n node [ id 1 ]\n]", .message = "GML"},
        {"Version 1\ngraph[\n", .message = "GML"},
        {"<?xml version='1.0'?>\n<!-- c -->\n<graphml>", .message = "this is GraphML"},
        {"% c\n*VERTICES\t2\n1 \"a\"\n", .message = "Pajek"},
        {"DL N=2\nformat = edgelist1\ndata:\n1 2\n", .message = "UCINET DL"},
        {"dl\nn = 2\n", .message = "UCINET DL"},
        {"/* c */\ngraph \"my net\" {\n 1 -- 2\n}", .message = "Graphviz"},
        {"1 ann\n2 bo\n#\n1 2\n", .message = "Trivial Graph"},
        {"[[0 1]\n [1 2]]", .message = "NumPy"},
        {"graph theory {}\ndl theory {}\n", .records = "edge graph|theory; edge dl|theory"},
        {"1 2\n", .message = "use one of auto, ", FORMAT("csv")},
    };
    CHECK(cases);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(marked_lines_that_are_rows),
        SANDBOX_TEST(comments_stay_comments),
        SANDBOX_TEST(nodes_are_found_among_the_columns),
        SANDBOX_TEST(unclear_columns_are_named),
        SANDBOX_TEST(dense_matrices),
        SANDBOX_TEST(tuples),
        SANDBOX_TEST(lines_of_counts),
        SANDBOX_TEST(metis),
        SANDBOX_TEST(other_layouts_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
