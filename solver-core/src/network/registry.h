#pragma once

#include "network/kind.h"

extern const dcop_network_kind dcop_delay_network;
extern const dcop_network_kind *const dcop_networks[]; /* ends with NULL */

const dcop_network_kind *dcop_network_find(const char *name, dcop_error *error);
