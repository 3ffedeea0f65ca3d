/* A group's optimum by variable elimination, on DPOP's join. A broken constraint becomes a penalty
 * above all costs together. */
#include "algorithms/dalo/subproblem.h"
#include "tables/join.h"

#include <string.h>

/* A table over slots, with the first fastest. */
typedef struct {
    int slot_count;
    const int *slots;
    uint64_t *cells; /* NULL once it has been joined */
} factor;

typedef struct {
    int slot, axis_count;
    int *axes; /* the slots that it is joined with */
    dcop_choices choices;
} bucket;

static double join_cells(const group_problem *group, const bool *adjacent, int slot) {
    double cells = group->sizes[slot];
    for (int other = 0; other < group->count; other++) {
        cells *= adjacent[(size_t)slot * group->count + other] ? group->sizes[other] : 1;
    }
    return cells;
}

static void make_clique(const group_problem *group, bool *adjacent, const int *slots, int count) {
    for (int i = 0; i < count; i++) {
        for (int j = 0; j < count; j++) {
            adjacent[(size_t)slots[i] * group->count + slots[j]] = i != j;
        }
    }
}

static void fill_bucket(const group_problem *group, bool *adjacent, bucket *next) {
    int *found = group->view->tuple;
    for (int other = 0; other < group->count; other++) {
        if (adjacent[(size_t)next->slot * group->count + other]) {
            adjacent[(size_t)other * group->count + next->slot] = false;
            found[next->axis_count++] = other;
        }
    }
    next->axes = memcpy(dcop_alloc(group->view->self, next->axis_count, sizeof(int)), found,
                        next->axis_count * sizeof(int));
    make_clique(group, adjacent, next->axes, next->axis_count);
}

/* Chooses the order of elimination: always the slot with the smallest join next. False if a join
 * would pass the limit. */
static bool order_buckets(const group_problem *group, double table_limit, bucket *buckets) {
    dcop_agent *self = group->view->self;
    bool *adjacent = dcop_alloc(self, group->count, group->count);
    double *cells = dcop_alloc(self, group->count, sizeof *cells); /* 0 once eliminated */
    for (int i = 0; i < group->term_count; i++) {
        make_clique(group, adjacent, group->terms[i].slots, group->terms[i].slot_count);
    }
    for (int slot = 0; slot < group->count; slot++) {
        cells[slot] = join_cells(group, adjacent, slot);
    }

    bool fits = true;
    for (bucket *next = buckets; fits && next < buckets + group->count; next++) {
        for (int slot = 0; slot < group->count; slot++) {
            bool is_smaller = cells[next->slot] == 0 || cells[slot] < cells[next->slot];
            if (cells[slot] > 0 && is_smaller) {
                next->slot = slot;
            }
        }
        fits = cells[next->slot] <= table_limit;
        cells[next->slot] = 0;
        fill_bucket(group, adjacent, next);
        for (int i = 0; i < next->axis_count; i++) {
            cells[next->axes[i]] = join_cells(group, adjacent, next->axes[i]);
        }
    }
    dcop_release(self, adjacent);
    dcop_release(self, cells);
    return fits;
}

/* A cost for a violated constraint that is above all other costs together, or 0 if such costs would
 * overflow. */
static uint64_t choose_penalty(const group_problem *group) {
    double spread = 1;
    double hard = 1;
    for (int slot = 0; slot < group->count; slot++) {
        const dcop_variable *variable = group->view->nodes[group->members[slot]].variable;
        for (int i = 0; i < variable->constraint_count; i++) {
            spread += (double)(variable->constraints[i]->table->most -
                               variable->constraints[i]->table->least);
            hard += variable->constraints[i]->table->forbids;
        }
    }
    return 2 * spread * hard < 0x1p62 ? (uint64_t)(2 * spread) : 0;
}

static size_t cell_count(const group_problem *group, const int *slots, int count) {
    size_t cells = 1;
    for (int i = 0; i < count; i++) {
        cells *= (size_t)group->sizes[slots[i]];
    }
    return cells;
}

/* A term's scores as a table. With no term, it is the one slot's unary scores. */
static factor tabulate(group_problem *group, const int *slots, int count, const group_term *term,
                       uint64_t penalty) {
    size_t size = cell_count(group, slots, count);
    factor table = {count, slots, dcop_alloc(group->view->self, size, sizeof(uint64_t))};
    for (int i = 0; i < count; i++) {
        *trial_of(group, slots[i]) = 0;
    }
    for (size_t index = 0; index < size; index++) {
        local_score score =
            term ? dcop_score_trial(group, term->constraint) : group->unary[*slots][index];
        table.cells[index] = (uint64_t)score.violations * penalty + (uint64_t)score.cost;
        for (int i = 0; i < count && ++*trial_of(group, slots[i]) == group->sizes[slots[i]]; i++) {
            *trial_of(group, slots[i]) = 0;
        }
    }
    return table;
}

/* NULL if the factor is not over the bucket's slot. */
static size_t *strides_in(const group_problem *group, const bucket *joined, const factor *table) {
    bool involved = false;
    for (int i = 0; table->cells && i < table->slot_count; i++) {
        involved |= table->slots[i] == joined->slot;
    }
    size_t *strides =
        involved ? dcop_alloc(group->view->self, joined->axis_count + 1, sizeof *strides) : NULL;
    for (int i = 0; strides && i < table->slot_count; i++) {
        int axis = 0;
        while (axis < joined->axis_count && joined->axes[axis] != table->slots[i]) {
            axis++;
        }
        strides[axis] = cell_count(group, table->slots, i);
    }
    return strides;
}

/* Joins the factors that have the bucket's slot, and uses them up. */
static factor join_bucket(const group_problem *group, bucket *joined, factor *factors,
                          int factor_count, dcop_join_input *inputs) {
    dcop_agent *self = group->view->self;
    int *sizes = group->view->tuple;
    dcop_join join = {.cell_bytes = sizeof(uint64_t),
                      .axis_count = joined->axis_count,
                      .sizes = sizes,
                      .value_count = group->sizes[joined->slot],
                      .inputs = inputs};
    for (int axis = 0; axis < joined->axis_count; axis++) {
        sizes[axis] = group->sizes[joined->axes[axis]];
    }
    for (factor *table = factors; table < factors + factor_count; table++) {
        size_t *strides = strides_in(group, joined, table);
        if (strides) {
            inputs[join.input_count++] = (dcop_join_input){table->cells, strides};
            table->cells = NULL;
        }
    }

    size_t size = cell_count(group, joined->axes, joined->axis_count);
    factor result = {joined->axis_count, joined->axes, dcop_alloc(self, size, sizeof(uint64_t))};
    joined->choices = dcop_join_choices(&join);
    joined->choices.words = dcop_alloc(self, joined->choices.bytes, 1);
    if (!dcop_join_run(&join, result.cells, &joined->choices)) {
        dcop_raise(self, DCOP_OUT_OF_MEMORY, "out of memory");
    }
    dcop_view_charge(group->view, (int64_t)size * join.value_count, 0);
    for (int i = 0; i < join.input_count; i++) {
        dcop_release(self, inputs[i].cells);
        dcop_release(self, inputs[i].strides);
    }
    return result;
}

static void run_buckets(group_problem *group, bucket *buckets, uint64_t penalty, int *best) {
    dcop_agent *self = group->view->self;
    size_t most = (size_t)group->term_count + 2 * (size_t)group->count;
    factor *factors = dcop_alloc(self, most, sizeof *factors);
    dcop_join_input *inputs = dcop_alloc(self, most, sizeof *inputs);
    int count = 0;
    for (const group_term *term = group->terms; term < group->terms + group->term_count; term++) {
        factors[count++] = tabulate(group, term->slots, term->slot_count, term, penalty);
    }
    for (bucket *next = buckets; next < buckets + group->count; next++) {
        factors[count++] = tabulate(group, &next->slot, 1, NULL, penalty);
        factors[count] = join_bucket(group, next, factors, count, inputs);
        count++;
    }

    /* The eliminations in reverse: each gives one more member its best value. */
    for (int place = group->count - 1; place >= 0; place--) {
        const bucket *next = &buckets[place];
        size_t index = 0;
        for (int axis = next->axis_count - 1; axis >= 0; axis--) {
            index = index * group->sizes[next->axes[axis]] + best[next->axes[axis]];
        }
        best[next->slot] = dcop_choice_at(&next->choices, index);
    }

    for (int i = 0; i < count; i++) {
        dcop_release(self, factors[i].cells);
    }
    dcop_release(self, factors);
    dcop_release(self, inputs);
}

bool dcop_group_eliminate(group_problem *group, double table_limit, int *best) {
    dcop_agent *self = group->view->self;
    bucket *buckets = dcop_alloc(self, group->count, sizeof *buckets);
    uint64_t penalty = choose_penalty(group);
    bool fits = penalty > 0 && order_buckets(group, table_limit, buckets);
    if (fits) {
        run_buckets(group, buckets, penalty, best);
    }
    for (int i = 0; i < group->count; i++) {
        dcop_release(self, buckets[i].axes);
        dcop_release(self, buckets[i].choices.words);
    }
    dcop_release(self, buckets);
    return fits;
}
