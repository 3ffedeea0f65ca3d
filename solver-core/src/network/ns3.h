/* The ns3 network runs in a child process, dcopnet-ns3. That keeps ns-3's licence, its global
 * state and its crashes out of this one. */
#pragma once

#include "base/units.h"
#include "network/kind.h"

/* The version of ns-3, such as "3.37". It starts a child to ask, so keep the answer. */
bool dcop_ns3_version(dcop_label *version, dcop_error *error);

/* This process's environment without the two variables through which ns-3 takes defaults, since
 * those would change results unseen. The caller frees the list. NULL when memory runs out. */
char **dcop_ns3_environment(void);

/* The child's side: serves one network of the given kind on a socket, until its run ends or the
 * parent hangs up. False if no network was asked for. */
bool dcop_ns3_serve(int socket, const dcop_network_kind *kind, const char *version);
