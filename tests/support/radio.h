/* Sends a list of messages over a radio network, for the tests of ns3 and estimate. */
#ifndef TESTS_RADIO_H
#define TESTS_RADIO_H

#include "network/kind.h"

enum { MOST_RADIOS = 80 };

/* The nodes are named n0, n1 and so on. */
typedef struct {
    dcop_layout layout;
    dcop_point points[MOST_RADIOS];
    const char *names[MOST_RADIOS];
    char texts[MOST_RADIOS][16];
} radio_field;

void line_up(radio_field *field, int count, double spacing_m);

typedef struct {
    int from, to;
    int64_t bytes;
    double start_ms;
    double end_ms; /* these two are filled in */
    bool lost;
} transfer;

typedef struct {
    const dcop_network_kind *kind;
    const dcop_layout *layout;
    const char *settings; /* KEY=VALUE, separated by spaces; or NULL */
    uint64_t seed;
    bool together; /* all the transfers are one broadcast, at the start */

    double end_ms, frames, retransmissions, drops, skipped_ms, stalled_ms; /* filled in */
    char warning[400];
} radio_trial;

/* Checks that each transfer ends exactly once, and that time never goes back. */
bool try_radio(radio_trial *trial, transfer *transfers, int count, dcop_error *error);
/* One message along a line of nodes 200 m apart: the mean time of five seeds. */
double line_transfer_ms(const dcop_network_kind *kind, const char *settings, int hops,
                        int64_t bytes);

#endif
