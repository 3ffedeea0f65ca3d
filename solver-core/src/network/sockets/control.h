/* How the hosts of a run keep in step. Each has one connection to the first, which leads: it sets
 * the start, hears when each is done, and pools what they have measured. No clocks are compared. */
#pragma once

#include "network/sockets/hosts.h"

/* The caller fills in the first three fields, and zeros. */
typedef struct {
    dcop_hosts *hosts;
    uint64_t fingerprint; /* of the run, which all hosts must share */
    dcop_time patience;   /* with a silent host */

    struct dcop_peer *peers; /* for each host */
    dcop_time last_beat;
    bool is_done; /* this host has all its messages */
    bool all_done;
} dcop_control;

/* Waits for all hosts, and gives the moment at which they start, on this one's monotonic clock. */
bool dcop_control_meet(dcop_control *control, dcop_time *start, dcop_error *error);
/* The socket to a host, or -1 if this one has none. */
int dcop_control_socket(const dcop_control *control, int host);
/* Never waits. Call it during the run when a socket can be read, when `is_done` is set, and
 * several times a second. It fails if a host has failed or fallen silent. */
bool dcop_control_tend(dcop_control *control, dcop_error *error);
/* Tells the others that a host is to blame, and fails with its name. */
bool dcop_control_blame(dcop_control *control, int host, const char *cause, dcop_error *error);
/* Once `all_done` is set: each time becomes the greatest that any host has in its place. */
bool dcop_control_pool(dcop_control *control, dcop_time *times, size_t count, dcop_error *error);
void dcop_control_close(dcop_control *control);
