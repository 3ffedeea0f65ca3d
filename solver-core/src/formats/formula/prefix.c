/* XCSP's terms, such as eq(add(X0,1),X1). */
#include "formats/formula/formula.h"

#include "base/units.h"

#include <string.h>

enum { ANY = INT32_MAX };

static const struct {
    const char *name;
    int least, most;
    dcop_term_kind kind;
    dcop_operator op;
    const char *function; /* what TERM_CALL calls, or what another kind passes its result to */
} forms[] = {{"neg", 1, 1, TERM_CALL, 0, "-"},
             {"abs", 1, 1, TERM_CALL, 0, "abs"},
             {"not", 1, 1, TERM_CALL, 0, "not"},
             {"min", 2, ANY, TERM_CALL, 0, "min"},
             {"max", 2, ANY, TERM_CALL, 0, "max"},
             {"dist", 2, 2, TERM_CHAIN, OP_SUBTRACT, "abs"},
             {"sqr", 1, 1, TERM_CHAIN, OP_POWER, NULL},
             {"add", 1, ANY, TERM_CHAIN, OP_ADD, NULL},
             {"sub", 2, 2, TERM_CHAIN, OP_SUBTRACT, NULL},
             {"mul", 1, ANY, TERM_CHAIN, OP_MULTIPLY, NULL},
             {"div", 2, 2, TERM_CHAIN, OP_QUOTIENT, NULL},
             {"mod", 2, 2, TERM_CHAIN, OP_REMAINDER, NULL},
             {"pow", 2, 2, TERM_CHAIN, OP_POWER, NULL},
             {"xor", 2, ANY, TERM_CHAIN, OP_XOR, NULL},
             {"iff", 2, 2, TERM_CHAIN, OP_IFF, NULL},
             {"eq", 2, ANY, TERM_COMPARE, OP_EQUAL, NULL},
             {"ne", 2, 2, TERM_COMPARE, OP_UNEQUAL, NULL},
             {"lt", 2, 2, TERM_COMPARE, OP_LESS, NULL},
             {"le", 2, 2, TERM_COMPARE, OP_AT_MOST, NULL},
             {"gt", 2, 2, TERM_COMPARE, OP_GREATER, NULL},
             {"ge", 2, 2, TERM_COMPARE, OP_AT_LEAST, NULL},
             {"between", 3, 3, TERM_CALL, 0, "<=<="},
             {"imp", 2, 2, TERM_CHAIN, OP_AT_MOST, NULL},
             {"in", 2, 2, TERM_CHAIN, OP_IN, NULL},
             {"notin", 2, 2, TERM_CHAIN, OP_NOT_IN, NULL},
             {"set", 0, ANY, TERM_LIST, 0, NULL},
             {"and", 1, ANY, TERM_AND, 0, NULL},
             {"or", 1, ANY, TERM_OR, 0, NULL},
             {"if", 3, 3, TERM_IF, 0, NULL}};

static int find_form(const char *name) {
    for (int form = 0; form < (int)DCOP_COUNT(forms); form++) {
        if (strcmp(forms[form].name, name) == 0) {
            return form;
        }
    }
    return -1;
}

bool dcop_prefix_comparison(const char *name, dcop_operator *op) {
    int form = find_form(name);
    *op = form < 0 ? OP_EQUAL : forms[form].op;
    return form >= 0 && forms[form].kind == TERM_COMPARE;
}

static dcop_term *parse_leaf(dcop_formula *formula, const char *word) {
    int slot = dcop_names_find(&formula->slot_names, word);
    int64_t number = *word == 't';
    if (slot >= 0) {
        return dcop_term_name(formula, slot);
    }
    if (strcmp(word, "true") != 0 && strcmp(word, "false") != 0 &&
        !dcop_parse_integer(word, &number)) {
        return dcop_formula_error(formula, "'%.60s' is neither a parameter nor a whole number",
                                  word);
    }
    return dcop_term_constant(formula, DCOP_WHOLE(number));
}

static bool takes(const char **rest, char mark) {
    *rest = dcop_skip_space(*rest);
    bool seen = **rest == mark;
    *rest += seen;
    return seen;
}

static dcop_term *parse_term(dcop_formula *formula, const char **rest, int depth) {
    const char *start = dcop_skip_space(*rest);
    *rest = start + strcspn(start, "(), \t\n");
    char *word = DCOP_NEW(&formula->arena, char, *rest - start + 1);
    if (!word) {
        dcop_build_memory_error(&formula->reader->builder);
        return NULL;
    }
    memcpy(word, start, (size_t)(*rest - start));
    if (!takes(rest, '(')) {
        return parse_leaf(formula, word);
    }
    int form = find_form(word);
    if (form < 0) {
        return dcop_formula_error(formula, "the operator '%.60s' is not known", word);
    }
    if (depth == DCOP_MOST_PREFIX_DEPTH) {
        return dcop_formula_error(formula, "the limit for nesting is %d levels", depth);
    }
    dcop_term *term = forms[form].kind == TERM_CALL ? dcop_term_call(formula, forms[form].function)
                                                    : dcop_term_new(formula, forms[form].kind);
    if (forms[form].least == 0 && takes(rest, ')')) {
        return term;
    }
    do {
        term = dcop_term_join(term, forms[form].op, parse_term(formula, rest, depth + 1));
    } while (term && takes(rest, ','));
    if (term &&
        (!takes(rest, ')') || term->count < forms[form].least || term->count > forms[form].most)) {
        return dcop_formula_error(formula, "%s( needs %d arguments and a closing bracket", word,
                                  forms[form].least);
    }
    if (strcmp(word, "sqr") == 0) {
        return dcop_term_join(term, OP_POWER, dcop_term_constant(formula, DCOP_WHOLE(2)));
    }
    return forms[form].kind != TERM_CALL && forms[form].function
               ? dcop_term_add(dcop_term_call(formula, forms[form].function), term)
               : term;
}

bool dcop_formula_parse_prefix(dcop_formula *formula, const char *text) {
    formula->root = parse_term(formula, &text, 0);
    return formula->root &&
           (!*dcop_skip_space(text) ||
            dcop_formula_fail(formula, "'%.20s' follows the end of the term", text));
}
