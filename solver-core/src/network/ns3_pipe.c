#include "network/ns3_pipe.h"

#include "base/machine.h"

#include <errno.h>
#include <math.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

void dcop_pipe_put(dcop_pipe *pipe, const void *bytes, size_t size) {
    if (!DCOP_RESERVE(&pipe->out, pipe->out.count + size)) {
        pipe->broken = true;
    } else if (size > 0) {
        memcpy(pipe->out.items + pipe->out.count, bytes, size);
        pipe->out.count += size;
    }
}

void dcop_pipe_put_record(dcop_pipe *pipe, dcop_pipe_record record) {
    dcop_pipe_put(pipe, &record, sizeof record);
}

void dcop_pipe_put_text(dcop_pipe *pipe, const char *text) {
    uint32_t length = text ? (uint32_t)strlen(text) : 0;
    dcop_pipe_put(pipe, &length, sizeof length);
    dcop_pipe_put(pipe, text, length);
}

/* A failed write does not break the pipe: the other side's last words may wait to be read. */
void dcop_pipe_flush(dcop_pipe *pipe) {
    for (size_t done = 0; !pipe->broken && done < pipe->out.count;) {
        ssize_t sent =
            send(pipe->socket, pipe->out.items + done, pipe->out.count - done, MSG_NOSIGNAL);
        if (sent >= 0) {
            done += sent;
        } else if (errno != EINTR) {
            shutdown(pipe->socket, SHUT_WR);
            break;
        }
    }
    pipe->out.count = 0;
}

/* False once the deadline has passed. */
static bool await_bytes(const dcop_pipe *pipe) {
    struct pollfd socket = {.fd = pipe->socket, .events = POLLIN};
    while (pipe->deadline > 0) {
        double left = pipe->deadline - dcop_wall_seconds();
        if (left <= 0 || poll(&socket, 1, (int)ceil(1e3 * fmin(left, 1))) > 0) {
            return left > 0;
        }
    }
    return true;
}

static void refill(dcop_pipe *pipe) {
    ssize_t got;
    do {
        got = await_bytes(pipe) ? recv(pipe->socket, pipe->in, sizeof pipe->in, 0) : 0;
    } while (got < 0 && errno == EINTR);
    pipe->broken = got <= 0;
    pipe->in_start = 0;
    pipe->in_end = got > 0 ? got : 0;
}

void dcop_pipe_get(dcop_pipe *pipe, void *bytes, size_t size) {
    dcop_pipe_flush(pipe);
    for (size_t done = 0; done < size;) {
        if (pipe->broken) {
            memset(bytes, 0, size);
            return;
        }
        size_t part = DCOP_MIN(size - done, pipe->in_end - pipe->in_start);
        memcpy((char *)bytes + done, pipe->in + pipe->in_start, part);
        pipe->in_start += part;
        done += part;
        if (done < size) {
            refill(pipe);
        }
    }
}

dcop_pipe_record dcop_pipe_get_record(dcop_pipe *pipe) {
    dcop_pipe_record record;
    dcop_pipe_get(pipe, &record, sizeof record);
    return record;
}

const char *dcop_pipe_get_text(dcop_pipe *pipe, dcop_arena *arena) {
    uint32_t length;
    dcop_pipe_get(pipe, &length, sizeof length);
    char *text = DCOP_NEW(arena, char, (size_t)length + 1);
    if (!text) {
        pipe->broken = true;
        return "";
    }
    dcop_pipe_get(pipe, text, length);
    return text;
}

void dcop_pipe_close(dcop_pipe *pipe) {
    close(pipe->socket);
    free(pipe->out.items);
}
