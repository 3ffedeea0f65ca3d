// ns-3's own NewReno, which stands in for the TCP of ns-2. One fault of its recovery is mended.
#ifndef DCOP_RENO_SOCKET_H
#define DCOP_RENO_SOCKET_H

#include "dcop-socket.h"

namespace ns3 {

class DcopRenoSocket : public DcopSocket {
  public:
    bool Write(uint32_t bytes, bool endsMessage) override;

  protected:
    Ptr<TcpSocketBase> Fork() override;
    void ReceivedAck(Ptr<Packet> packet, const TcpHeader &header) override;
    void SendEmptyPacket(uint8_t flags) override;
    void ReTxTimeout() override;
    void DelAckTimeout() override;
};

} // namespace ns3

#endif
