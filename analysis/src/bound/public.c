/* dcop_solve, of dcop/solve.h. It is not in the solver core because its guarantee takes GLPK. */
#include "bound/bound.h"
#include "experiment/result.h"

dcop_result *dcop_solve(const dcop_problem *problem, const dcop_request *request,
                        dcop_error *error) {
    dcop_result_owner *owner = dcop_result_open(request, error);
    if (!owner) {
        return NULL;
    }
    owner->method.find_guarantee = dcop_guarantee;
    bool ok = dcop_method_check(&owner->method, error) &&
              dcop_experiment_run(problem, &owner->method, NULL, &owner->experiment, error);
    return dcop_result_close(owner, ok, error);
}
