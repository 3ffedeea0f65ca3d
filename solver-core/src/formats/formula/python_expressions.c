/* Python's expressions, by recursive descent. NULL means that the reader has failed. */
#include "formats/formula/python.h"

#include <string.h>

enum { COMPARISON, FIRST_ARITHMETIC, POWER = 7 };

/* A higher level binds tighter. */
static const struct {
    const char *symbol;
    int level;
    dcop_operator op;
} operators[] = {{"==", 0, OP_EQUAL},       {"!=", 0, OP_UNEQUAL},  {"<", 0, OP_LESS},
                 {"<=", 0, OP_AT_MOST},     {">", 0, OP_GREATER},   {">=", 0, OP_AT_LEAST},
                 {"in", 0, OP_IN},          {"not", 0, OP_NOT_IN},  {"|", 1, OP_BIT_OR},
                 {"^", 2, OP_BIT_XOR},      {"&", 3, OP_BIT_AND},   {"<<", 4, OP_SHIFT_LEFT},
                 {">>", 4, OP_SHIFT_RIGHT}, {"+", 5, OP_ADD},       {"-", 5, OP_SUBTRACT},
                 {"*", 6, OP_MULTIPLY},     {"/", 6, OP_DIVIDE},    {"//", 6, OP_FLOOR_DIVIDE},
                 {"%", 6, OP_MODULO},       {"**", POWER, OP_POWER}};

static dcop_term *parse_or(dcop_python *in);
static dcop_term *parse_unary(dcop_python *in);

static dcop_term *wrap(dcop_python *in, dcop_term_kind kind, dcop_term *first) {
    return dcop_term_add(dcop_term_new(in->formula, kind), first);
}

static dcop_term *parse_comprehension(dcop_python *in, dcop_term *item) {
    if (in->kind != TOKEN_NAME) {
        return dcop_python_unexpected(in);
    }
    int slot = dcop_formula_slot(in->formula, in->text);
    dcop_term *each = wrap(in, TERM_EACH, item);
    dcop_python_advance(in);
    if (!each || !dcop_python_needs(in, "in")) {
        return NULL;
    }
    each->slot = slot;
    in->formula->slots.items[slot].local = true;
    each = dcop_term_add(each, dcop_python_nested(in, parse_or));
    return dcop_python_takes(in, "if") ? dcop_term_add(each, dcop_python_nested(in, parse_or))
                                       : each;
}

/* Adds items to `list` up to the closing bracket. `commas` says whether there was one. */
static dcop_term *parse_items(dcop_python *in, dcop_term *list, const char *closing, bool *commas) {
    *commas = false;
    while (list && !dcop_python_sees(in, closing)) {
        dcop_term *item = dcop_python_expression(in);
        if (list->count == 0 && dcop_python_takes(in, "for")) {
            list = dcop_term_add(list, parse_comprehension(in, item));
            break;
        }
        if (*closing == '}' && list->count == 0 && dcop_python_sees(in, ":")) {
            list->kind = TERM_MAP;
        }
        if (list->kind == TERM_MAP) {
            list = dcop_term_add(list, item);
            item = dcop_python_needs(in, ":") ? dcop_python_expression(in) : NULL;
        }
        list = dcop_term_add(list, item);
        if (!dcop_python_takes(in, ",")) {
            break;
        }
        *commas = true;
    }
    return list && dcop_python_needs(in, closing) ? list : NULL;
}

/* The opening bracket has been taken. */
static dcop_term *parse_brackets(dcop_python *in, const char *closing) {
    bool commas;
    dcop_term *list = parse_items(in, dcop_term_new(in->formula, TERM_LIST), closing, &commas);
    if (list && list->count == 1 && !commas && *closing == ')') {
        return wrap(in, TERM_CHAIN, list->first);
    }
    list = list && list->count == 1 && list->first->kind == TERM_EACH ? list->first : list;
    if (list && *closing == '}' && list->kind != TERM_MAP) {
        return dcop_term_add(dcop_term_call(in->formula, "set"), list);
    }
    return list && list->kind == TERM_EACH ? wrap(in, TERM_CHAIN, list) : list;
}

static dcop_term *parse_name(dcop_python *in) {
    const char *name = in->text;
    dcop_python_advance(in);
    if (!dcop_python_takes(in, "(")) {
        return dcop_term_name(in->formula, dcop_formula_slot(in->formula, name));
    }
    dcop_term *call = parse_items(in, dcop_term_call(in->formula, name), ")", &(bool){false});
    if (call && (call->count < call->function->least || call->count > call->function->most)) {
        return dcop_formula_error(in->formula, "%s is not read with %d arguments", name,
                                  call->count);
    }
    return call;
}

static dcop_term *parse_atom(dcop_python *in) {
    if (in->kind == TOKEN_NAME) {
        return parse_name(in);
    }
    if (in->kind == TOKEN_CONSTANT) {
        dcop_term *constant = dcop_term_constant(in->formula, in->constant);
        dcop_python_advance(in);
        return constant;
    }
    return dcop_python_takes(in, "(")   ? parse_brackets(in, ")")
           : dcop_python_takes(in, "[") ? parse_brackets(in, "]")
           : dcop_python_takes(in, "{") ? parse_brackets(in, "}")
                                        : dcop_python_unexpected(in);
}

static dcop_term *parse_power(dcop_python *in) {
    dcop_term *term = parse_atom(in);
    if (dcop_python_sees(in, "[") || dcop_python_sees(in, "**")) {
        term = wrap(in, TERM_CHAIN, term);
    }
    while (term && dcop_python_takes(in, "[")) {
        term = dcop_term_join(term, OP_INDEX, dcop_python_expression(in));
        term = dcop_python_needs(in, "]") ? term : NULL;
    }
    return dcop_python_takes(in, "**")
               ? dcop_term_join(term, OP_POWER, dcop_python_nested(in, parse_unary))
               : term;
}

static dcop_term *parse_prefix(dcop_python *in, dcop_term *(*operand)(dcop_python *)) {
    dcop_term *call = dcop_term_call(in->formula, in->text);
    dcop_python_advance(in);
    return dcop_term_add(call, dcop_python_nested(in, operand));
}

static dcop_term *parse_unary(dcop_python *in) {
    bool prefix =
        dcop_python_sees(in, "-") || dcop_python_sees(in, "+") || dcop_python_sees(in, "~");
    return prefix ? parse_prefix(in, parse_unary) : parse_power(in);
}

static bool sees_operator(const dcop_python *in, int level, dcop_operator *op) {
    for (size_t i = 0; in->kind == TOKEN_SYMBOL && i < DCOP_COUNT(operators); i++) {
        if (operators[i].level == level && dcop_python_sees(in, operators[i].symbol)) {
            *op = operators[i].op;
            return true;
        }
    }
    return false;
}

bool dcop_python_sees_update(const dcop_python *in, dcop_operator *op) {
    for (size_t i = 0; in->kind == TOKEN_SYMBOL && i < DCOP_COUNT(operators); i++) {
        size_t length = strlen(operators[i].symbol);
        if (operators[i].level >= FIRST_ARITHMETIC &&
            strncmp(in->text, operators[i].symbol, length) == 0 &&
            strcmp(in->text + length, "=") == 0) {
            *op = operators[i].op;
            return true;
        }
    }
    return false;
}

static dcop_term *parse_level(dcop_python *in, int level) {
    if (level == POWER) {
        return parse_unary(in);
    }
    dcop_operator op;
    dcop_term *term = parse_level(in, level + 1);
    if (sees_operator(in, level, &op)) {
        term = wrap(in, level == COMPARISON ? TERM_COMPARE : TERM_CHAIN, term);
    }
    while (term && sees_operator(in, level, &op)) {
        dcop_python_advance(in);
        if (op == OP_BIT_XOR) {
            dcop_read_note_once(in->formula->reader,
                                "^ in '%s' is exclusive or, as in pyDcop; for a power, write **",
                                in->formula->constraint);
        }
        if (op == OP_NOT_IN && !dcop_python_needs(in, "in")) {
            return NULL;
        }
        term = dcop_term_join(term, op, parse_level(in, level + 1));
    }
    return term;
}

static dcop_term *parse_not(dcop_python *in) {
    return dcop_python_sees(in, "not") ? parse_prefix(in, parse_not) : parse_level(in, COMPARISON);
}

static dcop_term *parse_logic(dcop_python *in, const char *word, dcop_term_kind kind,
                              dcop_term *(*operand)(dcop_python *)) {
    dcop_term *term = operand(in);
    if (dcop_python_sees(in, word)) {
        term = wrap(in, kind, term);
    }
    while (term && dcop_python_takes(in, word)) {
        term = dcop_term_add(term, operand(in));
    }
    return term;
}

static dcop_term *parse_and(dcop_python *in) {
    return parse_logic(in, "and", TERM_AND, parse_not);
}

static dcop_term *parse_or(dcop_python *in) {
    return parse_logic(in, "or", TERM_OR, parse_and);
}

/* A chain "a if x else b if y else c" makes one term, however long it is. */
static dcop_term *parse_conditional(dcop_python *in) {
    dcop_term *result = parse_or(in);
    if (!dcop_python_sees(in, "if")) {
        return result;
    }
    dcop_term *choice = dcop_term_new(in->formula, TERM_IF);
    while (choice && dcop_python_takes(in, "if")) {
        choice = dcop_term_add(dcop_term_add(choice, parse_or(in)), result);
        result = dcop_python_needs(in, "else") ? parse_or(in) : NULL;
    }
    return dcop_term_add(choice, result);
}

dcop_term *dcop_python_expression(dcop_python *in) {
    return dcop_python_nested(in, parse_conditional);
}
