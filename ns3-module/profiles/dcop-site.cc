#include "dcop-site.h"

#include "dcop-motion.h"

#include "ns3/double.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-interface.h"
#include "ns3/pointer.h"
#include "ns3/tcp-header.h"
#include "ns3/tcp-l4-protocol.h"

#include <algorithm>
#include <cmath>

namespace ns3 {

namespace {

constexpr uint32_t FIRST_ADDRESS = 0x0a000001; // 10.0.0.1

// A host needs some time to handle a packet. Without it, its answer would be queued before the
// radio has begun to send the frame's ACK, and so would take the channel with no back-off.
// The packet goes straight to IP, as the layers between have nothing to do.
void ConnectToIp(const Ptr<NetDevice> &device, Ipv4L3Protocol *ip, const Time &delay) {
    device->SetReceiveCallback(NetDevice::ReceiveCallback(
        [ip, delay, to = device->GetAddress()](const Ptr<NetDevice> &receiver,
                                               const Ptr<const Packet> &packet, uint16_t protocol,
                                               const Address &from) {
            if (delay.IsZero()) {
                ip->Receive(receiver, packet, protocol, from, to, NetDevice::PACKET_HOST);
            } else {
                Simulator::Schedule(delay, &Ipv4L3Protocol::Receive, ip, receiver, packet, protocol,
                                    from, to, NetDevice::PACKET_HOST);
            }
            return true;
        }));
}

} // namespace

DcopSite::DcopSite(const dcop_layout &layout, const dcop_radio &radio, Routes routes)
    : m_layout(layout), m_radio(radio), m_use(layout.node_count), m_routes(std::move(routes)) {
    m_nodes.Create(layout.node_count);
    if (layout.positions) {
        PlaceNodes(m_nodes, layout, radio, GetStart(), MOTION_STREAMS);
    }
}

// Hosts have been up for a while. OLSR knows the whole network after three rounds of its slowest
// message, which comes every 5 s. AODV knows the neighbours after a few of its hellos. All hosts
// send those at about the full second, so the agents start halfway between two.
Time DcopSite::GetStart() const {
    constexpr int BOOT_MS = 1, AODV_SETTLES_MS = 3500, OLSR_SETTLES_MS = 20000;
    return MilliSeconds(m_radio.routing == DCOP_OLSR   ? OLSR_SETTLES_MS
                        : m_radio.routing == DCOP_AODV ? AODV_SETTLES_MS
                                                       : BOOT_MS);
}

void DcopSite::InstallIpv4(const Ipv4RoutingHelper &routing) {
    InternetStackHelper internet;
    internet.SetIpv6StackInstall(false);
    internet.SetRoutingHelper(routing);
    internet.Install(m_nodes);
    for (int node = 0; node < GetCount(); node++) {
        Ptr<NetDevice> device = m_nodes.Get(node)->GetDevice(0);
        auto ipv4 = m_nodes.Get(node)->GetObject<Ipv4L3Protocol>();
        // AODV adds one for a packet that has waited for its route, which must not overflow.
        ipv4->SetDefaultTtl(m_radio.routing == DCOP_AODV ? MOST_HOPS - 1 : MOST_HOPS);
        uint32_t interface = ipv4->AddInterface(device);
        ipv4->AddAddress(interface, {GetAddress(node), Ipv4Mask("255.0.0.0")});
        ipv4->SetUp(interface);
        ConnectToIp(device, PeekPointer(ipv4), MicroSeconds(m_radio.host_delay_us));
    }
}

void DcopSite::AddFading(const Ptr<PropagationLossModel> &loss) const {
    Ptr<PropagationLossModel> fading;
    if (m_radio.fading == DCOP_SHADOWING) {
        auto decibels = CreateObject<NormalRandomVariable>();
        decibels->SetAttribute("Variance", DoubleValue(std::pow(m_radio.shadowing_db, 2)));
        fading = CreateObject<RandomPropagationLossModel>();
        fading->SetAttribute("Variable", PointerValue(decibels));
    } else if (m_radio.fading == DCOP_NAKAGAMI) {
        fading = CreateObject<NakagamiPropagationLossModel>();
        for (const char *shapeAtSomeDistance : {"m0", "m1", "m2"}) {
            fading->SetAttribute(shapeAtSomeDistance, DoubleValue(m_radio.nakagami_m));
        }
    }
    if (fading) {
        fading->AssignStreams(FADING_STREAMS);
        loss->SetNext(fading);
    }
}

Ptr<ErrorModel> DcopSite::MakeFrameLoss(int node) const {
    if (m_radio.frame_loss == 0) {
        return nullptr;
    }
    auto model = CreateObject<RateErrorModel>();
    model->SetUnit(RateErrorModel::ERROR_UNIT_PACKET);
    model->SetRate(m_radio.frame_loss);
    model->AssignStreams(LOSS_STREAMS + node);
    return model;
}

void DcopSite::NoteFrame(int sender, const Time &duration) {
    m_use.frames++;
    m_use.sendingNs[sender] += duration.GetDouble();
    if (m_nextFrameIsOwn) {
        m_listener->OnOwnFrame(duration);
    }
}

Ipv4Address DcopSite::GetAddress(int node) {
    return Ipv4Address(FIRST_ADDRESS + node);
}

int DcopSite::GetIndex(Ipv4Address address) {
    return static_cast<int>(address.Get() - FIRST_ADDRESS);
}

bool DcopSite::AreLinked(int a, int b) const {
    if (m_routes && m_radio.mobility == DCOP_STILL) {
        return dcop_routes_linked(m_routes.get(), a, b);
    }
    return a != b && AreWithin(a, b, m_radio.range_m);
}

bool DcopSite::AreWithin(int a, int b, double metres) const {
    if (m_radio.mobility != DCOP_STILL) {
        return MeasureDistance(m_nodes.Get(a), m_nodes.Get(b)) <= metres;
    }
    return dcop_distance(&m_layout, a, b) <= metres;
}

std::vector<bool> DcopSite::FindReachable(int from) const {
    std::vector<bool> reached(GetCount());
    reached[from] = true;
    for (std::vector<int> open = {from}; !open.empty();) {
        int node = open.back();
        open.pop_back();
        for (int other = 0; other < GetCount(); other++) {
            if (!reached[other] && AreLinked(node, other)) {
                reached[other] = true;
                open.push_back(other);
            }
        }
    }
    return reached;
}

std::string DcopSite::DescribePartition(const std::vector<bool> &side) const {
    constexpr int MOST_NAMES = 5;
    bool smaller = 2 * std::count(side.begin(), side.end(), true) < GetCount();
    std::string names;
    int count = 0;
    for (int node = 0; node < GetCount(); node++) {
        if (side[node] == smaller && ++count <= MOST_NAMES) {
            names += std::string(count > 1 ? ", '" : "'") + m_layout.names[node] + "'";
        }
    }
    if (count > MOST_NAMES) {
        names += " and " + std::to_string(count - MOST_NAMES) + " more";
    }
    return "a partition has cut " + names + " off from the other nodes";
}

std::vector<int> DcopSite::GetRoute(int from, int to) const {
    std::vector<int> route = {from};
    while (route.back() != to) {
        route.push_back(dcop_routes_next(m_routes.get(), route.back(), to));
    }
    return route;
}

bool DcopSite::Join(int a, int b, dcop_error *error) {
    if (!m_routes) {
        return true;
    }
    int hops = dcop_routes_hops(m_routes.get(), a, b, error);
    if (hops < 0 || dcop_routes_hops(m_routes.get(), b, a, error) < 0) {
        return false;
    }
    if (hops > MOST_HOPS) {
        return dcop_fail(error, DCOP_UNDELIVERED,
                         "the route from '%s' to '%s' has %d hops, and IP allows %d",
                         m_layout.names[a], m_layout.names[b], hops, MOST_HOPS);
    }
    if (m_radio.routing == DCOP_STATIC_ROUTES) {
        LayRoute(a, b);
        LayRoute(b, a);
    }
    return true;
}

void DcopSite::LayRoute(int from, int to) {
    for (int at = from; at != to && m_laid.insert({at, to}).second;) {
        int next = dcop_routes_next(m_routes.get(), at, to);
        AddHop(at, next, to);
        at = next;
    }
}

void DcopSite::WaiveHandshakes(uint16_t port) {
    m_waivedPort = port;
    for (int node = 0; node < m_layout.node_count; node++) {
        m_nodes.Get(node)->GetObject<TcpL4Protocol>()->SetDownTarget(
            MakeCallback(&DcopSite::SendSegment, this));
    }
}

void DcopSite::SendSegment(Ptr<Packet> packet, Ipv4Address source, Ipv4Address destination,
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
