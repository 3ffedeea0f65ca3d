#include "check.h"
#include "texts.h"

#include "base/vector.h"
#include "formats/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Its relations start on line 3. */
#define XCSP(header, relations, constraints)                                                       \
    "<instance><presentation " header "/><domains><domain name='D'>-1..1</domain>"                 \
    "<domain name='E'>0 5</domain></domains>\n<variables><variable name='x' domain='D'/>"          \
    "<variable name='y' domain='D'/><variable name='z' domain='E'/></variables>\n" relations       \
    "<constraints initialCost='2' maximalCost='9'>" constraints "</constraints></instance>"
#define RELATION(attributes, tuples)                                                               \
    "<relations><relation name='R' " attributes ">" tuples "</relation></relations>"
#define ON(scope) "<constraint name='on " scope "' scope='" scope "' reference='R'/>"
#define SOFT(tuples) RELATION("semantics='soft' defaultCost='8'", tuples)
#define FUNCTION(term)                                                                             \
    XCSP("",                                                                                       \
         "<functions><function name='R'><parameters>int A int B</parameters><expression>"          \
         "<functional>" term "</functional></expression></function></functions>",                  \
         ON("x z"))
#define GLOBAL(name, scope, parameters)                                                            \
    XCSP("", SOFT("1:-1|2:0|3:1"),                                                                 \
         ON("x") ON("y") "<constraint name='g' scope='" scope "' reference='global:" name          \
                         "'><parameters>" parameters "</parameters></constraint>")

/* Its constraint starts on line 4. */
#define PYDCOP(values, constraint)                                                                 \
    "objective: min\ndomains: {d: {values: " values "}}\n"                                         \
    "variables: {x: &same {domain: d}, y: {<<: *same}}\nconstraints: {c: {" constraint "}}\n"
#define TABLE(rest) "type: extensional, variables: [x, y], " rest
#define FORMULA(text) "type: intention, function: " text

/* Its constraint starts on line 3. */
#define JSON(header, constraint)                                                                   \
    "{\"format\": \"dcopnet-problem\", \"objective\": \"max\", " header ",\n\"domains\": [2], "    \
    "\"variables\": [{\"name\": \"x\", \"domain\": 0}], \"constraints\": [\n"                      \
    "{\"scope\": [\"x\"], " constraint "}]}"
/* Its functions start on line 2, and need their closing brace. */
#define CFN(bound, functions) "{{n " bound "} {x 2 y [a b c]}\n{" functions
#define V1 "\"version\": 1"

TEST(constructs_mean_what_their_formats_say) {
    const char *const cases[][2] = {
        {XCSP("", SOFT("7:1 1|0 0|"), ON("x y")), "7"},
        {XCSP("type='WCSP'", SOFT("6:1 1"), ON("x y")), "8"},
        {XCSP("type='WCSP'", SOFT("7:1 1"), ON("x y")), "infeasible"},
        {XCSP("maximize='true'", SOFT("-infinity:1|9.5:0"), ON("x")), "9.5"},
        {XCSP("", SOFT("1:5|2:-1"), ON("x") ON("z")), "3"},
        {XCSP("", RELATION("semantics='supports'", ""), ON("x y")), "infeasible"},
        {FUNCTION("add(div(-7,2),mod(-7,2),mul(A,B))"), "-9"},
        {FUNCTION("if(xor(gt(A,0),iff(true,eq(B,5))),neg(pow(2,3)),max(A,B))"), "-8"},
        {GLOBAL("allDifferent", "x y", "[ x y -1 ]"), "5"},
        {GLOBAL("weightedSum", "x y z", "[{1 x}{1 y}{-1 z}]<gt/>0"), "5"},
        {GLOBAL("element", "x y", "x [ 0 7 ] y"), "5"},
        {XCSP("", SOFT("1:0 7|5:1 1|0:2 2"), ON("x y")), "5"},
        {XCSP("", SOFT("1:0 1|6:1 1|7:0 0"), ON("x x")), "6"},
        {XCSP("type='ADCOP'", SOFT("1 6.5:0 1|4 2:1 1|0 0"), ON("x y")), "6"},
        {GLOBAL("element", "x y", "x [ -3..-1 7 ] y"), "4"},
        {PYDCOP("[0x10, 1_000]", FORMULA("y - x")), "-984"},
        {PYDCOP("[010, -0b11, 1:30, 09]", FORMULA("abs(x - 8) + abs(y - 90)")), "0"},
        {PYDCOP("[1_0.5, 0x10]", TABLE("default: 1_000, values: {0x20: 16 10.5}")), "32"},
        {PYDCOP("['0x10']", FORMULA("1 if x == 16 else 2")), "2"},
        {CFN("<9", "{[x y] 9 [1 c 3 0 0 8]} {[] [-0.5]}}}"), "2.5"},
        {CFN("<5", "{[x] [6 7]} {[y] [0 -2 0]}}"), "4"},
        {CFN(">1.5", "{[x] [1 1.5]}}"), "infeasible"},
        {CFN("<9", "f {[x] costs: g} g {[0] [2 1]} g {[x y] type: \">=\" params: [2 5]}}"), "3"},
        {CFN("<9", "{[x y] type: clique params: {rhs: 1 values: [[0 1] [0 1]]}} {[y] [0 0 4]}}"),
         "4"},
        {"MARKOV 2 2 1 2 1 0 0 2 0 0.5 1 2", "0"},
        {"MARKOV 1 1 1 9\n1\n1 0 4 0", "4"},
        {"c new form\nh 1 2 0\n3 -1 -1 0\n5 -2 0\n7 1 -1 0\n2 0\n", "5"},
        {"p wcnf 1 2 18446744073709551615\n18446744073709551615 1 0\n6 -1 0", "6"},
        {"p cnf 1 2\n1 0\n-1 0\n%\n0\n", "1"},
        {"1 0\n2 0\n2 1\n", "1"},
        {"0 1 {}\n1 2 {'weight': 4}\n0 2 {}\n", "1"},
        {"%%MatrixMarket matrix coordinate pattern\n3 3 2\n2 1\n3 1\n", "0"},
        {",a,b,c\na,0,1,1\nb,1,0,1\nc,1,1,0\n", "1"},
        {"[[0 1 1]\n [1 0 1]\n [1 1 0]]\n", "1"},
        {"MARKOV\n1\n2\n2\n1 0\n1 0\n2 1e-310 1e-400\n2 0 1e300\n", "230.258509299404"},
        {",source,target\n0,5,6\n1,6,7\n2,7,5\n", "1"},
        {"3\n0,2,7\n2,0,1\n7,1,0\n", "1"},
        {"0 5 2 3 9\n2 2 2 2 2\n2 0 1 1 0\n2 1 2 1 0\n2 2 3 1 0\n", "3"},
        {"n 1 2 1 2.5\n2\n1 0 2.50 1\n1 2.25", "2.25"},
        {"n 2 9 1 9\n9 9\n3 0 1 0 -1 wsum lin 2 == 23", "0"},
        {"n 2 9 1 9\n9 9\n3 0 1 0 5 2\n1 2 3 0\n4 2 4 1", "1"},
        {PYDCOP("[true, false]", TABLE("default: 5, values: {2: True False}")), "2"},
        {PYDCOP("[0.5, 1.25]", FORMULA("x * y")), "0.25"},
        {PYDCOP("['1', a b]", FORMULA("3 if x == 1 else 4")), "4"},
        {PYDCOP("[a, a b]", TABLE("default: .inf, values: {2: \"'a b' a\"}")), "2"},
        {PYDCOP("[2 .. 4]",
                FORMULA("x + e")) "external_variables: {e: {domain: d, initial_value: 4}}",
         "6"},
        {PYDCOP("[1]", FORMULA("12")), "12"},
        {"n 2 2 2 9223372036854775807\n2 2\n0 3 0\n1 0 99999999999999999999 1\n1 4\n", "7"},
        {"n 3 1 1 50\n1 1 1\n3 0 1 2 -1 salldiff dec 4", "12"},
        {"n 1 2 1 5\n2\n0 5 0", "infeasible"},
        {"agent a\nvariable 1 a 1\nvariable 2 a 1\nconstraint 1 2 6\nnogood 0 0 # clash", "6"},
        {"VARIABLE 0 1 1 9\nAGENT 1\nVARIABLE 1 2 1 9\nAGENT 2\nCONSTRAINT 0 1\nF 0 0 4", "4"},
        {"p edge 3 3 # a ring\nd 2 L2\nv 0 1\nx MAXLENGTH 5\ne 1 2 % first\ne 2 3\ne 1 3", "1"},
        {"p col 3 5\nn 1 9\ne 1 2\ne 2 1\ne 2 3\ne 1 3\ne 3 3", "2"},
        {JSON(V1 ", \"decimals\": 18", "\"costs\": [null, 1000000000000000001]"),
         "1.000000000000000001"},
        {JSON(V1 ", \"bound\": 3", "\"costs\": [2, 3]"), "infeasible"}};
    for (size_t i = 0; i < DCOP_COUNT(cases); i++) {
        check_optimum(cases[i][0], cases[i][1]);
    }
}

TEST(a_header_is_no_part_of_its_graph) {
    const char *const cases[][2] = {
        {"0,1,2\n0,1,1\n1,0,1\n1,1,0\n", "1"},
        {"A B C\n0 1 1\n1 0 1\n1 1 0\n", "1"},
        {"node,A,B,C\nA,0,1,1\nB,1,0,1\nC,1,1,0\n", "1"},
        {"\t0\t1\t2\n0\t0\t1\t1\n1\t1\t0\t1\n2\t1\t1\t0\n", "1"},
        {"weight,from,to\n7,1,2\n8,2,3\n9,3,1\n", "1"},
        {"Source,Target,Type\n1,2,Undirected\n2,3,Undirected\n3,1,Undirected\n", "1"},
        {"4 4\n1 2\n2 3\n3 4\n4 1\n", "0"},
        {"4 3\n0 3\n1 2\n1 3\n", "0"},
        {"4 3\n1 2 1\n2 4 1\n2 3 1\n", "0"},
        {"source target\n4 3\n1 2\n2 4\n2 3\n", "1"},
        {"3\n0 1\n1 2\n2 0\n", "1"},
        {"%MatrixMarket matrix coordinate pattern\n3 3 2\n2 1\n3 1\n", "0"}};
    for (size_t i = 0; i < DCOP_COUNT(cases); i++) {
        check_optimum(cases[i][0], cases[i][1]);
    }
}

TEST(an_edge_list_may_name_its_vertices) {
    const char *const files[] = {
        "source,target\nhall,lab\nlab,\"east, wing\"\n\"east, wing\",hall\nlab,hall\n",
        "% rooms\nweight;to;from\n0;lab;hall\n# shut\n1;east, wing;lab\n2;hall;east, wing\n",
        ",source,target\n0,hall,lab\n1,lab,\"east, wing\"\n2,\"east, wing\",hall\n",
        "Source Target\nhall lab\nlab \"east, wing\"\n\"east, wing\" hall\n"};
    for (size_t i = 0; i < DCOP_COUNT(files); i++) {
        dcop_error error;
        dcop_problem *problem = try_text(files[i], "colours=2", &error);
        CHECK_OK(problem);
        CHECK(problem->variable_count == 3 && problem->constraint_count == 3);
        CHECK_TEXT(problem->variables[0].name, "hall");
        CHECK_TEXT(problem->variables[2].name, "east, wing");
        dcop_problem_free(problem);
    }
    check_refusal("source,target\nhall,lab\nlab\n", "colours=2", ":3: an edge needs both ends");
    check_refusal("from,to\na,b\nfrom,to\n", "colours=2", ":3: the header comes again");
}

/* As clauses, the first three would cost nothing. */
TEST(edges_of_no_weight_are_no_clauses) {
    check_optimum("1 2 0\n2 3 0\n3 1 0\n", "1");
    check_optimum("1 2 0\n2 3 0\n3 1 0\n3 4 2.5\n", "1");
    check_optimum("1 2 0\n2 3 0\n3 1 0\n4 0\n", "1");
    check_optimum("1 2 0\n2 3 0\n3 1 0\n5 -1 0\n", "3");
}

TEST(a_stray_byte_spoils_no_other_letter) {
    const char *const files[] = {"# caf\xe9\nVARIABLE 1 Šář€ë 2\n",
                                 "VARIABLE 1 \x8a\xe1ř\x80\xeb 2\n",
                                 "VARIABLE 1 S\xcc\x8c"
                                 "a\xcc\x81r\xcc\x8c€e\xcc\x88 2\n"};
    for (size_t i = 0; i < DCOP_COUNT(files); i++) {
        dcop_error error;
        dcop_problem *problem = try_text(files[i], "", &error);
        CHECK_OK(problem);
        CHECK_TEXT(problem->layout.names[0], "Šář€ë");
        dcop_problem_free(problem);
    }
}

TEST(faults_in_xcsp_are_named_with_their_line) {
    const char *const cases[][2] = {
        {XCSP("", SOFT("1:0 0|\n1"), ON("x y")), ":4: a tuple of 'R' has 1 values"},
        {XCSP("", SOFT("1:0|2:0"), ON("x")), ":3: tuple 2 of the table repeats"},
        {XCSP("", SOFT("<tuple/>"), ON("x")), "tuples are read only as text"},
        {XCSP("", SOFT("0"), ON("x")), "has no cost"},
        {XCSP("", SOFT("1e30:0"), ON("x")), "overflows"},
        {XCSP("", SOFT("-infinity:0"), ON("x")), "infinitely good"},
        {XCSP("", RELATION("semantics='soft'", "1:0"), ON("x")), "no default cost"},
        {XCSP("", SOFT(""), ON("x") ON("x")), "'on x' is declared twice"},
        {XCSP("", SOFT(""), ON("w")), "no variable 'w'"},
        {XCSP("", "", "<constrant/>"), "not <constrant>"},
        {XCSP("maximize='maybe'", "", ""), "true or false"},
        {FUNCTION("sqrt(A)"), "the operator 'sqrt' is not known"},
        {FUNCTION("div(B,A)"), "divides by zero when x = 0, z = 0"},
        {GLOBAL("cumulative", "x y", ""), "global:cumulative is not read"},
        {GLOBAL("weightedSum", "x", "[{1 y}] <eq/> 1"), "'y' is neither in its scope"},
        {GLOBAL("allDifferent", "x", "<list><var name='x'/><i>0</i></list>"),
         ":3: <parameters> holds <list>; only the abridged notation"},
        {XCSP("", "",
              "<constraint name='g' scope='x y' reference='global:allDifferent'>"
              "<parameter>[x y 0]</parameter></constraint>"),
         "must stand in <parameters>"},
        {"<instance><domains><domain name='D'><interval/></domain></domains></instance>",
         "<domain> holds <interval>"},
        {XCSP("", SOFT("") ON("x"), ""), ":3: <constraint> is not a section"},
        {XCSP("", "<Hard><all><Constraint/></all></Hard>", ""), "<Hard> is not a section"},
        {"<instance><presentation><constrains><constraint/></constrains></presentation></instance>",
         "<constrains> is not a section"},
        {"<instance>\n<domains>", ":2: bad XML: the file is cut off"},
        {"<!DOCTYPE i [<!ENTITY a 'b'>]><instance/>", "entities are not expanded"},
        {"<instance><domains><domain name='D'>0..99999999999</domain></domains></instance>",
         "limit"}};
    for (size_t i = 0; i < DCOP_COUNT(cases); i++) {
        check_refusal(cases[i][0], "", cases[i][1]);
    }
}

TEST(faults_in_other_formats_are_named_with_their_line) {
    const char *const cases[][2] = {
        {" \n", "the file is empty"},
        {"agent,x,y\n", "in no known format; the formats are XCSP3, XCSP 2.1"},
        {"<html><body/></html>", "in no known format"},
        {"import yaml\nyaml.load('''\nobjective: min\ndomains: {}''')", "in no known format"},
        {"name: build\nvariables:\n  CC: gcc\n", "in no known format"},
        {"{\"variables\": [1, 2]}", "in no known format"},
        {"5 3 2 8 9\n4 7 6 1 2\n", "in no known format"},
        {"MARKOV\n1\n2\n1\n1 0\n2\n0.5", ":7: an entry is missing"},
        {"MARKOV\n1\n2\n1\n1 0\n3\n1 1 1", ":6: a table of 2 cells is given 3 entries"},
        {"4 3\n1 2\n2 4\n2 3\n", ":1: '4 3' may be an edge, or the counts"},
        {"%%MatrixMarket matrix coordinate\n3 3 3\n2 1\n3 1\n", "has 2 of its 3 edges"},
        {"p wcnf 2 2 9\n1 1 0\n", "states 2 clauses, but there are 1"},
        {"p wcnf 2 1 9\n1 3 0\n", ":2: a literal must be"},
        {"0 1\n1 2\n2 3\n3 x\n", ":4: a line of an edge list"},
        {"0 1 0 0 0 0\n1 0 1 0 0\n", ":2: this adjacency matrix needs 6 rows of 6"},
        {"AGENT 1\nVARIABLE 0 1 2\nCONSTRAINT 0 1 0\nF 0 3", ":3: the table has no default cost"},
        {CFN("<9", "{[x] [1 2]"), "is the file cut off?"},
        {CFN("<9", "{[x] costs: absent}}"), ":2: no function 'absent'"},
        {CFN("<9", "{[y] 0 [z 1]}}"), ":2: the value 'z' is outside"},
        {"PK\3\4", "zip"},
        {PYDCOP("[1, 1]", ""), ":2: a domain lists the value '1' twice"},
        {PYDCOP("[a]", TABLE("values: {1: a b}")),
         ":4: the value 'b' is outside the domain of 'y'"},
        {PYDCOP("[a]", TABLE("values: {1: a}")), "only 1 of its 2 values"},
        {PYDCOP("[a]", TABLE("values: {1: a a, 1: a a}")), "the key '1' appears twice"},
        {PYDCOP("[a]", FORMULA("f(x), source: code.py")), "'c' calls a Python file"},
        {PYDCOP("[a]", "type: !!python/name:os.system x"), "the tag"},
        {"objective: min\n---\nobjective: max", ":3: a second YAML document"},
        {"objective: &a [*a]", "follows no complete"},
        {"domains:\n\td: 1", ":2: bad YAML"},
        {"domains: {}", "needs 'objective'"},
        {"n 1 2 1 9\n2\n1 0 0 1\n2 1",
         ":4: a value in this domain must be a whole number from 0 to 1"},
        {"n 1 2 2 9\n2\n1 0 0 0\n", "is the file cut off?"},
        {"n 1 2 0 9\n2\n1 0 0 0\n", ":3: '1' follows the header's 0 functions"},
        {"n 1 2 1 9\n2\n1 0 -1 sgrammar", ":3: the named function 'sgrammar' is not read"},
        {"n 1 2 1 9\n2\n1 0 -1 sgcc lin", "sgcc needs one of"},
        {"n 1 2 1 9\n2\n1 0 0 -1", "a count of tuples"},
        {"AGENT 1\nVARIABLE 0 1 2\nAGENT 1", ":3: the agent '1' is declared twice"},
        {"AGENT 1\nVARIABLE 0 1 2\nG 1 2", ":3: 'G' lines are not read"},
        {"AGENT 1\nVARIABLE 0 1 2\nCONSTRAINT 1 1 0 0", "the line must be"},
        {"p edge 3 3\ne 1 2\n", ":1: the p line states 3 edges, but there are 1"},
        {"p edge 3 1\ne 1 4\n", ":2: a vertex must be"},
        {"p sp 3 1\n", "of DIMACS files"},
        {JSON("\"version\": 3, \"new\": 1", ""), "needs a newer dcopnet"},
        {JSON(V1 ", \"colour\": 1", ""), ":1: the key 'colour' is not known"},
        {JSON(V1, "\"costs\": [1]"), ":3: a table of 2 cells is given 1 costs"},
        {JSON(V1, "\"costs\": [1, 2], \"wieght\": 2"), "wieght"},
        {JSON(V1, "\n\"costs\": [1 2]"), ":4: bad JSON"},
        {JSON(V1, "\"like\": 0"), "an earlier constraint"}};
    for (size_t i = 0; i < DCOP_COUNT(cases); i++) {
        check_refusal(cases[i][0], "colours=2", cases[i][1]);
    }
}

TEST(doubts_are_noted) {
    const char *const cases[][2] = {
        {PYDCOP("[1]", FORMULA("x ^ 2")), "^ in 'c' is exclusive or"},
        {PYDCOP("[8:30]", FORMULA("x")), "8:30 on line 2 is the number 510"},
        {"AGENT 1\nVARIABLE 0 1 2", "if it holds rewards, give --objective max"},
        {XCSP("", SOFT("1:0 7"), ON("x y")), "tuple 1 of 'R' (line 3), since 'y' has no value 7"},
        {XCSP("", SOFT("1:0 0"), ON("x x")), "names 'x' twice"},
        {XCSP("", SOFT("1 2:0 0"), ON("x y")), "asymmetric"},
        {CFN("<9", "{[x] [1.5 2]}}"), "toulbar2 keeps only the 0"},
        {"0 1 2.5\n", "weights of edges do not count"},
        {"4 5\n1 2\n2 3\n3 4\n4 1\n1 3\n", "counts of vertices and edges"}};
    for (size_t i = 0; i < DCOP_COUNT(cases); i++) {
        dcop_error error;
        dcop_problem *problem = try_text(cases[i][0], "colours=2", &error);
        CHECK_OK(problem);
        CHECK_CONTAINS(problem->notes[0], cases[i][1]);
        dcop_problem_free(problem);
    }
}

/* `head`, then `count` times `part`, in which @ is the count so far and $ is one more. */
static const char *repeated(const char *head, const char *part, int count, const char *tail) {
    static char text[1 << 16];
    size_t used = (size_t)snprintf(text, sizeof text, "%s", head);
    for (int i = 0; i < count; i++) {
        for (const char *c = part; *c; c++) {
            used += (size_t)(*c == '@' || *c == '$'
                                 ? snprintf(text + used, sizeof text - used, "%d", i + (*c == '$'))
                                 : snprintf(text + used, sizeof text - used, "%c", *c));
        }
    }
    snprintf(text + used, sizeof text - used, "%s", tail);
    return text;
}

TEST(small_files_cannot_grow_without_limit) {
    check_refusal(repeated("objective: &a0 x\n", "k@: &a$ [*a@, *a@, *a@]\n", 40, ""), "",
                  "aliases add");
    check_refusal(repeated("objective: ", "[", 5000, ""), "", "limit for nesting");
    check_refusal(repeated("<instance>", "<a>", 5000, ""), "", "limit for nesting");
    check_refusal(repeated("n 9 9 1 99 9 9 9 9 9 9 9 9 9 9", " @", 9, " -1 salldiff var 1"), "",
                  "limit");
}

TEST(a_wide_constraint_with_few_tuples_stays_small) {
    char head[4096];
    snprintf(head, sizeof head, "%s", repeated("wide 300 9 1 99", " 9", 300, " 300"));
    snprintf(head, sizeof head, "%s", repeated(head, " @", 300, " 5 1"));
    dcop_error error;
    dcop_problem *problem = try_text(repeated(head, " 0", 300, " 2"), "", &error);
    CHECK_OK(problem);
    CHECK_EQUAL(problem->constraints[0].table->count, 1);
    CHECK_EQUAL(dcop_problem_cost(problem, (int[300]){0}), 2);
    CHECK_EQUAL(dcop_problem_cost(problem, (int[300]){[299] = 8}), 5);
    dcop_problem_free(problem);
}

TEST(a_cut_off_file_is_refused) {
    const char *const files[] = {"rota.xml", "relayed.json", "ring.wcsp", "grid.xcsp3",
                                 "pair.py_dcop"};
    for (size_t f = 0; f < DCOP_COUNT(files); f++) {
        char path[64];
        snprintf(path, sizeof path, "tests/fixtures/problems/%s", files[f]);
        dcop_error error;
        dcop_text text;
        CHECK_OK(dcop_text_read(source_path(path), &text, &error));
        for (size_t size = text.size - 2; size > 3; size -= 3) {
            text.data[size] = '\0';
            check_refusal(text.data, "", "input");
        }
        free(text.data);
    }
}

TEST(a_lone_owner_gives_way_unless_asked_for) {
    const char *const text = "AGENT 1\nVARIABLE a 1 2\nVARIABLE b 1 2\n";
    dcop_error error;
    dcop_problem *split = try_text(text, "", &error), *kept = try_text(text, "owners=file", &error);
    CHECK_OK(split && kept);
    CHECK_TEXT(split->layout.names[split->variables[1].agent], "b");
    CHECK_CONTAINS(split->notes[1], "each variable is its own agent");
    CHECK_EQUAL(kept->layout.agent_count, 1);
    dcop_problem_free(split);
    dcop_problem_free(kept);
}
