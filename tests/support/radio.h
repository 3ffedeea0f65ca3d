/* Sends a list of messages over a radio network, for the tests of ns3 and estimate. */
#pragma once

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
    bool together;   /* all the transfers are one broadcast, at the start */
    bool broadcasts; /* each transfer is a broadcast of its own, where the network has those */
    const struct dcop_moves *moves;

    double end_ms, frames, retransmissions, drops, skipped_ms, stalled_ms; /* filled in */
    double shown_ms; /* the last time that the network showed between events */
    char warning[600];
    struct {
        char name[32];
        double value;
    } metrics[20];
} radio_trial;

/* Checks that each transfer ends exactly once, and that time never goes back. */
bool try_radio(radio_trial *trial, transfer *transfers, int count, dcop_error *error);
/* The same, where it must succeed. */
radio_trial run_radio(const dcop_network_kind *kind, const radio_field *field, const char *settings,
                      uint64_t seed, transfer *transfers, int count);
radio_trial run_ns3(const radio_field *field, const char *settings, uint64_t seed,
                    transfer *transfers, int count);
double trial_metric(const radio_trial *trial, const char *name); /* NaN if there is none */
/* One message along a line of nodes 200 m apart: the mean time of five seeds. */
double line_transfer_ms(const dcop_network_kind *kind, const char *settings, int hops,
                        int64_t bytes);
