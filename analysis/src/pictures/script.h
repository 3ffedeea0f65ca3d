#pragma once

#include "pictures/plot.h"

/* Writes the gnuplot script of a dcop_plot. */
dcop_writer dcop_write_plot_script;
