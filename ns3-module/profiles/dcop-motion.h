// Where the nodes are, and how they move, in ns-3's mobility models.
#ifndef DCOP_MOTION_H
#define DCOP_MOTION_H

#include "ns3/dcop-c.h"

#include "ns3/mobility-model.h"
#include "ns3/node-container.h"
#include "ns3/nstime.h"

namespace ns3 {

double MeasureDistance(const Ptr<Node> &a, const Ptr<Node> &b);

// Puts each node at its position, where it stays at least until `start`.
void PlaceNodes(const NodeContainer &nodes, const dcop_layout &layout, const dcop_radio &radio,
                const Time &start, int64_t firstStream);
// For nodes that were placed with mobility=file. The times of the moves count from `start`.
void ScheduleMoves(const NodeContainer &nodes, const dcop_moves &moves, const Time &start);

} // namespace ns3

#endif
