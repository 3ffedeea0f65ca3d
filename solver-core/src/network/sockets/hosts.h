/* The machines of a run over real sockets, and the nodes that each one has. */
#pragma once

#include "base/arena.h"
#include "base/vector.h"
#include "dcop/error.h"
#include "dcop/layout.h"

#include <sys/socket.h>

typedef struct {
    const char *name; /* as the file has it */
    struct sockaddr_storage address;
    socklen_t address_size;
} dcop_host;

typedef struct {
    DCOP_VECTOR(dcop_host) all; /* the first leads the others */
    int *host_of;               /* for each node */
    int own;                    /* this process's */
    int listener;               /* at its own address, or -1 */
    dcop_arena arena;
} dcop_hosts;

/* Reads a file of hosts. Without one, loopback has all nodes. This process then becomes the first
 * host at whose address it can listen. Close the hosts even if this fails. */
bool dcop_hosts_open(dcop_hosts *hosts, const char *path, const dcop_layout *layout,
                     dcop_error *error);
void dcop_hosts_stop_listening(dcop_hosts *hosts);
void dcop_hosts_close(dcop_hosts *hosts);

/* These give a socket that never blocks, or -1 and an errno. The first may still be connecting.
 * The second drops callers that are not hosts. */
int dcop_hosts_call(const dcop_hosts *hosts, int host);
int dcop_hosts_accept(const dcop_hosts *hosts);
