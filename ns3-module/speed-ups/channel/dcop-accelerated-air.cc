#include "dcop-fast-medium.h"

#include "ns3/dcop-site.h"

namespace ns3 {

namespace {

// Between hidden radios, single collisions decide losses, and a loss can cost seconds. The fast
// medium treats bystanders roughly, and saves little where a frame has few of them.
bool NeedsEveryReceiver(const DcopSite &site, double senseRange) {
    constexpr int64_t FEW_BYSTANDERS = 10;
    int64_t count = site.GetCount(), sensed = 0;
    for (int a = 0; a < count; a++) {
        for (int b = 0; b < count; b++) {
            sensed += a != b && site.AreWithin(a, b, senseRange);
        }
    }
    return sensed < count * (count - 1) && sensed <= count * FEW_BYSTANDERS;
}

} // namespace

std::unique_ptr<DcopAir> MakeAcceleratedAir(DcopSite &site, const dcop_radio &radio,
                                            const Ptr<PropagationLossModel> &loss,
                                            const Ptr<PropagationDelayModel> &delay) {
    if (radio.fidelity == DCOP_FULL || NeedsEveryReceiver(site, radio.sense_range_m)) {
        return std::make_unique<DcopMedium>(loss, delay, radio.range_m, radio.sense_range_m);
    }
    return std::make_unique<DcopFastMedium>(loss, delay, radio.range_m, radio.sense_range_m, site);
}

} // namespace ns3
