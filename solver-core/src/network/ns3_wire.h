/* The lock-step protocol between dcopnet and dcopnet-ns3. Both come from one build and share a
 * machine, so numbers travel as they lie in memory.
 *
 *   child:  HELLO(protocol), the version of ns-3
 *   parent: OPEN, the layout, the settings
 *   child:  OPENED(overtakes, loses, broadcasts)
 *   parent: any SEND, BROADCAST and WAKE, then GO; or STOP    } repeated
 *   child:  EVENT                                             }
 *   child:  DONE, the metrics, the warning
 *
 * In place of any of its records, the child may say FAILED(fault) and a message. */
#ifndef DCOP_NETWORK_NS3_WIRE_H
#define DCOP_NETWORK_NS3_WIRE_H

#include "base/arena.h"
#include "base/vector.h"

#include <stdint.h>

enum { DCOP_WIRE_PROTOCOL = 1 };

typedef enum {
    DCOP_WIRE_BROKEN, /* never sent: what a failed read gives */
    DCOP_WIRE_HELLO,
    DCOP_WIRE_OPEN,
    DCOP_WIRE_OPENED,
    DCOP_WIRE_SEND,
    DCOP_WIRE_BROADCAST,
    DCOP_WIRE_WAKE,
    DCOP_WIRE_GO,
    DCOP_WIRE_STOP,
    DCOP_WIRE_EVENT,
    DCOP_WIRE_DONE,
    DCOP_WIRE_FAILED
} dcop_wire_verb;

typedef struct {
    int32_t verb;
    int32_t a, b, c; /* nodes, counts or flags, by the verb */
    int64_t amount;  /* bytes or a time */
    uint64_t token;
} dcop_wire_record;

/* Start from {.socket = s}. After a failure `broken` stays set, and reads give zeros. */
typedef struct {
    int socket;
    bool broken;
    DCOP_VECTOR(char) out;
    char in[1 << 14];
    size_t in_start, in_end;
} dcop_wire;

/* Writes are kept until the next read or flush. */
void dcop_wire_put(dcop_wire *wire, const void *bytes, size_t size);
void dcop_wire_put_record(dcop_wire *wire, dcop_wire_record record);
void dcop_wire_put_text(dcop_wire *wire, const char *text);
void dcop_wire_flush(dcop_wire *wire);

void dcop_wire_get(dcop_wire *wire, void *bytes, size_t size);
dcop_wire_record dcop_wire_get_record(dcop_wire *wire);
const char *dcop_wire_get_text(dcop_wire *wire, dcop_arena *arena); /* never NULL */

void dcop_wire_close(dcop_wire *wire);

#endif
