/* Builds the tree of a formula. */
#include "base/print.h"
#include "formats/formula/formula.h"

#include <stdlib.h>

void dcop_formula_free(dcop_formula *formula) {
    dcop_arena_free(&formula->arena);
    dcop_names_free(&formula->slot_names);
    free(formula->slots.items);
    free(formula->items);
}

dcop_term *dcop_formula_error(dcop_formula *formula, const char *format, ...) {
    char cause[512];
    DCOP_PRINT_ARGUMENTS(cause, format);
    dcop_build_error(&formula->reader->builder, "constraint '%s': %s", formula->constraint, cause);
    return NULL;
}

int dcop_formula_slot(dcop_formula *formula, const char *name) {
    int slot = name ? dcop_names_find(&formula->slot_names, name) : -1;
    if (slot >= 0) {
        return slot;
    }
    slot = (int)formula->slots.count;
    if (!name || !DCOP_PUSH(&formula->slots, (dcop_slot){.name = name, .axis = -1}) ||
        !dcop_names_put(&formula->slot_names, name, slot)) {
        dcop_build_memory_error(&formula->reader->builder);
        return -1;
    }
    return slot;
}

dcop_term *dcop_term_new(dcop_formula *formula, dcop_term_kind kind) {
    dcop_term *term = DCOP_NEW(&formula->arena, dcop_term, 1);
    if (!term || formula->reader->builder.failed) {
        dcop_build_memory_error(&formula->reader->builder);
        return NULL;
    }
    formula->term_count++;
    term->kind = kind;
    return term;
}

dcop_term *dcop_term_constant(dcop_formula *formula, dcop_value value) {
    dcop_term *term = dcop_term_new(formula, TERM_CONSTANT);
    if (term) {
        term->constant = value;
    }
    return term;
}

dcop_term *dcop_term_name(dcop_formula *formula, int slot) {
    dcop_term *term = dcop_term_new(formula, TERM_NAME);
    if (term) {
        term->slot = slot;
    }
    return term;
}

dcop_term *dcop_term_call(dcop_formula *formula, const char *function) {
    dcop_term *term = dcop_term_new(formula, TERM_CALL);
    if (term) {
        term->function = dcop_function_find(function);
    }
    if (term && !term->function) {
        return dcop_formula_error(formula, "the function '%s' is not known", function);
    }
    return term;
}

dcop_term *dcop_term_add(dcop_term *parent, dcop_term *child) {
    if (!parent || !child) {
        return NULL;
    }
    *(parent->last ? &parent->last->next : &parent->first) = child;
    parent->last = child;
    parent->count++;
    return parent;
}

dcop_term *dcop_term_join(dcop_term *parent, dcop_operator joiner, dcop_term *child) {
    if (child) {
        child->joiner = joiner;
    }
    return dcop_term_add(parent, child);
}
