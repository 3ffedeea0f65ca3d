// 802.11 radios in ad hoc mode, with IPv4.
#ifndef DCOP_WIFI_H
#define DCOP_WIFI_H

#include "dcop-air.h"
#include "dcop-site.h"
#include "dcop-two-ray-loss.h"

namespace ns3 {

class DcopWifi : public DcopSite {
  public:
    DcopWifi(const dcop_layout &layout, const dcop_radio &radio, Routes routes);

    Ptr<WifiNetDevice> GetDevice(int node) const { return m_devices[node]; }
    int CountQueued(int node) const { return static_cast<int>(m_queues[node]->GetNPackets()); }
    bool IsQueueFull(int node) const override { return CountQueued(node) >= m_radio.queue_packets; }
    void Announce(int node) override;

  private:
    void InstallRadios(const Ptr<DcopTwoRayLoss> &loss, const Ptr<PropagationDelayModel> &delay);
    void ListenToPhy(int node);
    void SortFrames(int node);
    void LimitRtsTries(int node);
    void ReportDrops(int node, const WifiMacQueue *queue);

    void InstallRouting();
    void ListenToRouting(int node);
    void AddHop(int node, int next, int destination) override;
    void Introduce(int node, int neighbour);

    std::unique_ptr<DcopAir> m_air; // none on ns-3's own channel
    std::vector<Ptr<WifiNetDevice>> m_devices;
    std::vector<Ptr<WifiMacQueue>> m_queues;
    std::set<int> m_announced;
};

} // namespace ns3

#endif
