/* Lists the connected sets of vertices that contain a given one. */
#pragma once

#include <stdbool.h>

typedef struct {
    int count;
    const int *items;
} dcop_adjacency;

typedef struct dcop_subsets dcop_subsets;

struct dcop_subsets {
    const dcop_adjacency *graph;
    int most;        /* the most vertices in a set */
    int least;       /* a set that cannot grow to this many vertices may be left out */
    bool *barred;    /* for each vertex: no set may have it. The listing restores it */
    int *members;    /* room for `most` */
    int *candidates; /* room for every vertex */
    /* Hears each set once, in `members`, the root first. It returns false to end the listing. */
    bool (*visit)(const dcop_subsets *subsets, int size);
    void *context;
};

void dcop_list_subsets(dcop_subsets *subsets, int root);
