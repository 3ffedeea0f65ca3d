#include "dcop-flow.h"

#include "ns3/inet-socket-address.h"
#include "ns3/simulator.h"
#include "ns3/tcp-header.h"
#include "ns3/tcp-tx-buffer.h"

#include <algorithm>
#include <utility>

namespace ns3 {

DcopFlow::DcopFlow(DcopApplication *sender, DcopApplication *receiver)
    : m_sender(sender), m_receiver(receiver) {}

DcopFlow::~DcopFlow() {
    if (m_socket) {
        auto nothing = MakeNullCallback<void, Ptr<Socket>>();
        m_socket->SetConnectCallback(nothing, nothing);
        m_socket->SetCloseCallbacks(nothing, nothing);
    }
}

void DcopFlow::Send(uint64_t bytes, uint64_t token) {
    uint64_t onWire = std::max<uint64_t>(bytes, 1);
    m_messages.push_back({token, bytes, onWire, onWire});
    if (m_failed) {
        OnFailed(m_socket);
    } else if (!m_socket) {
        Connect();
    } else {
        Write();
    }
}

void DcopFlow::Connect() {
    m_socket = m_sender->MakeSocket();
    auto failed = MakeCallback(&DcopFlow::OnFailed, this);
    m_socket->SetConnectCallback(MakeCallback(&DcopFlow::OnConnected, this), failed);
    // When its retries run out, a connection still reads ESTABLISHED. Only these tell.
    m_socket->SetCloseCallbacks(failed, failed);
    m_socket->SetSendCallback(MakeCallback(&DcopFlow::OnSpace, this));
    m_socket->TraceConnectWithoutContext("Tx", MakeCallback(&DcopFlow::OnSegment, this));
    if (m_socket->Bind() != 0 ||
        m_socket->Connect(InetSocketAddress(m_receiver->GetAddress(), m_receiver->m_port)) != 0) {
        OnFailed(m_socket);
    }
}

void DcopFlow::OnConnected(Ptr<Socket>) {
    m_connected = true;
    Write();
}

void DcopFlow::OnSpace(Ptr<Socket>, uint32_t) {
    Write();
}

void DcopFlow::OnFailed(Ptr<Socket>) {
    m_failed = true;
    m_connected = false;
    m_writing = 0;
    for (const Message &message : std::exchange(m_messages, {})) {
        m_sender->m_failedTrace(m_receiver->GetNode()->GetId(), message.bytes, message.token);
    }
}

// A socket takes all of a write or none, so no write is larger than its free space. Only the end
// of a message is written as less than a segment, or short segments would breed.
void DcopFlow::Write() {
    uint64_t segment = m_sender->m_segmentSize;
    bool paced = m_sender->m_pacingRate.GetBitRate() > 0;
    while (m_connected && m_writing < m_messages.size() && !m_pause.IsRunning()) {
        Message &message = m_messages[m_writing];
        uint64_t space = m_socket->GetTxAvailable();
        space = paced ? std::min(space, segment) : space;
        auto size = static_cast<uint32_t>(message.unwritten <= space ? message.unwritten
                                                                     : space - space % segment);
        if (size == 0) {
            return;
        }
        message.unwritten -= size;
        m_writing += message.unwritten == 0 ? 1 : 0;
        m_written += size;
        if (paced) {
            m_pause = Simulator::Schedule(m_sender->m_pacingRate.CalculateBytesTxTime(size),
                                          &DcopFlow::Write, this);
        }
        if (m_socket->Send(Create<Packet>(size)) < 0) {
            OnFailed(m_socket);
        }
    }
}

void DcopFlow::OnSegment(Ptr<const Packet> packet, const TcpHeader &header,
                         Ptr<const TcpSocketBase>) {
    uint32_t length = packet->GetSize() + ((header.GetFlags() & TcpHeader::SYN) ? 1 : 0);
    if (length == 0) {
        return;
    }
    SequenceNumber32 end = header.GetSequenceNumber() + SequenceNumber32(length);
    if (end <= m_highestSent) {
        m_sender->m_retransmissionTrace(m_receiver->GetNode()->GetId(), packet->GetSize());
    } else {
        m_highestSent = end;
    }
}

void DcopFlow::Accept(const Ptr<Socket> &socket) {
    socket->SetRecvCallback(MakeCallback(&DcopFlow::OnData, this));
}

void DcopFlow::OnData(Ptr<Socket> socket) {
    uint32_t peer = m_sender->GetNode()->GetId();
    while (Ptr<Packet> packet = socket->Recv()) {
        m_received += packet->GetSize();
        for (uint64_t left = packet->GetSize(); left > 0 && !m_messages.empty();) {
            Message &oldest = m_messages.front();
            uint64_t part = std::min(left, oldest.unreceived);
            left -= part;
            oldest.unreceived -= part;
            if (oldest.unreceived == 0) {
                Message whole = oldest;
                m_messages.pop_front();
                m_writing--;
                m_receiver->m_receivedTrace(peer, whole.bytes, whole.token);
            }
        }
        m_receiver->m_rxTrace(peer, packet->GetSize());
    }
}

uint64_t DcopFlow::GetBytesAcknowledged() const {
    return m_written - StaticCast<TcpSocketBase>(m_socket)->GetTxBuffer()->Size();
}

uint64_t DcopFlow::GetSkippable() const {
    uint64_t unwritten = m_connected && !IsIdle() ? GetOldest().unwritten : 0;
    return unwritten == 0 ? 0 : (unwritten - 1) / m_sender->m_segmentSize;
}

void DcopFlow::Skip(uint64_t segments) {
    m_messages.front().unwritten -= segments * m_sender->m_segmentSize;
    m_messages.front().unreceived -= segments * m_sender->m_segmentSize;
}

} // namespace ns3
