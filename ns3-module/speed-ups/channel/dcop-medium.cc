#include "dcop-medium.h"

#include "ns3/mobility-model.h"
#include "ns3/node.h"
#include "ns3/simulator.h"
#include "ns3/wifi-utils.h"

namespace ns3 {

DcopMedium::DcopMedium(const Ptr<PropagationLossModel> &loss,
                       const Ptr<PropagationDelayModel> &delay, double range, double senseRange)
    : m_loss(loss), m_delay(delay), m_range(range), m_senseRange(senseRange) {}

YansWifiPhyHelper DcopMedium::MakePhyHelper() const {
    return DcopWifiPhy::MakeHelper();
}

void DcopMedium::Add(const Ptr<WifiNetDevice> &device, const Ptr<WifiMacQueue> &) {
    auto phy = DynamicCast<DcopWifiPhy>(device->GetPhy());
    phy->SendInto([this, index = static_cast<int>(m_radios.size())](
                      const Ptr<const WifiPpdu> &ppdu) { Transmit(index, ppdu); });
    m_radios.push_back({phy, device->GetNode()->GetId(), {}});
}

const std::vector<DcopMedium::Path> &DcopMedium::GetPaths(int sender) {
    Radio &radio = m_radios[sender];
    if (!radio.paths.empty()) {
        return radio.paths;
    }
    Ptr<MobilityModel> here = radio.phy->GetMobility();
    for (int to = 0; to < static_cast<int>(m_radios.size()); to++) {
        Ptr<MobilityModel> there = m_radios[to].phy->GetMobility();
        double distance = here->GetDistanceFrom(there);
        if (to != sender && distance <= m_senseRange) {
            double dbm = m_loss->CalcRxPower(radio.phy->GetTxPowerStart(), here, there);
            radio.paths.push_back(
                {to, distance <= m_range, DbmToW(dbm), m_delay->GetDelay(here, there)});
        }
    }
    return radio.paths;
}

void DcopMedium::Transmit(int sender, const Ptr<const WifiPpdu> &ppdu) {
    Time duration = ppdu->GetTxDuration();
    for (const Path &path : GetPaths(sender)) {
        Simulator::ScheduleWithContext(GetContext(path.to), path.delay, &DcopWifiPhy::Hear,
                                       &GetPhy(path.to), ppdu, path.watts, duration);
    }
}

} // namespace ns3
