#include "dcop-socket.h"

#include "ns3/rtt-estimator.h"
#include "ns3/tcp-l4-protocol.h"
#include "ns3/tcp-recovery-ops.h"

namespace ns3 {

void DcopSocket::Attach(const Ptr<Node> &node, const Ptr<TcpCongestionOps> &congestionControl) {
    SetNode(node);
    SetTcp(node->GetObject<TcpL4Protocol>());
    SetRtt(CreateObject<RttMeanDeviation>());
    SetCongestionControlAlgorithm(congestionControl);
    SetRecoveryAlgorithm(CreateObject<TcpClassicRecovery>());
}

bool DcopSocket::IsWindowOpen() const {
    return m_tcb->m_cWnd >= GetSndBufSize();
}

void DcopSocket::NotifyTimeout() const {
    if (!m_timeoutListener.IsNull()) {
        m_timeoutListener(*this);
    }
}

} // namespace ns3
