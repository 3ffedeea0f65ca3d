// The radios of DcopWifi. dcop-wifi-routing.cc has what lies above them.
#include "dcop-wifi.h"

#include "dcop-minstrel-ht.h"

#include "ns3/double.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-phy-state-helper.h"
#include "ns3/yans-wifi-helper.h"

#include <cmath>

namespace ns3 {

namespace {

// ns-2's threshold of reception. The power is set so that a frame arrives with this at the range.
constexpr double EDGE_DBM = -64.375;
constexpr double ROUNDING_DB = 1e-6;

// Under rate control, the noise is only this far below a frame at the range. That is enough for
// the slowest rate, and ns-3's error model decides how near the faster ones need to be.
constexpr double EDGE_SNR_DB = 5, THERMAL_NOISE_DBM = -101;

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
    UintegerValue rtsThreshold(radio.rts_cts ? 0 : 65535);
    if (radio.minstrel) {
        wifi.SetRemoteStationManager(
            radio.profile == DCOP_WIFI_N ? DcopMinstrelHt::GetTypeId().GetName()
                                         : "ns3::MinstrelWifiManager",
            "NonUnicastMode", StringValue(control), "RtsCtsThreshold", rtsThreshold);
        phy.Set("RxNoiseFigure", DoubleValue(EDGE_DBM - EDGE_SNR_DB - THERMAL_NOISE_DBM));
        return;
    }
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager", "DataMode", StringValue(data),
                                 "ControlMode", StringValue(control), "NonUnicastMode",
                                 StringValue(control), "RtsCtsThreshold", rtsThreshold);
}

// It reaches a protected member of ns-3. No object has this type.
struct OpenPhy : WifiPhy {
    using WifiPhy::m_phyEntities;
};

// At 2.4 GHz, ns-3 also gives a radio the rates of 802.11b, and Minstrel would start at 1 Mb/s.
void KeepToOfdm(const WifiNetDevice &device) {
    auto &modulations = PeekPointer(device.GetPhy())->*&OpenPhy::m_phyEntities;
    modulations.erase(WIFI_MOD_CLASS_DSSS);
    modulations.erase(WIFI_MOD_CLASS_HR_DSSS);
    device.GetRemoteStationManager()->SetupPhy(device.GetPhy());
}

} // namespace

DcopWifi::DcopWifi(const dcop_layout &layout, const dcop_radio &radio, Routes routes)
    : DcopSite(layout, radio, std::move(routes)) {
    auto loss = CreateObject<DcopTwoRayLoss>(radio.frequency_hz);
    InstallRadios(loss, CreateObject<ConstantSpeedPropagationDelayModel>());
    AddFading(loss);
    InstallRouting();
}

void DcopWifi::InstallRadios(const Ptr<DcopTwoRayLoss> &loss,
                             const Ptr<PropagationDelayModel> &delay) {
    double power = EDGE_DBM - loss->CalcRxPowerAt(0, m_radio.range_m);
    double sensed = power + loss->CalcRxPowerAt(0, m_radio.sense_range_m) - ROUNDING_DB;
    bool dsss = m_radio.profile == DCOP_PAPER || m_radio.profile == DCOP_WIFI_B;
    auto channel = CreateObject<YansWifiChannel>();
    channel->SetPropagationLossModel(loss);
    channel->SetPropagationDelayModel(delay);

    if (m_radio.fidelity != DCOP_STOCK) {
        m_air = MakeAcceleratedAir(*this, m_radio, loss, delay);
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
#if DCOP_NS3_MINOR == 41 || DCOP_NS3_MINOR == 42
        if (dsss) { // These versions let an 802.11b radio understand no frame above 2 Mb/s.
            device->GetPhy()->SetMaxModulationClassSupported(WIFI_MOD_CLASS_HR_DSSS);
        }
#endif
        if (m_radio.minstrel && !dsss) {
            KeepToOfdm(*device);
        }
        if (m_air) {
            m_air->Add(device, queue);
        }
        m_devices.push_back(device);
        m_queues.push_back(queue);
        device->GetPhy()->SetPostReceptionErrorModel(MakeFrameLoss(static_cast<int>(i)));
        ListenToPhy(static_cast<int>(i));
        SortFrames(static_cast<int>(i));
        ReportDrops(static_cast<int>(i), PeekPointer(queue));
        LimitRtsTries(static_cast<int>(i));
    }
}

void DcopWifi::ListenToPhy(int node) {
    Ptr<WifiPhy> phy = m_devices[node]->GetPhy();
    Callback<void, Time, Time, WifiPhyState> spent(
        [this, node](const Time &, const Time &duration, WifiPhyState state) {
            if (state == WifiPhyState::TX) {
                NoteFrame(node, duration);
            } else if (state == WifiPhyState::RX) {
                m_use.receivingNs[node] += duration.GetDouble();
            }
        });
    phy->GetState()->TraceConnectWithoutContext("State", spent);
    if (m_radio.transport == DCOP_BROADCAST) {
        phy->TraceConnectWithoutContext(
            "PhyTxEnd", Callback<void, Ptr<const Packet>>([this](const Ptr<const Packet> &packet) {
                m_listener->OnRadiated(packet->GetUid());
            }));
    }
}

// Only where there is other traffic does a frame have to be opened. This trace fires just before
// the frame is noted. A control frame does not tell whom it serves, and is short.
void DcopWifi::SortFrames(int node) {
    constexpr uint32_t SUBFRAME_HEADER_BYTES = 14;
    if (m_radio.background_mbps == 0 && m_radio.routing == DCOP_STATIC_ROUTES) {
        return;
    }
    Callback<void, Ptr<const Packet>, uint16_t, WifiTxVector, MpduInfo, uint16_t> sniffer(
        [this](const Ptr<const Packet> &frame, uint16_t, const WifiTxVector &, MpduInfo, uint16_t) {
            Ptr<Packet> rest = frame->Copy();
            WifiMacHeader header;
            rest->RemoveHeader(header);
            bool aggregate = header.IsQosData() && header.IsQosAmsdu();
            rest->RemoveAtStart(DCOP_LLC_BYTES + (aggregate ? SUBFRAME_HEADER_BYTES : 0));
            m_nextFrameIsOwn = header.HasData() && m_listener->IsOwnPacket(*rest);
        });
    m_devices[node]->GetPhy()->TraceConnectWithoutContext("MonitorSnifferTx", sniffer);
}

// Older versions of ns-3 repeat an unanswered RTS for ever, so a neighbour that has gone would
// block the queue. After the standard's seven tries, the limit for data frames is lowered for a
// moment, and that makes the MAC give up. Minstrel ignores that limit, so there the frames expire
// instead.
void DcopWifi::LimitRtsTries([[maybe_unused]] int node) {
#if DCOP_NS3_MINOR < 44
    constexpr int RTS_TRIES = 7, DATA_TRIES = 4, NS3_LIFETIME_MS = 500;
    bool linksBreak = m_radio.mobility != DCOP_STILL || m_radio.fading != DCOP_NO_FADING ||
                      m_radio.frame_loss > 0;
    if (!m_radio.rts_cts || !linksBreak) {
        return;
    }
    if (m_radio.minstrel) {
        m_queues[node]->SetMaxDelay(MilliSeconds(NS3_LIFETIME_MS));
        return;
    }
    WifiRemoteStationManager *rates = PeekPointer(m_devices[node]->GetRemoteStationManager());
    auto failures = std::make_shared<int>(0);
    Callback<void, Mac48Address> failed([rates, failures](Mac48Address) {
        if (++*failures == RTS_TRIES) {
            rates->SetMaxSlrc(0);
        }
    });
    Callback<void, Mac48Address> over([rates, failures](Mac48Address) {
        *failures = 0;
        rates->SetMaxSlrc(DATA_TRIES);
    });
    rates->TraceConnectWithoutContext("MacTxRtsFailed", failed);
    rates->TraceConnectWithoutContext("MacTxFinalRtsFailed", over);
    rates->TraceConnectWithoutContext("MacTxDataFailed", over);
    m_devices[node]->GetMac()->TraceConnectWithoutContext(
        "AckedMpdu", Callback<void, Ptr<const WifiMpdu>>(
                         [failures](const Ptr<const WifiMpdu> &) { *failures = 0; }));
#endif
}

void DcopWifi::ReportDrops(int node, const WifiMacQueue *queue) {
    Callback<void, WifiMacDropReason, Ptr<const WifiMpdu>> givenUp(
        [this, node](WifiMacDropReason reason, const Ptr<const WifiMpdu> &mpdu) {
            if (reason != WIFI_MAC_DROP_FAILED_ENQUEUE) {
                m_listener->OnDrop(node, mpdu->GetPacket()->GetUid(), false);
            }
        });
    // No trace of ns-3 fires when a full queue refuses a packet.
    Callback<void, Ptr<const Packet>> offered([this, node, queue](const Ptr<const Packet> &packet) {
        if (queue->GetCurrentSize() >= queue->GetMaxSize()) {
            m_listener->OnDrop(node, packet->GetUid(), true);
        }
    });
    m_devices[node]->GetMac()->TraceConnectWithoutContext("DroppedMpdu", givenUp);
    m_devices[node]->GetMac()->TraceConnectWithoutContext("MacTx", offered);
}

} // namespace ns3
