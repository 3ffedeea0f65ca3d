// ns-3 as a dcop_network. The network's clock is ns-3's, plus the time that has been skipped.
#ifndef DCOP_NS3_NETWORK_H
#define DCOP_NS3_NETWORK_H

#include "dcop-datagrams.h"
#include "dcop-fast-forward.h"
#include "dcop-wifi.h"

#include <array>

namespace ns3 {

// ns-3 has one simulator, so a process has one of these at a time. Closing it destroys the
// simulator.
class DcopNetwork : public dcop_network {
  public:
    // As dcop_network_kind's `open`.
    static dcop_network *Open(const dcop_layout *layout, const dcop_settings *settings,
                              uint64_t seed, dcop_error *error);
    ~DcopNetwork();

    const NodeContainer &GetNodes() const { return m_wifi.GetNodes(); }
    dcop_time Now() const;

  private:
    DcopNetwork(const dcop_layout &layout, const dcop_radio &radio, dcop_routes *routes);
    void InstallApplications();

    bool Send(int from, int to, int64_t bytes, uint64_t token, dcop_error *error);
    bool Broadcast(int from, int count, const int *to, int64_t bytes, const uint64_t *tokens,
                   dcop_error *error);
    void Wake(dcop_time at, uint64_t token);
    bool Run(dcop_error *error);

    void Launch(std::function<void()> action, size_t messages);
    void Finish(dcop_event event, uint64_t token);
    void Tell(dcop_event event, uint64_t token);
    void Stop();
    void SetAlarm();
    void OnAlarm();
    void Skip(dcop_time time);
    void SkipLull();
    void Watch(uint64_t lastProgress);
    void FailOn(int from, int to, uint64_t bytes, const char *cause);

    DcopFlow &GetFlow(int from, int to) const;
    int GetIndex(uint32_t nodeId) const;
    void OnBytes(uint32_t peer, uint32_t bytes);
    static void OnReceived(DcopNetwork *self, int to, uint32_t peer, uint64_t bytes,
                           uint64_t token);
    static void OnFailed(DcopNetwork *self, int from, uint32_t peer, uint64_t bytes,
                         uint64_t token);

    const dcop_layout &m_layout;
    dcop_radio m_radio;
    DcopWifi m_wifi;
    std::vector<Ptr<DcopApplication>> m_applications;
    std::unique_ptr<DcopDatagrams> m_datagrams;
    DcopCounts m_counts;
    DcopFastForward m_fastForward;
    std::array<dcop_metric, 4> m_metrics{};

    Time m_origin; // ns-3's time when the network's is 0
    dcop_time m_skipped = 0;
    std::multimap<dcop_time, uint64_t> m_wakeUps;
    EventId m_alarm, m_watchdog;
    size_t m_underWay = 0;   // messages that the listener has not yet heard of
    size_t m_untold = 0;     // those of them that have just arrived
    uint64_t m_progress = 0; // grows whenever bytes arrive
    bool m_running = false;
    dcop_error m_failure{};
};

} // namespace ns3

#endif
