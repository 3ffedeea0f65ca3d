// What can take the place of ns-3's YansWifiChannel. speed-ups/channel/ has two such things.
#ifndef DCOP_AIR_H
#define DCOP_AIR_H

#include "ns3/dcop-c.h"

#include "ns3/propagation-delay-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-net-device.h"
#include "ns3/yans-wifi-helper.h"

#include <memory>

namespace ns3 {

class DcopSite;

class DcopAir {
  public:
    // A radio locks on to a frame whose preamble is this far above all else.
    static constexpr double DETECTION_DB = 4;

    virtual ~DcopAir() = default;

    virtual YansWifiPhyHelper MakePhyHelper() const = 0;
    virtual void Add(const Ptr<WifiNetDevice> &device, const Ptr<WifiMacQueue> &queue) = 0;
};

// The one for the radio's fidelity. It is null in a build without speed-ups/channel/.
std::unique_ptr<DcopAir> MakeAcceleratedAir(DcopSite &site, const dcop_radio &radio,
                                            const Ptr<PropagationLossModel> &loss,
                                            const Ptr<PropagationDelayModel> &delay);

} // namespace ns3

#endif
