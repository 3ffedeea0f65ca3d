/* Turns a term over variables into a constraint on them. */
#include "formats/formula/formula.h"
#include "formats/xcsp3/xcsp3.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

bool dcop_xcsp3_foresee(dcop_xcsp3 *in, double terms, double characters) {
    double uses = 1 + (double)in->later_uses;
    return dcop_read_foresee(in->reader, uses * terms * DCOP_CELLS_FOR_AN_ITEM,
                             uses * characters * DCOP_STEPS_FOR_A_CHARACTER);
}

static bool spend(dcop_xcsp3 *in, size_t cells, size_t steps) {
    return in->is_prepaid || dcop_read_spend(in->reader, cells, steps);
}

void dcop_xcsp3_write(dcop_xcsp3 *in, const char *format, ...) {
    va_list arguments, again;
    va_start(arguments, format);
    va_copy(again, arguments);
    size_t length = (size_t)vsnprintf(NULL, 0, format, arguments);
    if (spend(in, length / 8, DCOP_STEPS_FOR_A_CHARACTER * length) &&
        (DCOP_RESERVE(&in->term, in->term.count + length + 1) ||
         dcop_read_fail_memory(in->reader))) {
        vsnprintf(in->term.items + in->term.count, length + 1, format, again);
        in->term.count += length;
    }
    va_end(again);
    va_end(arguments);
}

/* Gives a word its slot if it is a variable or a symbol, and gives its name in the shape. */
static const char *bind_word(dcop_xcsp3 *in, dcop_formula *formula, const char *word) {
    dcop_reader *reader = in->reader;
    int variable = dcop_names_find(&reader->builder.variable_names, word), axis = -1;
    if (variable < 0 && dcop_names_find(&in->symbols, word) < 0) {
        return word;
    }
    if (variable >= 0) {
        if (dcop_rows_axis_of(reader, variable) < 0 && !dcop_rows_variable(reader, variable)) {
            return NULL;
        }
        axis = dcop_rows_axis_of(reader, variable);
        word = dcop_arena_format(&formula->arena, "$%d", axis);
    }
    int slot = dcop_formula_slot(formula, word);
    if (slot < 0) {
        return NULL;
    }
    formula->slots.items[slot].axis = axis;
    formula->slots.items[slot].value = (dcop_value){.kind = VALUE_TEXT, .text = word};
    return word;
}

/* Rewrites the term with $0, $1 and so on for its variables, which become the reader's scope. Terms
 * of the same shape over the same domains can then share a table. */
static bool rewrite_as_shape(dcop_xcsp3 *in, dcop_formula *formula) {
    char *rest = dcop_arena_text(&formula->arena, in->term.items);
    in->term.count = 0;
    dcop_rows_start(in->reader);
    while (rest && *rest) {
        char *end = rest + strcspn(rest, "(), \t\n"), mark[] = {*end, '\0'};
        bool is_operator = *dcop_skip_space(end) == '(';
        *end = '\0';
        const char *word = is_operator ? rest : bind_word(in, formula, rest);
        dcop_xcsp3_write(in, "%s%s", word ? word : "", mark);
        rest = word ? end + strlen(mark) : NULL;
    }
    return (rest && !in->reader->builder.failed) || dcop_read_fail_memory(in->reader);
}

static bool add_term(dcop_xcsp3 *in, dcop_formula *formula, bool hard) {
    dcop_reader *reader = in->reader;
    dcop_xcsp3_write(in, "%s",
                     hard ? " " : ""); /* a condition and a cost must differ in their keys */
    if (reader->builder.failed || !rewrite_as_shape(in, formula) ||
        !spend(in, DCOP_CELLS_FOR_AN_ITEM, 0)) {
        return false;
    }
    const char *key = dcop_rows_key(reader, in->term.items);
    const dcop_table *table = dcop_rows_recall(reader, key);
    if (table) {
        return dcop_rows_constrain(reader, NULL, table);
    }
    if (!dcop_formula_parse_prefix(formula, in->term.items) ||
        !dcop_formula_tabulate(formula, hard)) {
        return false;
    }
    return reader->arity == 0
               ? dcop_rows_constrain_dense(reader, NULL)
               : dcop_rows_constrain(reader, NULL,
                                     dcop_rows_remember(reader, key, dcop_rows_dense(reader)));
}

static bool end_term(dcop_xcsp3 *in, bool hard) {
    dcop_formula formula = {.reader = in->reader, .constraint = in->kind};
    bool ok = add_term(in, &formula, hard);
    dcop_formula_free(&formula);
    in->term.count = 0;
    return ok;
}

bool dcop_xcsp3_require(dcop_xcsp3 *in) {
    return end_term(in, true);
}

bool dcop_xcsp3_charge(dcop_xcsp3 *in) {
    return end_term(in, false);
}
