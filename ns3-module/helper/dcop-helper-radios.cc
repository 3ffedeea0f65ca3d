// The calls of DcopHelper that build the radios of a profile.
#include "dcop-radio-network.h"

#include "ns3/dcop-helper.h"
#include "ns3/dcop-job.h"

namespace ns3 {

bool DcopHelper::BuildRadiosFor(std::unique_ptr<DcopJob> job) {
    m_job = std::move(job);
    if (m_job) {
        m_radios.reset(static_cast<DcopNetwork *>(DcopRadioNetwork::Open(
            &m_job->GetLayout(), &m_job->GetSettings(), m_seed.value_or(1), 0, &m_error)));
    }
    return m_radios != nullptr;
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
