#include "dcop-fast-forward.h"

#include "ns3/simulator.h"
#include "ns3/tcp-header.h"

#include <algorithm>
#include <cmath>

namespace ns3 {

namespace {

// A rate's error falls with the square root of the data frames measured. So more are measured for a
// skip that is long, and that makes up much of the runtime so far (`share`).
double FramesToMeasure(double skipped, double share) {
    constexpr double FEWEST = 40, MOST = 500;
    return std::max(FEWEST, std::min(3 * std::sqrt(skipped), MOST * share));
}

} // namespace

DcopFastForward::DcopFastForward(const DcopCounts &counts, double window, double burst)
    : m_counts(counts), m_window(window), m_burst(burst) {}

void DcopFastForward::Update(int from, int to, DcopFlow &flow) {
    if (flow.IsIdle()) {
        m_busy.erase({from, to});
        Restart();
    } else if (Busy &busy = m_busy[{from, to}]; !busy.flow) {
        busy.flow = &flow;
        Restart();
    }
}

void DcopFastForward::OnRelayed(int relay, int from, int to, const Packet &segment) {
    TcpHeader tcp;
    uint32_t payload = segment.GetSize() - segment.PeekHeader(tcp);
    bool data = payload > 0;
    auto found = m_busy.find(data ? std::pair(from, to) : std::pair(to, from));
    if (found == m_busy.end() ||
        found->second.flow->GetPort() != (data ? tcp.GetDestinationPort() : tcp.GetSourcePort())) {
        return;
    }
    Busy &busy = found->second;
    SequenceNumber32 reached =
        data ? tcp.GetSequenceNumber() + SequenceNumber32(payload) : tcp.GetAckNumber();
    SequenceNumber32 &highest = busy.highest.try_emplace({relay, data}, reached).first->second;
    if (reached > highest) {
        busy.relayed += reached - highest;
        highest = reached;
    }
}

uint64_t DcopFastForward::Busy::SumStages() const {
    return relayed + flow->GetBytesReceived() + flow->GetBytesAcknowledged();
}

double DcopFastForward::Busy::GetMoved() const {
    size_t stages = highest.size() + 2;
    return static_cast<double>(SumStages() - start) /
           static_cast<double>(stages * flow->GetSegmentSize());
}

void DcopFastForward::Restart() {
    m_measuring = false;
    m_arrivals = 0;
}

void DcopFastForward::BeginMeasuring() {
    for (auto &[ends, busy] : m_busy) {
        busy.start = busy.SumStages();
    }
    m_measuring = true;
    m_start = Simulator::Now();
    m_startCounts = m_counts;
    m_skipped = 0;
}

Time DcopFastForward::Advance(const Time &now, const Time &limit) {
    // A window for each flow lets slow start end and the queues fill.
    double wait = static_cast<double>(m_busy.size()) * (m_measuring ? 1 : m_window);
    if (m_busy.empty() || static_cast<double>(++m_arrivals) < wait) {
        return {};
    }
    m_arrivals = 0;
    if (!m_measuring) {
        BeginMeasuring();
        return {};
    }
    Time measured = Simulator::Now() - m_start;
    if (measured.IsZero()) {
        return {};
    }
    // The skip, in lengths of the measurement.
    double factor = limit.GetDouble() / measured.GetDouble();
    double segments = 0;
    for (const auto &[ends, busy] : m_busy) {
        double moved = busy.GetMoved();
        auto skippable = static_cast<double>(busy.flow->GetSkippable());
        if (skippable == 0 || moved <= 0) {
            return {}; // it is about to end, or it waits for a timer that a skip would not advance
        }
        factor = std::min(factor, skippable / moved);
        segments += moved;
    }
    double trusted = m_skipped + factor * measured.GetDouble();
    double share = trusted / (now.GetDouble() + factor * measured.GetDouble());
    double frames = segments / m_burst;
    if (frames < GetCaution() * FramesToMeasure(frames * trusted / measured.GetDouble(), share)) {
        return {};
    }
    m_skipped = trusted;
    Skip(factor);
    return Min(limit, NanoSeconds(std::llround(factor * measured.GetDouble())));
}

// Rates vary more beyond two hops, where radios are hidden from each other. And one timeout in a
// short measurement must not pass for the rule.
double DcopFastForward::GetCaution() const {
    bool far = std::any_of(m_busy.begin(), m_busy.end(),
                           [](const auto &entry) { return entry.second.highest.size() > 2; });
    bool lossy = m_counts.retransmissions > m_startCounts.retransmissions;
    return (far ? 2 : 1) * (lossy ? 8 : 1);
}

void DcopFastForward::Skip(double factor) {
    for (auto &[ends, busy] : m_busy) {
        busy.owed += factor * busy.GetMoved();
        uint64_t whole =
            std::min<uint64_t>(std::llround(std::max(busy.owed, 0.0)), busy.flow->GetSkippable());
        busy.flow->Skip(whole);
        busy.owed -= static_cast<double>(whole);
    }
    for (auto count : {&DcopCounts::frames, &DcopCounts::retransmissions, &DcopCounts::drops}) {
        m_skippedCounts.*count += factor * (m_counts.*count - m_startCounts.*count);
    }
}

} // namespace ns3
