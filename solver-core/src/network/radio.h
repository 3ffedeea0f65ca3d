/* The radio's settings, which the ns3 and estimate networks share. docs/radio.md explains them. */
#ifndef DCOP_NETWORK_RADIO_H
#define DCOP_NETWORK_RADIO_H

#include "dcop/layout.h"
#include "dcop/settings.h"

/* These three follow the order of their options' choices. */
typedef enum { DCOP_PAPER, DCOP_WIFI_B, DCOP_WIFI_G, DCOP_WIFI_N } dcop_profile;
typedef enum { DCOP_TCP, DCOP_UDP, DCOP_BROADCAST } dcop_transport;
typedef enum { DCOP_FAST, DCOP_FULL, DCOP_STOCK } dcop_fidelity;

typedef struct {
    bool like_linux; /* or else like ns-2 */
    int segment_bytes, window_segments, first_window_segments;
    int segments_per_ack;
} dcop_tcp;

extern const dcop_tcp dcop_linux_tcp;
/* When a transfer starts or resumes, Linux acknowledges so many segments one by one. */
enum { DCOP_QUICK_ACKS = 16 };

typedef struct {
    dcop_profile profile;
    double rate_mbps;
    int rate_index; /* among the standard's rates, slowest first */
    double range_m, sense_range_m, frequency_hz;
    bool rts_cts;
    int queue_packets;
    int aggregate_bytes; /* the most that one frame carries of several packets, or 0 */
    int host_delay_us;   /* from the end of a frame until its packet has been handled */

    dcop_tcp tcp;
    bool connected_beforehand;
    double pacing_mbps; /* 0 for none */
    double start_jitter_ms;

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

/* Draws each node's start from the seed. */
void dcop_draw_start_times(double jitter_ms, uint64_t seed, int node_count, dcop_time *times);

#endif
