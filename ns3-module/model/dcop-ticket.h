// What the network hands back with an event.
#ifndef DCOP_TICKET_H
#define DCOP_TICKET_H

#include "ns3/nstime.h"

namespace ns3 {

// Time spent waiting for TCP's timers.
struct DcopStall {
    Time opening, sending; // during handshakes, and after them

    Time GetTotal() const { return opening + sending; }
};

// Each event is caused by one before it: a message is sent, or a wake-up asked for, while another
// event is being heard. The stalls add up along that chain, so the run's last event has those of
// its critical path.
struct DcopTicket {
    uint64_t token;
    DcopStall stall;
};

} // namespace ns3

#endif
