// A clock that runs only while no TCP segment arrives around a node. A message that waits for one
// of TCP's timers while other messages use the channel costs the run little, so stalls are measured
// by this clock.
#ifndef DCOP_QUIET_CLOCK_H
#define DCOP_QUIET_CLOCK_H

#include "ns3/nstime.h"

namespace ns3 {

class DcopQuietClock {
  public:
    // A packet has arrived nearby. The clock stands still until the next one is overdue.
    void Hold(const Time &now, const Time &until) {
        m_quiet = Read(now);
        m_heldUntil = until;
    }

    Time Read(const Time &now) const {
        return now > m_heldUntil ? m_quiet + (now - m_heldUntil) : m_quiet;
    }

  private:
    Time m_quiet, m_heldUntil;
};

} // namespace ns3

#endif
