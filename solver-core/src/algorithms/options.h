/* Settings that algorithms of several kinds read in the same way. */
#pragma once

#include "dcop/agent.h"

/* Makes `setup->shared` a zeroed `type` with its settings read in. Gives it, or NULL after failing.
 */
#define DCOP_NEW_SHARED(setup, type, error) dcop_new_shared(setup, sizeof(type), #type, error)
void *dcop_new_shared(dcop_setup *setup, size_t size, const char *type, dcop_error *error);

typedef struct {
    int rounds; /* 0 unless it is set */
} dcop_rounds_setting;

// clang-format off
#define ROUNDS_OPTION(usual)                                                                      \
    {"rounds", DCOP_INTEGER, NULL, 1, 1e9, NULL,                                                   \
     "stop after so many; " DCOP_TEXT_OF(usual) " unless budget-ms or budget-nclos is set",       \
     DCOP_FIELD(dcop_rounds_setting, rounds)}
// clang-format on
#define DCOP_TEXT_OF(number) #number

dcop_rounds_setting dcop_rounds_given(const dcop_setup *setup);
/* The setting `rounds`; without it, as many as a budget allows, or else the fallback. */
bool dcop_choose_rounds(const dcop_setup *setup, int fallback, int *rounds, dcop_error *error);

/* An amount in the units of the problem's file, in those of dcop_cost. */
double dcop_in_cost_units(const dcop_problem *problem, double amount);

/* The most by which the totals of two feasible assignments can differ. */
double dcop_cost_spread(const dcop_problem *problem);
