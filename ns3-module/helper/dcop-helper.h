// Builds an 802.11 network with a DcopApplication on each node, and runs a DCOP on it.
//
//     DcopHelper dcop;
//     dcop.Set("range-m", "100");
//     bool ok = dcop.InstallReplay("dpop.trace") && dcop.Run();
//
// Between installing and running, the nodes are ordinary ns-3 nodes: connect to their trace
// sources, or schedule events of your own. ns-3 has one simulator, so only one helper may have a
// network at a time. Installing again, or destroying the helper, calls Simulator::Destroy.
#ifndef DCOP_HELPER_H
#define DCOP_HELPER_H

#include "ns3/application-container.h"
#include "ns3/node-container.h"
#include "ns3/nstime.h"

extern "C" {
#include "dcop/network.h"
#include "dcop/settings.h"
}

#include <map>
#include <memory>
#include <optional>
#include <string>

namespace ns3 {

class DcopJob;

class DcopHelper {
  public:
    DcopHelper();
    ~DcopHelper();

    // The settings of `dcopnet --set`. They are checked when a network is installed.
    void Set(const std::string &key, const std::string &value);
    void SetSeed(uint64_t seed);

    // Each of these fails with a reason in GetError.
    bool InstallReplay(const std::string &traceFile);
    bool InstallAlgorithm(const std::string &problemFile, const std::string &algorithm = "dpop",
                          const std::string &tree = "min-fill");
    // Runs the simulator until the replay or the algorithm ends.
    bool Run();
    // A bare network, for a caller that sends its own messages and calls its `run`. The helper
    // closes it, and the layout must last until then.
    dcop_network *InstallNetwork(const dcop_layout &layout);

    const dcop_error &GetError() const { return m_error; }

    // Node i hosts agent i, and relays come last.
    NodeContainer GetNodes() const;
    ApplicationContainer GetApplications() const;
    // The agents' clock. Unlike Simulator::Now, it counts the time that fidelity=fast skips.
    Time Now() const;

    // After Run. There is no runtime if a budget cut the algorithm off before it had an answer.
    std::optional<Time> GetRuntime() const;
    // The answer's value, in the problem file's own sense. A replay has none.
    std::optional<double> GetValue() const;
    // "messages", "bytes", and the metrics of the algorithm and the network.
    std::map<std::string, double> GetMetrics() const;
    // Empty, or why the timing deserves doubt.
    std::string GetWarning() const;

  private:
    struct Installation;

    void Uninstall();
    bool Open(const dcop_layout &layout, const dcop_settings &settings);
    bool Install(std::unique_ptr<DcopJob> job);

    std::map<std::string, std::string> m_settings;
    uint64_t m_seed = 1;
    dcop_error m_error{};
    std::unique_ptr<Installation> m_installed;
};

} // namespace ns3

#endif
