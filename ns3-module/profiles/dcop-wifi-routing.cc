// The part of DcopWifi above the radios: IPv4, routes, and what neighbours know of each other.
#include "dcop-wifi.h"

#include "ns3/arp-cache.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-interface.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/tcp-header.h"
#include "ns3/tcp-l4-protocol.h"
#include "ns3/traffic-control-layer.h"
#include "ns3/wifi-mac.h"

#include <cmath>

namespace ns3 {

namespace {

constexpr uint32_t FIRST_ADDRESS = 0x0a000001; // 10.0.0.1
constexpr int MOST_HOPS = 255;                 // IPv4's time to live

// A host needs some time to handle a packet. Without it, its answer would be queued before the
// radio has begun to send the frame's ACK, and so would take the channel with no back-off.
void DelayReception(const Ptr<NetDevice> &device, const Time &delay) {
    auto *above = PeekPointer(device->GetNode()->GetObject<TrafficControlLayer>());
    device->SetReceiveCallback(NetDevice::ReceiveCallback(
        [above, delay](const Ptr<NetDevice> &receiver, const Ptr<const Packet> &packet,
                       uint16_t protocol, const Address &from) {
            Simulator::Schedule(delay, &TrafficControlLayer::Receive, above, receiver, packet,
                                protocol, from, receiver->GetAddress(), NetDevice::PACKET_HOST);
            return true;
        }));
}

} // namespace

void DcopWifi::InstallInternet() {
    InternetStackHelper internet;
    internet.SetIpv6StackInstall(false);
    internet.SetRoutingHelper(Ipv4StaticRoutingHelper());
    internet.Install(m_nodes);
    for (int node = 0; node < m_layout.node_count; node++) {
        auto ipv4 = m_nodes.Get(node)->GetObject<Ipv4L3Protocol>();
        ipv4->SetDefaultTtl(MOST_HOPS);
        uint32_t interface = ipv4->AddInterface(m_devices[node]);
        ipv4->AddAddress(interface, {GetAddress(node), Ipv4Mask("255.0.0.0")});
        ipv4->SetUp(interface);
        if (m_radio.host_delay_us > 0) {
            DelayReception(m_devices[node], MicroSeconds(m_radio.host_delay_us));
        }
    }
}

Ipv4Address DcopWifi::GetAddress(int node) {
    return Ipv4Address(FIRST_ADDRESS + node);
}

int DcopWifi::GetIndex(Ipv4Address address) {
    return static_cast<int>(address.Get() - FIRST_ADDRESS);
}

bool DcopWifi::AreWithin(int a, int b, double metres) const {
    dcop_point here = m_layout.positions[a], there = m_layout.positions[b];
    return std::hypot(here.x - there.x, here.y - there.y) <= metres;
}

std::vector<int> DcopWifi::GetRoute(int from, int to) const {
    std::vector<int> route = {from};
    while (route.back() != to) {
        route.push_back(dcop_routes_next(m_routes.get(), route.back(), to));
    }
    return route;
}

int DcopWifi::Join(int a, int b, dcop_error *error) {
    int hops = dcop_routes_hops(m_routes.get(), a, b, error);
    if (hops < 0 || dcop_routes_hops(m_routes.get(), b, a, error) < 0) {
        return -1;
    }
    if (hops > MOST_HOPS) {
        dcop_error_set(error, DCOP_UNDELIVERED,
                       "the route from '%s' to '%s' has %d hops, and IPv4 allows %d",
                       m_layout.names[a], m_layout.names[b], hops, MOST_HOPS);
        return -1;
    }
    LayRoute(a, b);
    LayRoute(b, a);
    return hops;
}

// Every hop is within range, which matters because older versions of ns-3 repeat an unanswered RTS
// for ever.
void DcopWifi::LayRoute(int from, int to) {
    for (int at = from; at != to && m_laid.insert({at, to}).second;) {
        int next = dcop_routes_next(m_routes.get(), at, to);
        Introduce(at, next);
        Introduce(next, at);
        if (next != to) {
            Ipv4StaticRoutingHelper()
                .GetStaticRouting(m_nodes.Get(at)->GetObject<Ipv4>())
                ->AddHostRouteTo(GetAddress(to), GetAddress(next), 1);
        }
        at = next;
    }
}

void DcopWifi::Introduce(int node, int neighbour) {
    // ARP would lose the first packets of many connections at once.
    auto cache = m_nodes.Get(node)->GetObject<Ipv4L3Protocol>()->GetInterface(1)->GetArpCache();
    if (cache->Lookup(GetAddress(neighbour))) {
        return;
    }
    Mac48Address address = m_devices[neighbour]->GetMac()->GetAddress();
    ArpCache::Entry *entry = cache->Add(GetAddress(neighbour));
    entry->SetMacAddress(address);
    entry->MarkPermanent();
    if (m_radio.profile == DCOP_PAPER) {
        // On meeting a stranger, the MAC would make every rate basic and send its ACKs faster.
        m_devices[node]->GetRemoteStationManager()->RecordDisassociated(address);
    }
}

void DcopWifi::Announce(int node) {
    if (!m_announced.insert(node).second) {
        return;
    }
    for (int other = 0; other < m_layout.node_count; other++) {
        if (other != node && AreWithin(node, other, m_radio.range_m)) {
            Introduce(other, node);
        }
    }
}

void DcopWifi::WaiveHandshakes(uint16_t port) {
    m_waivedPort = port;
    for (int node = 0; node < m_layout.node_count; node++) {
        m_nodes.Get(node)->GetObject<TcpL4Protocol>()->SetDownTarget(
            MakeCallback(&DcopWifi::SendSegment, this));
    }
}

void DcopWifi::SendSegment(Ptr<Packet> packet, Ipv4Address source, Ipv4Address destination,
                           uint8_t protocol, Ptr<Ipv4Route> route) {
    TcpHeader tcp;
    bool empty = packet->PeekHeader(tcp) == packet->GetSize();
    // Data flows only towards the port, so an empty segment that way is part of a handshake.
    bool asks = empty && tcp.GetDestinationPort() == m_waivedPort;
    bool answers = (tcp.GetFlags() & TcpHeader::SYN) && tcp.GetSourcePort() == m_waivedPort;
    if (!asks && !answers) {
        m_nodes.Get(GetIndex(source))
            ->GetObject<Ipv4>()
            ->Send(packet, source, destination, protocol, route);
        return;
    }
    Ipv4Header ip;
    ip.SetSource(source);
    ip.SetDestination(destination);
    ip.SetProtocol(protocol);
    Ptr<Node> peer = m_nodes.Get(GetIndex(destination));
    Simulator::ScheduleWithContext(peer->GetId(), Time(), [peer, packet, ip] {
        peer->GetObject<TcpL4Protocol>()->Receive(
            packet, ip, peer->GetObject<Ipv4L3Protocol>()->GetInterface(1));
    });
}

} // namespace ns3
