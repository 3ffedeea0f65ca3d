#include "dcop-round-trip.h"

#include "ns3/simulator.h"

namespace ns3 {

void DcopRoundTrip::Measure(const Time &sample) {
    Time now = Simulator::Now();
    if (!m_measured) {
        m_measured = true;
        m_mean = m_least = sample;
        m_deviation = sample / 2;
        m_margin = m_widestInRound = Max(m_deviation * 4, GetLeastMargin());
        m_roundBegan = now;
        return;
    }

    // A round trip that suddenly shortens is no reason to wait longer, so it counts for less.
    Time surprise = Abs(sample - m_mean) - m_deviation;
    bool shortened = sample < m_mean && surprise.IsStrictlyPositive();
    m_deviation += surprise / (shortened ? 32 : 4);
    m_mean += (sample - m_mean) / 8;
    m_least = Min(m_least, sample);

    m_widestInRound = Max(m_widestInRound, m_deviation * 4);
    m_margin = Max(m_margin, m_widestInRound);
    if (now - sample >= m_roundBegan) {
        m_margin -= (m_margin - m_widestInRound) / 4;
        m_widestInRound = GetLeastMargin();
        m_roundBegan = now;
    }
}

Time DcopRoundTrip::GetTimeout() const {
    return m_measured ? m_mean + m_margin : Seconds(1);
}

} // namespace ns3
