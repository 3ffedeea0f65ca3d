// The air between the radios. It does the job of YansWifiChannel, with the same results, but a
// frame costs nothing at radios that are too far away to sense it. Radios must not move.
#ifndef DCOP_MEDIUM_H
#define DCOP_MEDIUM_H

#include "dcop-wifi-phy.h"

#include "ns3/dcop-air.h"

#include <vector>

namespace ns3 {

class DcopMedium : public DcopAir {
  public:
    DcopMedium(const Ptr<PropagationLossModel> &loss, const Ptr<PropagationDelayModel> &delay,
               double range, double senseRange);

    YansWifiPhyHelper MakePhyHelper() const override;
    // Radios are numbered in the order of adding.
    void Add(const Ptr<WifiNetDevice> &device, const Ptr<WifiMacQueue> &queue) override;
    virtual void Transmit(int sender, const Ptr<const WifiPpdu> &ppdu);

  protected:
    struct Path {
        int to;
        bool decodable;
        double watts;
        Time delay;
    };

    // To the radios that sense the sender, in ascending order.
    const std::vector<Path> &GetPaths(int sender);
    uint32_t GetContext(int radio) const { return m_radios[radio].context; }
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
