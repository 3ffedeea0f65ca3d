/* The inside of a run, shared by the runtime's files. */
#ifndef DCOP_RUNTIME_STATE_H
#define DCOP_RUNTIME_STATE_H

#include "base/map.h"
#include "base/random.h"
#include "runtime/memory.h"
#include "runtime/observer.h"
#include "runtime/wire.h"

#include <setjmp.h>

/* Anything that makes a process take a step. Envelopes are numbered from 1; 0 means none. */
typedef enum { ENVELOPE_START, ENVELOPE_MESSAGE, ENVELOPE_TIMER } envelope_type;

enum { INLINE_BYTES = 16, CHUNK_BITS = 10 };

/* One cache line. */
typedef struct {
    int from, to, kind;
    uint32_t next;      /* in its queue */
    uint32_t successor; /* the next message between the two processes, where order is restored */
    int transfer;       /* its place in the timeline */
    uint8_t type;
    uint8_t inline_size;
    bool on_heap;
    bool shares_transmission : 1, awaits_predecessor : 1, has_arrived : 1, was_lost : 1;
    union {
        int64_t amount; /* until it leaves: its bytes, or a timer's delay */
        int64_t nccc;   /* from then on */
    };
    int64_t nclo;
    union {
        uint64_t words[INLINE_BYTES / 8];
        void *heap;
    } payload;
} envelope;

typedef struct {
    uint32_t first, last;
} envelope_queue;

/* A node's processor. */
typedef struct {
    envelope_queue inbox, outbox;
    int64_t nccc, nclo;
    int stepping; /* the process whose step has not ended, or -1 */
    bool busy;    /* a wake-up is on its way */
} host;

typedef struct {
    dcop_agent agent; /* first, so that the agent's address is the process's */
    dcop_run *run;
    int phase, waiting; /* `waiting` counts its messages in the inbox */
    int held, reported;
    bool changed, finished;
    const void *first_block; /* the first that it allocated, or NULL; only an address to prefetch */
    dcop_random random;
} process;

struct dcop_run {
    dcop_setup setup; /* first, for the same reason */
    dcop_run_spec spec;
    dcop_network *network;
    dcop_wire wire;
    double operation_ns;
    int64_t message_checks, nclo_budget;
    dcop_time time_budget;
    bool measured, restores_order;

    process *processes;
    host *hosts;
    char *states;
    size_t state_stride;
    DCOP_VECTOR(envelope *) chunks;
    uint32_t envelope_count, free_count;
    uint32_t *free_envelopes; /* a stack, which unlike a list needs no look into a cold envelope */
    dcop_map last_sent;       /* for each pair of processes, where order is restored */
    DCOP_VECTOR(int) receivers;
    DCOP_VECTOR(uint64_t) tokens;

    dcop_time now;
    int64_t wakes_pending; /* of processors and timers; the outcome counts pending messages */
    bool quiet_at_budget;  /* nothing has happened since the last wake-up at the budget */
    int64_t steps;
    struct {
        int64_t operations;
        dcop_time time;
    } spent; /* by the step that is being taken */

    dcop_memory memory;
    dcop_observer *observer;           /* or NULL */
    struct open_report **open_reports; /* joint_report.c: a list for each leader; or NULL */
    dcop_outcome outcome;
    dcop_error error; /* once it has a fault, the run is over */
    jmp_buf escape;   /* out of the listener, callbacks and all */
};

/* A token is an envelope's number, or one of these. */
#define HOST_TOKEN(node) ((uint64_t)1 << 32 | (uint64_t)(node))
#define START_TOKEN ((uint64_t)1 << 33)
#define BUDGET_TOKEN (START_TOKEN + 1)

static inline envelope *envelope_at(const dcop_run *run, uint32_t number) {
    return &run->chunks.items[number >> CHUNK_BITS][number & ((1 << CHUNK_BITS) - 1)];
}

static inline void enqueue(dcop_run *run, envelope_queue *queue, uint32_t number) {
    envelope_at(run, number)->next = 0;
    *(queue->first ? &envelope_at(run, queue->last)->next : &queue->first) = number;
    queue->last = number;
}

static inline uint32_t dequeue(dcop_run *run, envelope_queue *queue) {
    uint32_t number = queue->first;
    queue->first = envelope_at(run, number)->next;
    return number;
}

/* Leaves the listener, and so ends the run. Set `error` or the outcome's ending first. */
_Noreturn void dcop_run_escape(dcop_run *run);
_Noreturn void dcop_run_out_of_memory(dcop_run *run);
void *dcop_run_alloc(dcop_run *run, size_t count, size_t size);
const char *dcop_process_name(const dcop_run *run, int id);

/* post.c */
void dcop_post_wake(dcop_run *run, dcop_time at, uint64_t token);
uint32_t dcop_envelope_new(dcop_run *run, envelope_type type, int from, int to);
void dcop_envelope_free(dcop_run *run, uint32_t number);
void dcop_post_to_inbox(dcop_run *run, uint32_t number);
void dcop_post_outbox(dcop_run *run, int node);
void dcop_post_arrival(dcop_run *run, uint32_t number, bool lost);

/* schedule.c */
void dcop_run_check_deadline(dcop_run *run); /* ends the run if it has passed */
bool dcop_run_listen(void *context, dcop_event event, uint64_t token, dcop_time now);

/* prefetch.c: speeds up a run that is too large for the caches, and changes nothing else. */
void dcop_run_prefetch_if_large(dcop_run *run);

/* agent.c: the phase's number, which is added if it is new. */
int dcop_run_phase(dcop_run *run, const char *name);

#endif
