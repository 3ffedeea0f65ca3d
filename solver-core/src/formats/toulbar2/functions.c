/* Reads the parameters of a named function, and makes its table. wcsp puts a count before each
 * list. CFN puts brackets around it, and may put a key before each parameter. */
#include "formats/toulbar2/rules.h"
#include "formats/toulbar2/toulbar2.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* These keep every sum of parameters within 64 bits. */
#define MOST_ROWS 65536
#define MOST_NUMBER INT64_C(100000000000000)

typedef struct {
    dcop_toulbar2 *file;
    dcop_reader *reader;
    const dcop_named_function *function;
    dcop_call call;
    int number_count, weight_count;
} parameters;

static dcop_words *after_key(parameters *in) {
    dcop_words *words = &in->file->words;
    const char *word = dcop_words_peek(words);
    if (words->bracketed && word &&
        dcop_is_among(word, " metric cost comparator to min max values bounds capacity weights rhs "
                            "vars1 vars2 nb_states starts ends transitions ")) {
        dcop_words_next(words);
    }
    return words;
}

static bool read_choice(parameters *in, const char *choices, const char **choice) {
    *choice = dcop_words_next(after_key(in));
    return (*choice && dcop_is_among(*choice, choices)) ||
           dcop_read_fail(in->reader, "%s needs one of [%s] here", in->function->name, choices);
}

static bool read_count(parameters *in, int64_t *count) {
    *count = 0;
    return in->file->words.bracketed ||
           dcop_words_integer(&in->file->words, "the length of a list", 0, INT32_MAX, count);
}

/* Each letter of the `shape` is a number (n), a state (s), a variable of the scope (x) or a cost.
 */
static bool read_row(parameters *in, const char *shape, dcop_call_row *row) {
    dcop_words *words = &in->file->words;
    int64_t *number = row->numbers;
    dcop_decimal *cost = row->costs;
    bool ok = !shape[1] || dcop_toulbar2_bracket(in->file, "[");
    for (const char *letter = shape; ok && *letter; letter++) {
        if (*letter == 'n') {
            ok = dcop_words_integer(words, "a parameter", -MOST_NUMBER, MOST_NUMBER, number++);
        } else if (*letter == 's') {
            ok = dcop_words_integer(words, "a state", 0, in->call.numbers[0] - 1, number++);
        } else if (*letter == 'x') {
            *number = dcop_rows_axis_of(in->reader, dcop_toulbar2_variable(in->file));
            ok = *number++ >= 0 ||
                 dcop_read_fail(in->reader, "a listed variable is not in the scope");
        } else {
            ok = dcop_toulbar2_cost(in->file, cost++);
        }
    }
    return ok && (!shape[1] || dcop_toulbar2_bracket(in->file, "]"));
}

/* `count` is for wcsp; in CFN a bracket ends the rows. */
static bool read_rows(parameters *in, const char *shape, int64_t count, dcop_call_list *list) {
    dcop_words *words = after_key(in);
    bool ok = dcop_toulbar2_bracket(in->file, "[");
    while (ok && (words->bracketed ? !dcop_words_takes(words, "]") : count-- > 0)) {
        dcop_call_row row = {0};
        ok = read_row(in, shape, &row) && dcop_read_spend(in->reader, DCOP_CELLS_FOR_AN_ITEM, 0) &&
             (DCOP_PUSH(list, row) || dcop_read_fail_memory(in->reader));
    }
    return ok && (list->count <= MOST_ROWS ||
                  dcop_read_fail(in->reader, "the limit for a list is %d rows", MOST_ROWS));
}

static bool read_list(parameters *in, const char *shape, dcop_call_list *list) {
    int64_t count;
    return read_count(in, &count) && read_rows(in, shape, count, list);
}

static bool read_two_lists(parameters *in) {
    dcop_call_list *lists = in->call.lists;
    int64_t first, second;
    return read_count(in, &first) && read_count(in, &second) &&
           read_rows(in, "x", first, &lists[0]) && read_rows(in, "x", second, &lists[1]) &&
           (lists[0].count == lists[1].count ||
            dcop_read_fail(in->reader, "the two lists of ssame must be equally long"));
}

static bool read_automaton(parameters *in) {
    dcop_call *call = &in->call;
    if (!dcop_words_integer(after_key(in), "the number of states", 1, DCOP_MOST_VALUES,
                            &call->numbers[0]) ||
        !dcop_read_spend(in->reader, 4 * (size_t)call->numbers[0], 0)) {
        return false;
    }
    call->states = DCOP_NEW(&in->reader->scratch, dcop_decimal, 2 * call->numbers[0]);
    return (call->states || dcop_read_fail_memory(in->reader)) &&
           read_list(in, "sw", &call->lists[0]) && read_list(in, "sw", &call->lists[1]) &&
           read_list(in, "snsw", &call->lists[2]);
}

static bool read_knapsack_weights(parameters *in) {
    dcop_call *call = &in->call;
    bool fits = read_rows(in, "n", call->arity, &call->lists[0]) &&
                call->lists[0].count == (size_t)call->arity;
    for (int axis = 0; axis < call->arity; axis++) {
        fits &= in->reader->sizes[axis] <= 2;
    }
    return fits ||
           dcop_read_fail(in->reader, "knapsack needs 0/1 variables, and a weight for each");
}

/* One list of values for each variable, kept as rows of an axis and a value. */
static bool read_clique_values(parameters *in) {
    dcop_call_list *list = &in->call.lists[0];
    after_key(in);
    bool ok = dcop_toulbar2_bracket(in->file, "[");
    for (int axis = 0; ok && axis < in->call.arity; axis++) {
        size_t first = list->count;
        ok = read_list(in, "n", list);
        for (size_t r = first; r < list->count; r++) {
            list->items[r] = (dcop_call_row){.numbers = {axis, list->items[r].numbers[0]}};
        }
    }
    return ok && dcop_toulbar2_bracket(in->file, "]");
}

static bool read_parameter(parameters *in, char letter) {
    dcop_call *call = &in->call;
    switch (letter) {
    case 'm':
        return read_choice(in, in->function->metrics, &call->metric);
    case 'c':
        return read_choice(in, " == != < <= > >= ", &call->comparator);
    case 'w':
        after_key(in);
        return dcop_toulbar2_cost(in->file, &call->weights[in->weight_count++]);
    case 'n':
        return dcop_words_integer(after_key(in), "a parameter", -MOST_NUMBER, INT64_MAX,
                                  &call->numbers[in->number_count++]);
    case 'V':
        return read_list(in, "n", &call->lists[0]);
    case 'B':
        return read_list(in, strcmp(call->metric, "wdec") == 0 ? "nnnww" : "nnn", &call->lists[0]);
    case 'L':
        return read_two_lists(in);
    case 'A':
        return read_automaton(in);
    case 'K':
        return read_knapsack_weights(in);
    default:
        return read_clique_values(in);
    }
}

static bool cost_of(void *context, const int *tuple, dcop_decimal *cost) {
    const parameters *in = context;
    *cost = dcop_toulbar2_capped(in->file, in->function->cost(&in->call, tuple));
    return true;
}

static bool add_function(parameters *in, const char *name) {
    dcop_reader *reader = in->reader;
    dcop_call *call = &in->call;
    /* Files give a limit that is never reached as their upper bound, which may be huge. */
    for (int i = 0; i < in->number_count; i++) {
        call->numbers[i] = DCOP_MIN(call->numbers[i], MOST_NUMBER * DCOP_MOST_ARITY * 2);
    }
    /* One constraint for each pair gives the same costs, in far fewer cells. */
    if (strstr(in->function->name, "alldiff") &&
        (call->weights[0].digits == DCOP_FORBIDDEN || strncmp(call->metric, "dec", 3) == 0)) {
        int variables[DCOP_MOST_ARITY];
        memcpy(variables, reader->scope, reader->arity * sizeof *variables);
        return dcop_read_all_unequal(reader, name, reader->arity, variables, call->weights[0]);
    }
    size_t rows = call->lists[0].count + call->lists[1].count + call->lists[2].count +
                  (call->states ? (size_t)call->numbers[0] : 0);
    size_t width = (size_t)call->arity + (call->lists[1].count > 0 && !call->states ? rows : 0);
    return dcop_rows_tabulate(reader, in->function->name, width * (call->arity + rows) / 4 + 1,
                              cost_of, in) &&
           dcop_rows_constrain_dense(reader, name);
}

static bool fail_unknown(dcop_reader *reader, const char *type) {
    char known[256] = "";
    for (const dcop_named_function *function = dcop_named_functions; function->name; function++) {
        size_t used = strlen(known);
        snprintf(known + used, sizeof known - used, " %s", function->name);
    }
    return dcop_read_fail(reader, "the named function '%.60s' is not read; these are:%s", type,
                          known);
}

bool dcop_toulbar2_function(dcop_toulbar2 *in, const char *name, const char *type) {
    dcop_reader *reader = in->words.reader;
    if (!type) {
        return dcop_read_fail(reader, "the name of a function is missing; is the file cut off?");
    }
    const dcop_named_function *function = dcop_named_functions;
    while (function->name && strcmp(function->name, type) != 0) {
        function++;
    }
    if (!function->name) {
        return fail_unknown(reader, type);
    }
    if (reader->arity == 0 || (function->arity && function->arity != reader->arity)) {
        return dcop_read_fail(reader, "%s cannot be on %d variables", type, reader->arity);
    }
    if (reader->builder.maximise && !function->hard) {
        return dcop_read_fail(reader, "%s gives costs, so it is not read when maximising", type);
    }

    long line = reader->builder.line;
    parameters read = {
        in, reader, function, {.arity = reader->arity, .metric = "", .comparator = type}, 0, 0};
    bool ok = true;
    for (const char *letter = function->parameters; ok && *letter; letter++) {
        ok = read_parameter(&read, *letter);
    }
    reader->builder.line = line;
    ok = ok && add_function(&read, name);
    for (size_t i = 0; i < DCOP_COUNT(read.call.lists); i++) {
        free(read.call.lists[i].items);
    }
    return ok;
}
