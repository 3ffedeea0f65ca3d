#include "dcop-application.h"

#include "dcop-flow.h"

#include "ns3/boolean.h"
#include "ns3/inet-socket-address.h"
#include "ns3/ipv4.h"
#include "ns3/simulator.h"
#include "ns3/tcp-congestion-ops.h"
#include "ns3/tcp-l4-protocol.h"
#include "ns3/tcp-recovery-ops.h"
#include "ns3/uinteger.h"

#include <algorithm>

namespace ns3 {

NS_OBJECT_ENSURE_REGISTERED(DcopApplication);

TypeId DcopApplication::GetTypeId() {
    using App = DcopApplication;
    const char *message = "ns3::DcopApplication::MessageTracedCallback";
    const char *bytes = "ns3::DcopApplication::BytesTracedCallback";
    static TypeId id =
        TypeId("ns3::DcopApplication")
            .SetParent<Application>()
            .SetGroupName("Dcop")
            .AddConstructor<App>()
            .AddAttribute("Port", "The TCP port on which it listens.", UintegerValue(5000),
                          MakeUintegerAccessor(&App::m_port), MakeUintegerChecker<uint16_t>(1))
            .AddAttribute("SegmentSize", "The payload of a TCP segment, in bytes.",
                          UintegerValue(500), MakeUintegerAccessor(&App::m_segmentSize),
                          MakeUintegerChecker<uint32_t>(1, 16000))
            .AddAttribute("Window", "The most segments that may be unacknowledged.",
                          UintegerValue(20), MakeUintegerAccessor(&App::m_window),
                          MakeUintegerChecker<uint32_t>(1, 65535))
            .AddAttribute("InitialWindow", "The first congestion window, in segments.",
                          UintegerValue(2), MakeUintegerAccessor(&App::m_initialWindow),
                          MakeUintegerChecker<uint32_t>(1, 65535))
            .AddAttribute("SegmentsPerAck", "More than 1 delays acknowledgements.",
                          UintegerValue(1), MakeUintegerAccessor(&App::m_segmentsPerAck),
                          MakeUintegerChecker<uint32_t>(1))
            .AddAttribute("Sack", "Whether acknowledgements are selective.", BooleanValue(false),
                          MakeBooleanAccessor(&App::m_sack), MakeBooleanChecker())
            .AddAttribute("PacingRate", "The most that a connection is fed; 0 for no limit.",
                          DataRateValue(DataRate(0)), MakeDataRateAccessor(&App::m_pacingRate),
                          MakeDataRateChecker())
            .AddTraceSource("MessageSent", "A message was handed to this application.",
                            MakeTraceSourceAccessor(&App::m_sentTrace), message)
            .AddTraceSource("MessageReceived", "The last byte of a message arrived here.",
                            MakeTraceSourceAccessor(&App::m_receivedTrace), message)
            .AddTraceSource("MessageFailed", "TCP gave up on a message from here.",
                            MakeTraceSourceAccessor(&App::m_failedTrace), message)
            .AddTraceSource("BytesReceived", "Bytes arrived here, in order.",
                            MakeTraceSourceAccessor(&App::m_rxTrace), bytes)
            .AddTraceSource("Retransmission", "TCP sent a segment from here again.",
                            MakeTraceSourceAccessor(&App::m_retransmissionTrace), bytes);
    return id;
}

DcopApplication::DcopApplication() = default;
DcopApplication::~DcopApplication() = default;

void DcopApplication::DoDispose() {
    m_listener = nullptr;
    m_outgoing.clear();
    m_incoming.clear();
    Application::DoDispose();
}

Ipv4Address DcopApplication::GetAddress() const {
    return GetNode()->GetObject<Ipv4>()->GetAddress(1, 0).GetLocal();
}

Ptr<Socket> DcopApplication::MakeSocket() const {
    Ptr<Socket> socket = GetNode()->GetObject<TcpL4Protocol>()->CreateSocket(
        TcpNewReno::GetTypeId(), TcpClassicRecovery::GetTypeId());
    // The send buffer limits the window, because ns-3 3.37 can crash when the receiver's fills.
    // Unscaled, the receiver's holds 65,535 bytes.
    uint32_t window = std::min(m_window, 65534 / m_segmentSize) * m_segmentSize;
    socket->SetAttribute("SndBufSize", UintegerValue(window));
    socket->SetAttribute("SegmentSize", UintegerValue(m_segmentSize));
    socket->SetAttribute("InitialCwnd", UintegerValue(m_initialWindow));
    socket->SetAttribute("InitialSlowStartThreshold", UintegerValue(window));
    socket->SetAttribute("DelAckCount", UintegerValue(m_segmentsPerAck));
    socket->SetAttribute("Sack", BooleanValue(m_sack));
    // Without SACK, ns-3 3.37 can stay in recovery for thousands of segments, sending each of them
    // twice. Limited transmit makes that several times more likely.
    socket->SetAttribute("LimitedTransmit", BooleanValue(m_sack));
    socket->SetAttribute("Timestamp", BooleanValue(false));
    socket->SetAttribute("WindowScaling", BooleanValue(false));
    socket->SetAttribute("MinRto", TimeValue(MilliSeconds(200)));
    socket->SetAttribute("ClockGranularity", TimeValue(MilliSeconds(10)));
    // A starved flow must outlast its rivals. More than 30 SYNs would overflow their back-off.
    socket->SetAttribute("DataRetries", UintegerValue(1000));
    socket->SetAttribute("ConnCount", UintegerValue(30));
    return socket;
}

void DcopApplication::StartApplication() {
    m_listener = MakeSocket();
    m_listener->Bind(InetSocketAddress(Ipv4Address::GetAny(), m_port));
    m_listener->Listen();
    m_listener->SetAcceptCallback(MakeNullCallback<bool, Ptr<Socket>, const Address &>(),
                                  MakeCallback(&DcopApplication::Accept, this));
}

void DcopApplication::Accept(Ptr<Socket> socket, const Address &from) {
    auto found = m_incoming.find(InetSocketAddress::ConvertFrom(from).GetIpv4());
    if (found != m_incoming.end()) {
        found->second->Accept(socket);
    }
}

DcopFlow &DcopApplication::GetFlow(const Ptr<DcopApplication> &peer) {
    std::unique_ptr<DcopFlow> &flow = m_outgoing[peer->GetAddress()];
    if (!flow) {
        flow = std::make_unique<DcopFlow>(this, PeekPointer(peer));
        peer->m_incoming[GetAddress()] = flow.get();
    }
    return *flow;
}

void DcopApplication::Send(const Ptr<DcopApplication> &peer, uint64_t bytes, uint64_t token) {
    m_sentTrace(peer->GetNode()->GetId(), bytes, token);
    GetFlow(peer).Send(bytes, token);
}

} // namespace ns3
