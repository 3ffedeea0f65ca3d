// TCP as a Linux host runs it, with its default sysctls and TCP_NODELAY. ns-3 supplies the states
// of a connection, the headers, the receiver's buffer and the growth of the congestion window. This
// class decides when a segment or an acknowledgement is sent, because there ns-3 differs from
// Linux in ways that change a runtime manyfold. Data flows one way, from the end that connects.
//
// dcop-linux-socket.cc has the handshake and the receiver, and dcop-linux-sender.cc the sender.
#ifndef DCOP_LINUX_SOCKET_H
#define DCOP_LINUX_SOCKET_H

#include "dcop-c.h"
#include "dcop-scoreboard.h"
#include "dcop-socket.h"

#include <deque>

namespace ns3 {

class DcopLinuxSocket : public DcopSocket {
  public:
    bool Write(uint32_t bytes, bool endsMessage) override;
    uint32_t GetTxAvailable() const override;

  protected:
    Ptr<TcpSocketBase> Fork() override;
    void DoForwardUp(Ptr<Packet> packet, const Address &from, const Address &to) override;
    void SendEmptyPacket(uint8_t flags) override;
    void ReceivedAck(Ptr<Packet> packet, const TcpHeader &header) override;
    void ReceivedData(Ptr<Packet> packet, const TcpHeader &header) override;
    void DelAckTimeout() override;
    void ReTxTimeout() override;

  private:
    // Linux's TCP_CA_Open, TCP_CA_Recovery after an overtaken segment, and TCP_CA_Loss after a
    // timeout.
    enum class LossState { OPEN, RECOVERY, LOSS };

    TcpHeader MakeHeader(uint8_t flags, const SequenceNumber32 &sequence);
    void Emit(const TcpHeader &header, uint32_t bytes);
    void SendSyn(uint8_t flags);
    void OnSynTimeout(uint8_t flags);
    void SendAck();
    bool MayAnswerRepeat();

    void Transmit();
    bool SendNew();
    void SendAgain(const DcopScoreboard::Segment &segment);
    void RestartAfterIdle();
    void UpdateWindow(uint32_t delivered);
    void Reduce(LossState state);
    void Undo();
    void FindLosses();
    void JudgeProbe(const SequenceNumber32 &ack, bool duplicate);
    void SetTimer(bool restart);
    void OnProbeTimeout();
    void OnReorderTimeout();
    void MeasureRoundTrip(const Time &sample);
    Time GetFirstTimeout() const { return NanoSeconds(dcop_round_trip_timeout(&m_roundTrip)); }
    Time GetTimeout() const; // the first timeout, doubled for each expiry in a row
    uint32_t GetWindow() const { return m_tcb->GetCwndInSegments(); }
    void SetWindow(uint32_t segments) { m_tcb->m_cWnd = segments * m_tcb->m_segmentSize; }

    dcop_round_trip m_roundTrip{};
    uint32_t m_timeouts = 0;              // the expiries since data was last acknowledged
    std::optional<Time> m_repeatAnswered; // when a repeated SYN or SYN-ACK was last answered

    // The receiver.
    uint32_t m_quickAcks = 0;          // so many more segments are acknowledged at once
    std::optional<Time> m_lastArrival; // of a segment with data
    std::optional<TcpOptionSack::SackBlock> m_duplicate; // the bytes that came twice, to report

    // The sender.
    DcopScoreboard m_sent;
    uint32_t m_unsent = 0;                      // the bytes that are written and not yet sent
    std::deque<SequenceNumber32> m_messageEnds; // where messages end among the unsent bytes
    Time m_lastSend;                            // of a segment with data
    uint32_t m_mostInFlight = 0;  // the most unacknowledged segments in this round trip
    SequenceNumber32 m_flightEnd; // the acknowledgement that ends this round trip
    std::optional<SequenceNumber32> m_probeEnd; // of a tail loss probe that repeated a segment

    // The sender after a loss, until all bytes up to m_recover are acknowledged.
    LossState m_lossState = LossState::OPEN;
    uint32_t m_windowBefore = 0;    // the congestion window before the loss, in segments
    uint32_t m_thresholdBefore = 0; // the slow-start threshold before the loss, in bytes
    uint32_t m_deliveredSince = 0, m_sentSince = 0; // the segments of each kind since the loss
    std::optional<uint32_t> m_firstResendStamp;     // the timestamp of the first retransmission
};

} // namespace ns3

#endif
