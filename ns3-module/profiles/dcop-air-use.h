// How much the nodes have used their links.
#ifndef DCOP_AIR_USE_H
#define DCOP_AIR_USE_H

#include <cstddef>
#include <vector>

namespace ns3 {

struct DcopAirUse {
    explicit DcopAirUse(int nodeCount) : sendingNs(nodeCount), receivingNs(nodeCount) {}

    void Add(const DcopAirUse &other, double factor) {
        frames += factor * other.frames;
        for (size_t node = 0; node < sendingNs.size(); node++) {
            sendingNs[node] += factor * other.sendingNs[node];
            receivingNs[node] += factor * other.receivingNs[node];
        }
    }

    double frames = 0;
    // Each node's time. Receiving includes the frames that are meant for other nodes.
    std::vector<double> sendingNs, receivingNs;
};

} // namespace ns3

#endif
