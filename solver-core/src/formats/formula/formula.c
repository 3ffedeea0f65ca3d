/* Builds formulas, and turns them into tables. */
#include "formats/formula/formula.h"

#include "model/tuples.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void dcop_formula_free(dcop_formula *formula) {
    dcop_arena_free(&formula->arena);
    dcop_names_free(&formula->slot_names);
    free(formula->slots.items);
    free(formula->items);
}

void dcop_formula_error(dcop_formula *formula, const char *format, ...) {
    char cause[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    dcop_build_error(&formula->reader->builder, "constraint '%s': %s", formula->constraint, cause);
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
        dcop_formula_error(formula, "the function '%s' is not known", function);
        return NULL;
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

static void bind(dcop_formula *formula, const int *tuple) {
    for (size_t i = 0; i < formula->slots.count; i++) {
        dcop_slot *slot = &formula->slots.items[i];
        if (slot->local) {
            slot->value.kind = VALUE_NONE;
        } else if (slot->axis >= 0) {
            const dcop_domain *domain = dcop_rows_axis(formula->reader, slot->axis)->domain;
            int value = tuple[slot->axis];
            slot->value = slot->values ? slot->values[value]
                          : domain->words
                              ? (dcop_value){.kind = VALUE_TEXT, .text = domain->words[value]}
                              : DCOP_WHOLE(dcop_domain_number(domain, value));
        }
    }
    formula->item_count = 0;
    formula->leaving = TERM_BLOCK;
}

static bool to_cost(dcop_formula *formula, dcop_value value, dcop_decimal *cost) {
    if (value.kind == VALUE_WHOLE) {
        *cost = (dcop_decimal){value.whole, 0};
        return value.whole != DCOP_FORBIDDEN || dcop_formula_fault(formula, "the cost overflows");
    }
    if (value.kind != VALUE_REAL || isnan(value.real)) {
        return dcop_formula_fault(formula, "the result is not a number");
    }
    if (isinf(value.real)) {
        *cost = DCOP_DECIMAL_FORBIDDEN;
        return (value.real < 0) == formula->reader->builder.maximise ||
               dcop_formula_fault(formula, "the result is infinitely good");
    }
    return dcop_decimal_of_real(value.real, cost) ||
           dcop_formula_fault(formula, "the cost overflows");
}

static bool evaluate_cell(dcop_formula *formula, bool hard, dcop_decimal *cost) {
    dcop_value value;
    if (!dcop_formula_evaluate(formula, formula->root, &value)) {
        /* In XCSP, a condition that divides by zero does not hold. */
        *cost = DCOP_DECIMAL_FORBIDDEN;
        return hard && formula->fault == dcop_division_by_zero;
    }
    if (hard) {
        *cost = dcop_value_truth(value) ? (dcop_decimal){0} : DCOP_DECIMAL_FORBIDDEN;
        return true;
    }
    return to_cost(formula, value, cost);
}

static bool fail_on_tuple(dcop_formula *formula, const int *tuple) {
    char values[200] = "";
    for (int axis = 0; axis < formula->reader->arity; axis++) {
        const dcop_variable *variable = dcop_rows_axis(formula->reader, axis);
        size_t used = strlen(values);
        dcop_label room;
        snprintf(values + used, sizeof values - used, "%s %s = %s", axis ? "," : " when",
                 variable->name, dcop_domain_text(variable->domain, tuple[axis], &room));
    }
    return dcop_formula_fail(formula, "%s%s", formula->fault, values);
}

typedef struct {
    dcop_formula *formula;
    bool hard;
} formula_rule;

static bool cost_of_tuple(void *context, const int *tuple, dcop_decimal *cost) {
    const formula_rule *rule = context;
    bind(rule->formula, tuple);
    return evaluate_cell(rule->formula, rule->hard, cost) || fail_on_tuple(rule->formula, tuple);
}

bool dcop_formula_tabulate(dcop_formula *formula, bool hard) {
    char what[200];
    snprintf(what, sizeof what, "constraint '%s'", formula->constraint);
    formula->items = malloc(DCOP_MOST_LIST_ITEMS * sizeof *formula->items);
    return (formula->items || dcop_read_fail_memory(formula->reader)) &&
           dcop_rows_tabulate(formula->reader, what, formula->term_count + formula->slots.count,
                              cost_of_tuple, &(formula_rule){formula, hard});
}
