/* The key of a plot, which also decides each series' look. */
#pragma once

#include "pictures/strokes.h"

typedef struct {
    const char *name;
    const char *text; /* the name, with the share of the runs that end with an answer */
    size_t look;
} dcop_key_entry;

typedef struct {
    DCOP_VECTOR(dcop_key_entry) entries;
    bool has_finish; /* it also explains the ring around a proof */
    dcop_arena arena;
} dcop_key;

/* False if memory runs out. Free the key even then. */
bool dcop_key_make(dcop_key *key, const dcop_plot *plot);
void dcop_key_free(dcop_key *key);
/* The series of a panel that begins at that row, without its scales. */
dcop_series dcop_key_series(const dcop_key *key, const dcop_plot *panel, size_t row);
/* Writes it across the figure from `top` down, and gives its height. */
double dcop_key_write(const dcop_script *script, const dcop_key *key, const dcop_plot *plot,
                      double top);
