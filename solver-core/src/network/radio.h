/* The radio's settings, which the ns3 and estimate networks share. docs/radio.md explains them. */
#pragma once

#include "network/kind.h"

/* These follow the order of their options' choices. */
typedef enum {
    DCOP_PAPER,
    DCOP_WIFI_B,
    DCOP_WIFI_G,
    DCOP_WIFI_N,
    DCOP_ETHERNET,
    DCOP_LOW_POWER /* 802.15.4 */
} dcop_profile;
typedef enum { DCOP_TCP, DCOP_UDP, DCOP_BROADCAST } dcop_transport;
typedef enum { DCOP_FAST, DCOP_FULL, DCOP_STOCK } dcop_fidelity;
typedef enum { DCOP_STATIC_ROUTES, DCOP_AODV, DCOP_OLSR } dcop_routing;
typedef enum { DCOP_STILL, DCOP_WAYPOINT, DCOP_MOVES_OF_FILE } dcop_mobility;
typedef enum { DCOP_NO_FADING, DCOP_SHADOWING, DCOP_NAKAGAMI } dcop_fading;

typedef struct {
    bool like_linux; /* or else like ns-2 */
    int segment_bytes, window_segments, first_window_segments;
    int segments_per_ack;
} dcop_tcp;

/* What a radio draws in each state. All are 0 on a wire. */
typedef struct {
    double sending, receiving, idle;
} dcop_watts;

extern const dcop_tcp dcop_linux_tcp;
/* When a transfer starts or resumes, Linux acknowledges so many segments one by one. */
enum { DCOP_QUICK_ACKS = 16 };

typedef struct {
    dcop_profile profile;
    double rate_mbps;
    int rate_index;                /* the rate's place among the standard's, slowest first */
    double range_m, sense_range_m; /* infinite on a wire */
    double frequency_hz;
    dcop_watts watts;
    bool rts_cts;
    int queue_packets;
    int aggregate_bytes; /* the most that one frame carries of several packets, or 0 */
    int host_delay_us;   /* from the end of a frame until its packet has been handled */

    dcop_tcp tcp;
    bool cubic;
    bool connected_beforehand;
    double pacing_mbps; /* 0 for none */
    double start_jitter_ms;

    dcop_routing routing;
    dcop_mobility mobility;
    double speed_mps;
    dcop_fading fading;
    double shadowing_db, nakagami_m;
    double frame_loss;
    bool minstrel;

    dcop_fidelity fidelity;
    dcop_transport transport;
    bool always_reliable; /* datagrams are repeated even for an algorithm that bears losses */
    double background_mbps;
    int background_flows;
    const char *pcap;            /* NULL, or a text of the settings */
    const char *beyond_estimate; /* NULL, or the key of a setting that the estimate cannot model */
} dcop_radio;

/* Whether dcopnet-ns3 is built with the channel of `fast` and `full`. */
extern const bool dcop_has_accelerated_channel;

/* The options of `ns3`, and those of them that `estimate` takes. */
extern const dcop_option dcop_radio_options[], dcop_estimate_options[];

/* The estimate also counts for a setting that only ns-3 takes, if a tree may be planned without it.
 */
enum { DCOP_BY_ESTIMATE = 1, DCOP_BY_ACCELERATED = 2, DCOP_BY_STOCK = 4 };

/* The `extra` of each such row: what can honour the setting when it is away from its default. */
typedef struct {
    unsigned profiles;                     /* a bit for each dcop_profile */
    unsigned models;                       /* of DCOP_BY_... */
    const char *needed_key, *needed_value; /* NULL, or the setting without which it has no effect */
} dcop_radio_scope;

/* Reads resolved settings. What they leave out comes from the profile. */
bool dcop_radio_read(const dcop_settings *settings, dcop_radio *radio, dcop_error *error);

/* Refuses what only ns-3 can model. */
bool dcop_radio_check_estimable(const dcop_radio *radio, dcop_error *error);
/* As dcop_network_kind's `settle`. */
bool dcop_radio_settle(dcop_settings *settings, dcop_note *note, dcop_error *error);

/* Fills in dcop_network's `remedies`, given whether full queues caused most of the drops. */
void dcop_radio_advise(const dcop_radio *radio, bool overflows, const char **remedies);

/* Draws each node's start from the seed. */
void dcop_draw_start_times(double jitter_ms, uint64_t seed, int node_count, dcop_time *times);
