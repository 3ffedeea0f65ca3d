// The radios of DcopWifi. dcop-wifi-routing.cc has what lies above them.
#include "dcop-wifi.h"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-mac.h"
#include "ns3/yans-wifi-helper.h"

#include <cmath>

namespace ns3 {

namespace {

// ns-2's threshold of reception. The power is set so that a frame arrives with this at the range.
constexpr double EDGE_DBM = -64.375;
constexpr double ROUNDING_DB = 1e-6;

Ptr<MobilityModel> StandAt(double x, double y) {
    auto place = CreateObject<ConstantPositionMobilityModel>();
    place->SetPosition({x, y, 0});
    return place;
}

double GainAt(const Ptr<PropagationLossModel> &loss, double metres) {
    return loss->CalcRxPower(0, StandAt(0, 0), StandAt(metres, 0));
}

void ChooseStandard(WifiHelper &wifi, YansWifiPhyHelper &phy, const dcop_radio &radio) {
    std::string data, control;
    if (radio.profile == DCOP_WIFI_N) {
        wifi.SetStandard(WIFI_STANDARD_80211n);
        phy.Set("ChannelSettings", StringValue("{1, 20, BAND_2_4GHZ, 0}"));
        data = "HtMcs" + std::to_string(radio.rate_index);
        control = "ErpOfdmRate6Mbps";
    } else if (radio.profile == DCOP_WIFI_G) {
        wifi.SetStandard(WIFI_STANDARD_80211g);
        data = "ErpOfdmRate" + std::to_string(std::lround(radio.rate_mbps)) + "Mbps";
        control = "ErpOfdmRate6Mbps";
    } else {
        const char *const rates[] = {"1", "2", "5_5", "11"};
        wifi.SetStandard(WIFI_STANDARD_80211b);
        data = std::string("DsssRate") + rates[radio.rate_index] + "Mbps";
        control = "DsssRate1Mbps";
    }
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager", "DataMode", StringValue(data),
                                 "ControlMode", StringValue(control), "NonUnicastMode",
                                 StringValue(control), "RtsCtsThreshold",
                                 UintegerValue(radio.rts_cts ? 0 : 65535));
}

} // namespace

DcopWifi::DcopWifi(const dcop_layout &layout, const dcop_radio &radio, dcop_routes *routes)
    : m_layout(layout), m_radio(radio), m_routes(routes, dcop_routes_close) {
    m_nodes.Create(layout.node_count);
    for (int node = 0; node < layout.node_count; node++) {
        dcop_point point = layout.positions[node];
        m_nodes.Get(node)->AggregateObject(StandAt(point.x, point.y));
    }
    auto loss = CreateObject<TwoRayGroundPropagationLossModel>();
    loss->SetFrequency(radio.frequency_hz);
    loss->SetHeightAboveZ(1.5);
    InstallRadios(loss, CreateObject<ConstantSpeedPropagationDelayModel>());
    InstallInternet();
}

void DcopWifi::InstallRadios(const Ptr<PropagationLossModel> &loss,
                             const Ptr<PropagationDelayModel> &delay) {
    double power = EDGE_DBM - GainAt(loss, m_radio.range_m);
    double sensed = power + GainAt(loss, m_radio.sense_range_m) - ROUNDING_DB;
    bool dsss = m_radio.profile == DCOP_PAPER || m_radio.profile == DCOP_WIFI_B;
    auto channel = CreateObject<YansWifiChannel>();
    channel->SetPropagationLossModel(loss);
    channel->SetPropagationDelayModel(delay);

    if (m_radio.fidelity != DCOP_STOCK) {
        m_air = MakeAcceleratedAir(m_layout, m_radio, loss, delay);
    }
    YansWifiPhyHelper phy = m_air ? m_air->MakePhyHelper() : YansWifiPhyHelper();
    phy.SetChannel(channel);
    phy.Set("TxPowerStart", DoubleValue(power));
    phy.Set("TxPowerEnd", DoubleValue(power));
    // The sensitivity is stated for 20 MHz, and 802.11b is 22 wide.
    phy.Set("RxSensitivity", DoubleValue(sensed - (dsss ? 10 * std::log10(22.0 / 20) : 0)));
    phy.Set("CcaEdThreshold", DoubleValue(sensed));
    phy.Set("CcaSensitivity", DoubleValue(sensed));
    phy.SetPreambleDetectionModel("ns3::ThresholdPreambleDetectionModel", "MinimumRssi",
                                  DoubleValue(EDGE_DBM - ROUNDING_DB), "Threshold",
                                  DoubleValue(DcopAir::DETECTION_DB));
    WifiHelper wifi;
    ChooseStandard(wifi, phy, m_radio);
    wifi.DisableFlowControl(); // so that the MAC's queue is the only one
    WifiMacHelper mac;
    // 802.11n aggregates as A-MSDUs. A-MPDUs need Block Ack agreements, and ns-3 3.37 stalls for
    // good when an ACK is lost while one is being made.
    mac.SetType("ns3::AdhocWifiMac", "BE_MaxAmpduSize", UintegerValue(0), "BE_MaxAmsduSize",
                UintegerValue(m_radio.aggregate_bytes));
    NetDeviceContainer devices = wifi.Install(phy, mac, m_nodes);
    wifi.AssignStreams(devices, 0);

    for (uint32_t i = 0; i < devices.GetN(); i++) {
        auto device = DynamicCast<WifiNetDevice>(devices.Get(i));
        auto queue = device->GetMac()->GetTxopQueue(
            device->GetMac()->GetQosSupported() ? AC_BE : AC_BE_NQOS);
        queue->SetMaxSize(QueueSize(PACKETS, m_radio.queue_packets));
        queue->SetMaxDelay(Days(1)); // ns-3's 500 ms would discard frames on a crowded channel
        if (m_radio.profile == DCOP_PAPER) {
            device->GetRemoteStationManager()->AddBasicMode(WifiMode("DsssRate1Mbps"));
        } else if (!dsss) {
            device->GetPhy()->SetSlot(MicroSeconds(9)); // no 802.11b station needs the long slot
        }
        if (m_air) {
            m_air->Add(device, queue);
        }
        m_devices.push_back(device);
        m_queues.push_back(queue);
        ReportDrops(static_cast<int>(i), PeekPointer(queue));
    }
}

void DcopWifi::ReportDrops(int node, const WifiMacQueue *queue) {
    Callback<void, WifiMacDropReason, Ptr<const WifiMpdu>> givenUp(
        [this, node](WifiMacDropReason reason, const Ptr<const WifiMpdu> &mpdu) {
            if (reason != WIFI_MAC_DROP_FAILED_ENQUEUE) {
                m_dropListener(node, mpdu->GetPacket()->GetUid(), false);
            }
        });
    // No trace of ns-3 fires when a full queue refuses a packet.
    Callback<void, Ptr<const Packet>> offered([this, node, queue](const Ptr<const Packet> &packet) {
        if (queue->GetCurrentSize() >= queue->GetMaxSize()) {
            m_dropListener(node, packet->GetUid(), true);
        }
    });
    m_devices[node]->GetMac()->TraceConnectWithoutContext("DroppedMpdu", givenUp);
    m_devices[node]->GetMac()->TraceConnectWithoutContext("MacTx", offered);
}

} // namespace ns3
