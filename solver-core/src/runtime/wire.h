/* The wire model: how many bytes a message has. docs/model.md gives the formulas. */
#ifndef DCOP_RUNTIME_WIRE_H
#define DCOP_RUNTIME_WIRE_H

#include "dcop/settings.h"

extern const dcop_option dcop_wire_options[];

typedef struct {
    double header, cell, integer; /* bytes for the message, each cost and each small integer */
    double axis, axis_value;      /* for each axis of a table, and each value on an axis */
    bool packed;                  /* UTIL tables go as tables/packed.h encodes them */
} dcop_wire;

dcop_wire dcop_wire_from(const dcop_settings *resolved);

double dcop_wire_plain(const dcop_wire *wire, double costs, double integers);
/* `axis_values` is the sum of the axes' sizes. */
double dcop_wire_table(const dcop_wire *wire, double cells, double axes, double axis_values);

#endif
