// The sender of DcopLinuxSocket. Like Linux it counts its window in segments, however short.
#include "dcop-linux-socket.h"

#include "dcop-ns3-version.h"

#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/tcp-option-ts.h"
#include "ns3/tcp-tx-buffer.h"

#include <algorithm>

namespace ns3 {

NS_LOG_COMPONENT_DEFINE("DcopLinuxSender");

namespace {

constexpr int LONGEST_TIMEOUT_S = 120; // the sysctl tcp_rto_max_ms
constexpr int PROBE_MARGIN_MS = 2;

TcpOptionSack::SackList GetSackBlocks(const TcpHeader &header) {
    auto option = DynamicCast<const TcpOptionSack>(header.GetOption(TcpOption::SACK));
    return option ? option->GetSackList() : TcpOptionSack::SackList();
}

} // namespace

uint32_t DcopLinuxSocket::GetTxAvailable() const {
    auto unacknowledged =
        static_cast<uint32_t>(m_tcb->m_nextTxSequence.Get() - m_txBuffer->HeadSequence());
    return GetSndBufSize() - unacknowledged - m_unsent;
}

// The writes of one instant leave together, as those of one system call would.
bool DcopLinuxSocket::Write(uint32_t bytes, bool endsMessage) {
    NS_LOG_FUNCTION(this << bytes << endsMessage);
    if (m_state != ESTABLISHED) {
        return false;
    }
    NS_ASSERT_MSG(bytes <= GetTxAvailable(), "a write must fit the send buffer");
    RestartAfterIdle();
    if (m_sent.IsEmpty() && m_unsent == 0) {
        m_congestionControl->CwndEvent(m_tcb, TcpSocketState::CA_EVENT_TX_START);
    }
    m_unsent += bytes;
    if (endsMessage) {
        m_messageEnds.push_back(m_tcb->m_nextTxSequence.Get() + SequenceNumber32(m_unsent));
    }
    if (m_sendPendingDataEvent.IsExpired()) {
        m_sendPendingDataEvent = Simulator::Schedule(TimeStep(1), &DcopLinuxSocket::Transmit, this);
    }
    return true;
}

// RFC 2861: the window halves for each timeout's length of silence, down to the first window.
void DcopLinuxSocket::RestartAfterIdle() {
    auto timeouts = static_cast<int64_t>((Simulator::Now() - m_lastSend).GetSeconds() /
                                         GetFirstTimeout().GetSeconds());
    if (timeouts > 0 && m_sent.IsEmpty() && m_unsent == 0) {
        uint32_t window = GetWindow();
        m_tcb->m_ssThresh = std::max(m_tcb->m_ssThresh.Get(), m_tcb->m_cWnd.Get() / 4 * 3);
        SetWindow(std::max(window >> std::min<int64_t>(timeouts, 31),
                           std::min(window, GetInitialCwnd())));
    }
}

void DcopLinuxSocket::Transmit() {
    bool sentNew = false;
    for (uint32_t inFlight = m_sent.CountInFlight(); inFlight < GetWindow(); inFlight++) {
        if (m_sent.CountLost() > 0) {
            SendAgain(m_sent.ResendLost(m_tcb->m_segmentSize));
        } else if (SendNew()) {
            sentNew = true;
        } else {
            break;
        }
        m_sentSince++;
    }
    if (sentNew && (m_retxEvent.IsExpired() || m_sent.CountSacked() == 0)) {
        SetTimer(false);
    }
}

bool DcopLinuxSocket::SendNew() {
    uint32_t size = std::min(m_unsent, m_tcb->m_segmentSize);
    if (size == 0) {
        return false;
    }
    SequenceNumber32 start = m_tcb->m_nextTxSequence;
    SequenceNumber32 end = start + SequenceNumber32(size);
    m_tcb->m_highTxMark = m_tcb->m_nextTxSequence = end;
    m_unsent -= size;

    bool pushed = false;
    while (!m_messageEnds.empty() && m_messageEnds.front() <= end) {
        pushed = m_messageEnds.front() == end;
        m_messageEnds.pop_front();
    }
    m_sent.Add(start, size, pushed);
    if (m_txBuffer->HeadSequence() >= m_flightEnd || m_sent.CountAll() > m_mostInFlight) {
        m_mostInFlight = m_sent.CountAll();
        m_flightEnd = end;
    }
    m_lastSend = Simulator::Now();
    Emit(MakeHeader(TcpHeader::ACK | (pushed ? TcpHeader::PSH : 0), start), size);
    return true;
}

void DcopLinuxSocket::SendAgain(const DcopScoreboard::Segment &segment) {
    if (m_lossState != LossState::OPEN && !m_firstResendStamp) {
        m_firstResendStamp = TcpOptionTS::NowToTsValue();
    }
    m_lastSend = Simulator::Now();
    Emit(MakeHeader(TcpHeader::ACK | (segment.pushed ? TcpHeader::PSH : 0), segment.start),
         static_cast<uint32_t>(segment.end - segment.start));
}

void DcopLinuxSocket::ReceivedAck(Ptr<Packet> packet, const TcpHeader &header) {
    if (packet->GetSize() > 0) {
        ReceivedData(packet, header);
        return;
    }
    SequenceNumber32 ack = header.GetAckNumber();
    bool advanced = ack > m_txBuffer->HeadSequence();
    TcpOptionSack::SackList blocks = GetSackBlocks(header);
    uint32_t echo = m_tcb->m_rcvTimestampEchoReply;

    // No answer comes sooner than the least round trip. One that advances also echoes the
    // millisecond in which its segment was sent.
    Time age = NanoSeconds(m_roundTrip.least);
    if (advanced) {
        age = Max(age, TcpOptionTS::ElapsedTimeFromTsValue(echo) - MilliSeconds(1));
    }
    DcopScoreboard::News news = m_sent.Acknowledge(ack, blocks, Simulator::Now() - age);
    JudgeProbe(ack, !blocks.empty() && blocks.front().second <= ack);
    if (news.delivered == 0 && !advanced) {
        return;
    }

    // The echoed timestamp tells which copy of a segment arrived. If it was the first, nothing was
    // lost after all (RFC 3522).
    if (advanced) {
        m_txBuffer->SetHeadSequence(ack);
        MeasureRoundTrip(news.roundTrip.value_or(TcpOptionTS::ElapsedTimeFromTsValue(echo)));
        m_timeouts = 0;
        if (m_lossState != LossState::OPEN && m_firstResendStamp && echo < *m_firstResendStamp) {
            Undo();
        }
    }
    if (m_lossState != LossState::OPEN && ack >= m_recover) {
        m_tcb->m_cWnd = m_lossState == LossState::RECOVERY ? m_tcb->m_ssThresh : m_tcb->m_cWnd;
        m_lossState = LossState::OPEN;
    }

    if (advanced) {
        SetTimer(true);
    }
    FindLosses();
    UpdateWindow(news.delivered);
    NS_LOG_DEBUG("after ACK " << ack << " the window is " << GetWindow() << " segments");
    Transmit();
    if (advanced) {
        NotifySend(GetTxAvailable());
    }
}

void DcopLinuxSocket::UpdateWindow(uint32_t delivered) {
    if (m_lossState != LossState::RECOVERY) {
        // Only a window that is being used grows.
        bool slowStart = m_tcb->m_cWnd < m_tcb->m_ssThresh;
        if (slowStart ? GetWindow() < 2 * m_mostInFlight : GetWindow() <= m_mostInFlight) {
            NoteWindowInUse(*m_tcb);
            m_congestionControl->PktsAcked(m_tcb, delivered, NanoSeconds(m_roundTrip.mean));
            m_congestionControl->IncreaseWindow(m_tcb, delivered);
        }
        return;
    }

    // Proportional rate reduction (RFC 6937) spreads the fall of the window over a round trip.
    m_deliveredSince += delivered;
    int64_t target = m_tcb->GetSsThreshInSegments();
    int64_t inFlight = m_sent.CountInFlight();
    int64_t deliveredSince = m_deliveredSince, allowed = 0;
    if (inFlight > target) {
        allowed = (target * deliveredSince + m_windowBefore - 1) / m_windowBefore - m_sentSince;
    } else {
        allowed = std::max<int64_t>(deliveredSince - m_sentSince, delivered) + 1;
        allowed = std::min(allowed, target - inFlight);
    }
    SetWindow(static_cast<uint32_t>(inFlight + std::max<int64_t>(allowed, m_sentSince == 0)));
}

void DcopLinuxSocket::Reduce(LossState state) {
    NS_ASSERT(state != LossState::OPEN);
    NS_LOG_INFO((state == LossState::LOSS ? "a timeout" : "a loss")
                << " at a window of " << GetWindow() << " segments");
    if (m_lossState == LossState::OPEN) {
        m_windowBefore = GetWindow();
        m_thresholdBefore = m_tcb->m_ssThresh;
        m_tcb->m_ssThresh = m_congestionControl->GetSsThresh(m_tcb, m_tcb->m_cWnd);
        m_deliveredSince = m_sentSince = 0;
        m_firstResendStamp.reset();
    }
    m_lossState = state;
    m_recover = m_tcb->m_highTxMark;
    m_probeEnd.reset();
}

void DcopLinuxSocket::Undo() {
    NS_LOG_INFO("nothing was lost after all, so the window is restored");
    m_lossState = LossState::OPEN;
    m_sent.ForgetLosses();
    SetWindow(std::max(GetWindow(), m_windowBefore));
    m_tcb->m_ssThresh = m_thresholdBefore;
}

// Until a loss is certain, an overtaken segment gets a quarter of a round trip to turn up.
void DcopLinuxSocket::FindLosses() {
    bool certain = m_lossState != LossState::OPEN || m_sent.CountSacked() >= m_retxThresh;
    Time wait = m_sent.FindLosses(certain ? Time() : NanoSeconds(m_roundTrip.least) / 4);
    if (m_lossState == LossState::OPEN && m_sent.CountLost() > 0) {
        Reduce(LossState::RECOVERY);
        SetTimer(true);
    } else if (wait.IsStrictlyPositive()) {
        m_retxEvent.Cancel();
        m_retxEvent = Simulator::Schedule(wait, &DcopLinuxSocket::OnReorderTimeout, this);
    }
}

void DcopLinuxSocket::OnReorderTimeout() {
    SetTimer(false);
    FindLosses();
    if (m_lossState == LossState::RECOVERY) {
        UpdateWindow(1);
    }
    Transmit();
}

Time DcopLinuxSocket::GetTimeout() const {
    double doubled = std::ldexp(GetFirstTimeout().GetSeconds(), static_cast<int>(m_timeouts));
    return Seconds(std::min<double>(doubled, LONGEST_TIMEOUT_S));
}

// Where nothing seems amiss, the first timer only sends a tail loss probe (RFC 8985), after two
// round trips. Without `restart`, the timeout counts from the sending of the oldest segment.
void DcopLinuxSocket::SetTimer(bool restart) {
    m_retxEvent.Cancel();
    if (m_sent.IsEmpty()) {
        return;
    }
    Time wait = GetTimeout();
    if (!restart) {
        wait = Max(m_sent.GetOldest().sent + wait - Simulator::Now(), TimeStep(1));
    }
    if (m_lossState != LossState::OPEN || m_sent.CountSacked() > 0 || m_probeEnd) {
        m_retxEvent = Simulator::Schedule(wait, &DcopLinuxSocket::ReTxTimeout, this);
        return;
    }
    Time margin =
        m_sent.CountAll() == 1 ? NanoSeconds(DCOP_LEAST_MARGIN) : MilliSeconds(PROBE_MARGIN_MS);
    wait = Min(wait, NanoSeconds(m_roundTrip.mean) * 2 + margin);
    m_retxEvent = Simulator::Schedule(wait, &DcopLinuxSocket::OnProbeTimeout, this);
}

void DcopLinuxSocket::OnProbeTimeout() {
    NS_LOG_INFO("sends a tail loss probe");
    NotifyTimeout();
    if (!SendNew()) {
        m_probeEnd = m_tcb->m_highTxMark;
        SendAgain(m_sent.ResendLast());
    }
    m_retxEvent = Simulator::Schedule(GetTimeout(), &DcopLinuxSocket::ReTxTimeout, this);
}

// If later data is acknowledged and the probe was never reported as a duplicate, it mended a loss.
void DcopLinuxSocket::JudgeProbe(const SequenceNumber32 &ack, bool duplicate) {
    if (!m_probeEnd || ack < *m_probeEnd || (ack == *m_probeEnd && !duplicate)) {
        return;
    }
    m_probeEnd.reset();
    if (!duplicate) {
        m_tcb->m_cWnd = m_tcb->m_ssThresh = m_congestionControl->GetSsThresh(m_tcb, m_tcb->m_cWnd);
    }
}

void DcopLinuxSocket::ReTxTimeout() {
    if (++m_timeouts > m_dataRetries) {
        NotifyErrorClose();
        return;
    }
    NotifyTimeout();
    Reduce(LossState::LOSS);
    m_congestionControl->CongestionStateSet(m_tcb, TcpSocketState::CA_LOSS);
    m_sent.TimeOut();
    SetWindow(m_sent.CountInFlight() + 1);
    Transmit();
    SetTimer(true);
}

} // namespace ns3
