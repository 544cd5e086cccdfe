/* Edge lists as people save them. */
#include "read/read_cases.h"

static void check_alike(sandbox *sandbox, const char *const *texts, size_t count,
                        const char *records) {
    read_case cases[64] = {{0}};
    assert_true(count <= HW_COUNT(cases));
    for (size_t i = 0; i < count; i++)
        cases[i] = (read_case){.text = texts[i], .records = records};
    check_read_cases(sandbox, cases, count);
}

static void numbered_nodes_survive_any_saving(void **state) {
    static const char *const texts[] = {
        "5 2\n2 30\n",
        "5\t2\r\n2\t30",
        "5,2\r2,30\r",
        "5;2\n\n\n2;30\n;\n",
        "5|2\n2|30\n",
        "  5   2 \n\t2 \t30\n",
        "5\t2\n2 30\n",
        "5\t\t2\n2\t\t30\n",
        "5 , 2\n2, 30\n",
        "5,2,\n2,30,\n",
        "\"5\",\"2\"\n\"2\",\"30\"\n",
        "\"5\" \"2\"\n\"2\" \"30\"\n",
        "'5','2'\n'2','30'\n",
        "\ufeff5 2\n\ufeff2 30\n",
        "# a, b; c\n% d\n5 2\n  # e\n2 30\n",
        "source,target\n5,2\n2,30\n",
        "p q\n5 2\n2 30\n",
        "id_1,id_2\n5,2\nid_1,id_2\n2,30\n",
        "Target;Source\n2;5\n30;2\n",
        "user id\tfriend id\n5\t2\n2\t30\n",
        "From Node To Node\n5 2\n2 30\n",
        "用户,好友\n5,2\n2,30\n",
        "Friends\n5 2\n2 30\n",
        "My graph, 2020 edition\n\nu v\n5 2\n2 30\n",
        "Edge list\nsource target\n5 2\n2 30\n",
        "2020 export\nsrc,dst\n5,2\n2,30\n",
        "Report,\nRows:,2\n,\nwho,whom\n5,2\n2,30\n",
        "sep=;\n5;2\n2;30\n",
        ",a,b\n0,5,2\n1,2,30\n",
        ",0,1\n0,5,2\n1,2,30\n",
        "\tsrc\tdst\n7\t5\t2\n9\t2\t30\n",
        ",Unnamed: 0,x,y\n0,0,5,2\n1,1,2,30\n",
        "\"a\" \"b\"\n\"1\" 5 2\n\"2\" 2 30\n",
        "id,user1,user2\n1,5,2\n2,2,30\n",
        "time,x,y\n99,5,2\n98,2,30\n",
        "5 2 0.5 99\n2 30 1 98\n",
        "5;2;0,5\n2;30;1,5\n",
        "5 2 0,5\n2 30 1,5\n",
        "5 2 {'a': 1, 'b': 2}\n2 30 {'a': 3, 'b': 4}\n",
        "5,2,\"two\nlines, \"\"quoted\"\"\"\n2,30,x\n",
        "5,2,caf\xe9\n2,30,x\n",
        "5,2,\n2,30,7\n",
        "Edge list\n\n5 2 likes\n2 30 knows\n",
        "```csv\n5,2\n2,30\n```\n",
    };
    check_alike(*state, texts, HW_COUNT(texts), "edge 5|2; edge 2|30");
}

static void named_nodes_survive_any_saving(void **state) {
    static const char *const texts[] = {
        "Ann Lee\tBo\nBo\tCy\n",
        "Ann Lee,Bo\nBo,Cy\n",
        "\"Ann Lee\" Bo\nBo Cy\n",
        "Source,Target\nAnn Lee , Bo\nBo,Cy\n",
        "Friends\n\nfromUser;toUser\nAnn Lee;Bo\nBo;Cy\n",
        "Friends of mine\n\nAnn Lee,Bo\nBo,Cy\n",
        "who,whom,since\nAnn Lee,Bo,2001\nBo,Cy,\n",
        ",x,y\n0,Ann Lee,Bo\n1,Bo,Cy\n",
        "weight,target,source\n1,Bo,Ann Lee\n2,Cy,Bo\n",
        "Friends as of 2024\n\nfrom to\n\"Ann Lee\" Bo\nBo Cy\n",
        "Friends,\nsource,target\nAnn Lee,Bo\nBo,Cy\n",
    };
    check_alike(*state, texts, HW_COUNT(texts), "edge Ann Lee|Bo; edge Bo|Cy");
}

static void coded_nodes_survive_any_saving(void **state) {
#define CODES "u1,u2\nu3,u4\nu5,u6\nu7,u8\nu9,u10\nu11,u12\nu13,u14\n"
    static const char *const texts[] = {CODES,
                                        "V1,V2\n" CODES,
                                        "node1,node2\n" CODES,
                                        "who,whom\n" CODES,
                                        "Friends of mine\n用户,好友\n" CODES,
                                        "Friends,\n" CODES,
                                        "Friends of mine, v2\nFrom,To\n" CODES};
    check_alike(
        *state, texts, HW_COUNT(texts),
        "edge u1|u2; edge u3|u4; edge u5|u6; edge u7|u8; edge u9|u10; edge u11|u12; edge u13|u14");
}

static void ids_are_kept_exactly(void **state) {
    static const read_case cases[] = {
        {"007 7\n0 -1\n", .records = "edge 007|7; edge 0|-1"},
        {"18446744073709551616 999999999999999999\n1e+05 7.0\n",
         .records = "edge 18446744073709551616|999999999999999999; edge 1e+05|7.0",
         .message = "7.0 is not 7"},
        {"\"a,\"\"b\"\"\",\" c \"\n", .records = "edge a,\"b\"| c "},
        {"\"a \\\"b\\\" c\" d\n", .records = "edge a \"b\" c|d"},
        {"\"Al\" Yan\t5\" nail\n", .records = "edge \"Al\" Yan|5\" nail"},
        {"Lee, A\tNg, B\n", .records = "edge Lee, A|Ng, B"},
        {"user1 user2\nuser3 user4\n", .records = "edge user1|user2; edge user3|user4"},
        {"source,target\nnode1,node2\n", .records = "edge node1|node2"},
        {"a b\n1 a\n2 3\n", .records = "edge a|b; edge 1|a; edge 2|3", .message = "kept as a node"},
        {"root 1\n1 2\n", .records = "edge root|1; edge 1|2", .message = "kept as a node"},
        {"\"a b\n", .records = "edge \"a|b", .source = {.quote = "none"}},
        {"#a #b\n", .records = "edge #a|#b", .source = {.no_comments = true}},
    };
    check_read_cases(*state, cases, HW_COUNT(cases));
}

static void ambiguous_input_needs_a_flag(void **state) {
    static const read_case cases[] = {
        {"a,b;c\nd,e;f\n", .message = "could be semicolon or comma; name it with --separator"},
        {"a,b;c\n", .records = "edge a,b|c", .source = {.separator = "semicolon"}},
        {"1:2\n", .records = "edge 1|2", .source = {.separator = ":"}},
        {"source target\ntarget goal\n", .message = "input:1: 'source target' could be a header"},
        {"source target\n", .records = "edge source|target", .source = {.header = HW_HEADER_NO}},
        {"0 1\n5 6\n", .records = "edge 5|6", .source = {.header = HW_HEADER_YES}},
        {"aa bb\ncc dd\n1 2\n", .message = "could be a header or data"},
        {"who whom\na b\nb c\n", "edge who|whom; edge a|b; edge b|c",
         .message = "add --header yes"},
        {"ann bo\n1 2\n3 cy\n", "edge ann|bo; edge 1|2; edge 3|cy", .message = "add --header yes"},
        {"1\t2\t\"a\n3\t4\tb\"\n", "edge 1|2",
         .message = "input: rows with a line break inside quotes: 1"},
        {"0,5,2\n1,2,7\n2,7,5\n", "edge 0|5; edge 1|2; edge 2|7", .message = "--columns 2,3"},
        {"0,5,2\n", .records = "edge 2|5", .source = {.columns = "3,2"}},
        {"a,b,c\n0,5,2\n", .records = "edge 2|0", .source = {.columns = "C,a"}},
        {"a,b\n1,2\n", .message = "'z', which is not in this table", .source = {.columns = "a,z"}},
        {"1,2\n", .message = "must list these: from,to", .source = {.columns = "1"}},
        {"1 2 3 4\n2 3\n3 4 5\n", .message = "--format adjacency"},
        {"New York Rome\nRome Oslo\n", .message = "--separator if ids hold spaces"},
        {"1 2 3\n2 3\n3 4\n", "edge 1|2; edge 2|3; edge 3|4",
         .message = "1 of 3 rows, first line 1,"},
        {"1 2010-01-02T03:04:05Z 1.5 2 7\n", .message = "--checkins"},
        {"1 2\n", "edge 1|2", "no effect", .source = {.relation = "also-viewed"}},
        {"1 2 9\n", "edge 1|2", .message = "is ignored; --edge-weights keeps"},
        {"# Nodes: 3 Edges: 2\n1 2\n", "edge 1|2", .message = "states 2 edges, but it has 1"},
        {"a b\n#b c\n", "edge a|b", .message = "--no-comments"},
        {"1 2\n2 NA\n", "edge 1|2; edge 2|NA", .message = "line 2 has the id 'NA' among numbers"},
        {"3 1\n1 2\n", .records = "edge 1|2", .source = {.skip_lines = 1}},
    };
    check_read_cases(*state, cases, HW_COUNT(cases));
}

static void the_examples_in_heading_c_hold(void **state) {
    static const read_case cases[] = {
        {.text = "Friends in 2019\nsource,target\nann,bo\n", .records = "edge ann|bo"},
        {.text = "who,knows\n1,2\n", .records = "edge 1|2"},
        {.text = "buyer,bought\nu17,B00042\nu1,B1\nu2,B2\nu3,B3\nu4,B4\nu5,B5\n",
         .records = "edge u17|B00042; edge u1|B1; edge u2|B2; edge u3|B3; edge u4|B4; edge u5|B5"},
        {.text = "from,to\nto,be\n", .message = "could be a header or data"},
        {.text = "ann,bo\ncy,di\ned,flo\n",
         .records = "edge ann|bo; edge cy|di; edge ed|flo",
         .message = "if it is a header"},
    };
    check_read_cases(*state, cases, HW_COUNT(cases));
}

static void bad_rows_stop_or_are_counted(void **state) {
    static const read_case cases[] = {
        {"# c\r\n1 2\r\n\r\n3\r\n", .message = "input:4: '3' has 1 field where 2 are needed"},
        {"3\n1 2\n", .message = "input:1: '3' has 1 field"},
        {"1\t2\t9\n1\t\t9\n2\t3\t9\n", .message = "input:2: the id '' is empty"},
        {"1,2,\"a\nb\"\n3\n", .message = "input:3:"},
        {"1,2\n\"3,4\n5,6\n", .message = "input:2: a quote is never closed"},
        {"\"a\",\"b\"\n\"b,\"c\"\n", .message = "input:2: a quote is never closed"},
        {"\"a\",\"b\n\"b\",\"c\"\n", .message = "input:1: a quote is never closed"},
        {"a,b\n\"c\nd\",a\n", .message = "line break"},
        {"a \xd5\xc5\n",
         .message = "input:1: the id '\\xd5\\xc5' is not text in the file's encoding"},
        {"a \xd5\xc5\n", .records = "edge a|张", .source = {.encoding = "GB18030"}},
        {"1,2\n3\n\"4,5\n,6\n7,8\n", "edge 1|2; edge 7|8", "\"bad rows\": 3",
         .source = {.skip_bad_rows = true}},
        {"1 2\n3\n", "edge 1|2", "input:2: '3' has 1 field", .source = {.skip_bad_rows = true}},
        {"3\n", .message = "no row could be read", .source = {.skip_bad_rows = true}},
    };
    check_read_cases(*state, cases, HW_COUNT(cases));
    char text[HW_MAX_ID + 8] = "1 ";
    memset(text + 2, 'x', HW_MAX_ID + 1);
    check_read_cases(*state, &(read_case){text, .message = "limit of 4000 bytes"}, 1);
}

static void wrong_files_are_named(void **state) {
    static const read_case cases[] = {
        {"", .message = "is empty"},
        {"\xef\xbb\xbf \n\n", .message = "is empty"},
        {"# Nodes: 5\n# Edges: 9\n", .message = "no rows of data"},
        {"source,target\n", .message = "no rows of data"},
        {"version https://git-lfs.github.com/spec/v1\nsize 5\n", .message = "Git LFS pointer",
         .source = {.format = "amazon"}},
        {"\n<!DOCTYPE HTML>\n<p>Not found", .message = "HTML page"},
        {"\xd0\xcf\x11\xe0\xa1\xb1", .message = "workbook"},
        {"{\n  \"nodes\": []}", .message = "JSON"},
        {"[[1, 2], [2, 3]]", .message = "JSON"},
        {"{'asin': 'A'}\n", .message = "give it as the main file",
         .source = {.role = HW_ROLE_LINKS}},
        {"\x01\x02\x03 \x04\n", .message = "binary"},
        {"1 2\n", .message = "unknown encoding", .source = {.encoding = "UTF-8//IGNORE"}},
        {"1 2\n", .message = "unknown format", .source = {.format = "csv"}},
    };
    check_read_cases(*state, cases, HW_COUNT(cases));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SANDBOX_TEST(numbered_nodes_survive_any_saving),
        SANDBOX_TEST(named_nodes_survive_any_saving),
        SANDBOX_TEST(coded_nodes_survive_any_saving),
        SANDBOX_TEST(ids_are_kept_exactly),
        SANDBOX_TEST(ambiguous_input_needs_a_flag),
        SANDBOX_TEST(the_examples_in_heading_c_hold),
        SANDBOX_TEST(bad_rows_stop_or_are_counted),
        SANDBOX_TEST(wrong_files_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
