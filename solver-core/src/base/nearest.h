/* Finds the known name nearest to a mistyped one. Start from {.typed = name}, offer every known
 * name, then read `best`. */
#ifndef DCOP_BASE_NEAREST_H
#define DCOP_BASE_NEAREST_H

#include "dcop/error.h"

typedef struct {
    const char *typed;
    const char *best; /* NULL until a name is offered */
    int distance;
} dcop_nearest;

/* True if it is the very name that was typed. */
bool dcop_nearest_offer(dcop_nearest *nearest, const char *known);
/* Sets DCOP_BAD_USAGE: "unknown WHAT 'typed'; the nearest known WHAT is 'best'". */
void dcop_nearest_refuse(const dcop_nearest *nearest, const char *what, dcop_error *error);

#endif
