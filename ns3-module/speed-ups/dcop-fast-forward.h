// Jumps over the steady part of long transfers. While the set of busy flows stays the same, it
// measures each one's rate. Once it can vouch for those, it takes from each flow the bytes that it
// would move until the next thing happens. ns-3 notices nothing: its transfers merely end sooner.
#ifndef DCOP_FAST_FORWARD_H
#define DCOP_FAST_FORWARD_H

#include "dcop-steadiness.h"

#include "ns3/dcop-network.h"
#include "ns3/dcop-wifi.h"

#include <map>

namespace ns3 {

class DcopFastForward {
  public:
    // `counts` are the simulated ones.
    DcopFastForward(const DcopNetwork::Counts &counts, dcop_silence &silence, DcopWifi &wifi,
                    const dcop_radio &radio);

    // Tells it that a flow has got a message, or delivered one.
    void Update(int from, int to, DcopFlow &flow);
    // Called when bytes arrive. Gives the time that it has skipped: often none, at most `limit`.
    Time Advance(const Time &now, const Time &limit);

    // What the skipped time would have added to the counts.
    const DcopNetwork::Counts &GetSkippedCounts() const { return m_skippedCounts; }
    const DcopAirUse &GetSkippedUse() const { return m_skippedUse; }

  private:
    // A segment's trip has a stage for each hop of the data and of its acknowledgement. Counting
    // every stage keeps the measurement true wherever the window happens to be queued.
    struct Busy {
        DcopFlow *flow = nullptr;
        std::map<std::pair<int, bool>, SequenceNumber32>
            highest;          // sequence number at each relay, each way
        uint64_t relayed = 0; // the bytes by which those numbers have grown
        uint64_t start = 0;   // SumStages when the measurement began
        double owed = 0;      // the part of a segment that the last skip left over

        uint64_t SumStages() const;
        double GetMoved() const; // segments, during the measurement
    };

    void OnRelayed(int relay, const Ipv4Header &ip, const Packet &segment);
    void Restart();
    void BeginMeasuring();
    std::map<int, int> CountWindows() const;
    DcopSteadiness::Traffic Classify() const;
    bool HasBacklog(const Time &measured) const;
    void Skip(double factor);

    const DcopNetwork::Counts &m_counts;
    dcop_silence &m_silence;
    DcopWifi &m_wifi;
    dcop_radio m_radio;
    std::map<std::pair<int, int>, Busy> m_busy;

    size_t m_arrivals = 0;    // the arrivals of bytes since the last look at the rates
    size_t m_coldWindows = 0; // the windows spent waiting for the flows to get up to speed
    std::optional<DcopSteadiness> m_steadiness; // empty except during a measurement
    Time m_start;
    dcop_time m_silentAtStart = 0;
    DcopNetwork::Counts m_startCounts, m_skippedCounts;
    DcopAirUse m_startUse, m_skippedUse;
    double m_skipped = 0; // the nanoseconds skipped on the strength of this measurement
};

} // namespace ns3

#endif
