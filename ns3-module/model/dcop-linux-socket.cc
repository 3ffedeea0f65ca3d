// The handshake and the receiver of DcopLinuxSocket.
#include "dcop-linux-socket.h"

#include "ns3/ipv4-end-point.h"
#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/tcp-l4-protocol.h"
#include "ns3/tcp-option-rfc793.h"
#include "ns3/tcp-option-ts.h"

#include <algorithm>

namespace ns3 {

NS_LOG_COMPONENT_DEFINE("DcopLinuxSocket");

namespace {

constexpr uint32_t LINEAR_SYN_TIMEOUTS = 4; // the sysctl tcp_syn_linear_timeouts
constexpr int REPEAT_ANSWER_GAP_MS = 500;   // tcp_invalid_ratelimit
constexpr int ACK_DELAY_MS = 40;
constexpr uint32_t TIMESTAMP_BYTES = 12;

} // namespace

Ptr<TcpSocketBase> DcopLinuxSocket::Fork() {
    return CopyObject<DcopLinuxSocket>(this);
}

void DcopLinuxSocket::MeasureRoundTrip(const Time &sample) {
    dcop_round_trip_measure(&m_roundTrip, Simulator::Now().GetNanoSeconds(),
                            sample.GetNanoSeconds(), true);
}

TcpHeader DcopLinuxSocket::MakeHeader(uint8_t flags, const SequenceNumber32 &sequence) {
    TcpHeader header;
    header.SetFlags(flags);
    header.SetSequenceNumber(sequence);
    header.SetAckNumber(m_tcb->m_rxBuffer->NextRxSequence());
    header.SetSourcePort(m_endPoint->GetLocalPort());
    header.SetDestinationPort(m_endPoint->GetPeerPort());
    header.SetWindowSize(AdvertisedWindowSize(!(flags & TcpHeader::SYN)));
    AddOptions(header);
    return header;
}

void DcopLinuxSocket::Emit(const TcpHeader &header, uint32_t bytes) {
    NS_LOG_DEBUG("sends " << header << " with " << bytes << " bytes");
    auto packet = Create<Packet>(bytes);
    m_highTxAck = header.GetAckNumber();
    m_txTrace(packet, header, this);
    m_tcp->SendPacket(packet, header, m_endPoint->GetLocalAddress(), m_endPoint->GetPeerAddress(),
                      m_boundnetdevice);
}

void DcopLinuxSocket::SendEmptyPacket(uint8_t flags) {
    if (m_endPoint && flags == TcpHeader::ACK) {
        SendAck();
    } else if (m_endPoint && (flags & TcpHeader::SYN)) {
        bool first = m_retxEvent.IsExpired();
        if (first || MayAnswerRepeat()) {
            SendSyn(flags);
        }
    } else {
        TcpSocketBase::SendEmptyPacket(flags);
    }
}

// The first five waits of a SYN are one second each. Later ones double, as all those of its
// answer do.
void DcopLinuxSocket::SendSyn(uint8_t flags) {
    TcpHeader header = MakeHeader(flags, m_tcb->m_nextTxSequence);
    auto largest = CreateObject<TcpOptionMSS>();
    largest->SetMSS(static_cast<uint16_t>(m_tcb->m_segmentSize + TIMESTAMP_BYTES));
    header.AppendOption(largest);
    AddOptionSackPermitted(header);
    AddOptionWScale(header);

    uint32_t linear = (flags & TcpHeader::ACK) ? 0 : std::min(m_timeouts, LINEAR_SYN_TIMEOUTS);
    Time wait = Seconds(std::min(std::ldexp(1, static_cast<int>(m_timeouts - linear)), 120.0));
    m_retxEvent.Cancel();
    m_retxEvent = Simulator::Schedule(wait, &DcopLinuxSocket::OnSynTimeout, this, flags);
    Emit(header, 0);
}

void DcopLinuxSocket::OnSynTimeout(uint8_t flags) {
    NS_LOG_INFO("the handshake has timed out");
    if (++m_timeouts >= m_synRetries) {
        NotifyConnectionFailed();
        return;
    }
    NotifyTimeout();
    SendSyn(flags);
}

// A SYN or its answer that comes a second time is answered again, but not too often.
bool DcopLinuxSocket::MayAnswerRepeat() {
    Time now = Simulator::Now();
    if (m_repeatAnswered && now - *m_repeatAnswered < MilliSeconds(REPEAT_ANSWER_GAP_MS)) {
        return false;
    }
    m_repeatAnswered = now;
    return true;
}

void DcopLinuxSocket::DoForwardUp(Ptr<Packet> packet, const Address &from, const Address &to) {
    TcpHeader header;
    packet->PeekHeader(header);
    bool opening = m_state == SYN_SENT || m_state == SYN_RCVD;
    if (m_state == ESTABLISHED && (header.GetFlags() & TcpHeader::SYN) && MayAnswerRepeat()) {
        SendAck();
    }
    TcpSocketBase::DoForwardUp(packet, from, to);

    if (opening && m_state == ESTABLISHED) {
        MeasureRoundTrip(TcpOptionTS::ElapsedTimeFromTsValue(m_tcb->m_rcvTimestampEchoReply));
        m_flightEnd = m_tcb->m_nextTxSequence;
        m_lastSend = Simulator::Now();
        if (m_timeouts > 1) {
            SetWindow(1); // RFC 5681, section 3.1
        }
        m_timeouts = 0;
    }
}

void DcopLinuxSocket::SendAck() {
    TcpHeader header = MakeHeader(TcpHeader::ACK, m_tcb->m_nextTxSequence);
    TcpOptionSack::SackList blocks = m_tcb->m_rxBuffer->GetSackList();
    if (m_duplicate) {
        blocks.push_front(*m_duplicate); // RFC 2883
        m_duplicate.reset();
    }
    if (!blocks.empty()) {
        constexpr size_t ROOM_BESIDE_TIMESTAMPS = 3;
        blocks.resize(std::min(blocks.size(), ROOM_BESIDE_TIMESTAMPS));
        auto option = CreateObject<TcpOptionSack>();
        for (const TcpOptionSack::SackBlock &block : blocks) {
            option->AddSackBlock(block);
        }
        header.AppendOption(option);
    }

    m_delAckEvent.Cancel();
    m_delAckCount = 0;
    m_quickAcks -= m_quickAcks > 0 ? 1 : 0;
    Emit(header, 0);
}

// Linux delays an acknowledgement only in the middle of a long transfer. It answers at once when
// a transfer starts or resumes, when anything is out of order, and when the application has read
// a segment that ends a write.
void DcopLinuxSocket::ReceivedData(Ptr<Packet> packet, const TcpHeader &header) {
    Ptr<TcpRxBuffer> buffer = m_tcb->m_rxBuffer;
    SequenceNumber32 start = header.GetSequenceNumber();
    SequenceNumber32 end = start + SequenceNumber32(packet->GetSize());
    SequenceNumber32 expected = buffer->NextRxSequence();
    if (!buffer->Add(packet, header)) {
        m_duplicate = {start, end};
    }

    Time now = Simulator::Now();
    if (m_duplicate || !m_lastArrival || now - *m_lastArrival > GetFirstTimeout()) {
        m_quickAcks = DCOP_QUICK_ACKS;
    }
    m_lastArrival = now;
    if (buffer->NextRxSequence() > expected) {
        NotifyDataRecv();
    }

    bool inOrder = buffer->NextRxSequence() == end && buffer->GetSackListSize() == 0;
    bool endsWrite = header.GetFlags() & TcpHeader::PSH;
    if (m_quickAcks > 0 || !inOrder || endsWrite || ++m_delAckCount >= m_delAckMaxCount) {
        SendAck();
    } else if (m_delAckEvent.IsExpired()) {
        m_delAckEvent =
            Simulator::Schedule(MilliSeconds(ACK_DELAY_MS), &DcopLinuxSocket::DelAckTimeout, this);
    }
}

void DcopLinuxSocket::DelAckTimeout() {
    NS_LOG_FUNCTION(this);
    NotifyTimeout();
    SendAck();
}

} // namespace ns3
