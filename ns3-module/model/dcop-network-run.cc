// The run of a DcopNetwork: its clock, its events and its end.
#include "dcop-network.h"

#include "ns3/simulator.h"

#include <algorithm>
#include <cinttypes>
#include <cmath>

namespace ns3 {

namespace {

constexpr int PATIENCE_S = 1000; // TCP's longest wait between retransmissions is 60 s
// Before a wake-up, background traffic runs this long to refill the queues.
constexpr dcop_time RUN_UP = DCOP_SECOND;

} // namespace

dcop_time DcopNetwork::Now() const {
    return Max(Simulator::Now() - m_origin, Time()).GetNanoSeconds() + m_skipped;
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
