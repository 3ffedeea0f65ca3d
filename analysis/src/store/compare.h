/* Whether a run came out as it is stored. */
#pragma once

#include "store/store.h"

#include <jansson.h>

/* Compares every figure of two runs, each in its own store. It gives the number of figures, and a
 * new list of those that differ, as objects with `figure`, `stored` and `now`. A figure that an
 * older schema did not store is no difference. */
bool dcop_compare_runs(dcop_store *store, const char *run, dcop_store *other_store,
                       const char *other_run, size_t *compared, json_t **differences,
                       dcop_error *error);
