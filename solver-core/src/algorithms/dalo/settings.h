/* The settings of dalo-t, dalo-k and kopt, read once for all variables. */
#pragma once

#include "dcop/agent.h"

/* Rows for the option tables of all three algorithms. */
/* clang-format off */
#define DALO_K_OPTION {"k", DCOP_INTEGER, "3", 1, 1000, NULL, "the number of variables in a group", \
     DCOP_FIELD(dalo_settings, k)}
#define DALO_GROUP_OPTIONS                                                                         \
    {"start", DCOP_CHOICE, "random", 0, 0, "random|first", "each variable's value at the start",   \
     DCOP_FIELD(dalo_settings, starts_at_first)},                                                  \
    {"group-table-cells", DCOP_INTEGER, "4000000", 0, 1e12, NULL,                                  \
     "a group that needs a larger table is solved by branch and bound",                            \
     DCOP_FIELD(dalo_settings, table_cells)}
/* clang-format on */

typedef struct {
    int k;      /* 0 where groups go by distance */
    int radius; /* no member is more hops from its leader */
    bool starts_at_first;
    double table_cells;
    double budget_operations; /* a step of more operations passes the run's budget */

    /* DALO's */
    bool locks_subsets, pools_requests;
    double time_unit_ms;
    dcop_time time_unit;
    int pooling_units; /* the time units for which lock requests are pooled */

    /* KOPT's */
    int64_t rounds; /* INT64_MAX if a budget ends the run */
    bool may_stall;
} dalo_settings;

/* The `prepare` of all three. */
bool dcop_dalo_prepare(dcop_setup *setup, dcop_error *error);

static inline const dalo_settings *settings_of(const dcop_agent *self) {
    return self->shared;
}
