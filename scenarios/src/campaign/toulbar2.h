/* The solver toulbar2, as a child process. */
#pragma once

#include "campaign/finding.h"

bool dcop_has_toulbar2(void); /* on PATH */

/* Leaves the finding as it is if the problem's costs do not fit toulbar2's range. */
bool dcop_ask_toulbar2(const dcop_problem *problem, int64_t backtracks, dcop_finding *finding,
                       dcop_error *error);
