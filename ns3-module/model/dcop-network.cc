// Builds a DcopNetwork, and takes its messages. dcop-network-run.cc runs it.
#include "dcop-network.h"

#include "ns3/boolean.h"
#include "ns3/ipv4.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"
#include "ns3/tcp-l4-protocol.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-psdu.h"

#include <algorithm>
#include <cmath>

namespace ns3 {

namespace {

constexpr int BOOT_MS = 1; // in which nodes and applications start

DcopNetwork &Self(dcop_network *network) {
    return *static_cast<DcopNetwork *>(network);
}

template <typename... Arguments> void Count(double *count, Arguments...) {
    ++*count;
}

void OnForward(DcopFastForward *fastForward, int relay, const Ipv4Header &ip,
               Ptr<const Packet> payload, uint32_t) {
    if (ip.GetProtocol() == TcpL4Protocol::PROT_NUMBER) {
        fastForward->OnRelayed(relay, DcopWifi::GetIndex(ip.GetSource()),
                               DcopWifi::GetIndex(ip.GetDestination()), *payload);
    }
}

} // namespace

dcop_network *DcopNetwork::Open(const dcop_layout *layout, const dcop_settings *settings,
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
    std::unique_ptr<DcopNetwork> self(new DcopNetwork(*layout, radio, routes));
    if ((radio.background_mbps > 0 && !self->m_datagrams->StartBackground(seed, error)) ||
        (radio.pcap && !self->m_wifi.StartCapture(radio.pcap, error))) {
        return nullptr;
    }
    return self.release();
}

DcopNetwork::DcopNetwork(const dcop_layout &layout, const dcop_radio &radio, dcop_routes *routes)
    : dcop_network{}, m_layout(layout), m_radio(radio), m_wifi(layout, radio, routes),
      m_fastForward(m_counts, radio.window_segments,
                    dcop_airtime_of(&radio, 2).segments_per_access),
      m_origin(Simulator::Now() + MilliSeconds(BOOT_MS)) {
    send = [](dcop_network *self, auto... rest) { return Self(self).Send(rest...); };
    wake = [](dcop_network *self, dcop_time at, uint64_t token, dcop_error *) {
        Self(self).Wake(at, token);
        return true;
    };
    run = [](dcop_network *self, dcop_error *error) { return Self(self).Run(error); };
    close = [](dcop_network *self) { delete &Self(self); };
    if (radio.transport == DCOP_BROADCAST) {
        broadcast = [](dcop_network *self, auto... rest) { return Self(self).Broadcast(rest...); };
    }
    loses = radio.transport != DCOP_TCP;
    overtakes = radio.transport == DCOP_BROADCAST; // the MAC queues broadcasts apart

    InstallApplications();
    m_wifi.ListenForDrops([this](int node, uint64_t uid) {
        m_counts.drops++;
        if (m_datagrams) {
            m_datagrams->OnDrop(node, uid);
        }
    });
    if (loses || radio.background_mbps > 0) {
        m_datagrams = std::make_unique<DcopDatagrams>(
            m_wifi, radio, [this](dcop_event event, uint64_t token) { Finish(event, token); });
    }
}

DcopNetwork::~DcopNetwork() {
    Simulator::Destroy();
}

void DcopNetwork::InstallApplications() {
    ObjectFactory factory("ns3::DcopApplication", "SegmentSize",
                          UintegerValue(m_radio.segment_bytes), "Window",
                          UintegerValue(m_radio.window_segments), "InitialWindow",
                          UintegerValue(m_radio.first_window_segments), "SegmentsPerAck",
                          UintegerValue(m_radio.segments_per_ack), "Sack",
                          BooleanValue(m_radio.profile != DCOP_PAPER), "PacingRate",
                          DataRateValue(DataRate(std::llround(m_radio.pacing_mbps * 1e6))));
    for (int node = 0; node < m_layout.node_count; node++) {
        auto application = factory.Create<DcopApplication>();
        application->m_receivedTrace.ConnectWithoutContext(
            MakeBoundCallback(&OnReceived, this, node));
        application->m_failedTrace.ConnectWithoutContext(MakeBoundCallback(&OnFailed, this, node));
        application->m_rxTrace.ConnectWithoutContext(MakeCallback(&DcopNetwork::OnBytes, this));
        application->m_retransmissionTrace.ConnectWithoutContext(
            MakeBoundCallback(&Count<uint32_t, uint32_t>, &m_counts.retransmissions));
        GetNodes().Get(node)->AddApplication(application);
        m_applications.push_back(application);
        GetNodes().Get(node)->GetObject<Ipv4>()->TraceConnectWithoutContext(
            "UnicastForward", MakeBoundCallback(&OnForward, &m_fastForward, node));

        Ptr<WifiNetDevice> device = m_wifi.GetDevice(node);
        device->GetPhy()->TraceConnectWithoutContext(
            "PhyTxPsduBegin",
            MakeBoundCallback(&Count<WifiConstPsduMap, WifiTxVector, double>, &m_counts.frames));
    }
    if (m_radio.connected_beforehand && !m_applications.empty()) {
        m_wifi.WaiveHandshakes(m_applications.front()->m_port);
    }
}

DcopFlow &DcopNetwork::GetFlow(int from, int to) const {
    return m_applications[from]->GetFlow(m_applications[to]);
}

int DcopNetwork::GetIndex(uint32_t nodeId) const {
    return static_cast<int>(nodeId - GetNodes().Get(0)->GetId());
}

bool DcopNetwork::Send(int from, int to, int64_t bytes, uint64_t token, dcop_error *error) {
    if (m_wifi.Join(from, to, error) < 0) {
        return false;
    }
    Launch(
        [this, from, to, bytes, token] {
            if (loses) {
                m_datagrams->Send(from, {to, token}, bytes);
            } else {
                m_applications[from]->Send(m_applications[to], bytes, token);
                m_fastForward.Update(from, to, GetFlow(from, to));
            }
        },
        1);
    return true;
}

bool DcopNetwork::Broadcast(int from, int count, const int *to, int64_t bytes,
                            const uint64_t *tokens, dcop_error *error) {
    std::vector<DcopDatagrams::Receiver> near, far;
    for (int i = 0; i < count; i++) {
        (m_wifi.AreLinked(from, to[i]) ? near : far).push_back({to[i], tokens[i]});
    }
    if (!near.empty()) {
        Launch([this, from, near, bytes] { m_datagrams->Broadcast(from, near, bytes); },
               near.size());
    }
    return std::all_of(far.begin(), far.end(), [&](const DcopDatagrams::Receiver &receiver) {
        return Send(from, receiver.node, bytes, receiver.token, error);
    });
}

} // namespace ns3
