// Everything that goes over UDP: messages, one-hop broadcasts and background traffic.
// It follows each packet from radio to radio, to tell at once when a message is lost.
#ifndef DCOP_DATAGRAMS_H
#define DCOP_DATAGRAMS_H

#include "dcop-wifi.h"

#include "ns3/random-variable-stream.h"
#include "ns3/socket.h"
#include "ns3/wifi-mac.h"

#include <functional>
#include <unordered_map>

namespace ns3 {

class DcopDatagrams {
  public:
    struct Receiver {
        int node;
        uint64_t token;
    };

    // Hears DCOP_ARRIVED or DCOP_LOST, once for each token.
    using Report = std::function<void(dcop_event event, uint64_t token)>;

    DcopDatagrams(DcopWifi &wifi, const dcop_radio &radio, Report report);

    // The nodes must have been joined.
    void Send(int from, const Receiver &to, uint64_t bytes);
    // The receivers must be within one hop.
    void Broadcast(int from, const std::vector<Receiver> &to, uint64_t bytes);
    void OnDrop(int node, uint64_t uid);
    // Starts flows between random neighbours, with packets at random (Poisson) times.
    bool StartBackground(uint64_t seed, dcop_error *error);

  private:
    struct Copy {
        Receiver receiver;
        uint64_t missing; // packets; 0 once it has been reported
    };

    struct InFlight {
        std::shared_ptr<std::vector<Copy>> copies; // shared by the packets of a message
        uint64_t later;                            // how many of them follow this one
        int holder;                                // the last node that received it
        bool broadcast;
    };

    void Emit(int from, Ipv4Address address, const std::vector<Receiver> &to, uint64_t bytes);
    void Settle(uint64_t uid);
    void ScheduleBackground(int from, int to);
    static void OnData(DcopDatagrams *self, int node, Ptr<Socket> socket);
    static void OnMacRx(DcopDatagrams *self, int node, Ptr<const Packet> packet);
    void OnTxEnd(Ptr<const Packet> packet);

    DcopWifi &m_wifi;
    dcop_radio m_radio;
    Report m_report;
    std::vector<Ptr<Socket>> m_sockets;
    std::unordered_map<uint64_t, InFlight> m_packets; // by uid
    Ptr<ExponentialRandomVariable> m_gap;
};

} // namespace ns3

#endif
