/* A kind of network: its registry entry. */
#ifndef DCOP_NETWORK_KIND_H
#define DCOP_NETWORK_KIND_H

#include "dcop/network.h"
#include "dcop/settings.h"

typedef struct {
    const char *name, *summary;
    const dcop_option *options; /* or NULL */
    bool seeded;                /* whether the seed can change a timing */
    /* 0 as first released. Raise it when a correction changes results, which makes the stored
     * ones outdated. */
    int revision;
    /* `settings` are resolved, and also hold the run's own, such as "operation-ns".
     * They and the layout outlive the network. */
    dcop_network *(*open)(const dcop_layout *layout, const dcop_settings *settings, uint64_t seed,
                          dcop_error *error);
} dcop_network_kind;

extern const dcop_network_kind dcop_ideal_network, dcop_distance_network, dcop_estimate_network,
    dcop_ns3_network;

#endif
