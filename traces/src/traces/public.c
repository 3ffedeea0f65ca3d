/* The functions of dcop/solve.h that deal with trace files. */
#include "experiment/result.h"
#include "traces/trace.h"

dcop_result *dcop_replay(const char *trace_path, const dcop_request *request, dcop_error *error) {
    dcop_result_owner *owner = dcop_result_open(request, error);
    if (!owner) {
        return NULL;
    }
    bool ok = dcop_experiment_check_replay(&owner->method, error) &&
              dcop_trace_read(trace_path, &owner->file_trace, error) &&
              dcop_experiment_replay(&owner->file_trace, &owner->method, &owner->experiment, error);
    return dcop_result_close(owner, ok, error);
}

bool dcop_result_write_trace(const dcop_result *result, const char *path, dcop_error *error) {
    const dcop_result_owner *owner = (const dcop_result_owner *)result;
    if (!owner->method.keep_trace || !owner->experiment.finished) {
        return dcop_fail(error, DCOP_BAD_USAGE,
                         "only a run that has finished, and had keep_trace, has a trace");
    }
    return dcop_write_file(path, dcop_trace_write, &owner->experiment.trace, error);
}
