// Finds the socket of a TCP segment in constant time. ns-3 searches all of a node's sockets for
// each segment, which is a tenth of the work where an agent has many neighbours.
#ifndef DCOP_DEMUX_H
#define DCOP_DEMUX_H

#include "ns3/dcop-socket.h"
#include "ns3/ipv4-end-point.h"
#include "ns3/ipv4-interface.h"
#include "ns3/tcp-l4-protocol.h"

#include <unordered_map>

namespace ns3 {

// It stands before the node's own TCP on one interface, and passes on what it does not know.
class DcopDemux : public TcpL4Protocol {
  public:
    explicit DcopDemux(const Ptr<TcpL4Protocol> &tcp) : m_tcp(PeekPointer(tcp)) {}

    // The socket must be connected.
    void Add(const Ptr<DcopSocket> &socket) {
        Ipv4EndPoint &end = *socket->GetEndPoint();
        m_sockets[MakeKey(end.GetPeerAddress(), end.GetPeerPort(), end.GetLocalPort())] = socket;
    }

    using TcpL4Protocol::Receive;
    RxStatus Receive(Ptr<Packet> packet, const Ipv4Header &ip,
                     Ptr<Ipv4Interface> interface) override {
        uint8_t ports[4] = {}; // with which TCP's header begins
        packet->CopyData(ports, sizeof ports);
        auto from = static_cast<uint16_t>(ports[0] << 8 | ports[1]);
        auto to = static_cast<uint16_t>(ports[2] << 8 | ports[3]);
        auto found = m_sockets.find(MakeKey(ip.GetSource(), from, to));
        if (found == m_sockets.end() || !found->second->GetEndPoint()) {
            return m_tcp->Receive(packet, ip, interface);
        }
        found->second->GetEndPoint()->ForwardUp(packet, ip, from, interface);
        return RX_OK;
    }

  private:
    static uint64_t MakeKey(Ipv4Address peer, uint16_t peerPort, uint16_t port) {
        return uint64_t{peer.Get()} << 32 | uint64_t{peerPort} << 16 | port;
    }

    TcpL4Protocol *m_tcp; // the node owns it
    std::unordered_map<uint64_t, Ptr<DcopSocket>> m_sockets;
};

} // namespace ns3

#endif
