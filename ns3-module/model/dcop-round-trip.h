// Linux's estimate of a connection's round trip. It is that of RFC 6298, except that the margin of
// the timeout is never below 200 ms, and shrinks only once in each round trip.
#ifndef DCOP_ROUND_TRIP_H
#define DCOP_ROUND_TRIP_H

#include "ns3/nstime.h"

namespace ns3 {

class DcopRoundTrip {
  public:
    static Time GetLeastMargin() { return MilliSeconds(200); } // the sysctl tcp_rto_min_us

    void Measure(const Time &sample);

    Time GetMean() const { return m_mean; }
    Time GetLeast() const { return m_least; }
    Time GetTimeout() const;

  private:
    bool m_measured = false;
    Time m_mean, m_least, m_deviation;
    Time m_margin;
    Time m_roundBegan, m_widestInRound;
};

} // namespace ns3

#endif
