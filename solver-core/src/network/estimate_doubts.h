/* Watches a run of the estimate for what its model lacks, to say where it can be more than 10% off.
 * tests/bench/sweep.py checks that nothing else takes it that far from ns-3. */
#ifndef DCOP_NETWORK_ESTIMATE_DOUBTS_H
#define DCOP_NETWORK_ESTIMATE_DOUBTS_H

#include "network/radio.h"
#include "network/routes.h"

enum { DCOP_MOST_RADIOS_CHECKED = 20 };

/* A message that is under way. */
typedef struct {
    int from, to, hops;
    int64_t bytes;
    bool opens_connection;
} dcop_passage;

/* Start with the first three fields, and zeros. */
typedef struct {
    const dcop_layout *layout;
    const dcop_radio *radio;
    const dcop_routes *routes;

    struct {
        int node;
        int64_t packets; /* the most that its queue may be given */
    } busy[DCOP_MOST_RADIOS_CHECKED];
    int busy_count, messages, short_messages;
    bool hidden, crowded, relayed;
    double overflowing_ns, short_ns; /* for how long those have been the case */
} dcop_doubts;

void dcop_doubts_add(dcop_doubts *doubts, dcop_passage passage);
void dcop_doubts_remove(dcop_doubts *doubts, dcop_passage passage);
void dcop_doubts_advance(dcop_doubts *doubts, double ns);
/* A literal, or NULL if the run stayed within what was checked. */
const char *dcop_doubts_warning(const dcop_doubts *doubts, double runtime_ns);

#endif
