/* Where the network's nodes stand, and how long a message between two of them takes. */
#ifndef DCOP_LAYOUT_H
#define DCOP_LAYOUT_H

#include <stddef.h>
#include <stdint.h>

typedef int64_t dcop_time; /* nanoseconds */
#define DCOP_MILLISECOND INT64_C(1000000)
#define DCOP_SECOND INT64_C(1000000000)
#define DCOP_TIME_LIMIT (INT64_MAX / 4) /* 73 years: a sum of two times cannot overflow */

typedef struct {
    double x, y, z; /* metres; z is the height, and 0 in a flat layout */
} dcop_point;

typedef struct {
    int a, b; /* nodes, a < b */
    dcop_time time;
} dcop_link;

/* Agent i lives on node i. The nodes from agent_count on are relays, which host no agent. */
typedef struct {
    int agent_count, node_count;
    const char *const *names;
    const dcop_point
        *positions; /* at the start, as a network may move them; NULL if there are only links */
    double ms_per_metre;    /* communication time = distance x this */
    const dcop_link *links; /* if there are any, they give the times instead; sorted by a, b */
    size_t link_count;
    double relay_range; /* if above 0, every hop has a relay at one end and is at most this long */
} dcop_layout;

#endif
