// Follows a DcopNetwork's own packets, to find its silences and their causes.
#include "dcop-network.h"

#include "ns3/ipv4-l3-protocol.h"
#include "ns3/ipv6-header.h"
#include "ns3/ipv6.h"
#include "ns3/simulator.h"
#include "ns3/tcp-l4-protocol.h"
#include "ns3/udp-l4-protocol.h"

namespace ns3 {

namespace {

dcop_time ReadClock() {
    return Simulator::Now().GetNanoSeconds();
}

} // namespace

void DcopNetwork::ListenToIp(int node) {
    Ptr<Node> host = m_setup.applications[node]->GetNode();
    Ptr<Ipv4> ipv4 = host->GetObject<Ipv4>();
    auto received = [this, node, isIpv6 = !ipv4](const Ptr<const Packet> &packet, const auto &,
                                                 uint32_t interface) {
        if (m_datagrams) {
            m_datagrams->OnReached(node, packet->GetUid());
        }
        if (interface > 0 && (isIpv6 || IsOwn(*packet))) {
            NotePacket();
        }
    };
    if (!ipv4) {
        Ptr<Ipv6> ipv6 = host->GetObject<Ipv6>();
        ipv6->TraceConnectWithoutContext(
            "Rx", Callback<void, Ptr<const Packet>, Ptr<Ipv6>, uint32_t>(received));
        ipv6->TraceConnectWithoutContext(
            "SendOutgoing", Callback<void, const Ipv6Header &, Ptr<const Packet>, uint32_t>(
                                [this](const auto &, const auto &, uint32_t) { NotePacket(); }));
        return;
    }

    // AODV sends a packet that has no route to the loopback interface, and keeps it there.
    auto sent = [this](const Ipv4Header &ip, const Ptr<const Packet> &payload, uint32_t interface) {
        if (!IsOwn(ip.GetProtocol(), *payload, 0)) {
            return;
        }
        if (interface > 0) {
            NotePacket();
        } else {
            m_awaitingRoutes.insert(payload->GetUid());
        }
    };
    auto released = [this](const Ipv4Header &, const Ptr<const Packet> &payload, const auto &...) {
        if (m_awaitingRoutes.erase(payload->GetUid()) > 0) {
            dcop_silence_blame(&m_silence, DCOP_WAIT_FOR_ROUTE);
        }
    };
    ipv4->TraceConnectWithoutContext(
        "Rx", Callback<void, Ptr<const Packet>, Ptr<Ipv4>, uint32_t>(received));
    ipv4->TraceConnectWithoutContext(
        "SendOutgoing", Callback<void, const Ipv4Header &, Ptr<const Packet>, uint32_t>(sent));
    ipv4->TraceConnectWithoutContext(
        "UnicastForward",
        Callback<void, const Ipv4Header &, Ptr<const Packet>, uint32_t>(released));
    ipv4->TraceConnectWithoutContext(
        "Drop", Callback<void, const Ipv4Header &, Ptr<const Packet>, Ipv4L3Protocol::DropReason,
                         Ptr<Ipv4>, uint32_t>(released));
}

bool DcopNetwork::IsOwn(const Packet &withIpv4Header) const {
    constexpr uint32_t PROTOCOL_AT = 9, HEADER_BYTES = 20;
    uint8_t header[PROTOCOL_AT + 1] = {};
    withIpv4Header.CopyData(header, sizeof header);
    return IsOwn(header[PROTOCOL_AT], withIpv4Header, HEADER_BYTES);
}

// The headers of TCP and UDP both begin with the two ports.
bool DcopNetwork::IsOwn(uint8_t protocol, const Packet &packet, uint32_t offset) const {
    uint8_t start[24] = {};
    packet.CopyData(start, offset + 4);
    const uint8_t *ports = start + offset;
    int own = m_setup.applications.front()->m_port;
    return protocol == (traits.loses ? UdpL4Protocol::PROT_NUMBER : TcpL4Protocol::PROT_NUMBER) &&
           ((ports[0] << 8 | ports[1]) == own || (ports[2] << 8 | ports[3]) == own);
}

void DcopNetwork::BlameRouting() {
    if ((m_lostToRouting || !m_awaitingRoutes.empty()) &&
        dcop_silence_counts(&m_silence, ReadClock())) {
        dcop_silence_blame(&m_silence, DCOP_WAIT_FOR_ROUTE);
        m_lostToRouting = false;
    }
}

void DcopNetwork::NotePacket() {
    BlameRouting();
    dcop_silence_break(&m_silence, ReadClock(), ReadClock());
}

void DcopNetwork::NoteFrame(const Time &duration) {
    dcop_silence_hear_frame(&m_silence, ReadClock(), ReadClock() + duration.GetNanoSeconds());
}

void DcopNetwork::OnTimer(dcop_wait ended) {
    m_counts.timeouts += ended == DCOP_WAIT_FOR_HANDSHAKE || ended == DCOP_WAIT_FOR_SEGMENT ? 1 : 0;
    dcop_silence_blame(&m_silence, ended);
}

// The user has asked for these pauses, so they count as a part of the transfer.
void DcopNetwork::OnPaced(const Time &pause) {
    dcop_silence_break(&m_silence, ReadClock(), ReadClock() + pause.GetNanoSeconds());
}

} // namespace ns3
