/* Finds the known name nearest to a mistyped one. Start from {.typed = name}, offer every known
 * name, then read `best`. */
#ifndef DCOP_BASE_NEAREST_H
#define DCOP_BASE_NEAREST_H

typedef struct {
    const char *typed;
    const char *best; /* NULL until a name is offered */
    int distance;
} dcop_nearest;

void dcop_nearest_offer(dcop_nearest *nearest, const char *known);

#endif
