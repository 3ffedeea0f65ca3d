/* How long a TCP message holds an 802.11 channel, in closed form from the protocol's timing.
 *
 *     dcop_radio_read(settings, &radio, error);
 *     dcop_routes *routes = dcop_routes_open(layout, radio.range_m, error);
 *     dcop_airtime air = dcop_airtime_of(&radio, 2);
 *     dcop_airtime_message(&air, bytes, dcop_routes_hops(routes, from, to, error), true);
 */
#pragma once

#include "network/radio.h"
#include "network/routes.h"

enum {
    DCOP_LARGEST_WINDOW = 1024, /* slots */
    DCOP_LLC_BYTES = 8,
    DCOP_SUBFRAME_BYTES = 16 /* for each packet in an aggregate, with padding */
};

typedef struct {
    double mbps;
    dcop_time preamble;
    bool is_ofdm;
    double least_ratio; /* the ratio of signal to interference that a frame needs */
} dcop_wifi_rate;

/* The timing of a profile's 802.11, in nanoseconds. */
typedef struct {
    dcop_time slot, sifs, difs, answer_timeout;
    dcop_time rts_ns, cts_ns, ack_ns;
    /* How long a bystander keeps quiet after an RTS that nothing follows, after a data frame, and
     * after a frame that it could not decode. */
    dcop_time after_rts, after_data, after_garble;
    int least_window; /* slots */
    int header_bytes; /* the MAC's, with the checksum */
    bool has_qos;
    dcop_wifi_rate data, ack, control; /* `control` is for RTS, CTS and broadcasts */
} dcop_wifi;

dcop_wifi dcop_wifi_of(const dcop_radio *radio);
dcop_time dcop_frame_ns(const dcop_wifi_rate *rate, int bytes);

typedef struct {
    double access_ns; /* winning the channel, the MAC's own headers, and RTS, CTS and ACK frames */
    double packet_ns; /* a packet's headers */
    double byte_ns;
    double segment_bytes, segments_per_ack;
    double quick_acks;          /* the first segments, which get an acknowledgement each */
    double segments_per_access; /* above 1 where frames are aggregated */
} dcop_airtime;

/* For so many radios that compete for the channel. One transfer has two: data and TCP's ACKs. */
dcop_airtime dcop_airtime_of(const dcop_radio *radio, double contenders);

/* Nanoseconds from the first frame to the last byte's arrival, summed over the hops, in constant
 * time. That is the message's latency on a channel of its own, up to about three hops. Beyond that,
 * distant hops can work at the same time. */
double dcop_airtime_message(const dcop_airtime *air, double bytes, int hops, bool handshake);
/* The longest that a packet at the head of its queue can leave a free channel silent. */
dcop_time dcop_longest_pause(const dcop_radio *radio);
/* One frame with no payload, such as the acknowledgement that follows a message. */
double dcop_airtime_empty(const dcop_airtime *air);
