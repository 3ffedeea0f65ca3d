/* Walks the tree of a formula. Each term is paid for once beforehand; what repeats pays here. */
#include "formats/formula/formula.h"

static bool evaluate_chain(dcop_formula *formula, const dcop_term *term, dcop_value *result) {
    dcop_value right;
    bool ok = dcop_formula_evaluate(formula, term->first, result);
    for (const dcop_term *child = term->first->next; ok && child; child = child->next) {
        ok = dcop_formula_evaluate(formula, child, &right) &&
             dcop_formula_apply(formula, child->joiner, *result, right, result);
    }
    return ok;
}

static bool evaluate_compare(dcop_formula *formula, const dcop_term *term, dcop_value *result) {
    dcop_value left, right;
    *result = DCOP_WHOLE(true);
    if (!dcop_formula_evaluate(formula, term->first, &left)) {
        return false;
    }
    for (const dcop_term *child = term->first->next; child && result->whole; child = child->next) {
        if (!dcop_formula_evaluate(formula, child, &right) ||
            !dcop_formula_apply(formula, child->joiner, left, right, result)) {
            return false;
        }
        left = right;
    }
    return true;
}

static bool evaluate_logic(dcop_formula *formula, const dcop_term *term, dcop_value *result) {
    for (const dcop_term *child = term->first; child; child = child->next) {
        if (!dcop_formula_evaluate(formula, child, result)) {
            return false;
        }
        if (dcop_value_truth(*result) == (term->kind == TERM_OR)) {
            break;
        }
    }
    return true;
}

static bool evaluate_if(dcop_formula *formula, const dcop_term *term, dcop_value *result) {
    const dcop_term *child = term->first;
    for (; child && child->next; child = child->next->next) {
        if (!dcop_formula_evaluate(formula, child, result)) {
            return false;
        }
        if (dcop_value_truth(*result)) {
            return dcop_formula_evaluate(formula, child->next, result);
        }
    }
    result->kind = VALUE_NONE;
    return !child || dcop_formula_evaluate(formula, child, result);
}

static bool evaluate_items(dcop_formula *formula, const dcop_term *term, dcop_value *result) {
    dcop_value *items = dcop_formula_items(formula, term->count), *item = items;
    for (const dcop_term *child = term->first; items && child; child = child->next) {
        if (!dcop_formula_evaluate(formula, child, item++)) {
            return false;
        }
    }
    *result =
        (dcop_value){term->kind == TERM_MAP ? VALUE_MAP : VALUE_LIST, term->count, .items = items};
    return items &&
           (term->kind != TERM_CALL || term->function->call(formula, items, term->count, result));
}

/* Evaluates the list after 'in'. */
static bool evaluate_source(dcop_formula *formula, const dcop_term *source, dcop_value *list) {
    return dcop_formula_evaluate(formula, source, list) &&
           (dcop_value_has_items(*list) || dcop_formula_fault(formula, "'for' needs a list"));
}

static bool evaluate_each(dcop_formula *formula, const dcop_term *term, dcop_value *result) {
    const dcop_term *source = term->first->next;
    dcop_value list, wanted = DCOP_WHOLE(true);
    if (!evaluate_source(formula, source, &list)) {
        return false;
    }
    dcop_value *items = dcop_formula_items(formula, list.count);
    dcop_value *bound = &formula->slots.items[term->slot].value, outer = *bound;
    int count = 0;
    bool ok = items && dcop_formula_step(formula, list.count * formula->term_count);
    for (int i = 0; ok && i < list.count; i++) {
        *bound = list.items[i];
        ok = (!source->next || dcop_formula_evaluate(formula, source->next, &wanted)) &&
             (!dcop_value_truth(wanted) ||
              dcop_formula_evaluate(formula, term->first, &items[count++]));
    }
    *bound = outer;
    *result = (dcop_value){VALUE_LIST, count, .items = items};
    return ok;
}

static bool evaluate_block(dcop_formula *formula, const dcop_term *term, dcop_value *result) {
    for (const dcop_term *child = term->first; child && formula->leaving == TERM_BLOCK;
         child = child->next) {
        if (!dcop_formula_evaluate(formula, child, result)) {
            return false;
        }
    }
    result->kind = formula->leaving == TERM_RETURN ? result->kind : VALUE_NONE;
    return true;
}

static bool assign_target(dcop_formula *formula, const dcop_term *target, dcop_value value) {
    if (target->kind == TERM_NAME) {
        formula->slots.items[target->slot].value = value;
        return true;
    }
    if (value.kind != VALUE_LIST || value.count != target->count) {
        return dcop_formula_fault(formula, "an item does not fit the names after 'for'");
    }
    bool ok = true;
    for (const dcop_term *part = target->first; ok && part; part = part->next) {
        ok = assign_target(formula, part, *value.items++);
    }
    return ok;
}

static bool evaluate_for(dcop_formula *formula, const dcop_term *term, dcop_value *result) {
    dcop_value list;
    bool ok = evaluate_source(formula, term->first->next, &list) &&
              dcop_formula_step(formula, list.count * formula->term_count);
    for (int i = 0; ok && i < list.count && formula->leaving == TERM_BLOCK; i++) {
        ok = assign_target(formula, term->first, list.items[i]) &&
             dcop_formula_evaluate(formula, term->last, result);
        formula->leaving = formula->leaving == TERM_CONTINUE ? TERM_BLOCK : formula->leaving;
    }
    formula->leaving = formula->leaving == TERM_BREAK ? TERM_BLOCK : formula->leaving;
    return ok;
}

bool dcop_formula_evaluate(dcop_formula *formula, const dcop_term *term, dcop_value *result) {
    *result = term->constant;
    switch (term->kind) {
    case TERM_CONSTANT:
        return true;
    case TERM_NAME:
        *result = formula->slots.items[term->slot].value;
        return result->kind != VALUE_NONE ||
               dcop_formula_fault(formula, "a name is used before it has a value");
    case TERM_CHAIN:
        return evaluate_chain(formula, term, result);
    case TERM_COMPARE:
        return evaluate_compare(formula, term, result);
    case TERM_AND:
    case TERM_OR:
        return evaluate_logic(formula, term, result);
    case TERM_IF:
        return evaluate_if(formula, term, result);
    case TERM_CALL:
    case TERM_LIST:
    case TERM_MAP:
        return evaluate_items(formula, term, result);
    case TERM_EACH:
        return evaluate_each(formula, term, result);
    case TERM_BLOCK:
        return evaluate_block(formula, term, result);
    case TERM_FOR:
        return evaluate_for(formula, term, result);
    case TERM_BREAK:
    case TERM_CONTINUE:
        formula->leaving = term->kind;
        return true;
    case TERM_ASSIGN:
    case TERM_RETURN:
        break;
    }
    if (!dcop_formula_evaluate(formula, term->first, result)) {
        return false;
    }
    formula->leaving = term->kind == TERM_RETURN ? TERM_RETURN : TERM_BLOCK;
    if (term->kind == TERM_ASSIGN) {
        formula->slots.items[term->slot].value = *result;
    }
    return true;
}
