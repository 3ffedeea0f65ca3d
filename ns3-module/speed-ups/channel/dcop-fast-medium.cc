#include "dcop-fast-medium.h"

#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-utils.h"

#include <algorithm>

namespace ns3 {

NS_LOG_COMPONENT_DEFINE("DcopFastMedium");

namespace {

constexpr int64_t ERROR_STREAM = 1 << 29; // beyond those of the radios

uint64_t ToNumber(Mac48Address address) {
    uint64_t number = 0;
    address.CopyTo(reinterpret_cast<uint8_t *>(&number));
    return number;
}

Ptr<WifiPsdu> MakeAnswer(WifiMacType type, Mac48Address to) {
    WifiMacHeader header(type);
    header.SetDsNotFrom();
    header.SetDsNotTo();
    header.SetNoRetry();
    header.SetNoMoreFragments();
    header.SetAddr1(to);
    return Create<WifiPsdu>(Create<Packet>(), header);
}

} // namespace

DcopFastMedium::DcopFastMedium(const Ptr<PropagationLossModel> &loss,
                               const Ptr<PropagationDelayModel> &delay, double range,
                               double senseRange, DcopSite &site)
    : DcopMedium(loss, delay, range, senseRange), m_site(site),
      m_chance(CreateObject<UniformRandomVariable>()) {
    m_chance->SetStream(ERROR_STREAM);
}

void DcopFastMedium::Add(const Ptr<WifiNetDevice> &device, const Ptr<WifiMacQueue> &queue) {
    DcopMedium::Add(device, queue);
    int index = static_cast<int>(m_stations.size());
    Mac48Address address = device->GetMac()->GetAddress();
    m_stations.push_back(
        {DcopQuietMac(device, queue),
         {},
         {MakeAnswer(WIFI_MAC_CTL_CTS, address), MakeAnswer(WIFI_MAC_CTL_ACK, address)}});
    m_indices[ToNumber(address)] = index;
    m_stations.back().mac.BypassPhy(
        [this, index](const Ptr<const WifiPsdu> &psdu, const WifiTxVector &how) {
            SendWithoutPhy(Describe(index, psdu, how));
        });
    m_sifs = device->GetPhy()->GetSifs().GetTimeStep();
    // This fires before the MAC looks at the channel for the new packet.
    device->GetMac()->TraceConnectWithoutContext(
        "MacTx", Callback<void, Ptr<const Packet>>([this, index](const Ptr<const Packet> &) {
            m_stations[index].mac.ExpectPacket();
        }));
}

void DcopFastMedium::Transmit(int sender, const Ptr<const WifiPpdu> &ppdu) {
    Radiate(Describe(sender, ppdu->GetPsdu(), ppdu->GetTxVector()));
}

DcopFastMedium::Frame DcopFastMedium::Describe(int sender, const Ptr<const WifiPsdu> &psdu,
                                               const WifiTxVector &how) {
    const WifiMacHeader &header = psdu->GetHeader(0);
    auto found = m_indices.find(ToNumber(header.GetAddr1()));
    int addressee = found == m_indices.end() ? EVERYONE : found->second;
    Kind kind = header.IsRts() ? RTS : addressee == EVERYONE ? BROADCAST : DATA;
    if (!m_manners[kind].how) {
        LearnManner(kind, how);
    }
    int64_t now = Simulator::Now().GetTimeStep(), end = now + GetDuration(kind, psdu->GetSize());
    return {kind, sender, addressee, psdu, now, end, end + header.GetDuration().GetTimeStep()};
}

void DcopFastMedium::LearnManner(Kind kind, const WifiTxVector &how) {
    Manner &manner = m_manners[kind];
    manner.how.emplace(how);
    manner.preamble = WifiPhy::CalculatePhyPreambleAndHeaderDuration(how).GetTimeStep();
    // The NAV of an RTS lapses when the data is due, unless the header of some frame has come.
    if (kind == RTS) {
        m_unansweredRts = 2 * m_sifs + 2 * GetPhy(0).GetSlot().GetTimeStep() +
                          GetDuration(RTS, GetCtsSize()) + manner.preamble;
    }
}

int64_t DcopFastMedium::GetDuration(Kind kind, uint32_t bytes) {
    Manner &manner = m_manners[kind];
    manner.durations.resize(std::max<size_t>(manner.durations.size(), bytes + 1));
    int64_t &duration = manner.durations[bytes];
    if (duration == 0) {
        duration =
            WifiPhy::CalculateTxDuration(bytes, *manner.how, GetPhy(0).GetPhyBand()).GetTimeStep();
    }
    return duration;
}

void DcopFastMedium::SendAnswer(const Frame &question) {
    Kind kind = question.kind == RTS ? CTS : ACK;
    if (!m_manners[kind].how) {
        LearnManner(kind, m_stations[question.addressee].mac.ChooseAnswer(
                              *question.psdu, *m_manners[question.kind].how));
    }
    const Ptr<WifiPsdu> &psdu = m_stations[question.sender].answers[kind];
    int64_t now = Simulator::Now().GetTimeStep(), duration = GetDuration(kind, psdu->GetSize());
    int64_t claim = std::max<int64_t>(question.claimedUntil - question.end - m_sifs - duration, 0);
    psdu->GetHeader(0).SetDuration(TimeStep(claim));
    SendWithoutPhy({kind, question.addressee, question.sender, psdu, now, now + duration,
                    now + duration + claim});
}

void DcopFastMedium::SendWithoutPhy(const Frame &frame) {
    DcopWifiPhy &phy = GetPhy(frame.sender);
    phy.NotifyMonitorSniffTx(frame.psdu, phy.GetFrequency(), *m_manners[frame.kind].how);
    m_site.NoteFrame(frame.sender, TimeStep(frame.end - frame.start));
    Radiate(frame);
}

void DcopFastMedium::Radiate(Frame frame) {
    NS_LOG_DEBUG(KIND_NAMES[frame.kind] << " from " << frame.sender << " to " << frame.addressee
                                        << ", for " << frame.end - frame.start << " ns");
    int64_t now = frame.start, end = frame.end;
    frame.serial = ++m_sent;
    frame.reservedUntil = frame.claimedUntil;
    if (frame.kind == RTS) {
        frame.reservedUntil = std::min(frame.claimedUntil, end + m_unansweredRts);
    }

    Station &own = m_stations[frame.sender];
    own.sendingUntil = end;
    own.lockedUntil = now;
    if (frame.kind == CTS || frame.kind == ACK) {
        own.mac.KeepQuiet(now, end);
    } else {
        own.mac.NoteOwnFrame(end);
    }
    for (const Path &path : GetPaths(frame.sender)) {
        Station &station = m_stations[path.to];
        std::vector<Signal> &signals = station.signals;
        if (station.lockedUntil < now) {
            auto over = [now](const Signal &signal) { return signal.end <= now; };
            signals.erase(std::remove_if(signals.begin(), signals.end(), over), signals.end());
        }
        int64_t delay = path.delay.GetTimeStep();
        signals.push_back({frame.serial, now + delay, end + delay, path.watts});
    }
    // Until then the others know nothing of it, which is how frames of one slot collide.
    Simulator::Schedule(WifiPhy::GetPreambleDetectionDuration(), [this, frame] { Detect(frame); });
}

void DcopFastMedium::Detect(const Frame &frame) {
    static const double STANDS_OUT = DbToRatio(DETECTION_DB);
    int64_t now = Simulator::Now().GetTimeStep();
    int64_t due = m_stations[frame.sender].mac.GetDue();
    for (const Path &path : GetPaths(frame.sender)) {
        Station &station = m_stations[path.to];
        int64_t delay = path.delay.GetTimeStep(), until = frame.end + delay;
        bool free = std::max(station.lockedUntil, station.sendingUntil) <= frame.start + delay;
        if (path.decodable && free &&
            path.watts >= STANDS_OUT * SumOthers(station, frame.serial, now + delay)) {
            LockOn(frame, path);
            until = std::max(until, station.reservedUntil);
        }
        station.mac.KeepQuiet(now, until);
        due = std::min(due, station.mac.GetDue());
    }
    SetAlarm(due);
}

// The power of all signals but one, at a radio.
double DcopFastMedium::SumOthers(const Station &station, uint64_t serial, int64_t moment) {
    double watts = 0;
    for (const Signal &signal : station.signals) {
        if (signal.serial != serial && signal.start <= moment && moment < signal.end) {
            watts += signal.watts;
        }
    }
    return watts;
}

void DcopFastMedium::LockOn(const Frame &frame, const Path &path) {
    Station &station = m_stations[path.to];
    int64_t delay = path.delay.GetTimeStep();
    station.lockedUntil = frame.end + delay;
    m_site.GetUse().receivingNs[path.to] +=
        static_cast<double>(frame.end - frame.start - m_manners[frame.kind].preamble);
    // A frame that follows an RTS in time makes the whole of its NAV hold.
    if (frame.start <= station.claimLapses) {
        station.reservedUntil = std::max(station.reservedUntil, station.claimedUntil);
    }

    if (path.to == frame.addressee || frame.addressee == EVERYONE) {
        Time left = TimeStep(station.lockedUntil) - Simulator::Now();
        station.mac.ExpectFrame(left);
        Simulator::ScheduleWithContext(GetContext(path.to), left, &DcopFastMedium::Receive, this,
                                       frame, &path);
    } else if (frame.claimedUntil + delay > station.reservedUntil) {
        station.reservedUntil = std::max(station.reservedUntil, frame.reservedUntil + delay);
        station.claimedUntil = frame.claimedUntil + delay;
        station.claimLapses = frame.reservedUntil - m_manners[RTS].preamble;
    }
}

void DcopFastMedium::Receive(const Frame &frame, const Path *path) {
    Station &station = m_stations[path->to];
    if (station.sendingUntil > frame.start + path->delay.GetTimeStep()) {
        return;
    }
    const WifiTxVector &how = *m_manners[frame.kind].how;
    if (!Survives(frame, *path)) {
        station.mac.ReceiveSpoilt(how);
        return;
    }
    if (frame.kind == CTS || frame.kind == ACK) {
        station.mac.ReceiveAnswer(frame.psdu, how);
        return;
    }
    if (frame.kind == DATA || (frame.kind == RTS && station.reservedUntil <= station.lockedUntil)) {
        Simulator::Schedule(TimeStep(m_sifs), [this, frame] { SendAnswer(frame); });
    }
    if (frame.kind != RTS) {
        station.mac.ReceiveData(*frame.psdu);
    }
}

// The payload is judged piece by piece, between the starts and ends of the other signals. Thermal
// noise is 30 dB below the weakest frame that is understood, and alone it spoils none.
bool DcopFastMedium::Survives(const Frame &frame, const Path &path) {
    const Station &station = m_stations[path.to];
    if (station.signals.size() == 1) {
        return true;
    }
    const WifiTxVector &how = *m_manners[frame.kind].how;
    int64_t from = frame.start + path.delay.GetTimeStep() + m_manners[frame.kind].preamble;
    double chance = 1;
    while (from < station.lockedUntil) {
        int64_t to = station.lockedUntil;
        for (const Signal &signal : station.signals) {
            int64_t change = signal.start > from ? signal.start : signal.end;
            to = change > from ? std::min(to, change) : to;
        }
        if (double others = SumOthers(station, frame.serial, from); others > 0) {
            chance *= GetPhy(path.to).GetSuccessRate(path.watts, others, TimeStep(to - from), how);
        }
        from = to;
    }
    return m_chance->GetValue() < chance;
}

// An alarm that has become too early stays, and sets the next one.
void DcopFastMedium::SetAlarm(int64_t due) {
    if (due < m_alarmDue) {
        m_alarm.Cancel();
        m_alarmDue = due;
        m_alarm =
            Simulator::Schedule(TimeStep(due) - Simulator::Now(), &DcopFastMedium::OnAlarm, this);
    }
}

void DcopFastMedium::OnAlarm() {
    int64_t now = m_alarmDue, next = DcopQuietMac::NEVER;
    for (Station &station : m_stations) {
        if (station.mac.GetDue() <= now) {
            station.mac.Release();
        }
        next = std::min(next, station.mac.GetDue());
    }
    m_alarmDue = DcopQuietMac::NEVER;
    SetAlarm(next);
}

} // namespace ns3
