/* Each XCSP3 constraint is compared, on every assignment, with its definition written out in C. */
#include "check.h"
#include "texts.h"

#include "base/vector.h"
#include "model/tuples.h"

#include <stdlib.h>

#define INSTANCE(variables, constraints, objective)                                                \
    "<instance format='XCSP3' type='COP'><variables>" variables                                    \
    "</variables>\n<constraints>" constraints "</constraints>" objective "</instance>"
#define SQUARE "<array id='x' size='[2][2]'>0..3</array>"
#define OBJECTIVE(element) "<objectives>" element "</objectives>"

/* a and b are the first row of x, and c and d the second. */
#define ALLOWS(name, constraints, definition)                                                      \
    static bool name##_holds(const int *x) {                                                       \
        __attribute__((unused)) int a = x[0], b = x[1], c = x[2], d = x[3];                        \
        return definition;                                                                         \
    }                                                                                              \
    TEST(name) {                                                                                   \
        check_allowed(INSTANCE(SQUARE, constraints, ""), name##_holds);                            \
    }

static void check_allowed(const char *text, bool (*holds)(const int *)) {
    dcop_error error;
    dcop_problem *problem = try_text(text, "", &error);
    CHECK_OK(problem);
    int x[4] = {0};
    do {
        test_case("%d %d %d %d", x[0], x[1], x[2], x[3]);
        CHECK_EQUAL(dcop_problem_cost(problem, x), holds(x) ? 0 : DCOP_FORBIDDEN);
    } while (dcop_tuple_next(4, (int[]){4, 4, 4, 4}, x));
    dcop_problem_free(problem);
}

ALLOWS(short_tables,
       "<extension><list>x[][0] x[0][1]</list><supports>(1,*,2) (0, "
       "3,9)(3,3,3)</supports></extension>",
       (a == 1 && b == 2) || (a == 3 && c == 3 && b == 3))
ALLOWS(unary_tables, "<extension><list>x[1][0]</list><conflicts>0 2..7</conflicts></extension>",
       c == 1)
ALLOWS(terms,
       "<intension><function>imp(gt(sqr(x[0][0]), "
       "3),notin(dist(x[1][1],x[0][0]),set(1,3)))</function></intension>",
       a < 2 || abs(d - a) % 2 == 0)
ALLOWS(templates,
       "<group><intension>eq(add(%...),%0)</intension><args>3 x[0][]</args><args>x[1][1] "
       "x[][0]</args></group>",
       a + b == 3 && a + c == d)
ALLOWS(slides, "<slide><list>x[][]</list><intension>lt(%0,add(%1,1))</intension></slide>",
       a <= b && b <= c && c <= d)
ALLOWS(circular_slides,
       "<slide circular='true'><list offset='2' "
       "collect='3'>x[][]</list><allDifferent>%...</allDifferent></slide>",
       a != b && a != c && b != c && c != d && d != a)
ALLOWS(matrices,
       "<allDifferent><matrix>(x[0][0],x[0][1])(x[1][0],x[1][1])</matrix><except>0</except></"
       "allDifferent>",
       (a != b || !a) && (c != d || !c) && (a != c || !a) && (b != d || !b))
ALLOWS(sums,
       "<sum><list>x[0][] x[1][0]</list><coeffs>2x2 "
       "-1</coeffs><condition>(gt,x[1][1])</condition></sum>",
       2 * a + 2 * b - c > d)
ALLOWS(ranges, "<sum><list>x[][]</list><condition>(notin,3..9)</condition></sum>",
       a + b + c + d < 3 || a + b + c + d > 9)
ALLOWS(counts,
       "<count><list>x[0][] x[1][0]</list><values>1 "
       "x[1][1]</values><condition>(in,{0,2})</condition></count>",
       ((a == 1 || a == d) + (b == 1 || b == d) + (c == 1 || c == d)) % 2 == 0)
ALLOWS(cardinalities,
       "<cardinality><list>x[0][] x[1][0]</list><values closed='true'>0 2</values><occurs>1..2 "
       "x[1][1]</occurs></cardinality>",
       a % 2 + b % 2 + c % 2 == 0 && a + b + c == 2 * d && d >= 1 && d <= 2)
ALLOWS(elements,
       "<element><list startIndex='1'>x[0][] "
       "2</list><index>x[1][0]</index><value>x[1][1]</value></element>",
       (c == 1 && a == d) || (c == 2 && b == d) || (c == 3 && d == 2))
ALLOWS(members, "<element><list>x[0][]</list><value>3</value></element>", a == 3 || b == 3)
ALLOWS(
    orders,
    "<ordered><list>x[0][] x[1][0]</list><lengths>1 0</lengths><operator>le</operator></ordered>",
    a < b && b <= c)
ALLOWS(lexical_orders, "<lex><matrix>x[][]</matrix><operator>lt</operator></lex>",
       4 * a + b < 4 * c + d && 4 * a + c < 4 * b + d)
ALLOWS(extremes,
       "<block><maximum><list>x[0][]</list><condition>(eq,2)</condition></maximum></"
       "block><allEqual>x[][1]</allEqual>",
       DCOP_MAX(a, b) == 2 && b == d)
ALLOWS(instantiations, "<instantiation><list>x[][1]</list><values>3 1</values></instantiation>",
       b == 3 && d == 1)

TEST(objectives_and_domains_mean_what_the_format_says) {
    const char *const cases[][2] = {
        {INSTANCE(SQUARE, "", OBJECTIVE("<maximize>x[1][0]</maximize>")), "3"},
        {INSTANCE(SQUARE, "<allDifferent>x[][]</allDifferent>",
                  OBJECTIVE("<minimize type='sum'>x[0][]</minimize>")),
         "1"},
        {INSTANCE(SQUARE, "<allDifferent>x[][]</allDifferent>",
                  OBJECTIVE("<maximize type='minimum'>x[0][]</maximize>")),
         "2"},
        {INSTANCE(SQUARE, "", OBJECTIVE("<minimize>sub(x[0][0],mul(x[1][1],x[1][1]))</minimize>")),
         "-9"},
        {INSTANCE("<array id='y' size='[3]'><domain for='y[0] y[2]'>4 7</domain></array><var "
                  "id='z' as='y[0]'/>",
                  "", OBJECTIVE("<maximize type='sum'>y[] z</maximize>")),
         "21"},
        {INSTANCE("<var id='p'>a b</var><var id='q' type='symbolic'>b c</var>",
                  "<allDifferent>p q</allDifferent><intension>eq(p,b)</intension>"
                  "<extension><list>q</list><supports>b</supports></extension>",
                  ""),
         "infeasible"}};
    for (size_t i = 0; i < DCOP_COUNT(cases); i++) {
        check_optimum(cases[i][0], cases[i][1]);
    }
}

TEST(what_is_not_read_is_refused) {
    const char *const cases[][2] = {
        {INSTANCE(SQUARE, "<circuit>x[][]</circuit>", ""), ":2: <circuit> is not read"},
        {INSTANCE(SQUARE, "<allDifferent reifiedBy='x[0][0]'>x[1][]</allDifferent>", ""),
         "not read with 'reifiedBy'"},
        {INSTANCE(SQUARE, "<allDifferent><list>x[0][]</list><list>x[1][]</list></allDifferent>",
                  ""),
         "a second <list>"},
        {INSTANCE(SQUARE, "<allDifferent>x[2][]</allDifferent>", ""),
         "does not fit the size of its array"},
        {INSTANCE(SQUARE, "<allDifferent>x[0][0] y</allDifferent>", ""), "'y' is neither"},
        {INSTANCE(SQUARE, "<group><intension>eq(%0,%1)</intension><args>1</args></group>", ""),
         "too few arguments"},
        {INSTANCE("<array id='x' size='[30]'>0..9</array>",
                  "<sum><list>x[]</list><condition>(eq,1)</condition></sum>", ""),
         "30 variables have more than"},
        {INSTANCE("<var id='r' type='real'>[0,1]</var>", "", ""), "of the type 'real'"}};
    for (size_t i = 0; i < DCOP_COUNT(cases); i++) {
        check_refusal(cases[i][0], "", cases[i][1]);
    }
}

/* Each file has a fault that only writing it out would reach. So the message of the limit shows
 * that the arithmetic came first, with no clock to measure. */
TEST(what_is_too_large_is_refused_before_it_is_written_out) {
#define ROW(size) "<array id='x' size='[" #size "]'>0..9</array>"
    const char *const cases[][2] = {
        {INSTANCE("<var id='v'>2..1</var><array id='x' size='[100000][100000]'>0..1</array>", "",
                  ""),
         "10000000001 variables"},
        {INSTANCE("<var id='v'>2..1</var>" ROW(6000000) "<array id='y' size='[6000000]' as='x'/>",
                  "", ""),
         "12000001 variables"},
        {INSTANCE("<array id='x' size='[9999][9999]'><domain for='x[1..9998][]'>0</domain></array>",
                  "", ""),
         "99970002 variables"},
        {INSTANCE(ROW(2500), "<allDifferent>unknown x[]</allDifferent>", ""), "limit on steps"},
        {INSTANCE("<array id='x' size='[170][170]'>0..1</array>",
                  "<allDifferent><matrix>x[][]</matrix><except>unknown</except></allDifferent>",
                  ""),
         "limit on cells"},
        {INSTANCE(ROW(2500),
                  "<slide><list collect='500'>unknown "
                  "x[]</list><allDifferent>%...</allDifferent></slide>",
                  ""),
         "limit on cells"},
        {INSTANCE(ROW(1000),
                  "<group><allDifferent>%0 "
                  "x[]</allDifferent><args>unknown</args><args>1</args><args>1</args>"
                  "<args>1</args><args>1</args><args>1</args></group>",
                  ""),
         "limit on steps"},
        {INSTANCE(ROW(4000),
                  "<cardinality><list>unknown "
                  "x[]</list><values>1x4000</values><occurs>1x4000</occurs></cardinality>",
                  ""),
         "limit on steps"},
        {INSTANCE(ROW(2), "<allEqual>x[7] 1x20000000 1x20000000</allEqual>", ""), "limit on cells"},
        {INSTANCE(ROW(2), "<allEqual>unknown 1x5000000</allEqual>", ""), "limit on cells"}};
    for (size_t i = 0; i < DCOP_COUNT(cases); i++) {
        check_refusal(cases[i][0], "", cases[i][1]);
    }
}
