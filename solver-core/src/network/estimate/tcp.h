/* Messages over TCP: a connection for each direction between two nodes, opened at first use. */
#pragma once

#include "network/estimate/connection.h"

/* Start from {.world = world, .mac = mac}. */
void dcop_connections_free(dcop_connections *all);

void dcop_tcp_send(dcop_connections *all, int from, int to, int64_t bytes, uint64_t token);
/* For a packet that has reached its last node. */
void dcop_tcp_receive(dcop_connections *all, const dcop_packet *packet);

/* The timer that some undelivered message waits for, if the channel is silent. */
dcop_wait dcop_tcp_pending_wait(const dcop_connections *all);

/* The handlers of the connections' events. */
void dcop_tcp_sender_has_data(dcop_connections *all, int connection);
void dcop_tcp_sender_times_out(dcop_connections *all, int connection);
void dcop_tcp_receiver_times_out(dcop_connections *all, int connection);
