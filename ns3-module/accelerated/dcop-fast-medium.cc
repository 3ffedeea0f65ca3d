#include "dcop-fast-medium.h"

#include "ns3/frame-exchange-manager.h"
#include "ns3/simulator.h"
#include "ns3/wifi-utils.h"

#include <algorithm>

namespace ns3 {

namespace {

// A radio listens this long after its last frame, so that its back-off runs down as it should.
constexpr int LINGER_MS = 10;

// Sets the NAV that decides whether a MAC answers an RTS, by showing it a CTS meant for nobody.
void Reserve(const Ptr<WifiMac> &mac, const Time &duration, const WifiTxVector &txVector) {
    WifiMacHeader header(WIFI_MAC_CTL_CTS);
    header.SetAddr1(Mac48Address());
    header.SetDuration(duration);
    mac->GetFrameExchangeManager()->Receive(Create<WifiPsdu>(Create<Packet>(), header), {},
                                            txVector, {true});
}

} // namespace

void DcopFastMedium::Add(const Ptr<WifiNetDevice> &device, const Ptr<WifiMacQueue> &queue) {
    DcopMedium::Add(device, queue);
    int index = static_cast<int>(m_stations.size());
    Station &station = m_stations.emplace_back();
    station.mac = device->GetMac();
    station.access = station.mac->GetChannelAccessManager();
    station.queue = queue;
    m_indices[station.mac->GetAddress()] = index;
    // This fires before the MAC looks at the channel for the new packet.
    station.mac->TraceConnectWithoutContext("MacTx", MakeBoundCallback(&OnMacTx, this, index));
}

void DcopFastMedium::OnMacTx(DcopFastMedium *self, int index, Ptr<const Packet>) {
    self->Wake(index);
}

// The NAV of an RTS lapses when the data is due, unless the header of some frame has come by then.
Time DcopFastMedium::GetReservation(int sender, const WifiPpdu &ppdu) {
    const WifiMacHeader &header = ppdu.GetPsdu()->GetHeader(0);
    if (!header.IsRts()) {
        return header.GetDuration();
    }
    if (m_unansweredRts.IsZero()) {
        const WifiPhy &phy = GetPhy(sender);
        WifiTxVector control = ppdu.GetTxVector();
        m_controlPreamble = WifiPhy::CalculatePhyPreambleAndHeaderDuration(control);
        m_unansweredRts = 2 * phy.GetSifs() + 2 * phy.GetSlot() +
                          WifiPhy::CalculateTxDuration(GetCtsSize(), control, phy.GetPhyBand()) +
                          m_controlPreamble;
    }
    return Min(header.GetDuration(), m_unansweredRts);
}

const DcopMedium::Path *DcopFastMedium::FindPath(int from, int to) {
    const std::vector<Path> &paths = GetPaths(from);
    auto path = std::lower_bound(paths.begin(), paths.end(), to,
                                 [](const Path &p, int radio) { return p.to < radio; });
    return path != paths.end() && path->to == to ? &*path : nullptr;
}

void DcopFastMedium::Transmit(int sender, const Ptr<const WifiPpdu> &ppdu) {
    Time now = Simulator::Now();
    auto over = [&now](const Frame &frame) { return frame.reservedUntil <= now; };
    m_frames.erase(std::remove_if(m_frames.begin(), m_frames.end(), over), m_frames.end());
    Wake(sender);
    m_stations[sender].lockedUntil = now;

    auto found = m_indices.find(ppdu->GetPsdu()->GetAddr1());
    int addressee = found == m_indices.end() ? EVERYONE : found->second;
    Time end = now + ppdu->GetTxDuration();
    Time reserved = end + GetReservation(sender, *ppdu);
    Time claimed = end + ppdu->GetPsdu()->GetHeader(0).GetDuration();
    Frame frame = {++m_sent, sender, addressee, ppdu, now, end, reserved, claimed};
    for (const Path &path : GetPaths(sender)) {
        Station &station = m_stations[path.to];
        if (path.to == addressee || (addressee == EVERYONE && path.decodable)) {
            Address(frame, path);
        } else if (station.receivingUntil > now) {
            Deliver(path, &DcopWifiPhy::AddNoise, ppdu, end - now);
            station.lastKnown = frame.serial;
        }
    }
    m_frames.push_back(frame);
    // Until then the others know nothing of it, which is how frames of one slot collide.
    Simulator::Schedule(WifiPhy::GetPreambleDetectionDuration(), &DcopFastMedium::Detect, this,
                        frame.serial);
}

void DcopFastMedium::Address(const Frame &frame, const Path &path) {
    Wake(path.to);
    Station &station = m_stations[path.to];
    for (const Frame &other : m_frames) {
        if (other.serial > station.lastKnown && other.end > frame.start) {
            if (const Path *noise = FindPath(other.sender, path.to)) {
                GetPhy(path.to).AddNoise(other.ppdu, noise->watts,
                                         other.end + noise->delay - frame.start);
            }
        }
    }
    bool free = station.lockedUntil <= frame.start + path.delay;
    if (free) {
        Confirm(station, frame);
    }
    if (station.reservedUntil > frame.end) {
        Reserve(station.mac, station.reservedUntil - frame.start, frame.ppdu->GetTxVector());
    }
    Deliver(path, free ? &DcopWifiPhy::Hear : &DcopWifiPhy::AddNoise, frame.ppdu,
            frame.end - frame.start);
    station.lastKnown = frame.serial;
    station.receivingUntil = Max(station.receivingUntil, frame.end + path.delay);
}

// A frame that follows an RTS in time makes the whole of its NAV hold.
void DcopFastMedium::Confirm(Station &station, const Frame &frame) {
    if (frame.start <= station.claimLapses) {
        station.reservedUntil = Max(station.reservedUntil, station.claimedUntil);
    }
}

void DcopFastMedium::Detect(uint64_t serial) {
    const Frame &frame = *std::find_if(m_frames.begin(), m_frames.end(),
                                       [serial](const Frame &f) { return f.serial == serial; });
    m_detected = serial;
    for (const Path &path : GetPaths(frame.sender)) {
        Station &station = m_stations[path.to];
        if (station.firstMissed != 0) {
            continue;
        }
        if (frame.start > station.awakeUntil && station.queue->IsEmpty()) {
            station.firstMissed = serial;
        } else {
            Notice(frame, path);
        }
    }
}

void DcopFastMedium::Notice(const Frame &frame, const Path &path) {
    Station &station = m_stations[path.to];
    Time until = frame.end + path.delay;
    if (path.decodable && station.lockedUntil <= frame.start + path.delay &&
        StandsOut(frame, path)) {
        station.lockedUntil = until;
        Confirm(station, frame);
        if (path.to != frame.addressee && frame.claimedUntil + path.delay > station.reservedUntil) {
            station.reservedUntil = Max(station.reservedUntil, frame.reservedUntil + path.delay);
            station.claimedUntil = frame.claimedUntil + path.delay;
            station.claimLapses = frame.reservedUntil - m_controlPreamble;
        }
        until = Max(until, station.reservedUntil);
    }
    if (until > station.quietUntil) {
        station.quietUntil = until;
        if (Time left = until - Simulator::Now(); left.IsStrictlyPositive()) {
            station.access->NotifyNavStartNow(left);
        }
    }
}

// Whether a radio that is not sending can pick out the frame's preamble.
bool DcopFastMedium::StandsOut(const Frame &frame, const Path &path) {
    Time moment = frame.start + WifiPhy::GetPreambleDetectionDuration();
    double noise = 0;
    for (const Frame &other : m_frames) {
        if (other.serial == frame.serial || other.start > moment || other.end <= frame.start) {
            continue;
        }
        if (other.sender == path.to) {
            return false;
        }
        if (const Path *from = FindPath(other.sender, path.to)) {
            noise += from->watts;
        }
    }
    return noise == 0 || path.watts >= noise * DbToRatio(DETECTION_DB);
}

void DcopFastMedium::Wake(int index) {
    Station &station = m_stations[index];
    station.awakeUntil = Simulator::Now() + MilliSeconds(LINGER_MS);
    if (station.firstMissed == 0) {
        return;
    }
    for (const Frame &frame : m_frames) {
        if (frame.serial >= station.firstMissed && frame.serial <= m_detected) {
            if (const Path *path = FindPath(frame.sender, index)) {
                Notice(frame, *path);
            }
        }
    }
    station.firstMissed = 0;
}

} // namespace ns3
