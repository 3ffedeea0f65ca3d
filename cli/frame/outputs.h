/* Finds, before any work is done, an output that cannot be written or would replace something. */
#ifndef CLI_FRAME_OUTPUTS_H
#define CLI_FRAME_OUTPUTS_H

#include "campaign/jobs.h"
#include "frame/command.h"

/* Those that the command line names. */
bool check_outputs(const invocation *call, dcop_error *error);
/* Those that a scenario's settings name. */
bool check_job_outputs(const invocation *call, const dcop_job_list *list, dcop_error *error);

#endif
