#include "dcop-helper.h"

#include "dcop-network.h"

#define _Noreturn [[noreturn]] // NOLINT(bugprone-reserved-identifier): C's keyword
extern "C" {
#include "algorithms/registry.h"
#include "base/machine.h"
#include "formats/formats.h"
#include "traces/replay.h"
}

namespace ns3 {

// All that one run owns.
struct DcopHelper::Job {
    dcop_settings given{};
    dcop_trace trace{};
    dcop_problem *problem = nullptr;
    dcop_solution solution{}; // a replay uses only its settings, its outcome and `finished`
    dcop_run_spec spec{};     // has an algorithm only while it waits to be run
    std::unique_ptr<DcopNetwork> network;

    ~Job() {
        network.reset();
        dcop_solution_free(&solution);
        dcop_problem_free(problem);
        dcop_trace_free(&trace);
        dcop_settings_free(&given);
    }

    bool ResolveRadio(dcop_error *error) {
        return dcop_settings_check(&given, &dcop_ns3_network.options, 1, error) &&
               dcop_settings_resolve(dcop_ns3_network.options, &given, &solution.settings, error);
    }
};

DcopHelper::DcopHelper() : m_job(std::make_unique<Job>()) {}
DcopHelper::~DcopHelper() = default;

void DcopHelper::Set(const std::string &key, const std::string &value) {
    m_settings[key] = value;
}

void DcopHelper::SetSeed(uint64_t seed) {
    m_seed = seed;
}

bool DcopHelper::Begin() {
    m_error = {};
    m_job = std::make_unique<Job>();
    for (const auto &[key, value] : m_settings) {
        if (!dcop_settings_set(&m_job->given, key.c_str(), value.c_str(), &m_error)) {
            return false;
        }
    }
    return true;
}

bool DcopHelper::Open(const dcop_layout &layout) {
    m_job->network.reset(static_cast<DcopNetwork *>(
        DcopNetwork::Open(&layout, &m_job->solution.settings, m_seed, &m_error)));
    return m_job->network != nullptr;
}

dcop_network *DcopHelper::InstallNetwork(const dcop_layout &layout) {
    return Begin() && m_job->ResolveRadio(&m_error) && Open(layout) ? m_job->network.get()
                                                                    : nullptr;
}

bool DcopHelper::InstallReplay(const std::string &traceFile) {
    if (!Begin() || !m_job->ResolveRadio(&m_error) ||
        !dcop_trace_read(traceFile.c_str(), &m_job->trace, &m_error)) {
        return false;
    }
    m_job->spec = dcop_replay_spec(&m_job->trace);
    return Open(m_job->trace.layout);
}

bool DcopHelper::InstallAlgorithm(const std::string &problemFile, const std::string &algorithm,
                                  const std::string &tree) {
    if (!Begin()) {
        return false;
    }
    dcop_method method{};
    method.algorithm = dcop_algorithm_find(algorithm.c_str(), nullptr, &m_error);
    method.planner = dcop_planner_find(tree.c_str(), &m_error);
    if (!method.algorithm || !method.planner) {
        return false;
    }
    method.network = &dcop_ns3_network; // only for its options and as the tree's target
    method.settings = &m_job->given;
    method.seed = m_seed;
    method.memory_limit = dcop_machine_memory() / 2;

    const dcop_option *tables[DCOP_METHOD_TABLES + 1] = {dcop_file_options};
    dcop_method_options(&method, tables + 1);
    if (!dcop_settings_check(&m_job->given, tables, std::size(tables), &m_error)) {
        return false;
    }
    m_job->problem = dcop_problem_read(problemFile.c_str(), &m_job->given, m_seed, &m_error);
    return m_job->problem &&
           dcop_solve_plan(m_job->problem, &method, &m_job->solution, &m_job->spec, &m_error) &&
           Open(m_job->problem->layout);
}

bool DcopHelper::Run() {
    dcop_run_spec spec = std::exchange(m_job->spec, {});
    if (!m_job->network || !spec.algorithm) {
        return dcop_fail(&m_error, DCOP_BAD_USAGE, "install a replay or an algorithm before Run");
    }
    if (!dcop_run_on(&spec, m_job->network.get(), &m_job->solution.outcome, &m_error)) {
        return false;
    }
    m_job->solution.finished = !m_job->problem;
    return !m_job->problem || dcop_solve_judge(&spec, &m_job->solution, &m_error);
}

NodeContainer DcopHelper::GetNodes() const {
    return m_job->network ? m_job->network->GetNodes() : NodeContainer();
}

ApplicationContainer DcopHelper::GetApplications() const {
    ApplicationContainer applications;
    NodeContainer nodes = GetNodes();
    for (uint32_t i = 0; i < nodes.GetN(); i++) {
        applications.Add(nodes.Get(i)->GetApplication(0));
    }
    return applications;
}

Time DcopHelper::Now() const {
    return NanoSeconds(m_job->network ? m_job->network->Now() : 0);
}

std::optional<Time> DcopHelper::GetRuntime() const {
    if (!m_job->solution.finished) {
        return {};
    }
    return NanoSeconds(m_job->solution.outcome.runtime);
}

std::optional<double> DcopHelper::GetValue() const {
    if (!m_job->problem || m_job->solution.cost == DCOP_FORBIDDEN) {
        return {};
    }
    return dcop_problem_value(m_job->problem, m_job->solution.cost);
}

std::map<std::string, double> DcopHelper::GetMetrics() const {
    const dcop_outcome &outcome = m_job->solution.outcome;
    std::map<std::string, double> metrics = {{"messages", outcome.messages},
                                             {"bytes", outcome.bytes}};
    for (size_t i = 0; i < outcome.metrics.count; i++) {
        metrics[outcome.metrics.items[i].name] = outcome.metrics.items[i].value;
    }
    return metrics;
}

std::string DcopHelper::GetWarning() const {
    if (m_job->trace.algorithm && !m_job->trace.order_independent) {
        return "this algorithm depends on the order of arrivals, so its replay is approximate";
    }
    const char *warning = m_job->solution.outcome.warning;
    return warning ? warning : "";
}

} // namespace ns3
