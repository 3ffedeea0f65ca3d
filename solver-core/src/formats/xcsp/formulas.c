/* XCSP's predicates, cost functions and global constraints. */
#include "formats/xcsp/xcsp.h"

#include "base/units.h"
#include "formats/formula/formula.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

/* Makes a slot stand for a variable of the scope, or for a number. */
static bool bind(dcop_formula *formula, dcop_slot *slot, const char *word) {
    const dcop_reader *reader = formula->reader;
    if (!word) {
        return dcop_formula_fail(formula, "it has too few parameters");
    }
    slot->axis = dcop_rows_axis_of(reader, dcop_names_find(&reader->builder.variable_names, word));
    if (slot->axis >= 0) {
        return true;
    }
    slot->value = DCOP_WHOLE(0);
    return dcop_parse_integer(word, &slot->value.whole) ||
           dcop_formula_fail(formula, "'%.60s' is neither in its scope nor a whole number", word);
}

/* With no arguments, the parameters stand for the scope. */
static bool bind_parameters(dcop_formula *formula, const dcop_xml *parameters, char *arguments) {
    dcop_reader *reader = formula->reader;
    char *formal = dcop_arena_text(&formula->arena, parameters ? parameters->text : "");
    if (!formal || !dcop_read_spend(reader, 0, strlen(formal))) {
        return dcop_read_fail_memory(reader);
    }
    for (int i = 0; dcop_cut_word(&formal); i++) {
        const char *name = dcop_cut_word(&formal);
        if (!name || dcop_formula_slot(formula, name) != i) {
            return dcop_formula_fail(formula, "its predicate's parameters must be distinct, "
                                              "as in 'int X0 int X1'");
        }
        const char *actual = arguments           ? dcop_cut_word(&arguments)
                             : i < reader->arity ? dcop_rows_axis(reader, i)->name
                                                 : NULL;
        if (!bind(formula, &formula->slots.items[i], actual)) {
            return false;
        }
    }
    return (arguments ? !dcop_cut_word(&arguments) : (int)formula->slots.count == reader->arity) ||
           dcop_formula_fail(formula, "it has too many parameters");
}

/* Constraints that bind a predicate alike, over the same domains, share a table. */
static const char *binding_key(dcop_formula *formula, const char *predicate) {
    size_t size = strlen(predicate) + 1 + formula->slots.count * 40;
    char *source = DCOP_NEW(&formula->arena, char, size);
    if (!source) {
        return NULL;
    }
    size_t used = (size_t)snprintf(source, size, "%s", predicate);
    for (size_t i = 0; i < formula->slots.count; i++) {
        const dcop_slot *slot = &formula->slots.items[i];
        used += (size_t)snprintf(source + used, size - used, "\n%d=%" PRId64, slot->axis,
                                 slot->value.whole);
    }
    return dcop_rows_key(formula->reader, source);
}

static const dcop_table *predicate_table(dcop_formula *formula,
                                         const dcop_xcsp_definition *predicate) {
    dcop_reader *reader = formula->reader;
    const char *key = binding_key(formula, predicate->name);
    const dcop_table *table = dcop_rows_recall(reader, key);
    const dcop_xml *term =
        dcop_xml_child(dcop_xml_child(predicate->element, "expression"), "functional");
    if (!term) {
        dcop_formula_error(formula, "'%s' has no <expression> with a <functional>",
                           predicate->name);
    } else if (!table && dcop_read_spend(reader, 0, 20 * strlen(term->text)) &&
               dcop_formula_parse_prefix(formula, term->text) &&
               dcop_formula_tabulate(formula, strcmp(predicate->element->name, "predicate") == 0)) {
        table = dcop_rows_remember(reader, key, dcop_rows_dense(reader));
    }
    return table;
}

bool dcop_xcsp_predicate(dcop_xcsp *in, const char *name, const dcop_xcsp_definition *predicate,
                         char *arguments) {
    dcop_formula formula = {.reader = in->reader, .constraint = name};
    bool ok =
        bind_parameters(&formula, dcop_xml_child(predicate->element, "parameters"), arguments) &&
        dcop_rows_constrain(in->reader, name, predicate_table(&formula, predicate));
    dcop_formula_free(&formula);
    return ok;
}

static dcop_term *operand(dcop_formula *formula, const char *word) {
    int slot = dcop_formula_slot(formula, word ? word : "");
    return slot >= 0 && bind(formula, &formula->slots.items[slot], word)
               ? dcop_term_name(formula, slot)
               : NULL;
}

static dcop_term *pair(dcop_formula *formula, dcop_term *a, dcop_operator op, dcop_term *b) {
    return dcop_term_join(dcop_term_add(dcop_term_new(formula, TERM_CHAIN), a), op, b);
}

/* [ {1 V1} {2 V2} ] <eq/> 3 */
static dcop_term *weighted_sum(dcop_formula *formula, char *arguments) {
    dcop_term *sum = dcop_term_add(dcop_term_new(formula, TERM_CHAIN),
                                   dcop_term_constant(formula, DCOP_WHOLE(0)));
    dcop_operator op = OP_EQUAL;
    for (const char *word;
         sum && !((word = dcop_cut_word(&arguments)) && dcop_prefix_comparison(word, &op));) {
        dcop_term *weight = operand(formula, word);
        dcop_term *value = operand(formula, dcop_cut_word(&arguments));
        sum = dcop_term_join(sum, OP_ADD, pair(formula, weight, OP_MULTIPLY, value));
    }
    dcop_term *limit = operand(formula, dcop_cut_word(&arguments));
    if (dcop_cut_word(&arguments)) {
        dcop_formula_error(formula, "it has too many parameters");
    }
    return pair(formula, sum, op, limit);
}

/* Whether `value` is the item, or lies in it if that is an interval such as 2..5. */
static dcop_term *matches(dcop_formula *formula, char *item, const char *value) {
    char *dots = strstr(item, "..");
    if (!dots || dcop_names_find(&formula->reader->builder.variable_names, item) >= 0) {
        return pair(formula, operand(formula, item), OP_EQUAL, operand(formula, value));
    }
    *dots = '\0';
    dcop_term *within = dcop_term_add(dcop_term_call(formula, "<=<="), operand(formula, value));
    within = dcop_term_add(within, operand(formula, item));
    return dcop_term_add(within, operand(formula, dots + 2));
}

/* I [ T1 T2 ] V, which holds if item I, counted from 1, matches V. */
static dcop_term *element(dcop_formula *formula, char *arguments) {
    const char *index = dcop_cut_word(&arguments);
    char *value = strchr(arguments = dcop_trim(arguments), '\0');
    while (value > arguments && !dcop_is_space(value[-1])) {
        value--;
    }
    if (value == arguments) {
        return dcop_formula_error(formula, "it has too few parameters");
    }
    value[-1] = '\0';
    dcop_term *options = dcop_term_new(formula, TERM_OR);
    for (char *item; options && (item = dcop_cut_word(&arguments));) {
        dcop_term *place = dcop_term_constant(formula, DCOP_WHOLE(options->count + 1));
        dcop_term *option = dcop_term_add(dcop_term_new(formula, TERM_AND),
                                          pair(formula, operand(formula, index), OP_EQUAL, place));
        options = dcop_term_add(options, dcop_term_add(option, matches(formula, item, value)));
    }
    return options;
}

static bool forbid_constants(dcop_formula *formula, int variable) {
    dcop_reader *reader = formula->reader;
    dcop_rows_start(reader);
    bool ok = dcop_rows_variable(reader, variable);
    for (size_t i = 0; ok && i < formula->slots.count; i++) {
        const dcop_slot *slot = &formula->slots.items[i];
        int value = dcop_domain_find_number(dcop_rows_axis(reader, 0)->domain, slot->value.whole);
        ok = slot->axis >= 0 || value < 0 ||
             (dcop_rows_value(reader, value) && dcop_rows_cost(reader, DCOP_DECIMAL_FORBIDDEN));
    }
    return ok && dcop_read_spend(reader, formula->slots.count, 0) &&
           dcop_rows_constrain(reader, NULL, dcop_rows_sparse(reader, &(dcop_decimal){0}));
}

/* One constraint for each pair gives the same graph and solutions, in far fewer cells. */
static bool all_different(dcop_formula *formula, char *arguments) {
    dcop_reader *reader = formula->reader;
    int variables[DCOP_MOST_ARITY], count = arguments ? 0 : reader->arity;
    memcpy(variables, reader->scope, count * sizeof *variables);
    for (const char *word; arguments && (word = dcop_cut_word(&arguments));) {
        if (dcop_names_find(&formula->slot_names, word) >= 0) {
            return dcop_formula_fail(formula, "it lists '%s' twice", word);
        }
        const dcop_term *term = operand(formula, word);
        if (!term) {
            return false;
        }
        if (formula->slots.items[term->slot].axis >= 0) {
            variables[count++] = reader->scope[formula->slots.items[term->slot].axis];
        }
    }
    bool ok = dcop_read_all_unequal(reader, formula->constraint, count, variables,
                                    DCOP_DECIMAL_FORBIDDEN);
    for (int i = 0; ok && formula->slots.count > (size_t)count && i < count; i++) {
        ok = forbid_constants(formula, variables[i]);
    }
    return ok;
}

bool dcop_xcsp_global(dcop_xcsp *in, const char *name, const char *global, char *arguments) {
    for (char *c = arguments; c && *c; c++) {
        if (strchr("[]{}<>", *c)) {
            *c = ' ';
        }
    }
    dcop_formula formula = {.reader = in->reader, .constraint = name};
    bool is_sum = strcasecmp(global, "weightedSum") == 0, ok;
    if (strcasecmp(global, "allDifferent") == 0) {
        ok = all_different(&formula, arguments && *dcop_skip_space(arguments) ? arguments : NULL);
    } else if (!is_sum && strcasecmp(global, "element") != 0) {
        ok = dcop_formula_fail(
            &formula, "global:%s is not read; allDifferent, weightedSum and element are", global);
    } else if (!arguments) {
        ok = dcop_formula_fail(&formula, "it has no <parameters>");
    } else {
        formula.root = is_sum ? weighted_sum(&formula, arguments) : element(&formula, arguments);
        ok = formula.root && dcop_formula_tabulate(&formula, true) &&
             dcop_rows_constrain(in->reader, name, dcop_rows_dense(in->reader));
    }
    dcop_formula_free(&formula);
    return ok;
}
