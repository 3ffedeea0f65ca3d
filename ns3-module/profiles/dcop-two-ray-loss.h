// Two-ray ground reflection over the straight distance between two radios.
#ifndef DCOP_TWO_RAY_LOSS_H
#define DCOP_TWO_RAY_LOSS_H

#include "ns3/constant-position-mobility-model.h"
#include "ns3/propagation-loss-model.h"

namespace ns3 {

// ns-3's own model takes z for the height of a mast on flat ground. A radio 10 m up would then be
// heard far beyond `range-m`, and one 1.5 m below the origin not at all. A layout does not say
// where the ground is, so this lays each path flat, with both antennas at the same height.
class DcopTwoRayLoss : public PropagationLossModel {
  public:
    explicit DcopTwoRayLoss(double hertz) {
        constexpr double ANTENNA_M = 1.5;
        m_onTheGround->SetFrequency(hertz);
        m_onTheGround->SetHeightAboveZ(ANTENNA_M);
    }

    double CalcRxPowerAt(double txPowerDbm, double metres) const {
        m_receiver->SetPosition({metres, 0, 0});
        return m_onTheGround->CalcRxPower(txPowerDbm, m_sender, m_receiver);
    }

  private:
    double DoCalcRxPower(double txPowerDbm, Ptr<MobilityModel> a,
                         Ptr<MobilityModel> b) const override {
        return CalcRxPowerAt(txPowerDbm, a->GetDistanceFrom(b));
    }

    int64_t DoAssignStreams(int64_t) override { return 0; }

    Ptr<TwoRayGroundPropagationLossModel> m_onTheGround =
        CreateObject<TwoRayGroundPropagationLossModel>();
    Ptr<MobilityModel> m_sender = CreateObject<ConstantPositionMobilityModel>();
    Ptr<MobilityModel> m_receiver = CreateObject<ConstantPositionMobilityModel>();
};

} // namespace ns3

#endif
