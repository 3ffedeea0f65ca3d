// The network of `dcopnet --network ns3`: DcopApplications on radios that are built from a layout
// and a profile.
#ifndef DCOP_RADIO_NETWORK_H
#define DCOP_RADIO_NETWORK_H

#include "dcop-background.h"
#include "dcop-capture.h"
#include "dcop-fast-forward.h"
#include "ns3/dcop-network.h"

namespace ns3 {

// ns-3 has one simulator, so a process has one of these at a time. Closing it destroys the
// simulator.
class DcopRadioNetwork : public DcopNetwork {
  public:
    // As dcop_network_kind's `open`.
    static dcop_network *Open(const dcop_layout *layout, const dcop_settings *settings,
                              uint64_t seed, dcop_error *error);
    ~DcopRadioNetwork() override;

  private:
    DcopRadioNetwork(Setup setup, const dcop_radio &radio, std::unique_ptr<DcopWifi> wifi);
    void ListenToRadio(int node);

    bool Join(int from, int to, dcop_error *error) override;
    bool Reaches(int from, int to) override;
    bool AreNear(int a, int b) const override;
    void OnFlowChanged(int from, int to, DcopFlow &flow) override;
    void OnProgress() override;
    void OnLull() override;
    bool Report(dcop_error *error) override;
    std::string GetRemedy(bool opening) const override;

    dcop_radio m_radio;
    std::unique_ptr<DcopWifi> m_wifi;
    std::unique_ptr<DcopBackground> m_background;
    std::unique_ptr<DcopFastForward> m_fastForward; // at fidelity=fast
    DcopCapture m_capture;
    double m_overflows = 0; // the drops at full queues
};

} // namespace ns3

#endif
