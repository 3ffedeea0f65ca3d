#include "dcop-wifi-phy.h"

#include "ns3/interference-helper.h"
#include "ns3/phy-entity.h"
#include "ns3/simulator.h"

namespace ns3 {

namespace {

struct PhyHelper : YansWifiPhyHelper {
#if DCOP_NS3_MINOR == 37
    PhyHelper() {
        m_phy.front().SetTypeId(DcopWifiPhy::GetTypeId());
    }
#else
    PhyHelper() {
        m_phys.front().SetTypeId(DcopWifiPhy::GetTypeId());
    }
#endif
};

// It reaches protected members of ns-3. No object has this type.
struct OpenInterference : InterferenceHelper {
    static double GetSuccessRate(const InterferenceHelper &helper, double watts, double otherWatts,
                                 const Time &duration, const WifiTxVector &how) {
        auto width = how.GetChannelWidth();
        using Snr = double (InterferenceHelper::*)(double, double, decltype(width), uint8_t) const;
        Snr calculateSnr = &OpenInterference::CalculateSnr;
        double snr = (helper.*calculateSnr)(watts, otherWatts, width, 1);
        return (helper.*&OpenInterference::CalculatePayloadChunkSuccessRate)(snr, duration, how,
                                                                             SU_STA_ID);
    }
};

} // namespace

NS_OBJECT_ENSURE_REGISTERED(DcopWifiPhy);

TypeId DcopWifiPhy::GetTypeId() {
    static TypeId id = TypeId("ns3::DcopWifiPhy")
                           .SetParent<YansWifiPhy>()
                           .SetGroupName("Dcop")
                           .AddConstructor<DcopWifiPhy>();
    return id;
}

YansWifiPhyHelper DcopWifiPhy::MakeHelper() {
    return PhyHelper();
}

// ns-3 keeps each spent detection event until it next decodes a frame, which a radio that only
// senses never does.
void DcopWifiPhy::DropSpentEvents() {
    constexpr int FRAMES_BETWEEN_TIDYINGS = 64, PREAMBLE_DETECTION_OVER_US = 50;
    Time now = Simulator::Now();
    if (++m_heardSinceTidying > FRAMES_BETWEEN_TIDYINGS &&
        now - m_lastHeard > MicroSeconds(PREAMBLE_DETECTION_OVER_US)) {
        for (auto &[modulation, entity] : m_phyEntities) {
#if DCOP_NS3_MINOR == 37
            entity->CancelRunningEndPreambleDetectionEvents(true);
#else
            entity->CancelRunningEndPreambleDetectionEvents();
#endif
        }
        m_heardSinceTidying = 0;
    }
    m_lastHeard = now;
}

void DcopWifiPhy::Hear(const Ptr<const WifiPpdu> &ppdu, double watts, const Time &duration) {
    DropSpentEvents();
    RxPowerWattPerChannelBand power = {{GetBand(GetChannelWidth()), watts}};
    StartReceivePreamble(ppdu, power, duration);
}

double DcopWifiPhy::GetSuccessRate(double watts, double otherWatts, const Time &duration,
                                   const WifiTxVector &how) const {
    return OpenInterference::GetSuccessRate(*m_interference, watts, otherWatts, duration, how);
}

} // namespace ns3
