/* What the readers of all formats share. A reader adds to the builder, and fails through it. */
#ifndef DCOP_FORMATS_READER_H
#define DCOP_FORMATS_READER_H

#include "formats/text.h"
#include "model/builder.h"

#define DCOP_MOST_FORMULA_CELLS ((size_t)1 << 24)

/* A short text can stand for much: a range, a formula, a relation over many domains. These
 * allowances, which grow with the file, keep time and memory linear in it. */
typedef struct {
    size_t cells, steps;
} dcop_allowance;

typedef struct {
    dcop_builder builder;
    const dcop_settings *settings; /* resolved */
    char *text;                    /* a reader may cut it up */
    dcop_arena scratch;
    dcop_allowance left;
    bool names_owners, takes_objective, takes_colours; /* the reader says what its format does */

    /* The table being read. */
    int arity;
    int scope[DCOP_MOST_ARITY], sizes[DCOP_MOST_ARITY];
    DCOP_VECTOR(int) tuples;
    DCOP_VECTOR(dcop_decimal) costs;

    /* Tables that later constraints may share, each under a key. */
    dcop_names table_keys;
    DCOP_VECTOR(const dcop_table *) tables;
} dcop_reader;

#define dcop_read_fail(reader, ...) dcop_build_fail(&(reader)->builder, __VA_ARGS__)
#define dcop_read_fail_memory(reader) dcop_build_fail_memory(&(reader)->builder)

typedef struct {
    const char *name;
    bool (*recognise)(const char *text);
    bool (*read)(dcop_reader *reader);
} dcop_format;

extern const dcop_format dcop_xcsp_format, dcop_json_format, dcop_dimacs_format, dcop_adopt_format,
    dcop_wcsp_format, dcop_pydcop_format;

/* dcop_problem_read for decoded text, which it cuts up. `format` may be NULL, to recognise it. */
dcop_problem *dcop_problem_parse(const char *path, dcop_text text, const dcop_format *format,
                                 const dcop_settings *settings, uint64_t seed,
                                 dcop_allowance allowance, dcop_error *error);

/* These read the CSV files of --positions and --links into the builder. */
bool dcop_read_positions(dcop_builder *builder, char *text);
bool dcop_read_links(dcop_builder *builder, char *text);

bool dcop_read_spend(dcop_reader *reader, size_t cells, size_t steps);
/* A whole word as a whole number in a range. `what` names it; a NULL word is "missing". */
bool dcop_read_integer(dcop_reader *reader, const char *word, const char *what, int64_t least,
                       int64_t most, int64_t *number);
/* A decimal, or the infinity that forbids. */
bool dcop_read_cost(dcop_reader *reader, const char *word, dcop_decimal *cost);
/* The number of a name, or -1 after failing with "there is no KIND 'name'". */
int dcop_read_name(dcop_reader *reader, const dcop_names *names, const char *kind,
                   const char *name);
/* Adds a name, which must be new and must outlive the table. */
bool dcop_read_declare(dcop_reader *reader, dcop_names *names, const char *kind, const char *name);
/* Integers and ranges such as "1..3 7". */
const dcop_domain *dcop_read_ranges(dcop_reader *reader, char *text);

/* A table is read in steps: start, each variable of the scope, its rows, and the end. */
void dcop_rows_start(dcop_reader *reader);
bool dcop_rows_variable(dcop_reader *reader, int variable);
const dcop_variable *dcop_rows_axis(const dcop_reader *reader, int axis);
bool dcop_rows_value(dcop_reader *reader, int value);
bool dcop_rows_word(dcop_reader *reader, int axis, const char *word); /* a value, by its text */
bool dcop_rows_cost(dcop_reader *reader, dcop_decimal cost);
/* With no `unlisted` cost, every tuple must be listed. */
const dcop_table *dcop_rows_sparse(dcop_reader *reader, const dcop_decimal *unlisted);
const dcop_table *dcop_rows_dense(dcop_reader *reader);
/* Adds a constraint on the scope. A NULL table, from a step that failed, gives false. */
bool dcop_rows_constrain(dcop_reader *reader, const char *name, const dcop_table *table);

/* A key for the table that `source` makes over the domains of the scope, or NULL. */
const char *dcop_rows_key(dcop_reader *reader, const char *source);
const dcop_table *dcop_rows_recall(const dcop_reader *reader, const char *key);
const dcop_table *dcop_rows_remember(dcop_reader *reader, const char *key, const dcop_table *table);

/* A table on the scope's two variables that charges `cost` where their values are equal. */
const dcop_table *dcop_rows_unequal(dcop_reader *reader, dcop_decimal cost);
/* Adds that constraint on each pair of the variables, which must not be the reader's scope. */
bool dcop_read_all_unequal(dcop_reader *reader, const char *name, int count, const int *variables,
                           dcop_decimal cost);

#endif
