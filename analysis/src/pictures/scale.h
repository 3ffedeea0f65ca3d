/* The range and the tics of an axis. gnuplot's own axes are always linear: a logarithmic one is
 * given the logarithms. */
#pragma once

#include "pictures/lettering.h"

typedef struct {
    bool is_x, is_log;
    double low, high; /* as positions */
    double zero;      /* the position of 0 on a logarithmic axis, or NaN if it has none */
} dcop_scale;

/* Fits the plot's rows, within the ends that the user gave. */
dcop_scale dcop_scale_fit(const dcop_plot *plot, bool is_x);
/* NaN for a number that the axis cannot show. */
double dcop_scale_position(const dcop_scale *scale, double number);
/* The same for a row's x, which may be a name. */
double dcop_scale_row(const dcop_scale *scale, const dcop_plot *plot, size_t row);
/* Sets the range and the tics for an axis of that length. It gives the room that the tics' labels
 * take across the axis, in cm. */
double dcop_scale_write(const dcop_script *script, const dcop_scale *scale, const dcop_plot *plot,
                        double length, bool has_labels);
