#include "dcop-fast-forward.h"

#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/tcp-l4-protocol.h"

#include <algorithm>
#include <cmath>

namespace ns3 {

NS_LOG_COMPONENT_DEFINE("DcopFastForward");

using Counts = DcopNetwork::Counts;

DcopFastForward::DcopFastForward(const Counts &counts, dcop_silence &silence, DcopWifi &wifi,
                                 const dcop_radio &radio)
    : m_counts(counts), m_silence(silence), m_wifi(wifi), m_radio(radio),
      m_startUse(wifi.GetCount()), m_skippedUse(wifi.GetCount()) {
    for (int node = 0; node < wifi.GetCount(); node++) {
        Callback<void, const Ipv4Header &, Ptr<const Packet>, uint32_t> relayed(
            [this, node](const Ipv4Header &ip, const Ptr<const Packet> &payload, uint32_t) {
                OnRelayed(node, ip, *payload);
            });
        wifi.GetNodes().Get(node)->GetObject<Ipv4>()->TraceConnectWithoutContext("UnicastForward",
                                                                                 relayed);
    }
}

void DcopFastForward::Update(int from, int to, DcopFlow &flow) {
    if (flow.IsIdle()) {
        m_busy.erase({from, to});
        Restart();
    } else if (Busy &busy = m_busy[{from, to}]; !busy.flow) {
        busy.flow = &flow;
        Restart();
    }
}

void DcopFastForward::OnRelayed(int relay, const Ipv4Header &ip, const Packet &segment) {
    if (ip.GetProtocol() != TcpL4Protocol::PROT_NUMBER) {
        return;
    }
    int from = DcopWifi::GetIndex(ip.GetSource()), to = DcopWifi::GetIndex(ip.GetDestination());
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
    m_steadiness.reset();
    m_coldWindows = 0;
    m_arrivals = 0;
}

// Each flow can put a whole window into the queue of any node on its route.
std::map<int, int> DcopFastForward::CountWindows() const {
    std::map<int, int> packets;
    for (const auto &[ends, busy] : m_busy) {
        for (int node : m_wifi.GetRoute(ends.first, ends.second)) {
            packets[node] += m_radio.tcp.window_segments;
        }
    }
    return packets;
}

// A backlog that grows or drains gives rates that will not last, however steady they look.
bool DcopFastForward::HasBacklog(const Time &measured) const {
    if (m_radio.pacing_mbps > 0) {
        double fed = m_radio.pacing_mbps * 1e6 / 8 * measured.GetSeconds();
        double most = fed / m_radio.tcp.segment_bytes + 1;
        if (std::any_of(m_busy.begin(), m_busy.end(),
                        [most](const auto &entry) { return entry.second.GetMoved() > most; })) {
            return true;
        }
    }
    if (m_radio.background_mbps > 0) {
        constexpr int BY_CHANCE = 10; // packets
        std::map<int, int> ours = CountWindows();
        for (int node = 0; node < m_wifi.GetCount(); node++) {
            int most = std::min(ours[node] + BY_CHANCE, m_radio.queue_packets - 1);
            if (m_wifi.CountQueued(node) > most) {
                return true;
            }
        }
    }
    return false;
}

DcopSteadiness::Traffic DcopFastForward::Classify() const {
    bool rough = m_radio.background_mbps > 0;
    for (const auto &[ends, busy] : m_busy) {
        rough |= !busy.flow->IsUpToSpeed();
    }
    std::map<int, int> packets = CountWindows();
    bool hidden = false;
    for (const auto &[node, most] : packets) {
        rough |= most > m_radio.queue_packets;
        for (const auto &other : packets) {
            hidden |= !m_wifi.AreWithin(node, other.first, m_radio.sense_range_m);
        }
    }
    using Traffic = DcopSteadiness::Traffic;
    return rough ? Traffic::ROUGH : hidden ? Traffic::HIDDEN : Traffic::CALM;
}

void DcopFastForward::BeginMeasuring() {
    NS_LOG_DEBUG("begins to measure " << m_busy.size() << " flows");
    for (auto &[ends, busy] : m_busy) {
        busy.start = busy.SumStages();
    }
    m_steadiness.emplace(Classify(), 1 / dcop_airtime_of(&m_radio, 2).segments_per_access);
    m_start = Simulator::Now();
    m_silentAtStart = m_silence.total;
    m_startCounts = m_counts;
    m_startUse = m_wifi.GetUse();
    m_skipped = 0;
}

Time DcopFastForward::Advance(const Time &now, const Time &limit) {
    // A window for each flow lets slow start end and the queues fill.
    size_t wait = m_busy.size() * (m_steadiness ? 1 : m_radio.tcp.window_segments);
    if (m_busy.empty() || ++m_arrivals < wait) {
        return {};
    }
    m_arrivals = 0;
    if (!m_steadiness) {
        constexpr size_t PATIENCE = 4; // windows; a flow that is slower than that has had a loss
        bool warm = std::all_of(m_busy.begin(), m_busy.end(),
                                [](const auto &entry) { return entry.second.flow->IsUpToSpeed(); });
        if (warm || ++m_coldWindows >= PATIENCE) {
            BeginMeasuring();
        }
        return {};
    }
    double measured = (Simulator::Now() - m_start).GetDouble();
    if (measured == 0) {
        return {};
    }

    // The skip, in lengths of the measurement. It ends before any flow does.
    double factor = limit.GetDouble() / measured;
    std::vector<double> moved;
    for (const auto &[ends, busy] : m_busy) {
        moved.push_back(busy.GetMoved());
        auto skippable = static_cast<double>(busy.flow->GetSkippable());
        factor = moved.back() > 0 ? std::min(factor, skippable / moved.back()) : 0;
    }
    m_steadiness->Observe(measured, moved);
    if (m_counts.retransmissions + m_counts.drops >
        m_startCounts.retransmissions + m_startCounts.drops) {
        m_steadiness->NoteLoss();
    }

    double trusted = m_skipped + factor * measured;
    double share = trusted / (now.GetDouble() + factor * measured);
    if (factor == 0 || !m_steadiness->CanVouch(trusted / measured, share)) {
        return {};
    }
    if (HasBacklog(Simulator::Now() - m_start)) {
        Restart();
        return {};
    }
    NS_LOG_INFO("skips " << factor * measured / 1e6 << " ms of " << m_busy.size()
                         << " flows, on a measurement of " << measured / 1e6 << " ms");
    m_skipped = trusted;
    Skip(factor);
    return Min(limit, NanoSeconds(std::llround(factor * measured)));
}

void DcopFastForward::Skip(double factor) {
    for (auto &[ends, busy] : m_busy) {
        busy.owed += factor * busy.GetMoved();
        uint64_t whole =
            std::min<uint64_t>(std::llround(std::max(busy.owed, 0.0)), busy.flow->GetSkippable());
        busy.flow->Skip(whole);
        busy.owed -= static_cast<double>(whole);
    }
    for (auto count : {&Counts::retransmissions, &Counts::drops, &Counts::timeouts}) {
        m_skippedCounts.*count += factor * (m_counts.*count - m_startCounts.*count);
    }
    auto silent = static_cast<double>(m_silence.total - m_silentAtStart);
    dcop_silence_skip(&m_silence, static_cast<dcop_time>(factor * silent));
    m_skippedUse.Add(m_wifi.GetUse(), factor);
    m_skippedUse.Add(m_startUse, -factor);
}

} // namespace ns3
