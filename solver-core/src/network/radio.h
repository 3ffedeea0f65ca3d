/* The radio's settings, which the ns3 and estimate networks share. docs/radio.md explains them. */
#ifndef DCOP_NETWORK_RADIO_H
#define DCOP_NETWORK_RADIO_H

#include "dcop/settings.h"

/* These three follow the order of their options' choices. */
typedef enum { DCOP_PAPER, DCOP_WIFI_B, DCOP_WIFI_G, DCOP_WIFI_N } dcop_profile;
typedef enum { DCOP_TCP, DCOP_UDP, DCOP_BROADCAST } dcop_transport;
typedef enum { DCOP_FAST, DCOP_FULL } dcop_fidelity;

typedef struct {
    dcop_profile profile;
    double rate_mbps;
    int rate_index; /* among the standard's rates, slowest first */
    double range_m, sense_range_m, frequency_hz;
    bool rts_cts;
    int queue_packets;
    int aggregate_bytes; /* the most that one frame carries of several packets, or 0 */

    int segment_bytes, window_segments, first_window_segments;
    int segments_per_ack;
    bool connected_beforehand;
    double pacing_mbps; /* 0 for none */

    dcop_fidelity fidelity;
    dcop_transport transport;
    double background_mbps;
    int background_flows;
    const char *pcap; /* NULL, or a text of the settings */
} dcop_radio;

/* All the options. `estimate` takes only those from DCOP_RADIO_SHARED_OPTIONS on. */
extern const dcop_option dcop_radio_options[];
enum { DCOP_RADIO_SHARED_OPTIONS = 6 };

/* Reads resolved settings. What they leave out, even everything, comes from the profile. */
bool dcop_radio_read(const dcop_settings *settings, dcop_radio *radio, dcop_error *error);

#endif
