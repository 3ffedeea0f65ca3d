/* Formulas from files: pyDcop's Python and XCSP's prefix terms. They are parsed into a tree and
 * evaluated here, with Python's rules for numbers. No formula can loop for ever or reach outside.
 */
#pragma once

#include "formats/reader.h"

enum { DCOP_MOST_FORMULA_DEPTH = 200, DCOP_MOST_LIST_ITEMS = 65536 };
/* Deeper than Python's limit, since XCSP nests a long sum or disjunction pair by pair. */
enum { DCOP_MOST_PREFIX_DEPTH = 2000 };

typedef enum {
    VALUE_NONE,
    VALUE_WHOLE,
    VALUE_REAL,
    VALUE_TEXT,
    VALUE_LIST,
    VALUE_SET,
    VALUE_MAP
} dcop_value_kind;

typedef struct dcop_value {
    dcop_value_kind kind;
    int count; /* the number of items; a map's are key, value, key, ... */
    union {
        int64_t whole; /* also False and True */
        double real;
        const char *text;
        const struct dcop_value *items;
    };
} dcop_value;

#define DCOP_WHOLE(number) ((dcop_value){.kind = VALUE_WHOLE, .whole = (number)})
#define DCOP_FRACTION(number) ((dcop_value){.kind = VALUE_REAL, .real = (number)})

typedef enum {
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_FLOOR_DIVIDE,
    OP_MODULO,
    OP_POWER,
    OP_QUOTIENT,
    OP_REMAINDER, /* XCSP's, which round towards zero */
    OP_BIT_AND,
    OP_BIT_OR,
    OP_BIT_XOR,
    OP_SHIFT_LEFT,
    OP_SHIFT_RIGHT,
    OP_INDEX,
    OP_XOR,
    OP_IFF,
    OP_EQUAL,
    OP_UNEQUAL,
    OP_LESS,
    OP_AT_MOST,
    OP_GREATER,
    OP_AT_LEAST,
    OP_IN,
    OP_NOT_IN
} dcop_operator;

typedef enum {
    TERM_CONSTANT,
    TERM_NAME,
    TERM_CHAIN,   /* a op b op c, from the left; each child but the first has its operator */
    TERM_COMPARE, /* a op b and b op c */
    TERM_AND,
    TERM_OR,
    TERM_IF, /* condition, result, condition, result, ... and perhaps a last result */
    TERM_CALL,
    TERM_LIST,
    TERM_MAP,
    TERM_EACH, /* a comprehension: item, list, and perhaps a condition */
    TERM_BLOCK,
    TERM_ASSIGN,
    TERM_FOR, /* target, list, body; the target is a name or a list of targets */
    TERM_BREAK,
    TERM_CONTINUE,
    TERM_RETURN
} dcop_term_kind;

typedef struct dcop_formula dcop_formula;

typedef struct {
    const char *name;
    int least, most; /* the numbers of arguments that it takes */
    bool (*call)(dcop_formula *formula, const dcop_value *arguments, int count, dcop_value *result);
} dcop_function;

typedef struct dcop_term {
    dcop_term_kind kind;
    dcop_operator joiner; /* the operator between this term and the sibling before it */
    int slot;             /* the name that the term reads or assigns */
    int count;            /* the number of children */
    dcop_value constant;
    const dcop_function *function;
    struct dcop_term *first, *last, *next;
} dcop_term;

/* A name in a formula. */
typedef struct {
    const char *name;
    bool local;               /* the formula assigns it */
    int axis;                 /* its variable's place in the reader's scope, or -1 */
    const dcop_value *values; /* NULL, or values in place of those in that variable's domain */
    dcop_value value;
} dcop_slot;

/* Start from {reader, constraint}, and end with dcop_formula_free. */
struct dcop_formula {
    dcop_reader *reader;
    const char *constraint; /* the constraint's name, for messages */
    dcop_arena arena;
    dcop_names slot_names;
    DCOP_VECTOR(dcop_slot) slots;
    size_t term_count;
    dcop_term *root;

    dcop_value *items; /* the lists and arguments of one evaluation */
    int item_count;
    dcop_term_kind leaving; /* the break, continue or return under way; else TERM_BLOCK */
    const char *fault;      /* why an evaluation failed */
};

void dcop_formula_free(dcop_formula *formula);

/* These fail through the reader, and name the constraint. The first gives NULL. */
dcop_term *dcop_formula_error(dcop_formula *formula, const char *format, ...) DCOP_PRINTF(2, 3);
#define dcop_formula_fail(...) (dcop_formula_error(__VA_ARGS__), false)
bool dcop_formula_parse_python(dcop_formula *formula, const char *text);
/* Parses an XCSP term. Its parameters must have their slots already. */
bool dcop_formula_parse_prefix(dcop_formula *formula, const char *text);
/* The operator of eq, ne, lt, le, gt or ge. */
bool dcop_prefix_comparison(const char *name, dcop_operator *op);
/* The slot of a name, which is added if it is new. -1 if memory runs out. */
int dcop_formula_slot(dcop_formula *formula, const char *name);
/* These pass on a NULL, so that a tree needs one check. dcop_term_add gives the parent. */
dcop_term *dcop_term_new(dcop_formula *formula, dcop_term_kind kind);
dcop_term *dcop_term_constant(dcop_formula *formula, dcop_value value);
dcop_term *dcop_term_name(dcop_formula *formula, int slot);
dcop_term *dcop_term_call(dcop_formula *formula, const char *function);
dcop_term *dcop_term_add(dcop_term *parent, dcop_term *child);
dcop_term *dcop_term_join(dcop_term *parent, dcop_operator joiner, dcop_term *child);

/* Fills the reader's costs with the formula's value on every tuple of the reader's scope. A `hard`
 * formula is a condition: a tuple costs 0 if it holds, and is forbidden if not. */
bool dcop_formula_tabulate(dcop_formula *formula, bool hard);

/* These set `fault` when they fail. */
extern const char dcop_division_by_zero[];
bool dcop_formula_evaluate(dcop_formula *formula, const dcop_term *term, dcop_value *result);
bool dcop_formula_apply(dcop_formula *formula, dcop_operator op, dcop_value a, dcop_value b,
                        dcop_value *result);

static inline bool dcop_formula_fault(dcop_formula *formula, const char *fault) {
    formula->fault = fault;
    return false;
}

static inline bool dcop_formula_step(dcop_formula *formula, size_t steps) {
    if (steps > formula->reader->left.steps) {
        return dcop_formula_fault(formula, "the file's formulas pass the limit on steps");
    }
    formula->reader->left.steps -= steps;
    return true;
}

static inline dcop_value *dcop_formula_items(dcop_formula *formula, int64_t count) {
    if (count > DCOP_MOST_LIST_ITEMS - formula->item_count) {
        dcop_formula_fault(formula, "its lists pass the limit of 65536 items");
        return NULL;
    }
    formula->item_count += (int)count;
    return formula->items + formula->item_count - count;
}

const dcop_function *dcop_function_find(const char *name);
bool dcop_value_truth(dcop_value value);

static inline bool dcop_value_is_number(dcop_value value) {
    return value.kind == VALUE_WHOLE || value.kind == VALUE_REAL;
}

static inline bool dcop_value_has_items(dcop_value value) {
    return value.kind == VALUE_LIST || value.kind == VALUE_SET;
}

static inline double dcop_value_real(dcop_value number) {
    return number.kind == VALUE_WHOLE ? (double)number.whole : number.real;
}
