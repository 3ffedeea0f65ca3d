#include "dcop-application.h"

#include "dcop-cubic.h"
#include "dcop-flow.h"
#include "dcop-linux-socket.h"
#include "dcop-reno-socket.h"

#include "ns3/boolean.h"
#include "ns3/ipv4.h"
#include "ns3/ipv6.h"
#include "ns3/log.h"
#include "ns3/tcp-linux-reno.h"
#include "ns3/uinteger.h"

#include <algorithm>

namespace ns3 {

NS_LOG_COMPONENT_DEFINE("DcopApplication");

namespace {

Ptr<TcpCongestionOps> MakeCongestionControl(bool cubic, bool likeLinux) {
    if (cubic) {
        return CreateObject<DcopCubic>();
    }
    if (likeLinux) {
        return CreateObject<TcpLinuxReno>();
    }
    return CreateObject<TcpNewReno>();
}

} // namespace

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
            .AddAttribute("Port", "The TCP and UDP port on which it listens.", UintegerValue(5000),
                          MakeUintegerAccessor(&App::m_port), MakeUintegerChecker<uint16_t>(1))
            .AddAttribute("Interface", "The IPv4 interface to whose address its peers send.",
                          UintegerValue(1), MakeUintegerAccessor(&App::m_interface),
                          MakeUintegerChecker<uint32_t>(1))
            .AddAttribute("LinuxTcp", "Whether TCP has Linux's timers and recovery, or ns-3's.",
                          BooleanValue(false), MakeBooleanAccessor(&App::m_linuxTcp),
                          MakeBooleanChecker())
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
            .AddAttribute("Sack", "Whether ns-3's TCP uses SACK. Linux's always does.",
                          BooleanValue(false), MakeBooleanAccessor(&App::m_sack),
                          MakeBooleanChecker())
            .AddAttribute("Cubic", "Whether TCP's congestion control is Cubic, or Reno.",
                          BooleanValue(false), MakeBooleanAccessor(&App::m_cubic),
                          MakeBooleanChecker())
            .AddAttribute("PacingRate", "The most that a connection is fed; 0 for no limit.",
                          DataRateValue(DataRate(0)), MakeDataRateAccessor(&App::m_pacingRate),
                          MakeDataRateChecker())
            .AddTraceSource("MessageSent", "A message was handed to this application.",
                            MakeTraceSourceAccessor(&App::m_sentTrace), message)
            .AddTraceSource("MessageReceived", "The last byte of a message arrived here.",
                            MakeTraceSourceAccessor(&App::m_receivedTrace), message)
            .AddTraceSource("MessageFailed", "A message from here will never arrive.",
                            MakeTraceSourceAccessor(&App::m_failedTrace), message)
            .AddTraceSource("BytesReceived", "Bytes arrived here, in order.",
                            MakeTraceSourceAccessor(&App::m_rxTrace), bytes)
            .AddTraceSource("Retransmission", "TCP sent a segment from here again.",
                            MakeTraceSourceAccessor(&App::m_retransmissionTrace), bytes);
    return id;
}

DcopApplication::DcopApplication() : m_end(std::make_unique<DcopFlowEnd>()) {}
DcopApplication::~DcopApplication() = default;

void DcopApplication::DoDispose() {
    m_listener = nullptr;
    m_outgoing.clear();
    *m_end = {};
    m_started.Nullify();
    m_stopped.Nullify();
    Application::DoDispose();
}

Ipv4Address DcopApplication::GetAddress() const {
    Ptr<Ipv4> ipv4 = GetNode()->GetObject<Ipv4>();
    NS_ABORT_MSG_IF(m_interface >= ipv4->GetNInterfaces() || ipv4->GetNAddresses(m_interface) == 0,
                    "DcopApplication: node " << GetNode()->GetId()
                                             << " has no IPv4 address on interface "
                                             << m_interface);
    return ipv4->GetAddress(m_interface, 0).GetLocal();
}

Ptr<DcopSocket> DcopApplication::MakeSocket() const {
    // The send buffer limits the window, because ns-3 can crash when the receiver's fills.
    // Unscaled, the receiver's holds 65,535 bytes.
    uint32_t window = std::min(m_window, 65534 / m_segmentSize) * m_segmentSize;

    Ptr<DcopSocket> socket;
    if (m_linuxTcp) {
        socket = CreateObject<DcopLinuxSocket>();
        socket->Attach(GetNode(), MakeCongestionControl(m_cubic, true));
    } else {
        socket = CreateObject<DcopRenoSocket>();
        socket->Attach(GetNode(), MakeCongestionControl(m_cubic, false));
        socket->SetAttribute("InitialSlowStartThreshold", UintegerValue(window));
        socket->SetAttribute("LimitedTransmit", BooleanValue(m_sack));
        socket->SetAttribute("MinRto", TimeValue(MilliSeconds(200)));
        socket->SetAttribute("ClockGranularity", TimeValue(MilliSeconds(10)));
        socket->SetAttribute("ConnTimeout", TimeValue(Seconds(3)));
        // ns-3's 200 ms would let the sender time out before a delayed ACK has left.
        socket->SetAttribute("DelAckTimeout", TimeValue(MilliSeconds(40)));
    }
    socket->SetAttribute("SndBufSize", UintegerValue(window));
    socket->SetAttribute("SegmentSize", UintegerValue(m_segmentSize));
    socket->SetAttribute("InitialCwnd", UintegerValue(m_initialWindow));
    socket->SetAttribute("DelAckCount", UintegerValue(m_segmentsPerAck));
    socket->SetAttribute("Sack", BooleanValue(m_sack || m_linuxTcp));
    socket->SetAttribute("Timestamp", BooleanValue(m_linuxTcp));
    socket->SetAttribute("WindowScaling", BooleanValue(m_linuxTcp));
    // A starved flow must outlast its rivals. More than 30 SYNs would overflow their back-off.
    socket->SetAttribute("DataRetries", UintegerValue(1000));
    socket->SetAttribute("ConnCount", UintegerValue(30));
    return socket;
}

void DcopApplication::DescribeEnd() {
    m_end->nodeId = GetNode()->GetId();
    m_end->address = GetAddress();
    m_end->port = m_port;
    m_end->segmentSize = m_segmentSize;
    m_end->pacingRate = m_pacingRate;
    m_end->makeSocket = [this] { return MakeSocket(); };
    m_end->sent = &m_sentTrace;
    m_end->received = &m_receivedTrace;
    m_end->failed = &m_failedTrace;
    m_end->bytesReceived = &m_rxTrace;
    m_end->retransmitted = &m_retransmissionTrace;
}

void DcopApplication::StartApplication() {
    NS_LOG_FUNCTION(this);
    if (!GetNode()->GetObject<Ipv4>() && GetNode()->GetObject<Ipv6>()) {
        return; // over IPv6 there are only the datagrams of a DcopNetwork
    }
    DescribeEnd();
    m_listener = MakeSocket();
    m_listener->ListenForTimeouts(MakeCallback(&DcopApplication::OnAcceptedTimeout, this));
    NS_ABORT_MSG_IF(m_listener->Bind(InetSocketAddress(Ipv4Address::GetAny(), m_port)) != 0,
                    "DcopApplication: port " << m_port << " of node " << GetNode()->GetId()
                                             << " is taken; set the attribute Port");
    m_listener->Listen();
    NS_LOG_INFO("listens at " << m_end->address << ":" << m_port);
    m_listener->SetAcceptCallback(MakeNullCallback<bool, Ptr<Socket>, const Address &>(),
                                  MakeCallback(&DcopApplication::Accept, this));
    if (!m_started.IsNull()) {
        m_started();
    }
}

void DcopApplication::StopApplication() {
    NS_LOG_FUNCTION(this);
    if (!m_stopped.IsNull()) {
        m_stopped();
    }
}

DcopFlow *DcopApplication::FindIncoming(const Address &from) const {
    auto address = InetSocketAddress::ConvertFrom(from);
    auto found = m_end->incoming.find({address.GetIpv4(), address.GetPort()});
    return found == m_end->incoming.end() ? nullptr : found->second;
}

void DcopApplication::Accept(Ptr<Socket> socket, const Address &from) {
    if (DcopFlow *flow = FindIncoming(from)) {
        flow->Accept(socket);
    }
}

void DcopApplication::OnAcceptedTimeout(const DcopSocket &socket) {
    Address from;
    if (DcopFlow *flow = socket.GetPeerName(from) == 0 ? FindIncoming(from) : nullptr) {
        flow->OnTimeout(socket);
    }
}

DcopFlow &DcopApplication::GetFlow(const Ptr<DcopApplication> &peer) {
    std::unique_ptr<DcopFlow> &flow = m_outgoing[PeekPointer(peer)];
    if (!flow) {
        flow = std::make_unique<DcopFlow>(m_end.get(), peer->m_end.get());
    }
    return *flow;
}

void DcopApplication::Send(const Ptr<DcopApplication> &peer, uint64_t bytes, uint64_t token) {
    NS_LOG_FUNCTION(this << peer << bytes << token);
    NS_ASSERT_MSG(m_listener && peer->m_listener, "both applications must have started");
    GetFlow(peer).Send(bytes, token);
}

} // namespace ns3
