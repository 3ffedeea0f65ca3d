// A YansWifiPhy that sends into a medium of ours.
#ifndef DCOP_WIFI_PHY_H
#define DCOP_WIFI_PHY_H

#include "ns3/yans-wifi-helper.h"
#include "ns3/yans-wifi-phy.h"

#include <functional>

namespace ns3 {

class DcopWifiPhy : public YansWifiPhy {
  public:
    static TypeId GetTypeId();
    static YansWifiPhyHelper MakeHelper();

    using Medium = std::function<void(const Ptr<const WifiPpdu> &ppdu)>;
    void SendInto(Medium medium) { m_medium = std::move(medium); }
#if DCOP_NS3_MINOR == 37
    void StartTx(Ptr<const WifiPpdu> ppdu, const WifiTxVector &) override {
        m_medium(ppdu);
    }
#else
    void StartTx(Ptr<const WifiPpdu> ppdu) override {
        m_medium(ppdu);
    }
#endif

    void Hear(const Ptr<const WifiPpdu> &ppdu, double watts, const Time &duration);
    // The chance that a piece of a frame's payload survives the power of other frames.
    double GetSuccessRate(double watts, double otherWatts, const Time &duration,
                          const WifiTxVector &how) const;

  private:
    void DropSpentEvents();

    Medium m_medium;
    Time m_lastHeard;
    int m_heardSinceTidying = 0;
};

} // namespace ns3

#endif
