// What the agents of one simulation do: replay a trace, or run an algorithm on a problem.
// A job runs on whatever dcop_network it is given.
#ifndef DCOP_JOB_H
#define DCOP_JOB_H

#include "ns3/nstime.h"

extern "C" {
#include "dcop/settings.h"
#include "network/network.h"
}

#include <map>
#include <memory>
#include <optional>
#include <string>

namespace ns3 {

class DcopJob {
  public:
    using Settings = std::map<std::string, std::string>; // those of `dcopnet --set`

    // These give null, and fill `error`, if a file or a setting is at fault.
    static std::unique_ptr<DcopJob> FromTrace(const std::string &traceFile,
                                              const Settings &settings, dcop_error *error);
    static std::unique_ptr<DcopJob> FromProblem(const std::string &problemFile,
                                                const std::string &algorithm,
                                                const std::string &tree, const Settings &settings,
                                                uint64_t seed, dcop_error *error);
    ~DcopJob();

    // These two last as long as the job. The settings are resolved, and include the radio's.
    const dcop_layout &GetLayout() const;
    const dcop_settings &GetSettings() const;

    // Makes the agents the network's listener, and asks it for their first wake-up. The caller
    // then runs the network, which must last until Finish. A job can be started once.
    bool Start(dcop_network *network, dcop_error *error);
    // Takes the network's metrics and warning, and judges the answer. `networkError` is null
    // unless the network failed.
    bool Finish(const dcop_error *networkError, dcop_error *error);

    // After Finish. There is no runtime if a budget cut the algorithm off before it had an answer.
    std::optional<Time> GetRuntime() const;
    // The answer's value, in the problem file's own sense. A replay has none.
    std::optional<double> GetValue() const;
    // "messages", "bytes", and the metrics of the algorithm and the network.
    std::map<std::string, double> GetMetrics() const;
    // Empty, or why the timing deserves doubt.
    std::string GetWarning() const;

  private:
    struct State;

    DcopJob();

    std::unique_ptr<State> m_state;
};

} // namespace ns3

#endif
