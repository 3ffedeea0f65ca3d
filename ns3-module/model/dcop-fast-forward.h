// Jumps over the steady part of long transfers. While the set of busy flows stays the same, it
// measures each one's rate. Then it takes from each the bytes that it would move until the next
// thing happens. ns-3 notices nothing: its transfers merely end sooner.
#ifndef DCOP_FAST_FORWARD_H
#define DCOP_FAST_FORWARD_H

#include "dcop-flow.h"

#include <map>

namespace ns3 {

struct DcopCounts {
    double frames = 0, retransmissions = 0, drops = 0;
};

class DcopFastForward {
  public:
    // `counts` are the simulated ones. `window` is TCP's, and `burst` what one
    // frame carries, both in segments.
    DcopFastForward(const DcopCounts &counts, double window, double burst);

    // Tells it that a flow has got a message, or delivered one.
    void Update(int from, int to, DcopFlow &flow);
    // Tells it that a node passes on a TCP segment.
    void OnRelayed(int relay, int from, int to, const Packet &segment);
    // Called when bytes arrive. Gives the time that it has skipped: often none, at most `limit`.
    Time Advance(const Time &now, const Time &limit);

    // What the skipped time would have added to the counts.
    const DcopCounts &GetSkippedCounts() const { return m_skippedCounts; }
    // Calls `visit(from, to, flow)` for each flow that has a message under way.
    template <typename Visit> void ForEachBusy(Visit visit) const {
        for (const auto &[ends, busy] : m_busy) {
            visit(ends.first, ends.second, *busy.flow);
        }
    }

  private:
    // A segment's trip has a stage for each hop of the data and of its acknowledgement. Counting
    // every stage keeps the measurement true wherever the window happens to be queued.
    struct Busy {
        DcopFlow *flow = nullptr;
        std::map<std::pair<int, bool>, SequenceNumber32> highest; // at each relay, each way
        uint64_t relayed = 0; // the bytes by which those have grown
        uint64_t start = 0;   // SumStages when the measurement began
        double owed = 0;      // the part of a segment that the last skip left over

        uint64_t SumStages() const;
        double GetMoved() const; // segments, during the measurement
    };

    void Restart();
    void BeginMeasuring();
    double GetCaution() const;
    void Skip(double factor);

    const DcopCounts &m_counts;
    double m_window, m_burst;
    std::map<std::pair<int, int>, Busy> m_busy;

    size_t m_arrivals = 0; // since the last look
    bool m_measuring = false;
    Time m_start;
    DcopCounts m_startCounts, m_skippedCounts;
    double m_skipped = 0; // nanoseconds, on the strength of this measurement
};

} // namespace ns3

#endif
