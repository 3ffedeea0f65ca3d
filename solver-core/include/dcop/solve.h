/* Solving a problem and timing that on a network, as `dcopnet solve` and `dcopnet replay` do.
 * The network "ns3" needs the program dcopnet-ns3, beside the caller's or on PATH. */
#ifndef DCOP_SOLVE_H
#define DCOP_SOLVE_H

#include "dcop/agent.h"
#include "dcop/gauge.h"
#include "dcop/metric.h"

#include <stdio.h>

#pragma GCC visibility push(default)

/* What to do. Start from {0}, which asks for DPOP on a min-fill tree, on the distance network. */
typedef struct {
    const char *algorithm, *tree, *network; /* names as `dcopnet list` has them, or NULL */
    const dcop_plugin_entry
        *plugin;                   /* NULL, or an algorithm of your own, in place of `algorithm` */
    const dcop_settings *settings; /* or NULL; a key that nothing takes is an error */
    uint64_t seed;                 /* the command line's default is 1 */
    double memory_limit;           /* bytes; 0 for half of the machine's */
    double time_limit; /* seconds of wall time, also in waits for a network; 0 for none */
    bool live;         /* never replay, even where that is exact */
    bool keep_trace;   /* for dcop_result_write_trace */
    FILE *log;         /* for what the agents write with dcop_log, or NULL */
    /* NULL, or what starts the agents of the network "processes" in place of the system's fork.
     * They call no exec, so an interpreter that runs the algorithm must know of it. */
    int (*fork)(void);
    /* NULL, or the file of a hosted agent's plugin, which the hosts then compare. One that
     * dcop_plugin_load has loaded needs none. */
    const char *plugin_file;
    dcop_gauge *gauge; /* NULL, or where the run shows how far it has come */
} dcop_request;

/* From `time_ms` on: the value of the assignment held, the best of those so far, and the answer's.
 */
typedef struct {
    double time_ms;
    int64_t nclo;
    double current, best_seen, value;
} dcop_quality_point;

typedef struct {
    const char *phase;
    double end_ms, compute_ms;
    int64_t messages, bytes;
} dcop_phase_figures;

/* From one time of changes to the next. The values are those of the held assignment. */
typedef struct {
    double start_ms, end_ms;
    double first_value, best_value, last_value, mean_value;
    double feasible_share; /* of the time; the mean is over that part */
    double recovery_ms;    /* until nine tenths of the way from the first value to the best */
} dcop_period_figures;

/* The fields are the keys of the command line's JSON. A figure that a run lacks is NaN. Only the
 * library makes these. */
typedef struct {
    /* What was run. */
    const char *algorithm, *tree, *network; /* the first two may be NULL */
    const dcop_settings *settings;          /* all that were in force */
    int64_t seed;
    const char *objective;         /* "min" or "max"; NULL for a replay */
    const char *const *node_names; /* the agents come first */
    const char *const *notes;      /* the problem's */
    int node_count, agent_count, note_count;

    /* The answer. */
    const char *status;      /* "optimal", "feasible", "infeasible", "stopped" or "dry-run" */
    const char *stopped_at;  /* "budget", "time-limit" or NULL */
    double value, best_seen; /* in the problem's own units and sense */
    /* NULL, or each variable's value, as its place in the domain. Among real agents a value may be
     * -1: a host other than the first learns only its own, and an agent that was lost takes its
     * values with it. After such a loss `value` is NaN too. */
    const int *assignment;
    int violations; /* the hard constraints that the assignment breaks; -1 if that is not known */
    dcop_local_optimum local_optimum; /* what the answer is known to be */
    double guarantee;                 /* the share of the optimum that follows from that */

    /* The time, the traffic and the effort. */
    double runtime_ms, simulated_ms;
    const char *warning; /* NULL, or why the timing deserves doubt */
    int64_t messages, bytes, largest_message_bytes, lost_messages, nccc, nclo;
    int64_t messages_under_way; /* when the run was stopped */
    const dcop_metric *metrics;
    const dcop_node_metric *node_metrics;
    const dcop_quality_point *quality;
    const dcop_phase_figures *phases;
    int metric_count, node_metric_count, quality_count, phase_count;
    const double *agent_times; /* ms of computation: phase_count of them for each agent in turn */

    /* The tree. */
    double depth_ms, width, util_bytes;
    int proved_optimal; /* 1, 0 if its search gave up, or -1 if none was tried */
    double build_ms;    /* NaN unless the agents built the tree */
    int64_t build_messages, build_bytes;

    /* Only for a problem that changes: the same over all periods, with the mean of the recoveries
     * from changes. */
    double mean_value, feasible_share, recovery_ms;
    const dcop_period_figures *periods;
    int period_count;
} dcop_result;

/* These give NULL if they fail. A run that a budget or the time limit stops has not failed: its
 * result has no runtime. But a time limit that passes before the agents start, or in a replay, is
 * DCOP_OUT_OF_TIME. The problem must outlive the result. */
dcop_result *dcop_solve(const dcop_problem *problem, const dcop_request *request,
                        dcop_error *error);
/* Times a trace file on the request's network. It has no answer, so its status is "dry-run". */
dcop_result *dcop_replay(const char *trace_path, const dcop_request *request, dcop_error *error);
void dcop_result_free(dcop_result *result);

/* The JSON that the command prints, in full precision. It lasts as long as the result. */
const char *dcop_result_json(dcop_result *result, dcop_error *error);

/* The request must have had `keep_trace`. A name that ends in .gz is compressed. */
bool dcop_result_write_trace(const dcop_result *result, const char *path, dcop_error *error);

/* Loads a plugin, which then stays in memory. */
const dcop_plugin_entry *dcop_plugin_load(const char *path, dcop_error *error);

#pragma GCC visibility pop

#endif
