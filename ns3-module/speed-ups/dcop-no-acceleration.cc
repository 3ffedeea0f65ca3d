// Built in place of the folder channel/, on a version of ns-3 that it does not know.
#include "ns3/dcop-air.h"

namespace ns3 {

std::unique_ptr<DcopAir> MakeAcceleratedAir(DcopSite &, const dcop_radio &,
                                            const Ptr<PropagationLossModel> &,
                                            const Ptr<PropagationDelayModel> &) {
    return nullptr;
}

} // namespace ns3
