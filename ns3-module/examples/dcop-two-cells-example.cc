// DSA on a network of your own: two Wi-Fi cells, joined by a wire, watched by FlowMonitor.
//
//     station ))) access point ------ access point ((( station
//
//     dcopnet generate random --agents 8 -o problem.json
//     dcop-two-cells-example --problem=problem.json --agents=8
#include "ns3/command-line.h"
#include "ns3/dcop-helper.h"
#include "ns3/flow-monitor-helper.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-global-routing-helper.h"
#include "ns3/mobility-helper.h"
#include "ns3/neighbor-cache-helper.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/ssid.h"
#include "ns3/string.h"
#include "ns3/yans-wifi-helper.h"

#include <iostream>

using namespace ns3;

static NetDeviceContainer BuildCell(const Ptr<Node> &accessPoint, const NodeContainer &stations,
                                    const std::string &name) {
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::GridPositionAllocator", "DeltaX", StringValue("3"),
                                  "DeltaY", StringValue("3"), "GridWidth", StringValue("4"));
    mobility.Install(NodeContainer(accessPoint, stations));

    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211a);
    YansWifiPhyHelper phy;
    phy.SetChannel(YansWifiChannelHelper::Default().Create());
    WifiMacHelper mac;
    mac.SetType("ns3::ApWifiMac", "Ssid", SsidValue(Ssid(name)));
    NetDeviceContainer devices = wifi.Install(phy, mac, accessPoint);
    mac.SetType("ns3::StaWifiMac", "Ssid", SsidValue(Ssid(name)));
    devices.Add(wifi.Install(phy, mac, stations));
    return devices;
}

static NodeContainer BuildNetwork(uint32_t stationCount) {
    NodeContainer accessPoints(2), west(stationCount / 2), east(stationCount - stationCount / 2);
    InternetStackHelper().InstallAll();

    PointToPointHelper backbone;
    backbone.SetDeviceAttribute("DataRate", StringValue("100Mbps"));
    backbone.SetChannelAttribute("Delay", StringValue("5ms"));
    Ipv4AddressHelper addresses("10.1.0.0", "255.255.255.0");
    for (const NetDeviceContainer &devices :
         {BuildCell(accessPoints.Get(0), west, "west"),
          BuildCell(accessPoints.Get(1), east, "east"), backbone.Install(accessPoints)}) {
        addresses.Assign(devices);
        addresses.NewNetwork();
    }
    Ipv4GlobalRoutingHelper::PopulateRoutingTables();
    return {west, east};
}

static void StopSimulator(bool /* succeeded */, Time /* runtime */) { // NOLINT(performance-*)
    Simulator::Stop();
}

int main(int argc, char **argv) {
    std::string problem;
    uint32_t agents = 8;
    CommandLine arguments(__FILE__);
    arguments.AddValue("problem", "The problem file", problem);
    arguments.AddValue("agents", "How many agents it has", agents);
    arguments.Parse(argc, argv);

    NodeContainer stations = BuildNetwork(agents);
    // ARP loses packets when many connections open at once. A station forgets its neighbours when
    // it joins a cell, so they are filled in after that.
    Simulator::Schedule(Seconds(0.9), [] { NeighborCacheHelper().PopulateNeighborCache(); });

    DcopHelper dcop;
    dcop.UseLinuxTcp();
    dcop.SetAttribute("Problem", StringValue(problem));
    dcop.SetAttribute("Algorithm", StringValue("dsa"));
    dcop.SetAttribute("Settings", StringValue("rounds=10"));
    dcop.SetAttribute("StartJitter", TimeValue(MilliSeconds(1)));
    ApplicationContainer applications = dcop.Install(stations);
    if (applications.GetN() == 0) {
        std::cerr << dcop.GetError().message << "\n";
        return 1;
    }
    applications.Start(Seconds(1));
    dcop.AssignStreams(0);
    dcop.GetRun()->TraceConnectWithoutContext("Finished", MakeCallback(&StopSimulator));

    FlowMonitorHelper monitoring;
    Ptr<FlowMonitor> monitor = monitoring.InstallAll();
    Simulator::Run();

    uint64_t packets = 0;
    Time delays;
    for (const auto &[id, flow] : monitor->GetFlowStats()) {
        packets += flow.rxPackets;
        delays += flow.delaySum;
    }
    std::optional<Time> runtime = dcop.GetRuntime();
    if (runtime) {
        std::cout << "value " << dcop.GetValue().value_or(NAN) << "\nruntime "
                  << runtime->As(Time::MS) << "\nflows " << monitor->GetFlowStats().size()
                  << "\nmean delay " << (delays / std::max<uint64_t>(packets, 1)).As(Time::MS)
                  << "\n";
    }
    std::cerr << dcop.GetError().message << dcop.GetWarning();
    Simulator::Destroy();
    return runtime ? 0 : 1;
}
