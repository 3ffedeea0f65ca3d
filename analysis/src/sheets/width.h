/* The widths that a two-column paper gives a figure or a table. */
#pragma once

#include "dcop/error.h"

#define DCOP_COLUMN_CM 8.5
#define DCOP_PAGE_CM 17.5

/* The text is "column", "page" or centimetres. NULL gives 0, which leaves the choice open. */
bool dcop_parse_width(const char *text, double *cm, dcop_error *error);
