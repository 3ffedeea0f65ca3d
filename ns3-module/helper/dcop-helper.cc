#include "dcop-helper.h"

#include "dcop-job.h"
#include "dcop-network.h"

namespace ns3 {

// All that one run owns.
struct DcopHelper::Installation {
    std::unique_ptr<DcopJob> job;   // null for a bare network,
    dcop_settings given{}, radio{}; // which has these settings instead
    std::unique_ptr<DcopNetwork> network;

    ~Installation() {
        network.reset();
        dcop_settings_free(&radio);
        dcop_settings_free(&given);
    }
};

DcopHelper::DcopHelper() : m_installed(std::make_unique<Installation>()) {}
DcopHelper::~DcopHelper() = default;

void DcopHelper::Set(const std::string &key, const std::string &value) {
    m_settings[key] = value;
}

void DcopHelper::SetSeed(uint64_t seed) {
    m_seed = seed;
}

void DcopHelper::Uninstall() {
    m_error = {};
    m_installed = std::make_unique<Installation>();
}

bool DcopHelper::Open(const dcop_layout &layout, const dcop_settings &settings) {
    m_installed->network.reset(
        static_cast<DcopNetwork *>(DcopNetwork::Open(&layout, &settings, m_seed, &m_error)));
    return m_installed->network != nullptr;
}

bool DcopHelper::Install(std::unique_ptr<DcopJob> job) {
    m_installed->job = std::move(job);
    const DcopJob *installed = m_installed->job.get();
    return installed && Open(installed->GetLayout(), installed->GetSettings());
}

dcop_network *DcopHelper::InstallNetwork(const dcop_layout &layout) {
    Uninstall();
    dcop_settings *given = &m_installed->given;
    for (const auto &[key, value] : m_settings) {
        if (!dcop_settings_set(given, key.c_str(), value.c_str(), &m_error)) {
            return nullptr;
        }
    }
    const dcop_option *options = dcop_ns3_network.options;
    bool ok = dcop_settings_check(given, &options, 1, &m_error) &&
              dcop_settings_resolve(options, given, &m_installed->radio, &m_error) &&
              Open(layout, m_installed->radio);
    return ok ? m_installed->network.get() : nullptr;
}

bool DcopHelper::InstallReplay(const std::string &traceFile) {
    Uninstall();
    return Install(DcopJob::FromTrace(traceFile, m_settings, &m_error));
}

bool DcopHelper::InstallAlgorithm(const std::string &problemFile, const std::string &algorithm,
                                  const std::string &tree) {
    Uninstall();
    return Install(
        DcopJob::FromProblem(problemFile, algorithm, tree, m_settings, m_seed, &m_error));
}

bool DcopHelper::Run() {
    DcopJob *job = m_installed->job.get();
    dcop_network *network = m_installed->network.get();
    if (!job || !network) {
        return dcop_fail(&m_error, DCOP_BAD_USAGE, "install a replay or an algorithm before Run");
    }
    if (!job->Start(network, &m_error)) {
        return false;
    }
    dcop_error networkError;
    bool ran = network->run(network, &networkError);
    return job->Finish(ran ? nullptr : &networkError, &m_error);
}

NodeContainer DcopHelper::GetNodes() const {
    return m_installed->network ? m_installed->network->GetNodes() : NodeContainer();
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
    return NanoSeconds(m_installed->network ? m_installed->network->Now() : 0);
}

std::optional<Time> DcopHelper::GetRuntime() const {
    return m_installed->job ? m_installed->job->GetRuntime() : std::nullopt;
}

std::optional<double> DcopHelper::GetValue() const {
    return m_installed->job ? m_installed->job->GetValue() : std::nullopt;
}

std::map<std::string, double> DcopHelper::GetMetrics() const {
    if (!m_installed->job) {
        return {{"messages", 0}, {"bytes", 0}};
    }
    return m_installed->job->GetMetrics();
}

std::string DcopHelper::GetWarning() const {
    return m_installed->job ? m_installed->job->GetWarning() : "";
}

} // namespace ns3
