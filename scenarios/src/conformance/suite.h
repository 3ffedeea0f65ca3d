/* What every algorithm owes on every network, going by its traits alone. */
#pragma once

#include "conformance/trial.h"

typedef struct {
    const char *name;
    void (*check)(dcop_trial *trial);
} dcop_duty;

extern const dcop_duty dcop_duties[]; /* the last has no name */

/* A failure's message has the seed and the settings of the run that showed it. */
bool dcop_check_duty(const dcop_duty *duty, const dcop_candidate *candidate, dcop_error *error);

/* The suite chooses the networks, so only the algorithm's and the run's settings may be given. */
bool dcop_check_candidate_settings(const dcop_algorithm *algorithm, const dcop_settings *settings,
                                   dcop_error *error);
