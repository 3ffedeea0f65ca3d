/* A trace: what each process waited for, computed and sent. FORMAT.md describes the file. */
#ifndef DCOP_TRACES_TRACE_H
#define DCOP_TRACES_TRACE_H

#include "base/output.h"
#include "runtime/solve.h"

enum { DCOP_TRACE_VERSION = 1 };

typedef struct {
    const char *algorithm;
    bool order_independent; /* if not, a replay on another network is approximate */
    double operation_ns;    /* the rate behind its times, for delays that are given in NCLOs */
    dcop_layout layout;
    int process_count;
    const char *const *process_names;
    const int *hosts;       /* each process's node */
    dcop_timeline timeline; /* a file's steps may come before those that they wait for */
    bool owns_timeline;
    dcop_arena arena;
} dcop_trace;

/* These fill a trace, which is to be freed even if they fail. */
bool dcop_trace_read(const char *path, dcop_trace *trace, dcop_error *error);
/* Cuts up `text`. The path is only for messages. */
bool dcop_trace_parse(const char *path, char *text, dcop_trace *trace, dcop_error *error);
/* Borrows from the problem, and from a solution that kept its timeline. */
bool dcop_trace_of(const dcop_problem *problem, const dcop_algorithm *algorithm,
                   const dcop_solution *solution, dcop_trace *trace, dcop_error *error);
void dcop_trace_free(dcop_trace *trace);

dcop_writer dcop_trace_write; /* takes a dcop_trace */

#endif
