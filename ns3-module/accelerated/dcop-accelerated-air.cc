#include "dcop-fast-medium.h"

#include <cmath>

namespace ns3 {

namespace {

// Between hidden radios, single collisions decide losses, and a loss can cost seconds. The fast
// medium treats bystanders roughly, and saves little where a frame has few of them.
bool NeedsEveryReceiver(const dcop_layout &layout, double senseRange) {
    constexpr int64_t FEW_BYSTANDERS = 10;
    int64_t count = layout.node_count, sensed = 0;
    for (int a = 0; a < count; a++) {
        for (int b = 0; b < count; b++) {
            dcop_point here = layout.positions[a], there = layout.positions[b];
            sensed += a != b && std::hypot(here.x - there.x, here.y - there.y) <= senseRange;
        }
    }
    return sensed < count * (count - 1) && sensed <= count * FEW_BYSTANDERS;
}

} // namespace

std::unique_ptr<DcopAir> MakeAcceleratedAir(const dcop_layout &layout, const dcop_radio &radio,
                                            const Ptr<PropagationLossModel> &loss,
                                            const Ptr<PropagationDelayModel> &delay) {
    if (radio.fidelity == DCOP_FULL || NeedsEveryReceiver(layout, radio.sense_range_m)) {
        return std::make_unique<DcopMedium>(loss, delay, radio.range_m, radio.sense_range_m);
    }
    return std::make_unique<DcopFastMedium>(loss, delay, radio.range_m, radio.sense_range_m);
}

} // namespace ns3
