/* Runs an algorithm's processes on a network. A process is one variable's copy of the algorithm.
 * The processes on one node share its processor, which takes their steps in order of arrival. */
#ifndef DCOP_RUNTIME_RUN_H
#define DCOP_RUNTIME_RUN_H

#include "base/arena.h"
#include "dcop/agent.h"
#include "dcop/network.h"
#include "runtime/timeline.h"

extern const dcop_option dcop_run_options[];

/* All that it points to must outlive the run. */
typedef struct {
    const dcop_algorithm *algorithm;
    const dcop_settings *settings; /* resolved: the run's, the wire model's and the algorithm's */
    const dcop_problem *problem;   /* gives the processes and the layout */
    const dcop_tree_node *nodes;
    uint64_t seed;
    double memory_limit; /* bytes; 0 for none */
    double deadline;     /* in dcop_wall_seconds; 0 for none */
    bool keep_timeline;

    /* Only for a run without a problem, such as a replay. */
    const dcop_layout *layout;
    int process_count;
    const int *hosts; /* each process's node */
    const char *const *process_names;
    void *shared;
} dcop_run_spec;

typedef struct {
    const char *name;
    int64_t messages, bytes;
    dcop_time end;      /* of its last step */
    dcop_time *compute; /* for each node */
} dcop_phase_total;

/* The costs that a global observer sees from `time` on. */
typedef struct {
    dcop_time time;
    int64_t nclo;
    dcop_cost current, best;
    dcop_cost answer; /* of the assignment that the run would give if it ended now */
} dcop_quality;

typedef enum { DCOP_RAN_TO_END, DCOP_AT_BUDGET, DCOP_AT_DEADLINE } dcop_ending;

typedef struct {
    dcop_ending ending;
    dcop_time last_step_end;
    dcop_time runtime;          /* that, or budget-ms if the run ended there */
    int64_t messages_under_way; /* sent, and neither arrived nor lost when the run ended */
    int64_t messages, bytes;    /* between nodes; a broadcast counts once for each receiver */
    int64_t largest_message, local_messages, lost_messages;
    int64_t operations, nccc, nclo;
    double peak_memory;
    int *assignment; /* NULL unless every variable has a value */
    bool declared_infeasible, timing_only;
    DCOP_VECTOR(dcop_phase_total) phases;
    DCOP_VECTOR(dcop_metric) metrics;  /* the algorithm's, then the network's */
    DCOP_VECTOR(dcop_quality) quality; /* at most 256 points, with the trait DCOP_ANYTIME */
    const char *warning;               /* the network's, or NULL */
    dcop_timeline timeline;
    dcop_arena arena;
} dcop_outcome;

/* Runs to the end on a network that is open and unused. Free the outcome even if it fails. */
bool dcop_run_on(const dcop_run_spec *spec, dcop_network *network, dcop_outcome *outcome,
                 dcop_error *error);
void dcop_outcome_free(dcop_outcome *outcome);

/* The same in two halves, for a caller that drives the network itself in between. If the
 * network failed, pass its error as `network_error`, and else NULL. */
typedef struct dcop_run dcop_run;
dcop_run *dcop_run_open(const dcop_run_spec *spec, dcop_network *network, dcop_error *error);
bool dcop_run_close(dcop_run *run, const dcop_error *network_error, dcop_outcome *outcome,
                    dcop_error *error);

/* Like dcop_alloc, for a large table that is about to be filled. */
void *dcop_alloc_unzeroed(dcop_agent *self, size_t count, size_t size);

/* Whether the network may lose messages, as an application knows whether it uses UDP. */
bool dcop_setup_is_lossy(const dcop_setup *setup);

/* For a replay, which has times and no operations. These act on the current step. */
void dcop_step_spend(dcop_agent *self, dcop_time time);
void dcop_step_set_timer(dcop_agent *self, dcop_time delay, int tag);
void dcop_step_share_transmission(dcop_agent *self); /* the last send, with the one before it */

#endif
