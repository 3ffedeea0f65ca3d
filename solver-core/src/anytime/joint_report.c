#include "anytime/joint_report.h"

#include "runtime/state.h"

#include <assert.h>

/* A report that only part of its group has made. */
typedef struct open_report {
    struct open_report *earlier;
    int number, count;
    struct {
        int variable, value;
    } parts[];
} open_report;

/* The link to the report, in its leader's list, which has the newest first. */
static open_report **find_or_add(dcop_run *run, open_report **lists, dcop_joint_report report) {
    open_report **link = &lists[report.leader];
    while (*link && (*link)->number > report.number) {
        link = &(*link)->earlier;
    }
    if (!*link || (*link)->number != report.number) {
        open_report *added =
            dcop_run_alloc(run, 1, sizeof *added + report.size * sizeof *added->parts);
        added->earlier = *link;
        added->number = report.number;
        *link = added;
    }
    return link;
}

void dcop_report_jointly(dcop_agent *self, open_report **lists, int value,
                         dcop_joint_report report) {
    dcop_run *run = run_of(self);
    open_report **link = find_or_add(run, lists, report);
    open_report *open = *link;
    assert(open->count < report.size);
    open->parts[open->count].variable = self->id;
    open->parts[open->count].value = value;
    if (++open->count < report.size) {
        return;
    }

    for (int i = 0; i < open->count; i++) {
        int variable = open->parts[i].variable;
        dcop_report(&run->processes[variable].agent, open->parts[i].value);
        dcop_observer_see(run->observer, variable, -1, open->parts[i].value, run->now,
                          processor_of(self)->nclo);
    }

    /* Earlier reports that are still open have been skipped by some variable. */
    for (*link = NULL; open;) {
        open_report *earlier = open->earlier;
        dcop_memory_return(&run->memory, open);
        open = earlier;
    }
}
