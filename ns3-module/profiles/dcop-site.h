// The nodes of a layout with their links and routes, below the applications. DcopWifi, DcopLan and
// DcopLowPower are its kinds.
#ifndef DCOP_SITE_H
#define DCOP_SITE_H

#include "dcop-air-use.h"
#include "ns3/dcop-c.h"

#include "ns3/error-model.h"
#include "ns3/ipv4-route.h"
#include "ns3/node-container.h"
#include "ns3/propagation-loss-model.h"

#include <memory>
#include <set>

namespace ns3 {

class Ipv4RoutingHelper;

class DcopSite {
  public:
    // Hears what becomes of packets. `overflow` means a full queue.
    class Listener {
      public:
        virtual ~Listener() = default;
        // A node has discarded a packet that it was to send or to pass on.
        virtual void OnDrop(int node, uint64_t uid, bool overflow) = 0;
        // A packet has been lost on its last stretch, to this node.
        virtual void OnMissed(int node, uint64_t uid, bool overflow) = 0;
        // A packet has been on the air. If it was a broadcast, it is not sent again.
        virtual void OnRadiated(uint64_t uid) = 0;
        // Whether a packet, which starts with its IPv4 header, is of the run's own.
        virtual bool IsOwnPacket(const Packet &packet) const = 0;
        // A frame begins that is not of other traffic, nor of routing.
        virtual void OnOwnFrame(const Time &duration) = 0;
        // A routing protocol has dropped a packet.
        virtual void OnRouteLoss() = 0;
    };

    using Routes = std::unique_ptr<dcop_routes, decltype(&dcop_routes_close)>;

    virtual ~DcopSite() = default;
    void Listen(Listener *listener) { m_listener = listener; }

    const NodeContainer &GetNodes() const { return m_nodes; }
    int GetCount() const { return m_layout.node_count; }
    static Ipv4Address GetAddress(int node);
    static int GetIndex(Ipv4Address address);
    // When the routes are ready, and the nodes may start and move.
    Time GetStart() const;

    // These four go by where the nodes are now.
    bool AreLinked(int a, int b) const;
    bool AreWithin(int a, int b, double metres) const;
    // For each node, whether some chain of links leads to it.
    std::vector<bool> FindReachable(int from) const;
    // Names the nodes on the smaller side.
    std::string DescribePartition(const std::vector<bool> &side) const;

    // Makes sure of the routes between two nodes, both ways.
    bool Join(int a, int b, dcop_error *error);
    // The nodes of a static route that has been laid, with both ends.
    std::vector<int> GetRoute(int from, int to) const;
    // Readies the nodes around one for its broadcasts.
    virtual void Announce(int) {}
    virtual bool IsQueueFull(int) const { return false; }
    // Makes the TCP handshakes with a port take no time and no airtime.
    void WaiveHandshakes(uint16_t port);

    void NoteFrame(int sender, const Time &duration);
    DcopAirUse &GetUse() { return m_use; }
    double &GetRoutingBytes() { return m_routingBytes; }

  protected:
    // The random streams of each part begin here, so that no part changes the draws of another.
    static constexpr int64_t FADING_STREAMS = 1 << 24, LOSS_STREAMS = 2 << 24,
                             ROUTING_STREAMS = 3 << 24, MOTION_STREAMS = 4 << 24;
    static constexpr int MOST_HOPS = 255; // IP's time to live

    DcopSite(const dcop_layout &layout, const dcop_radio &radio, Routes routes);

    // Makes `next` the next hop at a node for a destination, which may be `next` itself.
    virtual void AddHop(int node, int next, int destination) = 0;
    // Gives each node IPv4 on its one device.
    void InstallIpv4(const Ipv4RoutingHelper &routing);
    // Puts the radio's fading, if it has any, behind a model of the mean loss.
    void AddFading(const Ptr<PropagationLossModel> &loss) const;
    // Null if no frames are lost.
    Ptr<ErrorModel> MakeFrameLoss(int node) const;

    const dcop_layout &m_layout;
    dcop_radio m_radio;
    NodeContainer m_nodes;
    Listener *m_listener = nullptr;
    DcopAirUse m_use;
    double m_routingBytes = 0;
    bool m_nextFrameIsOwn = true;

  private:
    void LayRoute(int from, int to);
    void SendSegment(Ptr<Packet> packet, Ipv4Address source, Ipv4Address destination,
                     uint8_t protocol, Ptr<Ipv4Route> route);

    Routes m_routes;                      // null if only a routing protocol can tell
    std::set<std::pair<int, int>> m_laid; // each node and destination that has its next hop
    uint16_t m_waivedPort = 0;
};

std::unique_ptr<DcopSite> MakeLan(const dcop_layout &layout, const dcop_radio &radio,
                                  DcopSite::Routes routes);
std::unique_ptr<DcopSite> MakeLowPower(const dcop_layout &layout, const dcop_radio &radio,
                                       DcopSite::Routes routes);

} // namespace ns3

#endif
