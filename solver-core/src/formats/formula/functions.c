/* The functions that a formula may call, as Python defines them. */
#include "formats/formula/formula.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Every function has this form. `in` holds `count` arguments. */
#define FUNCTION(name)                                                                             \
    static bool name(__attribute__((unused)) dcop_formula *formula, const dcop_value *in,          \
                     __attribute__((unused)) int count, dcop_value *result)

static bool wrong_kind(dcop_formula *formula) {
    return dcop_formula_fault(formula, "a function is given the wrong kind of value");
}

static bool need_list(dcop_formula *formula, dcop_value value) {
    return dcop_value_has_items(value) ? dcop_formula_step(formula, value.count)
                                       : wrong_kind(formula);
}

static bool to_whole(dcop_formula *formula, double real, dcop_value *result) {
    *result = DCOP_WHOLE(fabs(real) < 0x1p63 ? (int64_t)real : 0);
    return fabs(real) < 0x1p63 || dcop_formula_fault(formula, "a number overflows");
}

FUNCTION(call_negate) {
    return dcop_formula_apply(formula, OP_MULTIPLY, DCOP_WHOLE(-1), in[0], result);
}

FUNCTION(call_plus) {
    return dcop_formula_apply(formula, OP_MULTIPLY, DCOP_WHOLE(1), in[0], result);
}

FUNCTION(call_invert) {
    return dcop_formula_apply(formula, OP_BIT_XOR, DCOP_WHOLE(-1), in[0], result);
}

FUNCTION(call_not) {
    *result = DCOP_WHOLE(!dcop_value_truth(in[0]));
    return true;
}

FUNCTION(call_bool) {
    *result = DCOP_WHOLE(dcop_value_truth(in[0]));
    return true;
}

FUNCTION(call_abs) {
    bool negative = dcop_value_is_number(in[0]) && dcop_value_real(in[0]) < 0;
    return (negative ? call_negate : call_plus)(formula, in, count, result);
}

FUNCTION(call_pow) {
    return dcop_formula_apply(formula, OP_POWER, in[0], in[1], result);
}

/* Whether the first lies between the other two. Its name is none that a Python formula can call. */
FUNCTION(call_between) {
    return dcop_formula_apply(formula, OP_AT_LEAST, in[0], in[1], result) &&
           (!result->whole || dcop_formula_apply(formula, OP_AT_MOST, in[0], in[2], result));
}

FUNCTION(call_float) {
    if (in[0].kind == VALUE_TEXT) {
        char *end;
        *result = DCOP_FRACTION(strtod(in[0].text, &end));
        return end > in[0].text && !*end ? dcop_formula_step(formula, (size_t)(end - in[0].text))
                                         : wrong_kind(formula);
    }
    return dcop_formula_apply(formula, OP_MULTIPLY, DCOP_FRACTION(1), in[0], result);
}

FUNCTION(call_int) {
    *result = in[0];
    return in[0].kind == VALUE_WHOLE ||
           (call_float(formula, in, count, result) && to_whole(formula, result->real, result));
}

FUNCTION(call_round) {
    if (!dcop_value_is_number(in[0]) || (count == 2 && in[1].kind != VALUE_WHOLE)) {
        return wrong_kind(formula);
    }
    int places = count == 2 ? (int)DCOP_MAX(-300, DCOP_MIN(in[1].whole, 100)) : 0;
    double real = dcop_value_real(in[0]);
    *result = in[0];
    if (in[0].kind == VALUE_WHOLE && places >= 0) {
        return true;
    }
    if (places > 0) {
        char text[512]; /* printf rounds the exact binary value, as Python does */
        snprintf(text, sizeof text, "%.*f", places, real);
        result->real = strtod(text, NULL);
        return dcop_formula_step(formula, 100);
    }
    double unit = pow(10, -places);
    *result = DCOP_FRACTION(nearbyint(real / unit) * unit);
    return (count == 2 && in[0].kind == VALUE_REAL) || to_whole(formula, result->real, result);
}

static bool choose(dcop_formula *formula, const dcop_value *in, int count, dcop_operator better,
                   dcop_value *result) {
    dcop_value list = count == 1 ? in[0] : (dcop_value){VALUE_LIST, count, .items = in}, wins;
    if (!need_list(formula, list) || list.count == 0) {
        return wrong_kind(formula);
    }
    *result = list.items[0];
    for (int i = 1; i < list.count; i++) {
        if (!dcop_formula_apply(formula, better, list.items[i], *result, &wins)) {
            return false;
        }
        *result = wins.whole ? list.items[i] : *result;
    }
    return true;
}

FUNCTION(call_min) {
    return choose(formula, in, count, OP_LESS, result);
}

FUNCTION(call_max) {
    return choose(formula, in, count, OP_GREATER, result);
}

FUNCTION(call_sum) {
    *result = count == 2 ? in[1] : DCOP_WHOLE(0);
    bool ok = need_list(formula, in[0]);
    for (int i = 0; ok && i < in[0].count; i++) {
        ok = dcop_formula_apply(formula, OP_ADD, *result, in[0].items[i], result);
    }
    return ok;
}

FUNCTION(call_len) {
    *result = DCOP_WHOLE(in[0].count);
    return need_list(formula, in[0]);
}

static bool count_true(dcop_formula *formula, dcop_value list, int least, dcop_value *result) {
    bool ok = need_list(formula, list);
    for (int i = 0; ok && i < list.count; i++) {
        least -= dcop_value_truth(list.items[i]);
    }
    *result = DCOP_WHOLE(least <= 0);
    return ok;
}

FUNCTION(call_any) {
    return count_true(formula, in[0], 1, result);
}

FUNCTION(call_all) {
    return count_true(formula, in[0], in[0].count, result);
}

FUNCTION(call_set) {
    dcop_value *items = need_list(formula, in[0]) ? dcop_formula_items(formula, in[0].count) : NULL;
    *result = (dcop_value){VALUE_SET, 0, .items = items};
    for (int i = 0; items && i < in[0].count; i++) {
        dcop_value known;
        if (!dcop_formula_apply(formula, OP_IN, in[0].items[i], *result, &known)) {
            return false;
        }
        items[result->count] = in[0].items[i];
        result->count += !known.whole;
    }
    return items;
}

FUNCTION(call_range) {
    dcop_value first = count > 1 ? in[0] : DCOP_WHOLE(0), span;
    dcop_value stride = count > 2 ? in[2] : DCOP_WHOLE(1), negated_length;
    /* (first - end) // stride rounds down, so its negation rounds the length up. */
    if (!dcop_formula_apply(formula, OP_SUBTRACT, first, in[count > 1], &span) ||
        !dcop_formula_apply(formula, OP_FLOOR_DIVIDE, span, stride, &negated_length) ||
        negated_length.kind != VALUE_WHOLE) {
        return wrong_kind(formula);
    }
    int64_t size = -DCOP_MAX(DCOP_MIN(negated_length.whole, 0), -INT32_MAX);
    dcop_value *items = dcop_formula_items(formula, size);
    for (int i = 0; items && i < size; i++) {
        items[i] = DCOP_WHOLE(i ? items[i - 1].whole + stride.whole : first.whole);
    }
    *result = (dcop_value){VALUE_LIST, (int)size, .items = items};
    return items && dcop_formula_step(formula, size);
}

FUNCTION(call_zip) {
    int length = INT32_MAX;
    for (int list = 0; list < count; list++) {
        if (!need_list(formula, in[list])) {
            return false;
        }
        length = DCOP_MIN(length, in[list].count);
    }
    dcop_value *rows = dcop_formula_items(formula, (int64_t)length * (count + 1));
    for (int i = 0; rows && i < length; i++) {
        dcop_value *row = rows + length + (ptrdiff_t)i * count;
        for (int list = 0; list < count; list++) {
            row[list] = in[list].items[i];
        }
        rows[i] = (dcop_value){VALUE_LIST, count, .items = row};
    }
    *result = (dcop_value){VALUE_LIST, length, .items = rows};
    return rows;
}

FUNCTION(call_enumerate) {
    dcop_value lists[] = {DCOP_WHOLE(in[0].count), in[0]}, places;
    if (!call_range(formula, lists, 1, &places)) {
        return false;
    }
    lists[0] = places;
    return call_zip(formula, lists, 2, result);
}

const dcop_function *dcop_function_find(const char *name) {
    static const dcop_function functions[] = {{"-", 1, 1, call_negate},
                                              {"+", 1, 1, call_plus},
                                              {"~", 1, 1, call_invert},
                                              {"not", 1, 1, call_not},
                                              {"<=<=", 3, 3, call_between},
                                              {"bool", 1, 1, call_bool},
                                              {"abs", 1, 1, call_abs},
                                              {"pow", 2, 2, call_pow},
                                              {"float", 1, 1, call_float},
                                              {"int", 1, 1, call_int},
                                              {"round", 1, 2, call_round},
                                              {"min", 1, INT32_MAX, call_min},
                                              {"max", 1, INT32_MAX, call_max},
                                              {"sum", 1, 2, call_sum},
                                              {"len", 1, 1, call_len},
                                              {"any", 1, 1, call_any},
                                              {"all", 1, 1, call_all},
                                              {"set", 1, 1, call_set},
                                              {"range", 1, 3, call_range},
                                              {"zip", 1, INT32_MAX, call_zip},
                                              {"enumerate", 1, 1, call_enumerate}};
    for (size_t i = 0; i < DCOP_COUNT(functions); i++) {
        if (strcmp(functions[i].name, name) == 0) {
            return &functions[i];
        }
    }
    return NULL;
}
