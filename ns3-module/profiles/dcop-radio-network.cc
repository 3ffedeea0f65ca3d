#include "dcop-radio-network.h"

#include "ns3/dcop-ns3-version.h"

#include "ns3/boolean.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-psdu.h"

#include <cmath>

namespace ns3 {

namespace {

constexpr int BOOT_MS = 1;             // in which nodes and applications start
constexpr uint16_t PORT = 47700;       // which Wireshark takes for no other protocol
constexpr int FARTHEST_FLIGHT_US = 10; // more than light needs for the longest range
// Before a wake-up, background traffic runs this long to refill the queues.
constexpr dcop_time RUN_UP = DCOP_SECOND;

template <typename... Arguments> void Count(double *count, Arguments...) {
    ++*count;
}

DcopNetwork::Setup InstallApplications(const DcopWifi &wifi, const dcop_layout &layout,
                                       const dcop_radio &radio, uint64_t seed) {
    ObjectFactory factory("ns3::DcopApplication");
    factory.Set("Port", UintegerValue(PORT));
    factory.Set("LinuxTcp", BooleanValue(radio.tcp.like_linux));
    factory.Set("SegmentSize", UintegerValue(radio.tcp.segment_bytes));
    factory.Set("Window", UintegerValue(radio.tcp.window_segments));
    factory.Set("InitialWindow", UintegerValue(radio.tcp.first_window_segments));
    factory.Set("SegmentsPerAck", UintegerValue(radio.tcp.segments_per_ack));
    factory.Set("Sack", BooleanValue(radio.tcp.like_linux));
    factory.Set("PacingRate", DataRateValue(DataRate(std::llround(radio.pacing_mbps * 1e6))));

    DcopNetwork::Setup setup;
    for (int node = 0; node < wifi.GetCount(); node++) {
        setup.applications.push_back(factory.Create<DcopApplication>());
        wifi.GetNodes().Get(node)->AddApplication(setup.applications.back());
    }
    setup.names = layout.names;
    setup.transport = radio.transport;
    setup.origin = Simulator::Now() + MilliSeconds(BOOT_MS);
    setup.DrawStartTimes(radio.start_jitter_ms, seed, layout.node_count);

    // Collisions can keep a busy channel from delivering anything for a few frames.
    constexpr int FRAMES = 4;
    dcop_airtime air = dcop_airtime_of(&radio, 2);
    double longestFrame =
        dcop_airtime_message(&air, air.segments_per_access * air.segment_bytes, 1, false);
    setup.longestGap = NanoSeconds(std::llround(FRAMES * longestFrame));
    return setup;
}

} // namespace

dcop_network *DcopRadioNetwork::Open(const dcop_layout *layout, const dcop_settings *settings,
                                     uint64_t seed, dcop_error *error) {
    dcop_radio radio;
    if (!dcop_radio_read(settings, &radio, error)) {
        return nullptr;
    }
    dcop_routes *routes = dcop_routes_open(layout, radio.range_m, error);
    if (!routes) {
        return nullptr;
    }
    RngSeedManager::SetRun(dcop_hash(0, seed) >> 14); // ns-3 has 2^51 runs
    auto wifi = std::make_unique<DcopWifi>(*layout, radio, routes);
    Setup setup = InstallApplications(*wifi, *layout, radio, seed);
    std::unique_ptr<DcopRadioNetwork> self(
        new DcopRadioNetwork(std::move(setup), radio, std::move(wifi)));
    if ((self->m_background && !self->m_background->Start(seed, error)) ||
        (radio.pcap && !self->m_capture.Open(*self->m_wifi, radio.pcap, error))) {
        return nullptr;
    }
    return self.release();
}

DcopRadioNetwork::DcopRadioNetwork(Setup setup, const dcop_radio &radio,
                                   std::unique_ptr<DcopWifi> wifi)
    : DcopNetwork(std::move(setup)), m_radio(radio), m_wifi(std::move(wifi)) {
    if (radio.fidelity == DCOP_FAST && m_wifi->IsAccelerated()) {
        m_fastForward = std::make_unique<DcopFastForward>(m_counts, *m_wifi, radio);
    }
    if (radio.background_mbps > 0) {
        m_background = std::make_unique<DcopBackground>(*m_wifi, radio);
    }
    if (radio.connected_beforehand) {
        m_wifi->WaiveHandshakes(PORT);
    }
    for (int node = 0; node < m_wifi->GetCount(); node++) {
        ListenToRadio(node);
    }
    m_wifi->ListenForDrops([this](int node, uint64_t uid, bool overflow) {
        m_counts.drops++;
        m_overflows += overflow ? 1 : 0;
        if (m_datagrams) {
            m_datagrams->OnDrop(node, uid);
        }
    });
}

DcopRadioNetwork::~DcopRadioNetwork() {
    Simulator::Destroy();
}

void DcopRadioNetwork::ListenToRadio(int node) {
    Ptr<WifiPhy> phy = m_wifi->GetDevice(node)->GetPhy();
    phy->TraceConnectWithoutContext(
        "PhyTxPsduBegin",
        MakeBoundCallback(&Count<WifiConstPsduMap, WifiTxVector, double>, &m_counts.frames));
    if (m_radio.transport == DCOP_BROADCAST) {
        phy->TraceConnectWithoutContext(
            "PhyTxEnd", Callback<void, Ptr<const Packet>>([this](const Ptr<const Packet> &packet) {
                m_datagrams->OnBroadcastOver(
                    packet->GetUid(), MicroSeconds(FARTHEST_FLIGHT_US + m_radio.host_delay_us));
            }));
    }
}

bool DcopRadioNetwork::Join(int from, int to, dcop_error *error) {
    return m_wifi->Join(from, to, error) >= 0;
}

bool DcopRadioNetwork::Reaches(int from, int to) {
    m_wifi->Announce(from);
    return m_wifi->AreLinked(from, to);
}

bool DcopRadioNetwork::AreNear(int a, int b) const {
    return m_wifi->AreWithin(a, b, m_radio.sense_range_m);
}

void DcopRadioNetwork::OnFlowChanged(int from, int to, DcopFlow &flow) {
    if (m_fastForward) {
        m_fastForward->Update(from, to, flow);
    }
}

void DcopRadioNetwork::OnProgress() {
    if (m_fastForward) {
        Time limit = NanoSeconds(GetTimeToWakeUp());
        Skip(m_fastForward->Advance(NanoSeconds(Now()), limit).GetNanoSeconds());
    }
}

// Only background traffic would fill the time until the next wake-up.
void DcopRadioNetwork::OnLull() {
    if (m_fastForward && m_background) {
        Skip(GetTimeToWakeUp() - RUN_UP);
    }
}

bool DcopRadioNetwork::Report(dcop_error *error) {
    Counts skipped = m_fastForward ? m_fastForward->GetSkippedCounts() : Counts();
    AddMetric("frames", m_counts.frames + std::round(skipped.frames));
    AddMetric("retransmissions", m_counts.retransmissions + std::round(skipped.retransmissions));
    AddMetric("timeouts", m_counts.timeouts + std::round(skipped.timeouts));
    AddMetric("drops", m_counts.drops + std::round(skipped.drops));
    AddMetric("skipped_ms", static_cast<double>(GetSkipped()) / DCOP_MILLISECOND);

    if (m_counts.RetransmitsWithoutCause(m_radio.tcp.window_segments)) {
        AddWarning("TCP sent far more segments again than losses and timeouts can explain, which "
                   "is a fault of the simulator; do not trust this runtime, and try another seed");
    }
    if (m_capture.IsOpen() && GetSkipped() > 0) {
        AddWarning("the capture lacks the frames of the time that was skipped; use fidelity=full");
    }
    if (m_radio.fidelity != DCOP_STOCK && !m_wifi->IsAccelerated()) {
        AddWarning("this build has no accelerated channel for ns-" + GetNs3Version() +
                   ", so the run used fidelity=stock");
    }
    return m_capture.Close(error);
}

std::string DcopRadioNetwork::GetRemedy(bool opening) const {
    std::string remedy = "average over several seeds";
    if (m_overflows > m_counts.drops / 2) {
        return remedy + ", or raise queue-packets";
    }
    if (opening) {
        return remedy + ", raise start-jitter-ms, or set connections=beforehand";
    }
    return remedy + (m_radio.rts_cts ? ", or raise sense-range-m" : ", or set rts-cts=on");
}

} // namespace ns3
