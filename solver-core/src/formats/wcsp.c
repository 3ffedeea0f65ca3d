/* toulbar2's wcsp format: a stream of words. */
#include "formats/reader.h"

#include "model/tuples.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    dcop_reader *reader;
    char *rest;
    long line; /* of `rest` */
    int64_t bound;
    DCOP_VECTOR(const dcop_table *) shared;
} wcsp;

static char *next_word(wcsp *in) {
    char *word = dcop_skip_comments(in->rest, "#"), *end = word;
    if (!*word) {
        return NULL;
    }
    in->reader->builder.line = in->line += dcop_count_lines(in->rest, word);
    while (*end && !dcop_is_space(*end)) {
        end++;
    }
    in->line += *end == '\n';
    in->rest = end + (*end != '\0');
    *end = '\0';
    return word;
}

static bool next_integer(wcsp *in, const char *what, int64_t least, int64_t most, int64_t *number) {
    return dcop_read_integer(in->reader, next_word(in), what, least, most, number);
}

static bool is_digits(const char *word) {
    return word && !word[strspn(word, "0123456789")];
}

/* A cost of any size that reaches the bound forbids. */
static bool to_cost(wcsp *in, const char *word, dcop_decimal *cost) {
    *cost = (dcop_decimal){0};
    if (is_digits(word) && strlen(word) > 18) {
        cost->digits = strtoll(word, NULL, 10);
    } else if (!dcop_read_integer(in->reader, word, "a cost", 0, INT64_MAX, &cost->digits)) {
        return false;
    }
    cost->digits = cost->digits >= in->bound ? DCOP_FORBIDDEN : cost->digits;
    return true;
}

static bool read_bound(wcsp *in) {
    const char *word = next_word(in);
    if (!is_digits(word)) {
        return dcop_read_integer(in->reader, word, "the upper bound", 0, INT64_MAX, &in->bound);
    }
    errno = 0;
    in->bound = strtoll(word, NULL, 10);
    return !errno || dcop_read_fail(in->reader, "the upper bound %.60s overflows 64 bits", word);
}

static bool read_constant(wcsp *in) {
    dcop_decimal cost;
    int64_t count;
    if (!to_cost(in, next_word(in), &cost) ||
        !next_integer(in, "a count of tuples", 0, 1, &count) ||
        (count == 1 && !to_cost(in, next_word(in), &cost))) {
        return false;
    }
    return dcop_build_constant(&in->reader->builder, cost);
}

static const dcop_table *count_repeats(wcsp *in, int64_t weight) {
    dcop_reader *reader = in->reader;
    size_t cells = dcop_cell_count(reader->arity, reader->sizes);
    int tuple[DCOP_MOST_ARITY] = {0};
    if (cells > DCOP_MOST_FORMULA_CELLS) {
        dcop_build_error(&reader->builder, "the limit for a soft salldiff is %zu combinations",
                         DCOP_MOST_FORMULA_CELLS);
        return NULL;
    }
    bool ok = dcop_read_spend(reader, cells, cells * reader->arity * reader->arity / 8);
    for (size_t cell = 0; ok && cell < cells; cell++) {
        int64_t repeats = 0, cost;
        for (int i = 0; i < reader->arity; i++) {
            int first = 0;
            while (tuple[first] != tuple[i]) {
                first++;
            }
            repeats += first < i;
        }
        bool forbidden = __builtin_mul_overflow(repeats, weight, &cost) || cost >= in->bound;
        ok = dcop_rows_cost(reader, forbidden ? DCOP_DECIMAL_FORBIDDEN : (dcop_decimal){cost, 0});
        dcop_tuple_next(reader->arity, reader->sizes, tuple);
    }
    return dcop_rows_dense(reader);
}

static bool read_named_function(wcsp *in) {
    dcop_reader *reader = in->reader;
    const char *name = next_word(in);
    if (!name || strcmp(name, "salldiff") != 0) {
        return dcop_read_fail(reader, "the named function '%.60s' is not read; only salldiff is",
                              name ? name : "");
    }
    const char *measure = next_word(in);
    bool by_pairs = measure && (strcmp(measure, "dec") == 0 || strcmp(measure, "decbi") == 0);
    if (!by_pairs && (!measure || strcmp(measure, "var") != 0)) {
        return dcop_read_fail(reader, "salldiff must be followed by var, dec or decbi");
    }
    dcop_decimal weight;
    if (!to_cost(in, next_word(in), &weight)) {
        return false;
    }
    if (!by_pairs && weight.digits != DCOP_FORBIDDEN) {
        return dcop_rows_constrain(reader, NULL, count_repeats(in, weight.digits));
    }
    int variables[DCOP_MOST_ARITY];
    memcpy(variables, reader->scope, reader->arity * sizeof *variables);
    return dcop_read_all_unequal(reader, NULL, reader->arity, variables, weight);
}

static const dcop_table *read_table(wcsp *in, const char *default_word) {
    dcop_reader *reader = in->reader;
    long line = reader->builder.line;
    dcop_decimal unlisted, cost;
    int64_t count, value;
    if (!to_cost(in, default_word, &unlisted) ||
        !next_integer(in, "a count of tuples", -(int64_t)in->shared.count, INT32_MAX, &count)) {
        return NULL;
    }
    if (count < 0) {
        return in->shared.items[-count - 1];
    }
    for (; count > 0; count--) {
        for (int axis = 0; axis < reader->arity; axis++) {
            if (!next_integer(in, "a value in this domain", 0, reader->sizes[axis] - 1, &value) ||
                !dcop_rows_value(reader, (int)value)) {
                return NULL;
            }
        }
        if (!to_cost(in, next_word(in), &cost) || !dcop_rows_cost(reader, cost)) {
            return NULL;
        }
    }
    reader->builder.line = line;
    return dcop_rows_sparse(reader, &unlisted);
}

static bool read_function(wcsp *in) {
    dcop_reader *reader = in->reader;
    int64_t arity, variable, last = (int64_t)reader->builder.variables.count - 1;
    if (!next_integer(in, "the arity of a function", -DCOP_MOST_ARITY, DCOP_MOST_ARITY, &arity)) {
        return false;
    }
    if (arity == 0) {
        return read_constant(in);
    }
    dcop_rows_start(reader);
    while (reader->arity < llabs(arity)) {
        if (!next_integer(in, "a variable", 0, last, &variable) ||
            !dcop_rows_variable(reader, (int)variable)) {
            return false;
        }
    }
    const char *word = next_word(in);
    if (word && strcmp(word, "-1") == 0 && arity > 0) {
        return read_named_function(in);
    }
    const dcop_table *table = read_table(in, word);
    return dcop_rows_constrain(reader, NULL, table) &&
           (arity > 0 || DCOP_PUSH(&in->shared, table) || dcop_read_fail_memory(reader));
}

static bool read_wcsp(dcop_reader *reader) {
    wcsp in = {.reader = reader, .rest = reader->text, .line = 1};
    const char *name = next_word(&in);
    int64_t variables = 0, functions = 0, size;
    bool ok = next_integer(&in, "the number of variables", 1, DCOP_MOST_VARIABLES, &variables) &&
              next_integer(&in, "the largest domain", 0, INT32_MAX, &size) &&
              next_integer(&in, "the number of functions", 0, DCOP_MOST_CONSTRAINTS, &functions) &&
              read_bound(&in) && dcop_build_name(&reader->builder, name);
    dcop_build_bound(&reader->builder, (dcop_decimal){in.bound, 0});
    for (int v = 0; ok && v < variables; v++) {
        char number[16];
        snprintf(number, sizeof number, "%d", v);
        ok = next_integer(&in, "the size of a domain", 1, DCOP_MOST_VALUES, &size) &&
             dcop_build_variable(&reader->builder, number, NULL, (int)size) >= 0;
    }
    for (int f = 0; ok && f < functions; f++) {
        ok = read_function(&in);
    }
    free(in.shared.items);
    const char *extra = ok ? next_word(&in) : NULL;
    return ok && (!extra || dcop_read_fail(reader, "'%.60s' follows the header's %d functions",
                                           extra, (int)functions));
}

/* A name, then four numbers. A word after them shows another format, such as an ADOPT file that
 * starts with VARIABLE 0 1 2 5. */
static bool is_wcsp(const char *text) {
    text = dcop_skip_comments(text, "#");
    for (int word = 1; word < 5; word++) {
        text = dcop_skip_space(text + strcspn(text, " \t\n"));
        if (!dcop_is_digit(*text)) {
            return false;
        }
    }
    text = dcop_skip_comments(text + strcspn(text, " \t\n"), "#");
    return !isalpha((unsigned char)*text);
}

const dcop_format dcop_wcsp_format = {"wcsp", is_wcsp, read_wcsp};
