#include "dcop-medium.h"

#include "ns3/frame-exchange-manager.h"
#include "ns3/interference-helper.h"
#include "ns3/mobility-model.h"
#include "ns3/node.h"
#include "ns3/simulator.h"
#include "ns3/wifi-utils.h"

#include <algorithm>

namespace ns3 {

namespace {

// A radio listens this long after its last frame, so that its back-off runs down as it should.
constexpr int LINGER_MS = 10;
// How long the NAV of an RTS holds if no frame follows: a CTS at 1 Mb/s and the gaps around it.
constexpr int UNANSWERED_RTS_US = 556;
constexpr int FRAMES_BETWEEN_TIDYINGS = 64;
constexpr int PREAMBLE_DETECTION_OVER_US = 50;

RxPowerWattPerChannelBand InOneBand(double watts) {
    return {{{0, 0}, watts}};
}

// Sets a radio's NAV, by showing it a CTS that is meant for nobody.
void Reserve(const Ptr<WifiNetDevice> &device, const Time &duration, const WifiTxVector &txVector) {
    WifiMacHeader header(WIFI_MAC_CTL_CTS);
    header.SetAddr1(Mac48Address());
    header.SetDuration(duration);
    device->GetMac()->GetFrameExchangeManager()->Receive(Create<WifiPsdu>(Create<Packet>(), header),
                                                         {}, txVector, {true});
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

void DcopWifiPhy::Sense(const Ptr<const WifiPpdu> &ppdu, double watts, const Time &duration) {
    auto power = InOneBand(watts);
    m_interference->Add(ppdu, ppdu->GetTxVector(), duration, power);
    SwitchMaybeToCcaBusy(ppdu);
}

DcopMedium::DcopMedium(const Ptr<PropagationLossModel> &loss,
                       const Ptr<PropagationDelayModel> &delay, double range, double senseRange,
                       bool dozing)
    : m_loss(loss), m_delay(delay), m_range(range), m_senseRange(senseRange), m_dozing(dozing) {}

void DcopMedium::Add(const Ptr<WifiNetDevice> &device, const Ptr<WifiMacQueue> &queue) {
    int index = static_cast<int>(m_radios.size());
    Radio &radio = m_radios.emplace_back();
    radio.device = device;
    radio.phy = DynamicCast<DcopWifiPhy>(device->GetPhy());
    radio.queue = queue;
    radio.context = device->GetNode()->GetId();
    radio.phy->SetMedium(this, index);
    m_indices[device->GetMac()->GetAddress()] = index;
    if (m_dozing) {
        // This fires before the MAC looks at the channel for the new packet.
        device->GetMac()->TraceConnectWithoutContext("MacTx",
                                                     MakeBoundCallback(&OnMacTx, this, index));
    }
}

void DcopMedium::OnMacTx(DcopMedium *medium, int index, Ptr<const Packet>) {
    medium->Wake(index);
}

void DcopMedium::FindPaths(int sender) {
    Radio &radio = m_radios[sender];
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
}

void DcopMedium::Transmit(int sender, const Ptr<const WifiPpdu> &ppdu) {
    if (m_radios[sender].paths.empty()) {
        FindPaths(sender);
    }
    Time now = Simulator::Now();
    Time duration = ppdu->GetTxDuration();
    if (m_dozing) {
        Wake(sender);
        Mac48Address addressee = ppdu->GetPsdu()->GetAddr1();
        if (auto found = m_indices.find(addressee); found != m_indices.end()) {
            Wake(found->second);
        } else if (addressee.IsGroup()) {
            for (const Path &path : m_radios[sender].paths) {
                if (path.decodable) {
                    Wake(path.to);
                }
            }
        }
        Remember(sender, ppdu, duration);
    }
    for (const Path &path : m_radios[sender].paths) {
        Radio &radio = m_radios[path.to];
        if (!m_dozing || !Dozes(radio, now)) {
            Simulator::ScheduleWithContext(radio.context, path.delay, &DcopMedium::Arrive, this,
                                           &path, ppdu, duration);
        }
    }
}

void DcopMedium::Arrive(const Path *path, const Ptr<const WifiPpdu> &ppdu, const Time &duration) {
    Radio &radio = m_radios[path->to];
    if (Simulator::Now() < radio.lockedUntil) {
        radio.phy->Sense(ppdu, path->watts, duration);
    } else {
        radio.phy->Hear(ppdu, path->watts, duration);
    }
}

void DcopMedium::Remember(int sender, const Ptr<const WifiPpdu> &ppdu, const Time &duration) {
    Time now = Simulator::Now();
    auto over = [&now](const Frame &frame) { return frame.reservedUntil <= now; };
    m_recent.erase(std::remove_if(m_recent.begin(), m_recent.end(), over), m_recent.end());

    const WifiMacHeader &header = ppdu->GetPsdu()->GetHeader(0);
    Time reserved = header.GetDuration();
    if (header.IsRts()) {
        reserved = Min(reserved, MicroSeconds(UNANSWERED_RTS_US));
    }
    m_recent.push_back({++m_serial, sender, ppdu, now + duration, now + duration + reserved});
}

bool DcopMedium::Dozes(Radio &radio, const Time &now) const {
    if (radio.firstMissed == 0 && now > radio.awakeUntil && radio.queue->IsEmpty()) {
        radio.firstMissed = m_serial;
    }
    return radio.firstMissed != 0;
}

void DcopMedium::Wake(int index) {
    Radio &radio = m_radios[index];
    radio.awakeUntil = Simulator::Now() + MilliSeconds(LINGER_MS);
    if (radio.firstMissed != 0) {
        CatchUp(index);
        radio.firstMissed = 0;
    }
}

// Gives a waking radio what it would know had it listened: the frames on the air, and the NAV.
void DcopMedium::CatchUp(int index) {
    Radio &radio = m_radios[index];
    Time now = Simulator::Now();
    for (const Frame &frame : m_recent) {
        const std::vector<Path> &paths = m_radios[frame.sender].paths;
        auto path = std::lower_bound(paths.begin(), paths.end(), index,
                                     [](const Path &p, int to) { return p.to < to; });
        if (frame.serial < radio.firstMissed || path == paths.end() || path->to != index) {
            continue;
        }
        if (frame.end > now) {
            radio.phy->Sense(frame.ppdu, path->watts, frame.end + path->delay - now);
        }
        if (path->decodable && frame.reservedUntil > now) {
            radio.lockedUntil = Max(radio.lockedUntil, frame.end);
            Reserve(radio.device, frame.reservedUntil - now, frame.ppdu->GetTxVector());
        }
    }
}

} // namespace ns3
