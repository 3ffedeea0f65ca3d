/* The communication time between two nodes of a layout: the listed link's; else the shortest path
 * over the links, or through the relays; else distance x ms_per_metre. */
#pragma once

#include "dcop/error.h"
#include "dcop/layout.h"

typedef struct dcop_link_times dcop_link_times;

/* The layout must outlive it. */
dcop_link_times *dcop_link_times_open(const dcop_layout *layout, dcop_error *error);
void dcop_link_times_close(dcop_link_times *times);

/* Fails, naming the nodes, if nothing connects them. Each path is searched for once. */
bool dcop_link_time(dcop_link_times *times, int a, int b, dcop_time *time, dcop_error *error);
