// Puts the agents of a DCOP, or a trace of them, on ns-3 nodes.
//
// On nodes of your own, with any devices, routing and mobility:
//
//     DcopHelper dcop;
//     dcop.SetAttribute("Problem", StringValue("problem.xml"));
//     ApplicationContainer applications = dcop.Install(nodes);
//     Simulator::Run();
//
// Or on the radios of `dcopnet --network ns3`, which the helper builds and runs itself:
//
//     DcopHelper dcop;
//     dcop.Set("range-m", "100");
//     bool ok = dcop.InstallReplay("dpop.trace") && dcop.Run();
#ifndef DCOP_HELPER_H
#define DCOP_HELPER_H

#include "ns3/application-container.h"
#include "ns3/dcop-run.h"
#include "ns3/node-container.h"
#include "ns3/nstime.h"
#include "ns3/object-factory.h"

extern "C" {
#include "dcop/layout.h"
#include "dcop/settings.h"
}

#include <map>
#include <memory>
#include <optional>
#include <string>

namespace ns3 {

class DcopHelper {
  public:
    DcopHelper();
    ~DcopHelper();

    // The settings of `dcopnet --set`. They are checked when something is installed.
    void Set(const std::string &key, const std::string &value);
    // Without it, Install draws the seed from one of ns-3's streams, and the others take 1.
    void SetSeed(uint64_t seed);

    // An attribute of DcopRun or DcopApplication, for Install.
    void SetAttribute(const std::string &name, const AttributeValue &value);
    // Sets the attributes that give TCP as Linux has it on a link of 1,500 bytes.
    void UseLinuxTcp();
    // Agent i goes on node i. Each node needs IPv4. If it fails, the container is empty and
    // GetError has the reason. The helper need not outlive the simulation.
    ApplicationContainer Install(const NodeContainer &nodes);
    // For the run that was installed last. Gives the number of streams that it took.
    int64_t AssignStreams(int64_t stream);
    // That run, for its trace source; or null.
    Ptr<DcopRun> GetRun() const { return m_run; }

    // These build the radios too, and fail with a reason in GetError. Until Run, the nodes are
    // ordinary ones: connect to their trace sources, or schedule events of your own. ns-3 has one
    // simulator, so only one helper may have radios at a time. Installing again, or destroying
    // the helper, calls Simulator::Destroy.
    bool InstallReplay(const std::string &traceFile);
    bool InstallAlgorithm(const std::string &problemFile, const std::string &algorithm = "dpop",
                          const std::string &tree = "min-fill");
    // Runs the simulator until the replay or the algorithm ends.
    bool Run();

    const dcop_error &GetError() const;

    // Node i hosts agent i, and relays come last.
    NodeContainer GetNodes() const;
    ApplicationContainer GetApplications() const;
    // The agents' clock. It starts with the run, and counts the time that fidelity=fast skips.
    Time Now() const;

    // After the run. There is no runtime if it failed, or was cut off before it had an answer.
    std::optional<Time> GetRuntime() const;
    // The answer's value, in the problem file's own sense. A replay has none.
    std::optional<double> GetValue() const;
    // "messages", "bytes", and the metrics of the algorithm and the network.
    std::map<std::string, double> GetMetrics() const;
    // Empty, or why the timing deserves doubt.
    std::string GetWarning() const;

  private:
    void Uninstall();
    bool BuildRadiosFor(std::unique_ptr<DcopJob> job);
    const DcopJob *GetJob() const;

    std::map<std::string, std::string> m_settings;
    std::optional<uint64_t> m_seed;
    ObjectFactory m_runFactory, m_applicationFactory;
    dcop_error m_error{};

    // The run is for the user's nodes, and the job for the radios that the helper builds.
    Ptr<DcopRun> m_run;
    std::unique_ptr<DcopJob> m_job;
    std::unique_ptr<DcopNetwork> m_radios;
};

} // namespace ns3

#endif
