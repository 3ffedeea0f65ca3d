/* Finds the known name nearest to a mistyped one. Start from {.typed = name}, offer every known
 * name, then read `best`. */
#pragma once

#include "dcop/error.h"

typedef struct {
    const char *typed;
    const char *best; /* NULL unless a name is near: a third of the letters differ at most */
    int distance;     /* the edits from `typed` to `best` */
} dcop_nearest;

/* True if it is the very name that was typed. */
bool dcop_nearest_offer(dcop_nearest *nearest, const char *known);

typedef struct {
    char text[200];
} dcop_hint;

/* "; the nearest known WHAT is 'best'", or nothing if no name is near. */
dcop_hint dcop_nearest_hint(const dcop_nearest *nearest, const char *what);
/* Sets DCOP_BAD_USAGE: "unknown WHAT 'typed'", and that hint. */
void dcop_nearest_refuse(const dcop_nearest *nearest, const char *what, dcop_error *error);
