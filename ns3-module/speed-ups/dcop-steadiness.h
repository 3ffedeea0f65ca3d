// Judges whether the rates of some flows have been measured well enough to skip ahead on them.
#ifndef DCOP_STEADINESS_H
#define DCOP_STEADINESS_H

#include <vector>

namespace ns3 {

class DcopSteadiness {
  public:
    enum class Traffic {
        CALM,   // all radios sense each other, no queue can overflow, and nothing has been lost
        HIDDEN, // the same, but some radios cannot sense each other
        ROUGH   // there are losses, or there can be: TCP's windows and the flows' shares swing
    };

    // `framesPerSegment` is below 1 where frames are aggregated.
    DcopSteadiness(Traffic traffic, double framesPerSegment);

    void NoteLoss() { m_traffic = Traffic::ROUGH; }

    // Notes the segments that each flow has moved since the measurement began.
    void Observe(double elapsed, const std::vector<double> &moved);
    // `skipped` is all that would have been skipped on this measurement, in its own lengths, and
    // `share` the part of the runtime so far that this would be.
    bool CanVouch(double skipped, double share) const;

  private:
    struct Look {
        double elapsed;
        std::vector<double> moved;
        double total;
    };

    bool HalvesAgree(double totalTolerance, double flowTolerance) const;

    Traffic m_traffic;
    double m_framesPerSegment;
    std::vector<Look> m_looks; // in order of time, and ever further apart
};

} // namespace ns3

#endif
