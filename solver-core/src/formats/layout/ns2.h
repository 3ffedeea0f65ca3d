/* The positions in an ns-2 scenario or script: lines such as "$node_(3) set X_ 150.0". */
#ifndef DCOP_FORMATS_LAYOUT_NS2_H
#define DCOP_FORMATS_LAYOUT_NS2_H

#include "formats/layout/csv.h"

bool dcop_is_ns2_scenario(const char *text);
/* Gives the table a row for each node: its name, and its x and y as numbers. Cuts up `text`. */
bool dcop_read_ns2_positions(dcop_csv *table, dcop_builder *builder, char *text);

#endif
