#include "dcop-motion.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/constant-velocity-mobility-model.h"
#include "ns3/double.h"
#include "ns3/pointer.h"
#include "ns3/position-allocator.h"
#include "ns3/random-waypoint-mobility-model.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>
#include <memory>

namespace ns3 {

namespace {

Ptr<ConstantRandomVariable> MakeConstant(double value) {
    return CreateObjectWithAttributes<ConstantRandomVariable>("Constant", DoubleValue(value));
}

// Draws one coordinate from the span of all the nodes. That is at least a metre, so that no walk is
// of no length.
Ptr<RandomVariableStream> MakeSpan(const dcop_layout &layout, double dcop_point::*coordinate) {
    auto [least, most] = std::minmax_element(
        layout.positions, layout.positions + layout.node_count,
        [coordinate](const auto &a, const auto &b) { return a.*coordinate < b.*coordinate; });
    return CreateObjectWithAttributes<UniformRandomVariable>(
        "Min", DoubleValue(least->*coordinate), "Max",
        DoubleValue(std::max(most->*coordinate, least->*coordinate + 1)));
}

// A walk begins with a pause. That one lasts until the start, and the later ones no time.
Ptr<MobilityModel> MakeWalker(const dcop_layout &layout, double height, double speed,
                              const Time &start) {
    auto area = CreateObject<RandomRectanglePositionAllocator>();
    area->SetX(MakeSpan(layout, &dcop_point::x));
    area->SetY(MakeSpan(layout, &dcop_point::y));
    area->SetZ(height);
    Ptr<ConstantRandomVariable> pause = MakeConstant(start.GetSeconds());
    Simulator::Schedule(start, [pause] { pause->SetAttribute("Constant", DoubleValue(0)); });
    return CreateObjectWithAttributes<RandomWaypointMobilityModel>(
        "Speed", PointerValue(MakeConstant(speed)), "Pause", PointerValue(pause),
        "PositionAllocator", PointerValue(area));
}

// `arrival` is the end of the node's last move, which this one replaces.
void MakeMove(const Ptr<ConstantVelocityMobilityModel> &model, const dcop_move &move,
              EventId &arrival) {
    arrival.Cancel();
    Vector here = model->GetPosition();
    Vector there(std::isnan(move.to.x) ? here.x : move.to.x,
                 std::isnan(move.to.y) ? here.y : move.to.y,
                 std::isnan(move.to.z) ? here.z : move.to.z);
    double seconds = move.speed_mps > 0 ? CalculateDistance(here, there) / move.speed_mps : 0;
    if (seconds == 0) {
        model->SetVelocity({});
        model->SetPosition(move.speed_mps > 0 ? there : here);
        return;
    }
    model->SetVelocity(
        {(there.x - here.x) / seconds, (there.y - here.y) / seconds, (there.z - here.z) / seconds});
    if (seconds < DCOP_LATEST_MOVE_SECONDS) {
        arrival = Simulator::Schedule(Seconds(seconds), [model, there] {
            model->SetVelocity({});
            model->SetPosition(there);
        });
    }
}

} // namespace

double MeasureDistance(const Ptr<Node> &a, const Ptr<Node> &b) {
    return a->GetObject<MobilityModel>()->GetDistanceFrom(b->GetObject<MobilityModel>());
}

void PlaceNodes(const NodeContainer &nodes, const dcop_layout &layout, const dcop_radio &radio,
                const Time &start, int64_t firstStream) {
    for (int node = 0; node < layout.node_count; node++) {
        dcop_point point = layout.positions[node];
        Ptr<MobilityModel> model;
        if (radio.mobility == DCOP_MOVES_OF_FILE) {
            model = CreateObject<ConstantVelocityMobilityModel>();
        } else if (radio.mobility == DCOP_WAYPOINT && radio.speed_mps > 0 &&
                   node < layout.agent_count) {
            model = MakeWalker(layout, point.z, radio.speed_mps, start);
            firstStream += model->AssignStreams(firstStream);
        } else {
            model = CreateObject<ConstantPositionMobilityModel>();
        }
        model->SetPosition({point.x, point.y, point.z});
        nodes.Get(node)->AggregateObject(model);
    }
}

void ScheduleMoves(const NodeContainer &nodes, const dcop_moves &moves, const Time &start) {
    auto arrivals = std::make_shared<std::vector<EventId>>(nodes.GetN());
    for (size_t i = 0; i < moves.count; i++) {
        dcop_move move = moves.items[i];
        auto model = nodes.Get(move.node)->GetObject<ConstantVelocityMobilityModel>();
        Simulator::Schedule(start + NanoSeconds(move.time), [model, move, arrivals] {
            MakeMove(model, move, (*arrivals)[move.node]);
        });
    }
}

} // namespace ns3
