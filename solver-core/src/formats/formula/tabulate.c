/* Turns a formula into a table. */
#include "formats/formula/formula.h"

#include "model/tuples.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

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
