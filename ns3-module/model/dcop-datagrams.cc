#include "dcop-datagrams.h"

#include "ns3/inet-socket-address.h"
#include "ns3/simulator.h"
#include "ns3/udp-socket-factory.h"

#include <algorithm>

namespace ns3 {

namespace {

constexpr uint16_t PORT = 5001;
constexpr int FARTHEST_FLIGHT_US = 10;         // more than light needs for the longest range
constexpr int64_t BACKGROUND_STREAM = 1 << 30; // beyond those of the radios

} // namespace

DcopDatagrams::DcopDatagrams(DcopWifi &wifi, const dcop_radio &radio, Report report)
    : m_wifi(wifi), m_radio(radio), m_report(std::move(report)) {
    for (int node = 0; node < static_cast<int>(wifi.GetNodes().GetN()); node++) {
        auto socket =
            Socket::CreateSocket(wifi.GetNodes().Get(node), UdpSocketFactory::GetTypeId());
        socket->Bind(InetSocketAddress(Ipv4Address::GetAny(), PORT));
        socket->SetAllowBroadcast(true);
        socket->SetRecvCallback(MakeBoundCallback(&OnData, this, node));
        m_sockets.push_back(socket);

        Ptr<WifiMac> mac = wifi.GetDevice(node)->GetMac();
        mac->TraceConnectWithoutContext("MacRx", MakeBoundCallback(&OnMacRx, this, node));
        if (radio.transport == DCOP_BROADCAST) {
            wifi.GetDevice(node)->GetPhy()->TraceConnectWithoutContext(
                "PhyTxEnd", MakeCallback(&DcopDatagrams::OnTxEnd, this));
        }
    }
}

void DcopDatagrams::Send(int from, const Receiver &to, uint64_t bytes) {
    Emit(from, DcopWifi::GetAddress(to.node), {to}, bytes);
}

void DcopDatagrams::Broadcast(int from, const std::vector<Receiver> &to, uint64_t bytes) {
    m_wifi.Announce(from);
    Emit(from, Ipv4Address::GetBroadcast(), to, bytes);
}

void DcopDatagrams::Emit(int from, Ipv4Address address, const std::vector<Receiver> &to,
                         uint64_t bytes) {
    uint64_t size = m_radio.segment_bytes;
    uint64_t count = std::max<uint64_t>((bytes + size - 1) / size, 1);
    auto copies = std::make_shared<std::vector<Copy>>();
    for (const Receiver &receiver : to) {
        copies->push_back({receiver, count});
    }
    // A full queue drops a packet on the spot, and the rest would be of no use.
    for (uint64_t i = 0; i < count && copies->front().missing > 0; i++) {
        auto packet = Create<Packet>(static_cast<uint32_t>(std::min(size, bytes - i * size)));
        m_packets[packet->GetUid()] = {copies, count - 1 - i, from, address.IsBroadcast()};
        if (m_sockets[from]->SendTo(packet, 0, InetSocketAddress(address, PORT)) < 0) {
            Settle(packet->GetUid());
        }
    }
}

// A packet will go no further. Whoever has not got it has lost the message.
void DcopDatagrams::Settle(uint64_t uid) {
    auto entry = m_packets.extract(uid);
    if (!entry) {
        return;
    }
    for (Copy &copy : *entry.mapped().copies) {
        if (copy.missing > entry.mapped().later) {
            copy.missing = 0;
            m_report(DCOP_LOST, copy.receiver.token);
        }
    }
}

void DcopDatagrams::OnData(DcopDatagrams *self, int node, Ptr<Socket> socket) {
    while (Ptr<Packet> packet = socket->Recv()) {
        auto found = self->m_packets.find(packet->GetUid());
        if (found == self->m_packets.end()) {
            continue; // background traffic
        }
        for (Copy &copy : *found->second.copies) {
            if (copy.receiver.node == node && copy.missing > 0 && --copy.missing == 0) {
                self->m_report(DCOP_ARRIVED, copy.receiver.token);
            }
        }
        if (!found->second.broadcast) {
            self->m_packets.erase(found);
        }
    }
}

void DcopDatagrams::OnMacRx(DcopDatagrams *self, int node, Ptr<const Packet> packet) {
    auto found = self->m_packets.find(packet->GetUid());
    if (found != self->m_packets.end()) {
        found->second.holder = node;
    }
}

void DcopDatagrams::OnDrop(int node, uint64_t uid) {
    // A radio also gives up on a packet that got through when only the ACKs were lost.
    auto found = m_packets.find(uid);
    if (found != m_packets.end() && found->second.holder == node) {
        Settle(uid);
    }
}

void DcopDatagrams::OnTxEnd(Ptr<const Packet> packet) {
    auto found = m_packets.find(packet->GetUid());
    if (found != m_packets.end() && found->second.broadcast) {
        Simulator::Schedule(MicroSeconds(FARTHEST_FLIGHT_US), &DcopDatagrams::Settle, this,
                            found->first);
    }
}

bool DcopDatagrams::StartBackground(uint64_t seed, dcop_error *error) {
    m_gap = CreateObject<ExponentialRandomVariable>();
    m_gap->SetStream(BACKGROUND_STREAM);
    dcop_random random = {dcop_hash_text(seed, "background")};
    int count = static_cast<int>(m_sockets.size());
    for (int flow = 0; count > 1 && flow < m_radio.background_flows; flow++) {
        int from = dcop_random_below(&random, count);
        std::vector<int> neighbours;
        for (int node = 0; node < count; node++) {
            if (m_wifi.AreLinked(from, node)) {
                neighbours.push_back(node);
            }
        }
        if (neighbours.empty()) {
            continue; // a relay that nobody hears
        }
        int to = neighbours[dcop_random_below(&random, static_cast<int>(neighbours.size()))];
        if (m_wifi.Join(from, to, error) < 0) {
            return false;
        }
        ScheduleBackground(from, to);
    }
    return true;
}

void DcopDatagrams::ScheduleBackground(int from, int to) {
    double bitsPerSecond = m_radio.background_mbps * 1e6 / m_radio.background_flows;
    double gap = m_gap->GetValue(m_radio.segment_bytes * 8 / bitsPerSecond, 0);
    Simulator::Schedule(Seconds(std::min(gap, 1e9)), [this, from, to] {
        m_sockets[from]->SendTo(Create<Packet>(m_radio.segment_bytes), 0,
                                InetSocketAddress(DcopWifi::GetAddress(to), PORT));
        ScheduleBackground(from, to);
    });
}

} // namespace ns3
