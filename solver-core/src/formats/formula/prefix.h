#pragma once

#include "formats/formula/formula.h"

/* Deeper than Python's limit, since XCSP nests a long sum or disjunction pair by pair. */
enum { DCOP_MOST_PREFIX_DEPTH = 2000 };

/* Parses an XCSP term. Its parameters must have their slots already. */
bool dcop_formula_parse_prefix(dcop_formula *formula, const char *text);
/* The operator of eq, ne, lt, le, gt or ge. */
bool dcop_prefix_comparison(const char *name, dcop_operator *op);
