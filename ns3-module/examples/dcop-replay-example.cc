// Replays a trace over 802.11g, and prints each message as it arrives.
//
//     dcopnet solve PROBLEM --trace dpop.trace
//     dcop-replay-example --trace=dpop.trace
#include "ns3/command-line.h"
#include "ns3/dcop-helper.h"

#include <iostream>

using namespace ns3;

static void PrintArrival(const DcopHelper *dcop, uint32_t to, uint32_t from, uint64_t bytes,
                         uint64_t /* token */) {
    std::cout << dcop->Now().As(Time::MS) << ": " << bytes << " bytes from node " << from
              << " to node " << to << "\n";
}

int main(int argc, char **argv) {
    std::string trace;
    CommandLine arguments(__FILE__);
    arguments.AddValue("trace", "The trace to replay", trace);
    arguments.Parse(argc, argv);
    if (trace.empty()) {
        arguments.PrintHelp(std::cerr);
        return 2;
    }

    DcopHelper dcop;
    dcop.Set("profile", "802.11g");
    if (!dcop.InstallReplay(trace)) {
        std::cerr << dcop.GetError().message << "\n";
        return 1;
    }
    ApplicationContainer applications = dcop.GetApplications();
    for (uint32_t node = 0; node < applications.GetN(); node++) {
        applications.Get(node)->TraceConnectWithoutContext(
            "MessageReceived", MakeBoundCallback(&PrintArrival, &dcop, node));
    }
    if (!dcop.Run()) {
        std::cerr << dcop.GetError().message << "\n";
        return 1;
    }
    std::cout << "runtime " << dcop.GetRuntime()->As(Time::MS) << "\n";
    return 0;
}
