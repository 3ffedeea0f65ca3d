/* What the writers of all formats share. */
#pragma once

#include "formats/formats.h"
#include "model/builder.h"
#include "model/tuples.h"

#include <stdio.h>

typedef struct {
    const dcop_problem *problem;
    FILE *out;
    dcop_warnings *warnings;
    dcop_arena *arena;            /* if it fails, so does the writing */
    const int *first_with_domain; /* for each variable: the first that has the same domain */
    const int *first_with_table;  /* and likewise for each constraint */
    const int *domain_numbers; /* for each variable: its domain's place among the distinct ones */
    size_t *order;             /* room for a place for each cost of any table */
} dcop_export;

void dcop_write_json(const dcop_export *to);
void dcop_write_xcsp(const dcop_export *to);
void dcop_write_pydcop(const dcop_export *to);
void dcop_write_wcsp(const dcop_export *to);

/* A warning that is given again is kept once. */
void dcop_export_warn(const dcop_export *to, const char *format, ...) DCOP_PRINTF(2, 3);
void dcop_export_warn_of_layout(const dcop_export *to);
bool dcop_export_has_shared_owner(const dcop_export *to);

/* A string in double quotes, for JSON and YAML. */
void dcop_export_string(const dcop_export *to, const char *text);
void dcop_export_integer(const dcop_export *to, const char *before, int64_t number);
/* In the problem's own units and sense; a forbidden cost is `infinity`, with a sign if needed. */
void dcop_export_cost(const dcop_export *to, dcop_cost cost, const char *infinity);
/* A name that no constraint has, for one that carries the problem's constant. */
dcop_label dcop_export_constant_name(const dcop_export *to);

/* The tuples of a table that are worth listing: all others cost dcop_table_fallback. */
dcop_cost dcop_table_fallback(const dcop_table *table);
size_t dcop_table_listed(const dcop_table *table);
/* The tuple of the table's cost number `place`. */
void dcop_table_tuple(const dcop_table *table, size_t place, int *tuple);
