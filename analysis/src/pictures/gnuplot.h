#pragma once

#include "pictures/plot.h"

/* Draws a dcop_plot as SVG or PDF. */
dcop_writer dcop_write_plot;
