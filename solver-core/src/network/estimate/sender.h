/* The sending end of a connection that is open. */
#pragma once

#include "network/estimate/connection.h"

/* Comes before a message is added. */
void dcop_sender_resume(const dcop_connections *all, dcop_connection *self);
/* Sends what the window allows. */
void dcop_sender_transmit(dcop_connections *all, dcop_connection *self);
void dcop_sender_take_ack(dcop_connections *all, dcop_connection *self, const dcop_packet *ack);
void dcop_sender_time_out(dcop_connections *all, dcop_connection *self);
