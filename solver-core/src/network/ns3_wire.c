#include "network/ns3_wire.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

void dcop_wire_put(dcop_wire *wire, const void *bytes, size_t size) {
    if (!DCOP_RESERVE(&wire->out, wire->out.count + size)) {
        wire->broken = true;
    } else if (size > 0) {
        memcpy(wire->out.items + wire->out.count, bytes, size);
        wire->out.count += size;
    }
}

void dcop_wire_put_record(dcop_wire *wire, dcop_wire_record record) {
    dcop_wire_put(wire, &record, sizeof record);
}

void dcop_wire_put_text(dcop_wire *wire, const char *text) {
    uint32_t length = (uint32_t)strlen(text);
    dcop_wire_put(wire, &length, sizeof length);
    dcop_wire_put(wire, text, length);
}

/* A failed write does not break the wire: the other side's last words may wait to be read. */
void dcop_wire_flush(dcop_wire *wire) {
    for (size_t done = 0; !wire->broken && done < wire->out.count;) {
        ssize_t sent =
            send(wire->socket, wire->out.items + done, wire->out.count - done, MSG_NOSIGNAL);
        if (sent >= 0) {
            done += sent;
        } else if (errno != EINTR) {
            shutdown(wire->socket, SHUT_WR);
            break;
        }
    }
    wire->out.count = 0;
}

static void refill(dcop_wire *wire) {
    ssize_t got;
    do {
        got = recv(wire->socket, wire->in, sizeof wire->in, 0);
    } while (got < 0 && errno == EINTR);
    wire->broken = got <= 0;
    wire->in_start = 0;
    wire->in_end = got > 0 ? got : 0;
}

void dcop_wire_get(dcop_wire *wire, void *bytes, size_t size) {
    dcop_wire_flush(wire);
    for (size_t done = 0; done < size;) {
        if (wire->broken) {
            memset(bytes, 0, size);
            return;
        }
        size_t part = DCOP_MIN(size - done, wire->in_end - wire->in_start);
        memcpy((char *)bytes + done, wire->in + wire->in_start, part);
        wire->in_start += part;
        done += part;
        if (done < size) {
            refill(wire);
        }
    }
}

dcop_wire_record dcop_wire_get_record(dcop_wire *wire) {
    dcop_wire_record record;
    dcop_wire_get(wire, &record, sizeof record);
    return record;
}

const char *dcop_wire_get_text(dcop_wire *wire, dcop_arena *arena) {
    uint32_t length;
    dcop_wire_get(wire, &length, sizeof length);
    char *text = DCOP_NEW(arena, char, (size_t)length + 1);
    if (!text) {
        wire->broken = true;
        return "";
    }
    dcop_wire_get(wire, text, length);
    return text;
}

void dcop_wire_close(dcop_wire *wire) {
    close(wire->socket);
    free(wire->out.items);
}
