/* The named figures that an algorithm or a network counts in a run. */
#ifndef DCOP_METRIC_H
#define DCOP_METRIC_H

typedef struct {
    const char *name;
    double value;
} dcop_metric;

/* A figure that each node has of its own, such as the energy that it used. */
typedef struct {
    const char *name;
    const double *values; /* one for each node of the layout */
} dcop_node_metric;

#endif
