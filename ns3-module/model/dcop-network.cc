#include "dcop-network.h"

#include "ns3/boolean.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-psdu.h"

#include <algorithm>
#include <cinttypes>
#include <cmath>

namespace ns3 {

namespace {

constexpr int BOOT_MS = 1;       // in which nodes and applications start
constexpr int PATIENCE_S = 1000; // TCP's longest wait between retransmissions is 60 s
// Before a wake-up, background traffic runs this long to refill the queues.
constexpr dcop_time RUN_UP = DCOP_SECOND;

DcopNetwork &Self(dcop_network *network) {
    return *static_cast<DcopNetwork *>(network);
}

template <typename... Arguments> void Count(double *count, Arguments...) {
    ++*count;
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

        Ptr<WifiNetDevice> device = m_wifi.GetDevice(node);
        device->GetPhy()->TraceConnectWithoutContext(
            "PhyTxPsduBegin",
            MakeBoundCallback(&Count<WifiConstPsduMap, WifiTxVector, double>, &m_counts.frames));
    }
    if (m_radio.connected_beforehand && !m_applications.empty()) {
        m_wifi.WaiveHandshakes(m_applications.front()->m_port);
    }
}

dcop_time DcopNetwork::Now() const {
    return Max(Simulator::Now() - m_origin, Time()).GetNanoSeconds() + m_skipped;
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

void DcopNetwork::Launch(std::function<void()> action, size_t messages) {
    Time wait = Max(m_origin - Simulator::Now(), Time());
    if (m_underWay == 0) {
        m_progress++;
    }
    m_underWay += messages;
    if (!m_watchdog.IsRunning()) {
        m_watchdog =
            Simulator::Schedule(Seconds(PATIENCE_S), &DcopNetwork::Watch, this, m_progress);
    }
    if (m_running) {
        action();
    } else {
        Simulator::Schedule(wait, std::move(action));
    }
}

void DcopNetwork::OnReceived(DcopNetwork *self, int to, uint32_t peer, uint64_t, uint64_t token) {
    int from = self->GetIndex(peer);
    self->m_fastForward.Update(from, to, self->GetFlow(from, to));
    self->Finish(DCOP_ARRIVED, token);
}

// The listener hears of it in an event of its own, so that it never sends from inside TCP.
void DcopNetwork::Finish(dcop_event event, uint64_t token) {
    m_progress++;
    m_untold++;
    Simulator::ScheduleNow([this, event, token] {
        m_untold--;
        m_underWay--;
        Tell(event, token);
    });
}

void DcopNetwork::Tell(dcop_event event, uint64_t token) {
    if (!listener(context, event, token, Now()) || (m_underWay == 0 && m_wakeUps.empty())) {
        Stop();
    } else {
        SkipLull();
    }
}

// With no message under way, only background traffic would fill the time until the next wake-up.
void DcopNetwork::SkipLull() {
    if (m_underWay == 0 && m_radio.fidelity == DCOP_FAST && m_radio.background_mbps > 0) {
        Skip(m_wakeUps.begin()->first - Now() - RUN_UP);
    }
}

void DcopNetwork::Stop() {
    m_running = false;
    Simulator::Stop();
}

void DcopNetwork::Wake(dcop_time at, uint64_t token) {
    auto added = m_wakeUps.emplace(std::max(at, Now()), token);
    if (added == m_wakeUps.begin()) {
        SetAlarm();
    }
}

void DcopNetwork::SetAlarm() {
    Simulator::Remove(m_alarm);
    if (!m_wakeUps.empty()) {
        Time due = m_origin + NanoSeconds(m_wakeUps.begin()->first - m_skipped);
        m_alarm = Simulator::Schedule(due - Simulator::Now(), &DcopNetwork::OnAlarm, this);
    }
}

void DcopNetwork::OnAlarm() {
    uint64_t token = m_wakeUps.begin()->second;
    m_wakeUps.erase(m_wakeUps.begin());
    SetAlarm();
    Tell(DCOP_WOKEN, token);
}

void DcopNetwork::OnBytes(uint32_t, uint32_t) {
    m_progress++;
    if (m_radio.fidelity == DCOP_FAST && m_untold == 0) {
        dcop_time next = m_wakeUps.empty() ? DCOP_TIME_LIMIT : m_wakeUps.begin()->first;
        Time limit = NanoSeconds(std::max<dcop_time>(next - Now(), 0));
        Skip(m_fastForward.Advance(NanoSeconds(Now()), limit).GetNanoSeconds());
    }
    if (Now() >= DCOP_TIME_LIMIT) {
        dcop_error_set(&m_failure, DCOP_OUT_OF_TIME, "the transfers would take more than 73 years");
        Stop();
    }
}

void DcopNetwork::Skip(dcop_time time) {
    if (time > 0) {
        m_skipped += time;
        SetAlarm();
    }
}

// A stuck simulation only goes quiet, or spins on retries.
void DcopNetwork::Watch(uint64_t lastProgress) {
    if (m_underWay > 0 && m_progress == lastProgress) {
        dcop_error_set(&m_failure, DCOP_UNDELIVERED, "%zu messages are stuck in the radios' queues",
                       m_underWay);
        m_fastForward.ForEachBusy([this](int from, int to, const DcopFlow &flow) {
            FailOn(from, to, flow.GetOldest().bytes, "nothing has got through for 1,000 s");
        });
        Stop();
    } else if (m_underWay > 0) {
        m_watchdog =
            Simulator::Schedule(Seconds(PATIENCE_S), &DcopNetwork::Watch, this, m_progress);
    }
}

void DcopNetwork::OnFailed(DcopNetwork *self, int from, uint32_t peer, uint64_t bytes, uint64_t) {
    self->FailOn(from, self->GetIndex(peer), bytes, "TCP gave up");
}

void DcopNetwork::FailOn(int from, int to, uint64_t bytes, const char *cause) {
    dcop_error_set(&m_failure, DCOP_UNDELIVERED,
                   "a message of %" PRIu64 " bytes from '%s' to '%s' was not delivered: %s", bytes,
                   m_layout.names[from], m_layout.names[to], cause);
    Stop();
}

bool DcopNetwork::Run(dcop_error *error) {
    if (m_underWay > 0 || !m_wakeUps.empty()) {
        m_running = true;
        SkipLull();
        Simulator::Run();
    }
    if (m_running) {
        m_running = false;
        return dcop_fail(error, DCOP_UNDELIVERED,
                         "the simulator was stopped with %zu messages under way", m_underWay);
    }
    if (m_failure.fault != DCOP_NO_FAULT) {
        *error = m_failure;
        return false;
    }
    const DcopCounts &skipped = m_fastForward.GetSkippedCounts();
    m_metrics = {
        {{"frames", m_counts.frames + std::round(skipped.frames)},
         {"retransmissions", m_counts.retransmissions + std::round(skipped.retransmissions)},
         {"drops", m_counts.drops + std::round(skipped.drops)},
         {"skipped_ms", static_cast<double>(m_skipped) / DCOP_MILLISECOND}}};
    metrics = m_metrics.data();
    metric_count = static_cast<int>(m_metrics.size());
    if (m_radio.pcap && m_skipped > 0) {
        warning = "the capture lacks the frames of the time that was skipped; use fidelity=full";
    }
    return m_wifi.EndCapture(error);
}

} // namespace ns3
