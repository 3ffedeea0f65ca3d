/* What the parts of the parser for Python share. After a failure, every token is the end. */
#pragma once

#include "formats/formula/formula.h"

typedef enum { TOKEN_END, TOKEN_NEWLINE, TOKEN_CONSTANT, TOKEN_NAME, TOKEN_SYMBOL } dcop_token_kind;

typedef struct {
    dcop_formula *formula;
    const char *rest;
    int brackets, depth, loops; /* how many brackets, nested parsers and loops are open */
    int indent;                 /* the indentation of the token's line */

    dcop_token_kind kind; /* a keyword is a symbol */
    const char *text;
    dcop_value constant;
} dcop_python;

void dcop_python_start(dcop_python *in, dcop_formula *formula, const char *text);
void dcop_python_advance(dcop_python *in);
bool dcop_python_sees(const dcop_python *in, const char *symbol);
bool dcop_python_takes(dcop_python *in, const char *symbol);
bool dcop_python_needs(dcop_python *in, const char *symbol);
/* Fails on the current token, and gives NULL. */
dcop_term *dcop_python_unexpected(dcop_python *in);
/* Calls `parse`, within the limit on nesting. */
dcop_term *dcop_python_nested(dcop_python *in, dcop_term *(*parse)(dcop_python *));

dcop_term *dcop_python_expression(dcop_python *in);
/* The operator of an augmented assignment such as "+=", if that is the token. */
bool dcop_python_sees_update(const dcop_python *in, dcop_operator *op);
