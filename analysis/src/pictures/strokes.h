/* The lines, symbols and intervals of one series. Each stroke is a plot of its own in gnuplot's
 * multiplot, over those before it. */
#pragma once

#include "pictures/scale.h"

typedef struct {
    dcop_plot plot; /* narrowed to the series */
    dcop_scale x, y;
    size_t look;         /* its colour, dashes and symbol */
    size_t place, count; /* among the series of the figure */
} dcop_series;

/* The look of what is no method's curve, such as the optimum. */
#define DCOP_REFERENCE_LOOK SIZE_MAX

/* Draw the intervals of all series first, so that none hides a line. */
void dcop_draw_intervals(FILE *out, const dcop_series *series);
void dcop_draw_series(FILE *out, const dcop_series *series);
/* These draw samples for the key, on axes that are in cm. */
void dcop_draw_finish_sample(FILE *out, const dcop_series *series, dcop_spot left, double length);
void dcop_draw_sample(FILE *out, const dcop_series *series, dcop_spot left, double length);
