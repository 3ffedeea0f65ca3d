/* The body of a pyDcop function: one expression, or assignments, if, for and return. */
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
    if (in->loops > 0 && dcop_python_takes(in, "break")) {
        return dcop_term_new(in->formula, TERM_BREAK);
    }
    if (in->loops > 0 && dcop_python_takes(in, "continue")) {
        return dcop_term_new(in->formula, TERM_CONTINUE);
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

/* One item, or a list of several with commas between them. */
static dcop_term *parse_bare_list(dcop_python *in, dcop_term *(*parse_item)(dcop_python *)) {
    dcop_term *first = parse_item(in);
    if (!dcop_python_sees(in, ",")) {
        return first;
    }
    dcop_term *list = dcop_term_add(dcop_term_new(in->formula, TERM_LIST), first);
    while (list && dcop_python_takes(in, ",")) {
        list = dcop_term_add(list, dcop_python_nested(in, parse_item));
    }
    return list;
}

static dcop_term *parse_target(dcop_python *in);

static dcop_term *parse_targets(dcop_python *in) {
    return parse_bare_list(in, parse_target);
}

static dcop_term *parse_target(dcop_python *in) {
    if (dcop_python_takes(in, "(")) {
        dcop_term *targets = dcop_python_nested(in, parse_targets);
        return dcop_python_needs(in, ")") ? targets : NULL;
    }
    if (in->kind != TOKEN_NAME) {
        return dcop_python_unexpected(in);
    }
    dcop_term *name = dcop_term_name(in->formula, dcop_formula_slot(in->formula, in->text));
    if (name) {
        in->formula->slots.items[name->slot].local = true;
    }
    dcop_python_advance(in);
    return name;
}

static dcop_term *parse_for(dcop_python *in) {
    int indent = in->indent;
    dcop_term *loop = dcop_term_add(dcop_term_new(in->formula, TERM_FOR), parse_targets(in));
    if (!loop || !dcop_python_needs(in, "in")) {
        return NULL;
    }
    loop = dcop_term_add(loop, parse_bare_list(in, dcop_python_expression));
    in->loops++;
    loop = dcop_term_add(loop, parse_branch(in, indent));
    in->loops--;
    return loop;
}

static dcop_term *parse_block(dcop_python *in) {
    int indent = in->indent;
    dcop_term *block = dcop_term_new(in->formula, TERM_BLOCK);
    while (block && in->kind != TOKEN_END && in->indent == indent) {
        block = dcop_python_takes(in, "if")    ? dcop_term_add(block, parse_if(in))
                : dcop_python_takes(in, "for") ? dcop_term_add(block, parse_for(in))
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
    dcop_term_kind kind = block->first->kind;
    formula->root =
        block->count == 1 && kind != TERM_ASSIGN && kind != TERM_FOR ? block->first : block;
    return true;
}
