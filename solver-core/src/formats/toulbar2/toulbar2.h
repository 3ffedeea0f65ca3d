/* What the readers of toulbar2's two formats, wcsp and CFN, share. */
#pragma once

#include "formats/words.h"

typedef struct {
    dcop_words words; /* `bracketed` in CFN */
    /* A cost that reaches the ceiling is forbidden. The ceiling is the bound on the total, or is
     * infinite if a negative cost elsewhere could bring the total back below that bound. */
    dcop_decimal ceiling;
    int most_decimals; /* the most decimals of any cost so far */
} dcop_toulbar2;

bool dcop_toulbar2_cost(dcop_toulbar2 *in, dcop_decimal *cost); /* of the next word */
bool dcop_toulbar2_cost_of(dcop_toulbar2 *in, const char *word, dcop_decimal *cost);
dcop_decimal dcop_toulbar2_capped(const dcop_toulbar2 *in, dcop_decimal cost);
/* A negative size stands for an interval from 0, which has that many values. */
bool dcop_toulbar2_size(dcop_toulbar2 *in, int *size);
/* A variable, by its name or its number. -1 after failing. */
int dcop_toulbar2_variable(dcop_toulbar2 *in);
/* Takes "[" or "]", which CFN needs there. wcsp has none, so it passes. */
bool dcop_toulbar2_bracket(dcop_toulbar2 *in, const char *bracket);
/* Reads the parameters of a named function, such as salldiff, and adds it on the reader's scope. */
bool dcop_toulbar2_function(dcop_toulbar2 *in, const char *name, const char *type);
