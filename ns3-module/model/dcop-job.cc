#include "dcop-job.h"

#include "dcop-c.h"

#define _Noreturn [[noreturn]] // NOLINT(bugprone-reserved-identifier): C's keyword
extern "C" {
#include "base/machine.h"
#include "experiment/experiment.h"
#include "runtime/replay.h"
#include "traces/trace.h"
}

#include <utility>

namespace ns3 {

struct DcopJob::State {
    dcop_settings given{};
    dcop_trace trace{};
    dcop_problem *problem = nullptr;
    dcop_experiment experiment{}; // a replay uses only its settings, its result and `finished`
    dcop_run_spec spec{};
    dcop_run *run = nullptr; // between Start and Finish
    bool started = false;

    bool Take(const Settings &settings, dcop_error *error) {
        for (const auto &[key, value] : settings) {
            if (!dcop_settings_set(&given, key.c_str(), value.c_str(), error)) {
                return false;
            }
        }
        return true;
    }
};

DcopJob::DcopJob() : m_state(std::make_unique<State>()) {}

DcopJob::~DcopJob() {
    if (m_state->run) {
        // A failed run does not look at its network, which may be gone by now.
        dcop_error abandoned = {DCOP_UNDELIVERED, "the job was abandoned"};
        dcop_error ignored;
        Finish(&abandoned, &ignored);
    }
    dcop_experiment_free(&m_state->experiment);
    dcop_problem_free(m_state->problem);
    dcop_trace_free(&m_state->trace);
    dcop_settings_free(&m_state->given);
}

std::unique_ptr<DcopJob> DcopJob::FromTrace(const std::string &traceFile, const Settings &settings,
                                            dcop_error *error) {
    std::unique_ptr<DcopJob> job(new DcopJob);
    State &state = *job->m_state;
    const dcop_option *options = dcop_ns3_network.options;
    if (!state.Take(settings, error) || !dcop_settings_check(&state.given, &options, 1, error) ||
        !dcop_settings_resolve(options, &state.given, &state.experiment.settings, error) ||
        !dcop_trace_read(traceFile.c_str(), &state.trace, error)) {
        return nullptr;
    }
    state.spec = dcop_replay_spec(&state.trace);
    return job;
}

std::unique_ptr<DcopJob> DcopJob::FromProblem(const std::string &problemFile,
                                              const std::string &algorithm, const std::string &tree,
                                              const Settings &settings, uint64_t seed,
                                              dcop_error *error) {
    std::unique_ptr<DcopJob> job(new DcopJob);
    State &state = *job->m_state;
    dcop_method method{};
    method.settings = &state.given;
    method.seed = seed;
    method.memory_limit = dcop_machine_memory() / 2;
    method.live = true;
    // The caller brings the network, so this one only gives the options and the tree's target.
    const char *network = dcop_ns3_network.name;
    if (!dcop_method_choose(&method, algorithm.c_str(), tree.c_str(), network, nullptr, error) ||
        !state.Take(settings, error) || !dcop_method_check(&method, error)) {
        return nullptr;
    }

    state.problem = dcop_problem_read(problemFile.c_str(), &state.given, seed, error);
    if (!state.problem ||
        !dcop_experiment_prepare(state.problem, &method, &state.experiment, &state.spec, error)) {
        return nullptr;
    }
    return job;
}

const dcop_layout &DcopJob::GetLayout() const {
    return m_state->problem ? m_state->problem->layout : m_state->trace.layout;
}

const dcop_settings &DcopJob::GetSettings() const {
    return m_state->experiment.settings;
}

bool DcopJob::Start(dcop_network *network, dcop_error *error) {
    if (std::exchange(m_state->started, true)) {
        return dcop_fail(error, DCOP_BAD_USAGE, "install a replay or an algorithm before Run");
    }
    m_state->run = dcop_run_open(&m_state->spec, network, error);
    return m_state->run != nullptr;
}

bool DcopJob::Finish(const dcop_error *networkError, dcop_error *error) {
    State &state = *m_state;
    if (!state.run) {
        return dcop_fail(error, DCOP_BAD_USAGE, "no replay or algorithm is running");
    }
    if (!dcop_run_close(std::exchange(state.run, nullptr), networkError, &state.experiment.solve,
                        error)) {
        return false;
    }
    state.experiment.finished = !state.problem;
    return !state.problem || dcop_experiment_judge(&state.spec, &state.experiment, error);
}

std::optional<Time> DcopJob::GetRuntime() const {
    if (!m_state->experiment.finished) {
        return {};
    }
    return NanoSeconds(m_state->experiment.solve.runtime);
}

std::optional<double> DcopJob::GetValue() const {
    if (!m_state->problem || m_state->experiment.cost == DCOP_FORBIDDEN) {
        return {};
    }
    return m_state->experiment.value;
}

std::map<std::string, double> DcopJob::GetMetrics() const {
    const dcop_run_result &result = m_state->experiment.solve;
    std::map<std::string, double> metrics = {{"messages", result.messages},
                                             {"bytes", result.bytes}};
    for (size_t i = 0; i < result.metrics.count; i++) {
        metrics[result.metrics.items[i].name] = result.metrics.items[i].value;
    }
    return metrics;
}

std::string DcopJob::GetWarning() const {
    if (m_state->trace.algorithm && !m_state->trace.order_independent) {
        return "this algorithm depends on the order of arrivals, so its replay is approximate";
    }
    const char *warning = m_state->experiment.solve.warning;
    return warning ? warning : "";
}

} // namespace ns3
