/* The wire model: how many bytes a message has. docs/solving.md gives the formulas. */
#pragma once

#include "dcop/agent.h"

extern const dcop_option dcop_wire_options[];

dcop_wire dcop_wire_from(const dcop_settings *resolved);

double dcop_wire_plain(const dcop_wire *wire, double costs, double integers);
/* `axis_values` is the sum of the axes' sizes. */
double dcop_wire_table(const dcop_wire *wire, double cells, double axes, double axis_values);
