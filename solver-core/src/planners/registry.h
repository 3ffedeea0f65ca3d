#pragma once

#include "planners/planner.h"

extern const dcop_planner *const dcop_planners[]; /* ends with NULL */

const dcop_planner *dcop_planner_find(const char *name, dcop_error *error);
