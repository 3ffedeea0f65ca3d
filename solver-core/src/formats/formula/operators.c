/* Operators, as Python defines them. A whole number that outgrows 64 bits is an error. */
#include "formats/formula/formula.h"

#include <math.h>
#include <string.h>

enum { UNORDERED = 2, MOST_LIST_DEPTH = 32 };

const char dcop_division_by_zero[] = "it divides by zero";
static const char overflow[] = "a number overflows";
static const char wrong_kind[] = "an operator is given the wrong kind of value";

bool dcop_value_truth(dcop_value value) {
    return dcop_value_is_number(value) ? dcop_value_real(value) != 0
           : value.kind == VALUE_TEXT  ? *value.text != '\0'
                                       : value.count > 0;
}

static bool whole_power(int64_t base, int64_t exponent, int64_t *power) {
    for (*power = 1; exponent > 0; exponent /= 2) {
        if ((exponent % 2 && __builtin_mul_overflow(*power, base, power)) ||
            (exponent > 1 && __builtin_mul_overflow(base, base, &base))) {
            return false;
        }
    }
    return true;
}

static bool divide_wholes(dcop_operator op, int64_t a, int64_t b, int64_t *result) {
    if (a == INT64_MIN && b == -1) {
        return false;
    }
    bool down = (op == OP_FLOOR_DIVIDE || op == OP_MODULO) && a % b != 0 && (a < 0) != (b < 0);
    *result = op == OP_FLOOR_DIVIDE || op == OP_QUOTIENT ? a / b - down : a % b + (down ? b : 0);
    return true;
}

/* False on overflow. */
static bool apply_to_wholes(dcop_operator op, int64_t a, int64_t b, int64_t *result) {
    switch (op) {
    case OP_ADD:
        return !__builtin_add_overflow(a, b, result);
    case OP_SUBTRACT:
        return !__builtin_sub_overflow(a, b, result);
    case OP_MULTIPLY:
        return !__builtin_mul_overflow(a, b, result);
    case OP_POWER:
        return whole_power(a, b, result);
    case OP_BIT_AND:
    case OP_BIT_OR:
    case OP_BIT_XOR:
        *result = op == OP_BIT_AND ? a & b : op == OP_BIT_OR ? a | b : a ^ b;
        return true;
    case OP_SHIFT_LEFT:
        return b >= 0 && whole_power(2, b, &b) && !__builtin_mul_overflow(a, b, result);
    case OP_SHIFT_RIGHT:
        *result = a >> DCOP_MIN((uint64_t)b, 63);
        return b >= 0;
    default:
        return divide_wholes(op, a, b, result);
    }
}

static double divide_reals(dcop_operator op, double a, double b) {
    double rest = fmod(a, b);
    bool down = rest != 0 && (rest < 0) != (b < 0);
    return op == OP_MODULO ? rest + (down ? b : 0) : round((a - rest) / b) - down;
}

static bool calculate(dcop_formula *formula, dcop_operator op, dcop_value a, dcop_value b,
                      dcop_value *result) {
    if (!dcop_value_is_number(a) || !dcop_value_is_number(b)) {
        return dcop_formula_fault(formula, wrong_kind);
    }
    double x = dcop_value_real(a), y = dcop_value_real(b);
    if (op == OP_POWER ? x == 0 && y < 0 : y == 0 && op >= OP_DIVIDE && op <= OP_REMAINDER) {
        return dcop_formula_fault(formula, dcop_division_by_zero);
    }
    if (a.kind == VALUE_WHOLE && b.kind == VALUE_WHOLE && op != OP_DIVIDE &&
        (op != OP_POWER || y >= 0)) {
        *result = DCOP_WHOLE(0);
        return apply_to_wholes(op, a.whole, b.whole, &result->whole) ||
               dcop_formula_fault(formula, overflow);
    }
    if (op > OP_POWER) {
        return dcop_formula_fault(formula, wrong_kind);
    }
    *result = DCOP_FRACTION(op == OP_ADD        ? x + y
                            : op == OP_SUBTRACT ? x - y
                            : op == OP_MULTIPLY ? x * y
                            : op == OP_DIVIDE   ? x / y
                            : op == OP_POWER    ? pow(x, y)
                                                : divide_reals(op, x, y));
    return !isinf(result->real) || isinf(x) || isinf(y) || dcop_formula_fault(formula, overflow);
}

/* Leaves -1, 0, 1 or UNORDERED. */
static bool order_of(dcop_formula *formula, dcop_value a, dcop_value b, int depth, int *order) {
    *order = UNORDERED;
    if (a.kind == VALUE_WHOLE && b.kind == VALUE_WHOLE) {
        *order = (a.whole > b.whole) - (a.whole < b.whole);
    } else if (dcop_value_is_number(a) && dcop_value_is_number(b)) {
        double x = dcop_value_real(a), y = dcop_value_real(b);
        *order = isunordered(x, y) ? UNORDERED : (x > y) - (x < y);
    } else if (a.kind == VALUE_TEXT && b.kind == VALUE_TEXT) {
        int difference = strcmp(a.text, b.text);
        *order = (difference > 0) - (difference < 0);
        return dcop_formula_step(formula, strlen(a.text) / 16);
    } else if (a.kind == VALUE_LIST && b.kind == VALUE_LIST && depth < MOST_LIST_DEPTH) {
        *order = 0;
        for (int i = 0; *order == 0 && i < a.count && i < b.count; i++) {
            if (!dcop_formula_step(formula, 1) ||
                !order_of(formula, a.items[i], b.items[i], depth + 1, order)) {
                return false;
            }
        }
        *order = *order ? *order : (a.count > b.count) - (a.count < b.count);
    } else if (a.kind == b.kind) {
        return dcop_formula_fault(formula, "sets, dictionaries and deep lists are not compared");
    }
    return true;
}

/* Leaves the place of the last equal item or key, or -1. */
static bool find(dcop_formula *formula, dcop_value wanted, dcop_value within, int *place) {
    if (!dcop_value_has_items(within) && within.kind != VALUE_MAP) {
        return dcop_formula_fault(formula, wrong_kind);
    }
    *place = -1;
    bool ok = dcop_formula_step(formula, within.count);
    for (int i = 0, order; ok && i < within.count; i += within.kind == VALUE_MAP ? 2 : 1) {
        ok = order_of(formula, wanted, within.items[i], 0, &order);
        *place = order == 0 ? i : *place;
    }
    return ok;
}

static bool take_item(dcop_formula *formula, dcop_value within, dcop_value key, dcop_value *item) {
    int place = -1;
    if (within.kind == VALUE_MAP && !find(formula, key, within, &place)) {
        return false;
    }
    if (within.kind == VALUE_LIST && key.kind == VALUE_WHOLE && key.whole >= -within.count &&
        key.whole < within.count) {
        place = (int)key.whole + (key.whole < 0 ? within.count : 0);
    }
    if (place < 0) {
        return dcop_formula_fault(formula, "an index or key is not there");
    }
    *item = within.items[place + (within.kind == VALUE_MAP)];
    return true;
}

static bool compare(dcop_formula *formula, dcop_operator op, dcop_value a, dcop_value b,
                    dcop_value *result) {
    int order;
    if (!order_of(formula, a, b, 0, &order)) {
        return false;
    }
    if (order == UNORDERED && op != OP_EQUAL && op != OP_UNEQUAL) {
        return dcop_formula_fault(formula, wrong_kind);
    }
    *result = DCOP_WHOLE(op == OP_EQUAL     ? order == 0
                         : op == OP_UNEQUAL ? order != 0
                         : op == OP_LESS    ? order < 0
                         : op == OP_AT_MOST ? order <= 0
                         : op == OP_GREATER ? order > 0
                                            : order >= 0);
    return true;
}

bool dcop_formula_apply(dcop_formula *formula, dcop_operator op, dcop_value a, dcop_value b,
                        dcop_value *result) {
    if (op < OP_INDEX) {
        return calculate(formula, op, a, b, result);
    }
    if (op == OP_INDEX) {
        return take_item(formula, a, b, result);
    }
    if (op == OP_XOR || op == OP_IFF) {
        *result = DCOP_WHOLE((dcop_value_truth(a) == dcop_value_truth(b)) == (op == OP_IFF));
        return true;
    }
    if ((op == OP_IN || op == OP_NOT_IN) && a.kind == VALUE_TEXT && b.kind == VALUE_TEXT) {
        *result = DCOP_WHOLE((strstr(b.text, a.text) != NULL) == (op == OP_IN));
        return dcop_formula_step(formula, strlen(a.text) + strlen(b.text));
    }
    if (op == OP_IN || op == OP_NOT_IN) {
        int place = -1;
        bool ok = find(formula, a, b, &place);
        *result = DCOP_WHOLE((place >= 0) == (op == OP_IN));
        return ok;
    }
    return compare(formula, op, a, b, result);
}
