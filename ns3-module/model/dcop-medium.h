// The air between the radios. It does the job of YansWifiChannel, with the same results, but a
// frame costs nothing at radios that are too far to sense it. It can also let idle radios doze.
#ifndef DCOP_MEDIUM_H
#define DCOP_MEDIUM_H

#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-net-device.h"
#include "ns3/yans-wifi-phy.h"

#include <map>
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
    // The frame is only noise, which keeps the channel busy.
    void Sense(const Ptr<const WifiPpdu> &ppdu, double watts, const Time &duration);

  private:
    DcopMedium *m_medium = nullptr;
    int m_index = 0;
    Time m_lastHeard;
    int m_heardSinceTidying = 0;
};

class DcopMedium {
  public:
    DcopMedium(const Ptr<PropagationLossModel> &loss, const Ptr<PropagationDelayModel> &delay,
               double range, double senseRange, bool dozing);

    void Add(const Ptr<WifiNetDevice> &device, const Ptr<WifiMacQueue> &queue);
    void Transmit(int sender, const Ptr<const WifiPpdu> &ppdu);

  private:
    struct Path {
        int to;
        bool decodable;
        double watts;
        Time delay;
    };

    struct Radio {
        Ptr<WifiNetDevice> device;
        Ptr<DcopWifiPhy> phy;
        Ptr<WifiMacQueue> queue;
        uint32_t context = 0;
        std::vector<Path> paths; // ascending by `to`; found at the first transmission
        Time awakeUntil;
        Time lockedUntil;         // the end of a frame that it would have been receiving
        uint64_t firstMissed = 0; // the serial of a frame, or 0 while it is awake
    };

    struct Frame {
        uint64_t serial;
        int sender;
        Ptr<const WifiPpdu> ppdu;
        Time end;
        Time reservedUntil; // the NAV that it sets
    };

    void FindPaths(int sender);
    void Remember(int sender, const Ptr<const WifiPpdu> &ppdu, const Time &duration);
    bool Dozes(Radio &radio, const Time &now) const;
    void Wake(int index);
    void CatchUp(int index);
    void Arrive(const Path *path, const Ptr<const WifiPpdu> &ppdu, const Time &duration);
    static void OnMacTx(DcopMedium *medium, int index, Ptr<const Packet> packet);

    Ptr<PropagationLossModel> m_loss;
    Ptr<PropagationDelayModel> m_delay;
    double m_range, m_senseRange;
    bool m_dozing;
    std::vector<Radio> m_radios;
    std::map<Mac48Address, int> m_indices;
    std::vector<Frame> m_recent; // those that still hold the channel
    uint64_t m_serial = 0;
};

} // namespace ns3

#endif
