/* Messages over UDP, to one node or by broadcast. A message is lost if any of its packets is. */
#pragma once

#include "network/estimate/mac.h"

/* Start from {.mac = mac}, and free `copies.items` at the end. */
typedef struct {
    dcop_mac *mac;
    dcop_pool copies;
} dcop_datagrams;

/* Adds a receiver to the message `first`, or to a new one if that is 0. Gives the message. */
int dcop_datagram_address(dcop_datagrams *datagrams, int first, int to, uint64_t token);
/* `to` is the message's one receiver, or EVERYONE. */
void dcop_datagram_send(dcop_datagrams *datagrams, int message, int from, int to, int64_t bytes);
/* A packet has reached its last node, has been dropped, or has been broadcast. */
void dcop_datagram_settle(dcop_datagrams *datagrams, const dcop_packet *packet, bool dropped);
