// dcopnet-ns3: the process in which ns-3 runs.
#include "dcop-network.h"

#include "ns3/version-defines.h"

#include <csignal>
#include <cstring>
#include <sys/prctl.h>
#include <unistd.h>

int main(int argc, char **argv) {
    if (argc != 2 || std::strcmp(argv[1], "--serve") != 0) {
        return 2;
    }
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    dcop_network_kind kind = dcop_ns3_network;
    kind.open = ns3::DcopNetwork::Open;
    std::string version =
        std::to_string(NS3_VERSION_MAJOR) + "." + std::to_string(NS3_VERSION_MINOR);
    return dcop_ns3_serve(STDIN_FILENO, &kind, version.c_str()) ? 0 : 1;
}
