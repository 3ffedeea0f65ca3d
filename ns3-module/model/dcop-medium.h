// The air between the radios. It does the job of YansWifiChannel, with the same results, but a
// frame costs nothing at radios that are too far away to sense it. Radios must not move.
#ifndef DCOP_MEDIUM_H
#define DCOP_MEDIUM_H

#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-net-device.h"
#include "ns3/yans-wifi-phy.h"

#include <vector>

namespace ns3 {

class DcopMedium;

// A YansWifiPhy that sends into a DcopMedium.
class DcopWifiPhy : public YansWifiPhy {
  public:
    static TypeId GetTypeId();

    // With no medium, it sends into its YansWifiChannel like any other.
    void SetMedium(DcopMedium *medium, int index);
    void StartTx(Ptr<const WifiPpdu> ppdu, const WifiTxVector &txVector) override;

    void Hear(const Ptr<const WifiPpdu> &ppdu, double watts, const Time &duration);
    // The frame only disturbs the reception of others.
    void AddNoise(const Ptr<const WifiPpdu> &ppdu, double watts, const Time &duration);

  private:
    DcopMedium *m_medium = nullptr;
    int m_index = 0;
    Time m_lastHeard;
    int m_heardSinceTidying = 0;
};

class DcopMedium {
  public:
    // A radio locks on to a frame whose preamble is this far above all else.
    static constexpr double DETECTION_DB = 4;

    DcopMedium(const Ptr<PropagationLossModel> &loss, const Ptr<PropagationDelayModel> &delay,
               double range, double senseRange);
    virtual ~DcopMedium() = default;

    // Radios are numbered in the order of adding.
    virtual void Add(const Ptr<WifiNetDevice> &device, const Ptr<WifiMacQueue> &queue);
    virtual void Transmit(int sender, const Ptr<const WifiPpdu> &ppdu);

  protected:
    struct Path {
        int to;
        bool decodable;
        double watts;
        Time delay;
    };

    using Reception = decltype(&DcopWifiPhy::Hear);

    // To the radios that sense the sender, in ascending order.
    const std::vector<Path> &GetPaths(int sender);
    void Deliver(const Path &path, Reception how, const Ptr<const WifiPpdu> &ppdu,
                 const Time &duration);
    DcopWifiPhy &GetPhy(int radio) const { return *m_radios[radio].phy; }

  private:
    struct Radio {
        Ptr<DcopWifiPhy> phy;
        uint32_t context;
        std::vector<Path> paths; // found at its first transmission
    };

    Ptr<PropagationLossModel> m_loss;
    Ptr<PropagationDelayModel> m_delay;
    double m_range, m_senseRange;
    std::vector<Radio> m_radios;
};

} // namespace ns3

#endif
