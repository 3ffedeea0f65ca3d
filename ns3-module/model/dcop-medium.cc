#include "dcop-medium.h"

#include "ns3/interference-helper.h"
#include "ns3/mobility-model.h"
#include "ns3/node.h"
#include "ns3/simulator.h"
#include "ns3/wifi-utils.h"

namespace ns3 {

namespace {

constexpr int FRAMES_BETWEEN_TIDYINGS = 64;
constexpr int PREAMBLE_DETECTION_OVER_US = 50;

RxPowerWattPerChannelBand InOneBand(double watts) {
    return {{{0, 0}, watts}};
}

} // namespace

NS_OBJECT_ENSURE_REGISTERED(DcopWifiPhy);

TypeId DcopWifiPhy::GetTypeId() {
    static TypeId id = TypeId("ns3::DcopWifiPhy")
                           .SetParent<YansWifiPhy>()
                           .SetGroupName("Dcop")
                           .AddConstructor<DcopWifiPhy>();
    return id;
}

void DcopWifiPhy::SetMedium(DcopMedium *medium, int index) {
    m_medium = medium;
    m_index = index;
}

void DcopWifiPhy::StartTx(Ptr<const WifiPpdu> ppdu, const WifiTxVector &txVector) {
    if (m_medium) {
        m_medium->Transmit(m_index, ppdu);
    } else {
        YansWifiPhy::StartTx(ppdu, txVector);
    }
}

void DcopWifiPhy::Hear(const Ptr<const WifiPpdu> &ppdu, double watts, const Time &duration) {
    // ns-3 3.37 keeps each spent detection event until it next decodes a frame, which a radio that
    // only senses never does.
    Time now = Simulator::Now();
    if (++m_heardSinceTidying > FRAMES_BETWEEN_TIDYINGS &&
        now - m_lastHeard > MicroSeconds(PREAMBLE_DETECTION_OVER_US)) {
        for (auto &[modulation, entity] : m_phyEntities) {
            entity->CancelRunningEndPreambleDetectionEvents(true);
        }
        m_heardSinceTidying = 0;
    }
    m_lastHeard = now;
    auto power = InOneBand(watts);
    StartReceivePreamble(ppdu, power, duration);
}

void DcopWifiPhy::AddNoise(const Ptr<const WifiPpdu> &ppdu, double watts, const Time &duration) {
    auto power = InOneBand(watts);
    m_interference->Add(ppdu, ppdu->GetTxVector(), duration, power);
}

DcopMedium::DcopMedium(const Ptr<PropagationLossModel> &loss,
                       const Ptr<PropagationDelayModel> &delay, double range, double senseRange)
    : m_loss(loss), m_delay(delay), m_range(range), m_senseRange(senseRange) {}

void DcopMedium::Add(const Ptr<WifiNetDevice> &device, const Ptr<WifiMacQueue> &) {
    auto phy = DynamicCast<DcopWifiPhy>(device->GetPhy());
    phy->SetMedium(this, static_cast<int>(m_radios.size()));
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
        Deliver(path, &DcopWifiPhy::Hear, ppdu, duration);
    }
}

void DcopMedium::Deliver(const Path &path, Reception how, const Ptr<const WifiPpdu> &ppdu,
                         const Time &duration) {
    const Radio &radio = m_radios[path.to];
    Simulator::ScheduleWithContext(radio.context, path.delay, how, PeekPointer(radio.phy), ppdu,
                                   path.watts, duration);
}

} // namespace ns3
