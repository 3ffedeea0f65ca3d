// The 802.11 network of a layout: nodes, radios, IPv4 and static routes.
#ifndef DCOP_WIFI_H
#define DCOP_WIFI_H

#include "dcop-air.h"
#include "ns3/dcop-c.h"

#include "ns3/ipv4-header.h"
#include "ns3/ipv4-route.h"
#include "ns3/node-container.h"

#include <functional>
#include <memory>
#include <set>

namespace ns3 {

class DcopWifi {
  public:
    // It takes over `routes`.
    DcopWifi(const dcop_layout &layout, const dcop_radio &radio, dcop_routes *routes);

    const NodeContainer &GetNodes() const { return m_nodes; }
    int GetCount() const { return m_layout.node_count; }
    Ptr<WifiNetDevice> GetDevice(int node) const { return m_devices[node]; }
    static Ipv4Address GetAddress(int node);
    static int GetIndex(Ipv4Address address);
    bool AreLinked(int a, int b) const { return dcop_routes_linked(m_routes.get(), a, b); }
    bool AreWithin(int a, int b, double metres) const;
    int CountQueued(int node) const { return static_cast<int>(m_queues[node]->GetNPackets()); }
    bool IsAccelerated() const { return m_air != nullptr; }
    // The nodes of a route that has been laid, with both ends.
    std::vector<int> GetRoute(int from, int to) const;

    // Lays the routes between two nodes, both ways. Gives their length in hops, or -1.
    int Join(int a, int b, dcop_error *error);
    // Readies the radios around a node for its broadcasts.
    void Announce(int node);
    // Makes the TCP handshakes with a port take no time and no airtime.
    void WaiveHandshakes(uint16_t port);

    // Hears of each packet that a radio discards, for a full queue or after its last retry.
    using DropListener = std::function<void(int node, uint64_t uid, bool overflow)>;
    void ListenForDrops(DropListener listener) { m_dropListener = std::move(listener); }

  private:
    void InstallRadios(const Ptr<PropagationLossModel> &loss,
                       const Ptr<PropagationDelayModel> &delay);
    void ReportDrops(int node, const WifiMacQueue *queue);
    void InstallInternet();
    void LayRoute(int from, int to);
    void Introduce(int node, int neighbour);
    void SendSegment(Ptr<Packet> packet, Ipv4Address source, Ipv4Address destination,
                     uint8_t protocol, Ptr<Ipv4Route> route);

    const dcop_layout &m_layout;
    dcop_radio m_radio;
    std::unique_ptr<dcop_routes, decltype(&dcop_routes_close)> m_routes;
    std::unique_ptr<DcopAir> m_air; // none on ns-3's own channel
    NodeContainer m_nodes;
    std::vector<Ptr<WifiNetDevice>> m_devices;
    std::vector<Ptr<WifiMacQueue>> m_queues;
    std::set<std::pair<int, int>> m_laid; // (node, destination)
    std::set<int> m_announced;
    DropListener m_dropListener;
    uint16_t m_waivedPort = 0;
};

} // namespace ns3

#endif
