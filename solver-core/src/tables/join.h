/* Adds tables and minimises over one variable, without ever storing the sum. */
#pragma once

#include "tables/join_task.h"

/* The layout of a join's choices. The caller then points `words` to `bytes` zeroed bytes. */
dcop_choices dcop_join_choices(const dcop_join *join);
double dcop_choice_bytes_per_cell(int cell_bytes, int value_count);
int dcop_choice_at(const dcop_choices *choices, size_t index);

/* O(cells x values). False when memory runs out. */
bool dcop_join_run(const dcop_join *join, void *result, const dcop_choices *choices);
