#include "frame/campaign.h"

#include "base/machine.h"
#include "base/units.h"

#include <math.h>
#include <string.h>

#define MEMORY_FOR_JOBS 0.8 /* of the machine's */

static volatile sig_atomic_t interrupted;

static void note_interruption(int signal_number) {
    interrupted = signal_number;
}

void catch_interruptions(void) {
    struct sigaction action = {.sa_handler = note_interruption};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
}

static bool read_shard(const char *text, dcop_campaign *campaign, dcop_error *error) {
    char first[32];
    size_t length = strcspn(text, "/");
    int64_t shard;
    int64_t count;
    snprintf(first, sizeof first, "%.*s", (int)length, text);
    if (!text[length] || !dcop_parse_integer(first, &shard) ||
        !dcop_parse_integer(text + length + 1, &count) || shard < 1 || shard > count ||
        count > INT32_MAX) {
        return dcop_fail(error, DCOP_BAD_USAGE, "--shard must be I/N with I from 1 to N, not '%s'",
                         text);
    }
    campaign->shard = (int)shard - 1;
    campaign->shard_count = (int)count;
    return true;
}

bool configure_campaign(const invocation *call, const dcop_scenario *scenario,
                        dcop_campaign *campaign, dcop_error *error) {
    int64_t workers = dcop_core_count();
    const char *jobs = flag(call, "jobs", NULL);
    if (jobs && (!dcop_parse_integer(jobs, &workers) || workers < 1 || workers > 4096)) {
        return dcop_fail(error, DCOP_BAD_USAGE, "--jobs must be from 1 to 4096, not '%s'", jobs);
    }
    bool scenario_decides = scenario->memory_limit > 0 && !flag(call, "memory-limit", NULL);
    *campaign = (dcop_campaign){
        .workers = (int)workers,
        .retry_failed = flag(call, "retry-failed", NULL),
        .memory_limit = floor(scenario_decides ? scenario->memory_limit : call->memory_limit),
        .memory_limit_is_given = scenario_decides || flag(call, "memory-limit", NULL),
        .time_limit = call->time_limit > 0 ? call->time_limit : scenario->time_limit,
        .memory_budget = MEMORY_FOR_JOBS * dcop_machine_memory(),
        .optimum_effort = scenario->optimum_effort,
        .stop = &interrupted};
    return read_shard(flag(call, "shard", "1/1"), campaign, error);
}
