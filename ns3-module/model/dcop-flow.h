// One direction between two DcopApplications: its TCP connection and its queue of messages.
// Packets carry no content, so both ends share this object to know where a message ends.
#ifndef DCOP_FLOW_H
#define DCOP_FLOW_H

#include "dcop-application.h"

#include "ns3/tcp-socket-base.h"

#include <deque>

namespace ns3 {

class DcopFlow {
  public:
    struct Message {
        uint64_t token, bytes;
        uint64_t unwritten, unreceived;
    };

    DcopFlow(DcopApplication *sender, DcopApplication *receiver);
    ~DcopFlow();
    DcopFlow(const DcopFlow &) = delete;
    DcopFlow &operator=(const DcopFlow &) = delete;

    void Send(uint64_t bytes, uint64_t token);
    void Accept(const Ptr<Socket> &socket);

    bool IsIdle() const { return m_messages.empty(); }
    const Message &GetOldest() const { return m_messages.front(); }

    uint32_t GetSegmentSize() const { return m_sender->m_segmentSize; }
    uint16_t GetPort() const { return m_receiver->m_port; }
    // These two leave out what was skipped.
    uint64_t GetBytesReceived() const { return m_received; }
    uint64_t GetBytesAcknowledged() const;

    // The whole segments that Skip may take from the oldest message, leaving its end to TCP.
    uint64_t GetSkippable() const;
    void Skip(uint64_t segments);

  private:
    void Connect();
    void OnConnected(Ptr<Socket> socket);
    void OnSpace(Ptr<Socket> socket, uint32_t available);
    void OnFailed(Ptr<Socket> socket);
    void OnData(Ptr<Socket> socket);
    void OnSegment(Ptr<const Packet> packet, const TcpHeader &header,
                   Ptr<const TcpSocketBase> socket);
    void Write();

    DcopApplication *m_sender, *m_receiver;
    Ptr<Socket> m_socket;
    bool m_connected = false, m_failed = false;
    std::deque<Message> m_messages; // not yet received
    size_t m_writing = 0;           // the first of them that has unwritten bytes
    uint64_t m_written = 0, m_received = 0;
    SequenceNumber32 m_highestSent;
    EventId m_pause; // for pacing
};

} // namespace ns3

#endif
