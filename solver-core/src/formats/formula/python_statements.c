/* The body of a pyDcop function: one expression, or assignments, if and return. */
#include "formats/formula/python.h"

static dcop_term *parse_block(dcop_python *in);

static bool ends_line(const dcop_python *in) {
    return in->kind == TOKEN_NEWLINE || in->kind == TOKEN_END;
}

static bool sees_assignment(const dcop_python *in) {
    if (in->kind != TOKEN_NAME) {
        return false;
    }
    dcop_python ahead = *in;
    dcop_python_advance(&ahead);
    return dcop_python_sees(&ahead, "=") || dcop_python_sees_update(&ahead, &(dcop_operator){0});
}

static dcop_term *parse_assignment(dcop_python *in) {
    int slot = dcop_formula_slot(in->formula, in->text);
    dcop_term *assignment = dcop_term_new(in->formula, TERM_ASSIGN);
    if (!assignment) {
        return NULL;
    }
    assignment->slot = slot;
    in->formula->slots.items[slot].local = true;
    dcop_python_advance(in);
    dcop_operator op;
    bool update = dcop_python_sees_update(in, &op);
    dcop_python_advance(in);
    dcop_term *value = dcop_python_expression(in);
    if (update) {
        dcop_term *chain = dcop_term_new(in->formula, TERM_CHAIN);
        value = dcop_term_join(dcop_term_add(chain, dcop_term_name(in->formula, slot)), op, value);
    }
    return dcop_term_add(assignment, value);
}

static dcop_term *parse_simple(dcop_python *in) {
    if (dcop_python_takes(in, "return")) {
        return dcop_term_add(dcop_term_new(in->formula, TERM_RETURN), dcop_python_expression(in));
    }
    if (dcop_python_takes(in, "pass")) {
        return dcop_term_new(in->formula, TERM_BLOCK);
    }
    return sees_assignment(in) ? parse_assignment(in) : dcop_python_expression(in);
}

/* Adds the statements of one line to a block, and moves to the next line. */
static dcop_term *parse_line(dcop_python *in, dcop_term *block) {
    do {
        block = dcop_term_add(block, parse_simple(in));
    } while (block && dcop_python_takes(in, ";") && !ends_line(in));
    if (!ends_line(in)) {
        return dcop_python_unexpected(in);
    }
    dcop_python_advance(in);
    return block;
}

static dcop_term *parse_branch(dcop_python *in, int outer_indent) {
    if (!dcop_python_needs(in, ":")) {
        return NULL;
    }
    if (!ends_line(in)) {
        return parse_line(in, dcop_term_new(in->formula, TERM_BLOCK));
    }
    dcop_python_advance(in);
    return in->kind != TOKEN_END && in->indent > outer_indent ? dcop_python_nested(in, parse_block)
                                                              : dcop_python_unexpected(in);
}

static dcop_term *parse_if(dcop_python *in) {
    int indent = in->indent;
    dcop_term *choice = dcop_term_new(in->formula, TERM_IF);
    do {
        choice = dcop_term_add(choice, dcop_python_expression(in));
        choice = dcop_term_add(choice, parse_branch(in, indent));
    } while (choice && in->indent == indent && dcop_python_takes(in, "elif"));
    if (in->indent == indent && dcop_python_takes(in, "else")) {
        choice = dcop_term_add(choice, parse_branch(in, indent));
    }
    return choice;
}

static dcop_term *parse_block(dcop_python *in) {
    int indent = in->indent;
    dcop_term *block = dcop_term_new(in->formula, TERM_BLOCK);
    while (block && in->kind != TOKEN_END && in->indent == indent) {
        block = dcop_python_takes(in, "if") ? dcop_term_add(block, parse_if(in))
                                            : parse_line(in, block);
    }
    return block;
}

bool dcop_formula_parse_python(dcop_formula *formula, const char *text) {
    dcop_python in;
    dcop_python_start(&in, formula, text);
    dcop_term *block = parse_block(&in);
    if (!block || formula->reader->builder.failed) {
        return false;
    }
    if (in.kind != TOKEN_END) {
        return dcop_formula_fail(formula, "the line of '%.60s' is wrongly indented", in.text);
    }
    if (block->count == 0) {
        return dcop_formula_fail(formula, "the formula is empty");
    }
    /* A lone expression is the result. So is a lone `if`, whose branches return. */
    formula->root = block->count == 1 && block->first->kind != TERM_ASSIGN ? block->first : block;
    return true;
}
