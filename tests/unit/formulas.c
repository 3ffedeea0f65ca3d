#include "check.h"
#include "texts.h"

#include "base/vector.h"

#include <stdio.h>
#include <string.h>

/* A pyDcop file in which x is -7, y is 2 and w is 'red'. */
static const char *file_with(const char *formula) {
    static char text[1 << 16];
    size_t used = (size_t)snprintf(
        text, sizeof text,
        "objective: min\ndomains: {a: {values: [-7]}, b: {values: [2]}, c: {values: [red]}}\n"
        "variables: {x: {domain: a}, y: {domain: b}, w: {domain: c}}\n"
        "constraints:\n rule:\n  type: intention\n  function: |\n   ");
    for (const char *c = formula; *c; c++) {
        used +=
            (size_t)snprintf(text + used, sizeof text - used, "%c%s", *c, *c == '\n' ? "   " : "");
    }
    return text;
}

TEST(formulas_give_what_python_gives) {
    const char *const cases[][2] = {
        {"x // y * 10 + x % y", "-39"},
        {"x / y + 7.5 % -y + 7.5 // y", "-1"},
        {"-y ** 2 + y ** -1 + 2 ** 3 ** y", "508.5"},
        {"--0.2 * +y - ~x", "-5.6"},
        {"round(2.5) + round(x / y) + round(2.675, y) + round(1250, -y)", "1200.67"},
        {"x < 0 < y != 3", "1"},
        {"not x == y and (0 or y)", "2"},
        {"1 if 0.1 + 0.2 == 0.3 else 2 if w != \"red\" else 3", "3"},
        {"y ^ 3 | 8 & 12 << 1 >> 1", "9"},
        {"max(x, y) + min([x, y, 1_0]) + sum((x, y), 1e2) + abs(x)", "97"},
        {"sum(v * v for v in [x, y, 3] if v > 0) + sum([i for i in range(y, 5)])", "22"},
        {"(w in ['red']) + (y not in {1, 3}) + ((x, y) in [(-7, 2)])", "3"},
        {"(w in ('red')) + 2 * ('e' in w) + 4 * (w not in 'rgb') + 8 * (w in 're')", "7"},
        {"len(set([x, y, 2.0])) + all([y, 0]) + any([0, y]) + bool('')", "3"},
        {"{'red': 4, 'blue': 5}[w] + [1, 2, 3][-y] + int(x / y) + pow(y, 3)", "11"},
        {"0 if y == 2 else 1 / (y - 2)", "0"},
        {"9007199254740993 + y", "9007199254740995"},
        {"0x1F + 0o17 + 0b1_1", "49"},
        {"t = 0\nfor i in x, y:\n  for j in range(9, 0, -y):\n    if j == 7: continue\n    if j < "
         "4: break\n    t += i * j\nreturn t + j",
         "-67"},
        {"for i, (a, b) in enumerate(zip([1, y, 3], [5, 6])):\n  if a == y: return i + b\nreturn 0",
         "7"},
        {"float('inf') if True else 0", "infeasible"},
        {"t = x  # start\nif y > 2: return 0\nelif y > 1:\n  t -= 1; t *= 2\n\n  if w == 1:\n    "
         "pass\n"
         "else:\n  return 1\nreturn (t +\n 1)",
         "-15"}};
    for (size_t i = 0; i < DCOP_COUNT(cases); i++) {
        check_optimum(file_with(cases[i][0]), cases[i][1]);
    }
}

TEST(programs_and_faulty_formulas_are_refused_by_name) {
    const char *const cases[][2] = {
        {"import os\nreturn 1", "'import' makes it a program"},
        {"while True:\n  pass", "'while' makes it a program"},
        {"break", "'break' is not expected"},
        {"for a, b in [x]: pass", "an item does not fit the names after 'for'"},
        {"w.upper()", "'.' makes it a program"},
        {"eval('1')", "the function 'eval' is not known"},
        {"x + z", "there is no variable 'z'"},
        {"x +", "the formula, or a line of it, ends too early"},
        {"x y", "'y' is not expected"},
        {"x / (y - 2)", "it divides by zero when x = -7, y = 2"},
        {"w + 1", "an operator is given the wrong kind"},
        {"w", "the result is not a number"},
        {"if y > 2: return 1", "the result is not a number"},
        {"t = 1\n  return t", "the line of 'return' is wrongly indented"},
        {"y ** 64", "a number overflows"},
        {"[1][y]", "an index or key is not there"},
        {"sum(range(10 ** 9))", "its lists pass the limit"}};
    for (size_t i = 0; i < DCOP_COUNT(cases); i++) {
        char wanted[128];
        snprintf(wanted, sizeof wanted, "input:8: constraint 'rule': %s", cases[i][1]);
        check_refusal(file_with(cases[i][0]), "", wanted);
    }
}

TEST(a_formula_may_be_long_but_not_deep) {
    static char formula[20002];
    for (size_t i = 0; i < sizeof formula - 1; i++) {
        formula[i] = "y+"[i % 2];
    }
    check_optimum(file_with(formula), "20002");
    for (const char *mark = "([-"; *mark; mark++) {
        memset(formula, *mark, sizeof formula - 2);
        check_refusal(file_with(formula), "", "the limit for nesting");
    }
}
