#include "dcop-steadiness.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ns3 {

namespace {

// A rate's error falls with the square root of the data frames measured. So more are measured for a
// skip that is long, and that makes up much of the runtime so far.
double FramesToMeasure(double skippedFrames, double share) {
    constexpr double FEWEST = 40, MOST = 500;
    return std::max(FEWEST, std::min(3 * std::sqrt(skippedFrames), MOST * share));
}

bool Agree(double first, double second, double tolerance) {
    return std::abs(first - second) <= tolerance * (first + second) / 2;
}

} // namespace

DcopSteadiness::DcopSteadiness(Traffic traffic, double framesPerSegment)
    : m_traffic(traffic), m_framesPerSegment(framesPerSegment) {}

void DcopSteadiness::Observe(double elapsed, const std::vector<double> &moved) {
    constexpr double SPACING = 1.1;
    size_t count = m_looks.size();
    if (count >= 2 && m_looks[count - 1].elapsed < SPACING * m_looks[count - 2].elapsed) {
        m_looks.pop_back();
    }
    m_looks.push_back({elapsed, moved, std::accumulate(moved.begin(), moved.end(), 0.0)});
}

// A rate that is still changing differs between the two halves of the measurement.
bool DcopSteadiness::HalvesAgree(double totalTolerance, double flowTolerance) const {
    const Look &end = m_looks.back();
    const Look &middle = *std::find_if(m_looks.begin(), m_looks.end(), [&end](const Look &look) {
        return look.elapsed >= 0.45 * end.elapsed;
    });
    auto agree = [&](double byMiddle, double byEnd, double tolerance) {
        return Agree(byMiddle / middle.elapsed, (byEnd - byMiddle) / (end.elapsed - middle.elapsed),
                     tolerance);
    };
    if (&middle == &end || !agree(middle.total, end.total, totalTolerance)) {
        return false;
    }
    for (size_t flow = 0; flow < end.moved.size(); flow++) {
        if (!agree(middle.moved[flow], end.moved[flow], flowTolerance)) {
            return false;
        }
    }
    return true;
}

bool DcopSteadiness::CanVouch(double skipped, double share) const {
    const Look &end = m_looks.back();
    double frames = end.total * m_framesPerSegment;
    double needed = FramesToMeasure(frames * skipped, share);
    auto flows = static_cast<double>(end.moved.size());
    switch (m_traffic) {
    case Traffic::CALM:
        return frames >= needed * std::sqrt(flows) && HalvesAgree(0.2, 0.5);
    case Traffic::HIDDEN:
        return frames >= 2 * needed * flows && HalvesAgree(0.1, 0.3);
    case Traffic::ROUGH:
        return frames >= std::max(8 * needed, 1000.0) * flows && HalvesAgree(0.04, 0.3);
    }
    return false;
}

} // namespace ns3
