/* The many ways in which people title a column. */
#pragma once

typedef struct {
    const char *spellings;
    double factor; /* to the column's own unit */
} dcop_unit;

/* Each list of words has a space on both sides of each word. A title is a key word, with perhaps a
 * few other words around it and a unit after it, as in pos_x or "Node X (km)". Letter case, and all
 * but letters and digits, do not count. */
typedef struct {
    const char *keys[4]; /* in order of preference; ends with NULL */
    const char *others;
    const dcop_unit *units; /* ends with {0}; NULL if there are none */
    const char *sure_end;   /* a title that ends in this word may start with any; may be NULL */
} dcop_column;

/* The first list of keys by which a cell titles the column, or -1. A sure end ranks after every
 * list. Sets the unit that ends the cell, as in "Ost (km)", whether or not its words are known. */
int dcop_title_rank(const dcop_column *column, const char *cell, const dcop_unit **unit);
const dcop_unit *dcop_unit_named(const dcop_unit *units, const char *name); /* or NULL */
