// Other people's traffic: UDP flows between random neighbours, at random (Poisson) times.
#ifndef DCOP_BACKGROUND_H
#define DCOP_BACKGROUND_H

#include "dcop-wifi.h"

#include "ns3/random-variable-stream.h"
#include "ns3/socket.h"

namespace ns3 {

class DcopBackground {
  public:
    DcopBackground(DcopWifi &wifi, const dcop_radio &radio);
    bool Start(uint64_t seed, dcop_error *error);

  private:
    void ScheduleNext(int from, int to);

    DcopWifi &m_wifi;
    dcop_radio m_radio;
    std::vector<Ptr<Socket>> m_sockets;
    Ptr<ExponentialRandomVariable> m_gap;
};

} // namespace ns3

#endif
