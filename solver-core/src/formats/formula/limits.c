/* How the evaluation of a formula fails, and the steps and lists that it may use up. */
#include "formats/formula/formula.h"

bool dcop_formula_fault(dcop_formula *formula, const char *fault) {
    formula->fault = fault;
    return false;
}

bool dcop_formula_step(dcop_formula *formula, size_t steps) {
    if (steps > formula->reader->left.steps) {
        return dcop_formula_fault(formula, "the file's formulas pass the limit on steps");
    }
    formula->reader->left.steps -= steps;
    return true;
}

dcop_value *dcop_formula_items(dcop_formula *formula, int64_t count) {
    if (count > DCOP_MOST_LIST_ITEMS - formula->item_count) {
        dcop_formula_fault(formula, "its lists pass the limit of 65536 items");
        return NULL;
    }
    formula->item_count += (int)count;
    return formula->items + formula->item_count - count;
}
