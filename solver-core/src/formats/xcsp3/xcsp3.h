/* What the parts of the XCSP3 reader share. A constraint that is not a table is rewritten as terms
 * such as le(add(x,y),4), and those are turned into tables. */
#pragma once

#include "formats/reader.h"
#include "formats/xml.h"

enum { DCOP_MOST_DIMENSIONS = 8, DCOP_STEPS_FOR_A_CHARACTER = 20 /* of a term */ };

typedef struct {
    int dimensions, sizes[DCOP_MOST_DIMENSIONS];
    const dcop_domain *domain; /* NULL if its cells have different ones */
} dcop_xcsp3_array;

/* Names of variables, numbers or terms. They live in the reader's scratch memory. */
typedef struct {
    const char **items;
    size_t count;
    size_t row_length; /* the width of the matrix, if the text is one */
} dcop_xcsp3_list;

typedef struct {
    dcop_reader *reader;
    dcop_names array_names, symbols; /* symbols are the values of domains of words */
    DCOP_VECTOR(dcop_xcsp3_array) arrays;
    bool declaring; /* <variables> is being read, so lists name cells that are not variables yet */

    /* What %0, %1 and so on stand for in the template of a group or slide. %... starts at `rest`.
     */
    dcop_xcsp3_list arguments;
    size_t rest;
    size_t later_uses; /* the template's later uses that are sure to make as many terms */

    const char *kind;       /* the tag of the constraint being read, for messages */
    DCOP_VECTOR(char) term; /* the text of the term being written */
    bool is_prepaid;        /* the allowance has been charged for the terms, if not their tables */
} dcop_xcsp3;

bool dcop_xcsp3_variables(dcop_xcsp3 *in, const dcop_xml *section);
bool dcop_xcsp3_check_variable_count(dcop_reader *reader, double count);

/* What a list will be once it is written out. */
typedef struct {
    double items;
    double cells;       /* the least that it takes from the allowance */
    bool may_have_gaps; /* some of the items may be cells without a domain, which are left out */
} dcop_xcsp3_size;

dcop_xcsp3_size dcop_xcsp3_measure(const dcop_xcsp3 *in, const char *text);
/* Splits a text at spaces, and writes out arguments, x[], x[2..4] and 7x3. Empty after failing. */
dcop_xcsp3_list dcop_xcsp3_expand(dcop_xcsp3 *in, const char *text);
/* The list in an element's child of that name. For "list" it may be the element's own text. */
dcop_xcsp3_list dcop_xcsp3_part(dcop_xcsp3 *in, const dcop_xml *element, const char *name);
/* The text with its arguments filled in, and `separator` between those of %... NULL after failing.
 */
char *dcop_xcsp3_fill(dcop_xcsp3 *in, const char *text, char separator);

/* Fails now if the allowance cannot hold so many terms, with so many characters in all, here and in
 * each later use of the template. */
bool dcop_xcsp3_foresee(dcop_xcsp3 *in, double terms, double characters);
/* Adds to the term. */
void dcop_xcsp3_write(dcop_xcsp3 *in, const char *format, ...) DCOP_PRINTF(2, 3);
/* These end the term: it must hold, or it is added to the objective. */
bool dcop_xcsp3_require(dcop_xcsp3 *in);
bool dcop_xcsp3_charge(dcop_xcsp3 *in);

bool dcop_xcsp3_table(dcop_xcsp3 *in, const dcop_xml *element);
bool dcop_xcsp3_constraint(dcop_xcsp3 *in, const dcop_xml *element);
bool dcop_xcsp3_objective(dcop_xcsp3 *in, const dcop_xml *element);
