// Solves a problem with the agents live inside ns-3, on a channel that others use too.
//
//     dcop-live-example --problem=PROBLEM --algorithm=dpop
#include "ns3/command-line.h"
#include "ns3/dcop-helper.h"

#include <iostream>

using namespace ns3;

int main(int argc, char **argv) {
    std::string problem, algorithm = "dpop";
    CommandLine arguments(__FILE__);
    arguments.AddValue("problem", "The problem file", problem);
    arguments.AddValue("algorithm", "One of 'dcopnet list algorithms'", algorithm);
    arguments.Parse(argc, argv);
    if (problem.empty()) {
        arguments.PrintHelp(std::cerr);
        return 2;
    }

    DcopHelper dcop;
    dcop.Set("background-mbps", "0.2");
    if (!dcop.InstallAlgorithm(problem, algorithm) || !dcop.Run()) {
        std::cerr << dcop.GetError().message << "\n";
        return 1;
    }
    if (auto value = dcop.GetValue()) {
        std::cout << "value " << *value << "\n";
    }
    if (auto runtime = dcop.GetRuntime()) {
        std::cout << "runtime " << runtime->As(Time::MS) << "\n";
    }
    std::cout << "frames " << dcop.GetMetrics()["frames"] << "\n";
    return 0;
}
