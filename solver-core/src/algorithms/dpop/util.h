/* One variable's UTIL table: its constraints and its children's tables, joined and minimised. */
#pragma once

#include "dcop/agent.h"
#include "tables/join.h"
#include "tables/wire.h"

/* The same for every variable. Of other variables, only the domain size is ever read. */
typedef struct {
    const dcop_variable *variables;
    dcop_wire wire;
    int cell_bytes, threads;
    bool dry_run;
} dpop_shared;

/* A table over a separator, with the root's axis fastest. */
typedef struct {
    int sender, axis_count;
    const int *axes;
    const void *cells; /* NULL in a dry run; from a child with wire=packed, their encoding */
} dpop_table;

dpop_shared dcop_dpop_share(const dcop_setup *setup);

static inline int dcop_dpop_domain_size(const dcop_agent *self, int variable) {
    return ((const dpop_shared *)self->shared)->variables[variable].domain->size;
}

/* Ends the run if no memory could hold so many. */
size_t dcop_dpop_cell_count(dcop_agent *self, const dpop_table *table);

/* Charges the work, and releases the children's cells. */
dpop_table dcop_dpop_join(dcop_agent *self, const dpop_table *children, dcop_choices *choices);
/* The part of that table in which some variables have a fixed value, and are no axes. `fixed` has
 * that value or -1 for each place of the separator, and then for this variable. The children keep
 * their cells, and the caller releases the result's axes. */
dpop_table dcop_dpop_join_slice(dcop_agent *self, const dpop_table *children, const int *fixed,
                                dcop_choices *choices);

/* A UTIL message lists the table's axes, and encloses its cells. Sending releases them. */
void dcop_dpop_send_table(dcop_agent *self, int kind, dpop_table table);
dpop_table dcop_dpop_receive_table(dcop_agent *self, const dcop_message *message);

/* Sends a table's sender the values of its axes. `context` has those of this separator. */
void dcop_dpop_send_values(dcop_agent *self, int kind, const dpop_table *table, const int *context,
                           int value);
