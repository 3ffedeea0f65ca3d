/* One variable's UTIL table: its constraints and its children's tables, joined and minimised. */
#ifndef DCOP_ALGORITHMS_DPOP_UTIL_H
#define DCOP_ALGORITHMS_DPOP_UTIL_H

#include "dcop/agent.h"
#include "runtime/wire.h"
#include "tables/join.h"

/* The same for every variable. Of other variables, only the domain size is ever read. */
typedef struct {
    const dcop_variable *variables;
    dcop_wire wire;
    int cell_bytes, threads;
    bool dry_run;
} dpop_plan;

/* A table over a separator, with the root's axis fastest. Its receiver releases `cells`. */
typedef struct {
    int sender, axis_count;
    const int *axes;
    void *cells; /* NULL in a dry run; an encoding while `packed` */
    bool packed;
} dpop_table;

/* Charges the work, and releases the children's cells. */
dpop_table dcop_dpop_join(dcop_agent *self, const dpop_table *children, dcop_choices *choices);

/* Makes the table ready to leave its agent, and gives its size on the wire. */
int64_t dcop_dpop_encode(dcop_agent *self, dpop_table *table);

#endif
