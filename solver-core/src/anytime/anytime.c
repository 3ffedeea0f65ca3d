#include "dcop/anytime.h"

#include "anytime/aam.h"
#include "anytime/als.h"
#include "runtime/state.h"

#include <string.h>

static bool check_fit(const dcop_run *run, dcop_anytime_kind wanted, dcop_anytime_kind fitting,
                      dcop_error *error) {
    if (!(run->spec.algorithm->traits & DCOP_ANYTIME)) {
        return dcop_fail(error, DCOP_BAD_INPUT,
                         "%s needs the trait DCOP_ANYTIME to use a mechanism",
                         run->spec.algorithm->name);
    }
    return wanted == fitting ||
           dcop_fail(error, DCOP_BAD_USAGE, "%s",
                     fitting == DCOP_AAM
                         ? "als adds up the costs of each round, but this algorithm is "
                           "asynchronous; use anytime=aam"
                         : "aam is for asynchronous algorithms, but this one keeps to rounds; "
                           "use anytime=als");
}

bool dcop_anytime_prepare(dcop_setup *setup, dcop_anytime_kind fitting, dcop_error *error) {
    dcop_run *run = (dcop_run *)setup;
    dcop_anytime_kind wanted = (dcop_anytime_kind)dcop_setting_integer(setup->settings, "anytime");
    if (!wanted) {
        return true;
    }
    if (!check_fit(run, wanted, fitting, error)) {
        return false;
    }

    dcop_anytime *anytime = dcop_setup_alloc(setup, 1, sizeof *anytime);
    if (!anytime) {
        return dcop_fail_memory(error);
    }
    size_t count = (size_t)setup->problem->variable_count;
    /* ALS waits for the height of its tree, and AAM's work is exponential in the branching. */
    *anytime = (dcop_anytime){
        .kind = wanted,
        .context_limit = (int)dcop_setting_integer(setup->settings, "aam-contexts"),
        .tree = dcop_spanning_forest(setup, wanted == DCOP_ALS ? BREADTH_FIRST : DEPTH_FIRST),
        .states = dcop_setup_alloc(setup, count, sizeof(void *)),
        .open_reports = dcop_setup_alloc(setup, count, sizeof(struct open_report *))};
    run->anytime = anytime;
    run->hear_anytime = wanted == DCOP_ALS ? dcop_als_message : dcop_aam_message;
    return (anytime->tree && anytime->states && anytime->open_reports) || dcop_fail_memory(error);
}

bool dcop_anytime_is_on(const dcop_agent *self) {
    return run_of(self)->anytime;
}

static void show(dcop_agent *self, anytime_view view) {
    if (dcop_anytime_of(self)->kind == DCOP_ALS) {
        dcop_als_show(self, view);
    } else {
        dcop_aam_show(self, view);
    }
}

/* The mechanisms count on a failure to leave them by longjmp. This catches it before it reaches
 * an algorithm that has DCOP_NO_LONGJMP. */
static void show_and_return(dcop_agent *self, anytime_view view) {
    dcop_run *run = run_of(self);
    jmp_buf outer;
    memcpy(outer, run->escape, sizeof outer);
    run->must_return = false;
    if (!setjmp(run->escape)) {
        show(self, view);
    }
    run->must_return = true;
    memcpy(run->escape, outer, sizeof outer);
}

static bool is_in_domains(const dcop_agent *self, anytime_view view) {
    const dcop_variable *variables = run_of(self)->spec.problem->variables;
    const dcop_variable *own = self->variable;
    bool valid = view.value >= 0 && view.value < own->domain->size;
    for (int i = 0; valid && i < own->neighbour_count; i++) {
        int value = view.neighbour_values[i];
        valid = value >= 0 && value < variables[own->neighbours[i]].domain->size;
    }
    return valid;
}

void dcop_anytime_show(dcop_agent *self, int value, const int *neighbour_values) {
    dcop_run *run = run_of(self);
    anytime_view view = {value, neighbour_values};
    if (!run->anytime || has_ended(run)) {
        return;
    }
    if (!is_in_domains(self, view)) {
        dcop_raise(self, DCOP_BAD_INPUT,
                   "the anytime mechanism was shown a value outside its domain");
    } else if (run->must_return) {
        show_and_return(self, view);
    } else {
        show(self, view);
    }
}
