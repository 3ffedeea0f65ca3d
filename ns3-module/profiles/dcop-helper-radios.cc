// The calls of DcopHelper that build the radios of a profile.
#include "dcop-radio-network.h"

#include "ns3/dcop-helper.h"
#include "ns3/dcop-job.h"

namespace ns3 {

bool DcopHelper::BuildRadios(const dcop_layout &layout, const dcop_settings &settings) {
    m_radios.reset(static_cast<DcopNetwork *>(
        DcopRadioNetwork::Open(&layout, &settings, m_seed.value_or(1), &m_error)));
    return m_radios != nullptr;
}

bool DcopHelper::BuildRadiosFor(std::unique_ptr<DcopJob> job) {
    m_job = std::move(job);
    return m_job && BuildRadios(m_job->GetLayout(), m_job->GetSettings());
}

dcop_network *DcopHelper::InstallNetwork(const dcop_layout &layout) {
    Uninstall();
    dcop_settings given{}, resolved{};
    bool ok = true;
    for (const auto &[key, value] : m_settings) {
        ok = ok && dcop_settings_set(&given, key.c_str(), value.c_str(), &m_error);
    }
    const dcop_option *options = dcop_radio_options;
    ok = ok && dcop_settings_check(&given, &options, 1, &m_error) &&
         dcop_settings_resolve(options, &given, &resolved, &m_error) &&
         BuildRadios(layout, resolved);
    dcop_settings_free(&resolved);
    dcop_settings_free(&given);
    return ok ? m_radios.get() : nullptr;
}

bool DcopHelper::InstallReplay(const std::string &traceFile) {
    Uninstall();
    return BuildRadiosFor(DcopJob::FromTrace(traceFile, m_settings, &m_error));
}

bool DcopHelper::InstallAlgorithm(const std::string &problemFile, const std::string &algorithm,
                                  const std::string &tree) {
    Uninstall();
    return BuildRadiosFor(DcopJob::FromProblem(problemFile, algorithm, tree, m_settings,
                                               m_seed.value_or(1), &m_error));
}

bool DcopHelper::Run() {
    if (!m_job || !m_radios) {
        return dcop_fail(&m_error, DCOP_BAD_USAGE,
                         m_run ? "after Install, call Simulator::Run yourself"
                               : "install a replay or an algorithm before Run");
    }
    if (!m_job->Start(m_radios.get(), &m_error)) {
        return false;
    }
    dcop_error networkError;
    bool ran = m_radios->run(m_radios.get(), &networkError);
    return m_job->Finish(ran ? nullptr : &networkError, &m_error);
}

} // namespace ns3
