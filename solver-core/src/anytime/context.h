/* AAM's contexts: values for some variables, with the score of some constraints among them. */
#pragma once

#include "anytime/mechanism.h"

typedef struct {
    int variable, value;
} context_entry;

/* A context is also sent as it stands, as a message. */
typedef struct {
    local_score score;
    int count;
    int number;  /* only in a best assignment: its number, which rises with each new one */
    int blocker; /* only in a view at a hub: the child that last had no context to fit it */
    context_entry entries[]; /* by ascending variable */
} local_context;

static inline size_t context_size(int count) {
    return sizeof(local_context) + count * sizeof(context_entry);
}

/* These three give memory for dcop_release. */
local_context *dcop_context_of_view(dcop_agent *self, anytime_view view);
local_context *dcop_context_copy(dcop_agent *self, const local_context *context);
/* The two must agree. Their scores are added. */
local_context *dcop_context_union(dcop_agent *self, const local_context *a, const local_context *b);

/* Whether the two agree, in time that hardly depends on the size of the second. */
bool dcop_context_fits(const local_context *small, const local_context *large);

/* Contexts over the same variables, oldest first. Storing, dropping or joining one counts as one
 * operation, as it would with an index, although the store is searched from end to end. */
typedef struct {
    local_context **items;
    int count, capacity;
} context_store;

/* Adds a copy. If the store has the context already, that becomes the newest and this is false. */
bool dcop_store_add(dcop_agent *self, context_store *store, const local_context *context);
/* Drops the quarter that is least like `present`: the oldest of equals, and never the newest. */
void dcop_store_drop_least_like(dcop_agent *self, context_store *store,
                                const local_context *present);
void dcop_store_keep_below(dcop_agent *self, context_store *store, local_score bound);
