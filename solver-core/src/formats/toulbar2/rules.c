#include "formats/toulbar2/rules.h"

#include "base/vector.h"

#include <stdlib.h>
#include <string.h>

#define FREE ((dcop_decimal){0})

static bool has_metric(const dcop_call *call, const char *metric) {
    return strcmp(call->metric, metric) == 0;
}

/* A cost that overflows is above any bound, so these two forbid it. */
static dcop_decimal times(dcop_decimal weight, int64_t count) {
    if (count == 0) {
        return FREE;
    }
    bool forbidden = weight.digits == DCOP_FORBIDDEN ||
                     __builtin_mul_overflow(weight.digits, count, &weight.digits);
    return forbidden ? DCOP_DECIMAL_FORBIDDEN : weight;
}

static dcop_decimal plus(dcop_decimal a, dcop_decimal b) {
    dcop_decimal sum;
    return dcop_decimal_add(a, b, &sum) ? sum : DCOP_DECIMAL_FORBIDDEN;
}

/* The price of missing a target by `gap`. */
static dcop_decimal penalty(const dcop_call *call, int64_t gap) {
    dcop_decimal cost = times(call->weights[0], has_metric(call, "hard") ? gap > 0 : gap);
    return has_metric(call, "quad") ? times(cost, gap) : cost;
}

static int64_t gap_outside(int64_t number, int64_t low, int64_t high) {
    return number < low ? low - number : number > high ? number - high : 0;
}

static int64_t gap_to(int64_t left, const char *comparator, int64_t right) {
    if (*comparator == '!' || *comparator == '=') {
        return *comparator == '!' ? left == right : llabs(left - right);
    }
    int64_t gap = (*comparator == '<' ? left - right : right - left) + (comparator[1] != '=');
    return DCOP_MAX(gap, 0);
}

static int occurrences(const int *values, int count, int64_t value) {
    int found = 0;
    for (int i = 0; i < count; i++) {
        found += values[i] == value;
    }
    return found;
}

static bool is_first_with_value(const int *values, int i) {
    return occurrences(values, i, values[i]) == 0;
}

static dcop_decimal all_different(const dcop_call *call, const int *tuple) {
    dcop_decimal cost = FREE;
    for (int i = 0; i < call->arity; i++) {
        if (is_first_with_value(tuple, i)) {
            cost = plus(cost, penalty(call, occurrences(tuple, call->arity, tuple[i]) - 1));
        }
    }
    return cost;
}

/* Each row is a value, and the least and most times that it should occur. */
static dcop_decimal each_cardinality(const dcop_call *call, const int *tuple) {
    dcop_decimal cost = FREE;
    for (size_t r = 0; r < call->lists[0].count; r++) {
        const dcop_call_row *row = &call->lists[0].items[r];
        int count = occurrences(tuple, call->arity, row->numbers[0]);
        int64_t gap = gap_outside(count, row->numbers[1], row->numbers[2]);
        cost = plus(cost, has_metric(call, "wdec") ? times(row->costs[count > row->numbers[1]], gap)
                                                   : penalty(call, gap));
    }
    return cost;
}

/* Under "var", one change of a value can mend a shortfall and an excess at once. */
static dcop_decimal soft_cardinality(const dcop_call *call, const int *tuple) {
    if (!has_metric(call, "var")) {
        return each_cardinality(call, tuple);
    }
    int64_t shortfall = 0, excess = 0;
    for (size_t r = 0; r < call->lists[0].count; r++) {
        const int64_t *row = call->lists[0].items[r].numbers;
        int count = occurrences(tuple, call->arity, row[0]);
        shortfall += DCOP_MAX(row[1] - count, 0);
        excess += DCOP_MAX(count - row[2], 0);
    }
    return penalty(call, DCOP_MAX(shortfall, excess));
}

static dcop_decimal among(const dcop_call *call, const int *tuple) {
    int64_t count = 0;
    for (int i = 0; i < call->arity; i++) {
        bool listed = false;
        for (size_t r = 0; r < call->lists[0].count; r++) {
            listed |= call->lists[0].items[r].numbers[0] == tuple[i];
        }
        count += listed;
    }
    return penalty(call, gap_outside(count, call->numbers[0], call->numbers[1]));
}

static int64_t total(const int *values, int count) {
    int64_t sum = 0;
    for (int i = 0; i < count; i++) {
        sum += values[i];
    }
    return sum;
}

static dcop_decimal sum_to_number(const dcop_call *call, const int *tuple) {
    return penalty(call, gap_to(total(tuple, call->arity), call->comparator, call->numbers[0]));
}

static dcop_decimal sum_to_last(const dcop_call *call, const int *tuple) {
    int last = call->arity - 1;
    return penalty(call, gap_to(total(tuple, last), call->comparator, tuple[last]));
}

/* The two halves of the scope should hold each value equally often. */
static dcop_decimal same_halves(const dcop_call *call, const int *tuple) {
    dcop_decimal cost = FREE;
    int half = call->arity / 2;
    for (int i = 0; i < 2 * half; i++) {
        if (is_first_with_value(tuple, i)) {
            int gap =
                occurrences(tuple, half, tuple[i]) - occurrences(tuple + half, half, tuple[i]);
            cost = plus(cost, penalty(call, abs(gap)));
        }
    }
    return cost;
}

static int listed_occurrences(const dcop_call_list *axes, size_t count, const int *tuple,
                              int value) {
    int found = 0;
    for (size_t r = 0; r < count; r++) {
        found += tuple[axes->items[r].numbers[0]] == value;
    }
    return found;
}

/* Each value of the first list of axes that has no partner in the second must change. */
static dcop_decimal same_lists(const dcop_call *call, const int *tuple) {
    const dcop_call_list *first = &call->lists[0], *second = &call->lists[1];
    int64_t changes = 0;
    for (size_t r = 0; r < first->count; r++) {
        int value = tuple[first->items[r].numbers[0]];
        changes += listed_occurrences(first, r, tuple, value) >=
                   listed_occurrences(second, second->count, tuple, value);
    }
    return times(call->weights[0], changes);
}

static void keep_cheaper(dcop_decimal *best, dcop_decimal cost) {
    *best = dcop_decimal_compare(cost, *best) < 0 ? cost : *best;
}

/* The cheapest path of an automaton that spells the tuple. The lists are its first states, its last
 * states, and its steps: from a state, on a value, to a state. */
static dcop_decimal cheapest_path(const dcop_call *call, const int *tuple) {
    const dcop_call_list *starts = &call->lists[0], *ends = &call->lists[1],
                         *steps = &call->lists[2];
    int64_t count = call->numbers[0];
    dcop_decimal *now = call->states, *next = now + count, best = DCOP_DECIMAL_FORBIDDEN;
    for (int64_t state = 0; state < 2 * count; state++) {
        now[state] = DCOP_DECIMAL_FORBIDDEN;
    }
    for (size_t r = 0; r < starts->count; r++) {
        keep_cheaper(&now[starts->items[r].numbers[0]], starts->items[r].costs[0]);
    }
    for (int i = 0; i < call->arity; i++) {
        for (size_t r = 0; r < steps->count; r++) {
            const dcop_call_row *step = &steps->items[r];
            if (step->numbers[1] == tuple[i]) {
                keep_cheaper(&next[step->numbers[2]], plus(now[step->numbers[0]], step->costs[0]));
            }
        }
        for (int64_t state = 0; state < count; state++) {
            now[state] = next[state];
            next[state] = DCOP_DECIMAL_FORBIDDEN;
        }
    }
    for (size_t r = 0; r < ends->count; r++) {
        keep_cheaper(&best, plus(now[ends->items[r].numbers[0]], ends->items[r].costs[0]));
    }
    return best;
}

static dcop_decimal knapsack(const dcop_call *call, const int *tuple) {
    int64_t sum = 0;
    for (int i = 0; i < call->arity; i++) {
        sum += tuple[i] ? call->lists[0].items[i].numbers[0] : 0;
    }
    return sum >= call->numbers[0] ? FREE : DCOP_DECIMAL_FORBIDDEN;
}

/* Each row is an axis and a value. At most so many of the rows may hold. */
static dcop_decimal clique(const dcop_call *call, const int *tuple) {
    int64_t count = 0;
    for (size_t r = 0; r < call->lists[0].count; r++) {
        const int64_t *row = call->lists[0].items[r].numbers;
        count += tuple[row[0]] == row[1];
    }
    return count <= call->numbers[0] ? FREE : DCOP_DECIMAL_FORBIDDEN;
}

/* x against y plus a constant. A gap costs its size up to a limit, and is forbidden beyond. */
static dcop_decimal comparison(const dcop_call *call, const int *tuple) {
    int64_t gap = gap_to(tuple[0], call->comparator, tuple[1] + call->numbers[0]);
    return gap <= call->numbers[1] ? (dcop_decimal){gap, 0} : DCOP_DECIMAL_FORBIDDEN;
}

/* Two tasks, whose durations are the first two numbers. */
static bool are_apart(const dcop_call *call, const int *starts) {
    return starts[0] >= starts[1] + call->numbers[1] || starts[1] >= starts[0] + call->numbers[0];
}

static dcop_decimal disjunction(const dcop_call *call, const int *tuple) {
    return are_apart(call, tuple) ? FREE : call->weights[0];
}

/* A task that takes its last allowed value is dropped, at a cost. */
static dcop_decimal droppable_disjunction(const dcop_call *call, const int *tuple) {
    const int64_t *last = call->numbers + 2;
    if (tuple[0] > last[0] || tuple[1] > last[1] ||
        (tuple[0] < last[0] && tuple[1] < last[1] && !are_apart(call, tuple))) {
        return DCOP_DECIMAL_FORBIDDEN;
    }
    return plus(times(call->weights[0], tuple[0] == last[0]),
                times(call->weights[1], tuple[1] == last[1]));
}

#define BY_GAP " hard lin quad "

const dcop_named_function dcop_named_functions[] = {
    {"salldiff", "mw", " var dec decbi ", 0, false, all_different},
    {"salldiffdp", "mw", " var ", 0, false, all_different},
    {"walldiff", "mw", BY_GAP, 0, false, all_different},
    {"walldifferent", "mw", BY_GAP, 0, false, all_different},
    {"sgcc", "mwB", " var dec wdec ", 0, false, soft_cardinality},
    {"sgccdp", "mwB", " var ", 0, false, each_cardinality},
    {"wgcc", "mwB", BY_GAP, 0, false, each_cardinality},
    {"samong", "mwnnV", " var ", 0, false, among},
    {"samongdp", "mwnnV", " var ", 0, false, among},
    {"wamong", "mwVnn", BY_GAP, 0, false, among},
    {"wsum", "mwcn", BY_GAP, 0, false, sum_to_number},
    {"wvarsum", "mwc", " hard ", 0, false, sum_to_last},
    {"wsame", "mw", BY_GAP, 0, false, same_halves},
    {"ssame", "wL", NULL, 0, false, same_lists},
    {"wregular", "A", NULL, 0, false, cheapest_path},
    {"knapsack", "nK", NULL, 0, true, knapsack},
    {"clique", "nC", NULL, 0, true, clique},
    {">=", "nn", NULL, 2, false, comparison},
    {">", "nn", NULL, 2, false, comparison},
    {"<=", "nn", NULL, 2, false, comparison},
    {"<", "nn", NULL, 2, false, comparison},
    {"=", "nn", NULL, 2, false, comparison},
    {"disj", "nnw", NULL, 2, false, disjunction},
    {"sdisj", "nnnnww", NULL, 2, false, droppable_disjunction},
    {0}};
