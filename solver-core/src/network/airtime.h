/* How long a TCP message holds an 802.11 channel, in closed form from the protocol's timing.
 *
 *     dcop_radio_read(settings, &radio, error);
 *     dcop_routes *routes = dcop_routes_open(layout, radio.range_m, error);
 *     dcop_airtime air = dcop_airtime_of(&radio, 2);
 *     dcop_airtime_message(&air, bytes, dcop_routes_hops(routes, from, to, error), true);
 */
#ifndef DCOP_NETWORK_AIRTIME_H
#define DCOP_NETWORK_AIRTIME_H

#include "network/radio.h"
#include "network/routes.h"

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
/* One frame with no payload, such as the acknowledgement that follows a message. */
double dcop_airtime_empty(const dcop_airtime *air);

#endif
