/* What a campaign tells the store before its first job. */
#ifndef CAMPAIGN_ENROL_H
#define CAMPAIGN_ENROL_H

#include "campaign/jobs.h"
#include "store/store.h"

/* Notes the scenario, its labels and which runs belong to it, keeps its files, and marks the rows
 * of their earlier versions as outdated. */
bool dcop_enrol(dcop_store *store, const dcop_scenario *scenario, const dcop_job_list *list,
                const char *command, dcop_error *error);

#endif
