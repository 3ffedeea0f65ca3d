/* What every registered algorithm owes on every network, going by its traits alone. */
#include "check.h"
#include "problems.h"

#include "algorithms/registry.h"
#include "base/settings.h"
#include "network/registry.h"
#include "runtime/memory.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define FOR_EACH_ALGORITHM(algorithm)                                                              \
    for (const dcop_algorithm *const *entry = dcop_algorithms, *(algorithm);                       \
         ((algorithm) = *entry); entry++)

static const char *const delay_variants[] = {
    "network=delay overtaking=on",
    "network=delay delay=poisson delay-unit=nclo delay-mean=30 overtaking=on",
    "network=delay delay=constant"};

/* Each registered network but the slow ones, then the variants; NULL after the last. */
static const char *quick_network(size_t number) {
    for (const dcop_network_kind *const *kind = dcop_networks; *kind; kind++) {
        if (!(*kind)->stand_in && number-- == 0) {
            return words("network=%s", (*kind)->name);
        }
    }
    return number < DCOP_COUNT(delay_variants) ? delay_variants[number] : NULL;
}

/* Three in four are binary, and half of those soft, for algorithms that take nothing else. */
static dcop_problem *some_problem(uint64_t seed) {
    problem_shape shape = {.variables = 7, .domain = 3, .density = 0.5};
    shape.shared_agents = seed % 8 > 3;
    shape.forbidden = seed % 4 == 1 ? 0.3 : 0;
    shape.maximise = seed % 4 == 2;
    return seed % 4 == 3 ? assorted_problem(seed) : random_problem(shape, seed);
}

/* False if `prepare` refuses the problem, which it must explain. Any other failure is a fault. */
static bool accepts(const dcop_problem *problem, const dcop_algorithm *algorithm, const char *how,
                    uint64_t seed, dcop_solution *solution) {
    dcop_error error;
    test_case("%s, seed %d, %s", algorithm->name, (int)seed, how);
    if (try_algorithm(problem, algorithm, how, seed, solution, &error)) {
        return true;
    }
    bool began = solution->outcome.phases.count > 0;
    CHECK_THAT(error.fault == DCOP_BAD_INPUT && !began && strlen(error.message) > 20, "%s",
               error.message);
    dcop_solution_free(solution);
    return false;
}

static dcop_cost cost_by_hand(const dcop_problem *problem, const int *values) {
    for (int v = 0; v < problem->variable_count; v++) {
        CHECK(values[v] >= 0 && values[v] < problem->variables[v].domain->size);
    }
    dcop_cost total = problem->constant;
    for (int c = 0; c < problem->constraint_count; c++) {
        const dcop_constraint *constraint = &problem->constraints[c];
        size_t cell = 0;
        for (int axis = 0; axis < constraint->arity; axis++) {
            cell = cell * constraint->table->sizes[axis] + values[constraint->scope[axis]];
        }
        CHECK(!constraint->table->sparse);
        total = dcop_cost_add(total, constraint->table->costs[cell]);
    }
    return total;
}

static void check_value(const dcop_problem *problem, const dcop_algorithm *algorithm,
                        const dcop_solution *solution) {
    const dcop_outcome *outcome = &solution->outcome;
    CHECK_EQUAL(solution->cost,
                outcome->assignment ? cost_by_hand(problem, outcome->assignment) : DCOP_FORBIDDEN);
    if (algorithm->traits & DCOP_ANYTIME && outcome->assignment) {
        CHECK(outcome->quality.count > 0);
        CHECK_EQUAL(outcome->quality.items[outcome->quality.count - 1].answer, solution->cost);
    }
}

static void check_answer(const dcop_problem *problem, const dcop_algorithm *algorithm,
                         const dcop_solution *solution, dcop_cost best) {
    check_value(problem, algorithm, solution);
    CHECK(solution->finished);
    CHECK_EQUAL(solution->outcome.ending, DCOP_RAN_TO_END);
    if (algorithm->traits & DCOP_COMPLETE) {
        CHECK_EQUAL(solution->cost, best);
        CHECK_EQUAL(solution->status, best == DCOP_FORBIDDEN ? DCOP_INFEASIBLE : DCOP_OPTIMAL);
    } else if (solution->status == DCOP_INFEASIBLE) {
        CHECK_EQUAL(best, DCOP_FORBIDDEN);
    } else {
        CHECK_EQUAL(solution->status,
                    solution->cost == DCOP_FORBIDDEN ? DCOP_STOPPED : DCOP_FEASIBLE);
    }
}

static void check_same_figures(const dcop_outcome *a, const dcop_outcome *b) {
    CHECK_EQUAL(a->runtime, b->runtime);
    CHECK_EQUAL(a->messages, b->messages);
    CHECK_EQUAL(a->bytes, b->bytes);
}

static void check_repeats(const dcop_problem *problem, const dcop_algorithm *algorithm,
                          const char *how, uint64_t seed, const dcop_outcome *first) {
    dcop_solution again;
    CHECK(accepts(problem, algorithm, how, seed, &again));
    check_same_figures(&again.outcome, first);
    CHECK_EQUAL(again.outcome.nccc, first->nccc);
    CHECK_EQUAL(again.outcome.nclo, first->nclo);
    CHECK(!again.outcome.assignment == !first->assignment);
    for (int v = 0; first->assignment && v < problem->variable_count; v++) {
        CHECK_EQUAL(again.outcome.assignment[v], first->assignment[v]);
    }
    dcop_solution_free(&again);
}

TEST(answers_are_right_and_repeat_on_every_network) {
    enum { PROBLEMS = 48 };
    FOR_EACH_ALGORITHM(algorithm) {
        int accepted = 0;
        for (uint64_t seed = 0; seed < PROBLEMS; seed++) {
            dcop_problem *problem = some_problem(seed);
            dcop_cost best = brute_force(problem);
            dcop_solution solution;
            const char *how;
            size_t n = 0;
            for (; (how = quick_network(n)) && accepts(problem, algorithm, how, seed, &solution);
                 n++) {
                check_answer(problem, algorithm, &solution, best);
                if ((seed + n) % 5 == 0) {
                    check_repeats(problem, algorithm, how, seed, &solution.outcome);
                }
                dcop_solution_free(&solution);
            }
            CHECK_THAT(n == 0 || !how, "it refuses on one network what it took on another");
            accepted += n > 0;
            dcop_problem_free(problem);
        }
        CHECK_THAT(accepted >= PROBLEMS / 3, "it takes only %d problems", accepted);
    }
}

TEST(answers_are_right_and_repeat_in_ns3) {
    FOR_EACH_ALGORITHM(algorithm) {
        bool has_rounds = dcop_option_find(algorithm->options, "rounds");
        const char *how = has_rounds ? "network=ns3 rounds=5" : "network=ns3";
        int accepted = 0;
        for (uint64_t seed = 0; accepted < 2 && seed < 20; seed++) {
            problem_shape shape = {.variables = 4, .domain = 2, .density = 0.7, .exact_size = true};
            shape.shared_agents = accepted;
            dcop_problem *problem = random_problem(shape, seed);
            dcop_solution solution;
            if (accepts(problem, algorithm, how, seed, &solution)) {
                check_answer(problem, algorithm, &solution, brute_force(problem));
                if (accepted++ == 0) {
                    CHECK(solution.outcome.messages > 0);
                    check_repeats(problem, algorithm, how, seed, &solution.outcome);
                }
                dcop_solution_free(&solution);
            }
            dcop_problem_free(problem);
        }
        CHECK_EQUAL(accepted, 2);
    }
}

static void check_replay(const dcop_trace *trace, const char *how, uint64_t seed,
                         const dcop_outcome *live) {
    dcop_error error;
    dcop_settings given = {0};
    dcop_solution replayed;
    parse_words(&given, how);
    dcop_method method = {.network =
                              dcop_network_find(dcop_setting_text(&given, "network"), &error),
                          .settings = &given,
                          .seed = seed};
    CHECK_OK(dcop_experiment_replay(trace, &method, &replayed, &error));
    check_same_figures(&replayed.replay, live);
    dcop_solution_free(&replayed);
    dcop_settings_free(&given);
}

static void check_replays(const dcop_problem *problem, const dcop_algorithm *algorithm,
                          uint64_t seed) {
    dcop_solution traced;
    if (!accepts(problem, algorithm, quick_network(seed % 5), seed, &traced)) {
        return;
    }
    const char *how;
    for (size_t n = 0; (how = quick_network(n)); n++) {
        dcop_solution live;
        CHECK(accepts(problem, algorithm, how, seed, &live));
        check_replay(&traced.trace, how, seed, &live.outcome);
        dcop_solution_free(&live);
    }
    dcop_solution_free(&traced);
}

TEST(a_replay_equals_the_live_run_where_order_is_said_not_to_matter) {
    FOR_EACH_ALGORITHM(algorithm) {
        for (uint64_t seed = 0; algorithm->traits & DCOP_ORDER_INDEPENDENT && seed < 80; seed++) {
            dcop_problem *problem = some_problem(seed);
            check_replays(problem, algorithm, seed);
            dcop_problem_free(problem);
        }
    }
}

static const dcop_algorithm *inspected;
static double content_bytes;

/* Whether a number is the address of some memory of this process. Padding may hold the upper half
 * of an old pointer, beside a small integer, so those do not count. */
static bool is_address(uint64_t word) {
#ifdef __SANITIZE_ADDRESS__
    /* The sanitizer maps terabytes, so almost any number is an address. */
    (void)word;
    return false;
#else
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    unsigned char resident;
    return word % 4 == 0 && (uint32_t)word > UINT16_MAX &&
           mincore((void *)(uintptr_t)(word - word % page), page, &resident) == 0;
#endif
}

static void inspect_bytes(const char *bytes, size_t size) {
    content_bytes += (double)size;
    for (size_t at = 0; at + sizeof(uint64_t) <= size; at += sizeof(uint64_t)) {
        uint64_t word;
        memcpy(&word, bytes + at, sizeof word);
        CHECK_THAT(!is_address(word), "a message has a pointer at byte %zu", at);
    }
}

static void inspect(dcop_agent *self, void *state, const dcop_message *message) {
    inspect_bytes(message->data, message->size);
    for (int i = 0; i < message->enclosure_count; i++) {
        inspect_bytes(message->enclosures[i], dcop_memory_size(message->enclosures[i]));
    }
    inspected->message(self, state, message);
}

TEST(messages_hold_no_pointer_and_about_what_their_size_says) {
    FOR_EACH_ALGORITHM(algorithm) {
        dcop_algorithm wrapped = *algorithm;
        inspected = algorithm;
        wrapped.message = inspect;
        content_bytes = 0;
        double stated = 0;
        for (uint64_t seed = 0; seed < 4; seed++) {
            problem_shape shape = {.variables = 5, .domain = 5, .density = 0.8, .exact_size = true};
            shape.forbidden = seed % 2 ? 0.2 : 0;
            dcop_problem *problem = random_problem(shape, seed);
            bool has_rounds = dcop_option_find(algorithm->options, "rounds");
            dcop_solution solution;
            CHECK(accepts(problem, &wrapped,
                          has_rounds ? "header-bytes=1 rounds=5" : "header-bytes=1", seed,
                          &solution));
            CHECK(!solution.outcome.warning);
            stated += (double)solution.outcome.bytes;
            dcop_solution_free(&solution);
            dcop_problem_free(problem);
        }
        /* In memory, DPOP's cells may be as narrow as 2 bytes of the wire's 8, and others pad. */
        CHECK_THAT(content_bytes > stated / 4 && content_bytes < stated * 3,
                   "its messages hold %.0f bytes, and state %.0f", content_bytes, stated);
    }
}

TEST(loss_is_survived_or_refused) {
    FOR_EACH_ALGORITHM(algorithm) {
        bool allows = algorithm->traits & DCOP_ALLOWS_LOSS;
        int64_t lost = 0;
        for (uint64_t seed = 0; seed < 24; seed++) {
            dcop_problem *problem = some_problem(seed);
            dcop_error error;
            dcop_solution solution;
            const char *how = words("network=delay loss=%g overtaking=%d", seed % 3 ? 0.2 : 1,
                                    (int)(seed / 4 % 2));
            if (!allows) {
                test_case("%s, seed %d", algorithm->name, (int)seed);
                CHECK(!try_algorithm(problem, algorithm, how, seed, &solution, &error));
                CHECK_CONTAINS(error.message, "cannot run on a network that loses");
                dcop_solution_free(&solution);
            } else if (accepts(problem, algorithm, how, seed, &solution)) {
                check_answer(problem, algorithm, &solution, brute_force(problem));
                lost += solution.outcome.lost_messages;
                dcop_solution_free(&solution);
            }
            dcop_problem_free(problem);
        }
        CHECK_EQUAL(lost > 0, allows);
    }
}

/* Gives whether the budget is what ended the run. */
static bool check_budget(const dcop_problem *problem, const dcop_algorithm *algorithm,
                         uint64_t seed, dcop_time time, int64_t nclo) {
    dcop_solution cut;
    const char *how = time ? words("network=delay budget-ms=%.6f", (double)time / DCOP_MILLISECOND)
                           : words("network=delay budget-nclos=%lld", (long long)nclo);
    CHECK(accepts(problem, algorithm, how, seed, &cut));
    check_value(problem, algorithm, &cut);
    const dcop_timeline *timeline = &cut.outcome.timeline;
    for (size_t i = 0; time && i < timeline->steps.count; i++) {
        CHECK(timeline->steps.items[i].start <= time);
    }
    CHECK(!time || cut.outcome.runtime <= time);
    bool stopped = cut.outcome.ending == DCOP_AT_BUDGET;
    if (stopped) {
        CHECK(cut.status != DCOP_OPTIMAL);
        CHECK_EQUAL(cut.finished, !(algorithm->traits & DCOP_COMPLETE) && cut.outcome.assignment);
    }
    dcop_solution_free(&cut);
    return stopped;
}

TEST(a_budget_stops_it_cleanly) {
    FOR_EACH_ALGORITHM(algorithm) {
        int by_time = 0;
        int by_nclos = 0;
        for (uint64_t seed = 0; seed < 24; seed++) {
            dcop_problem *problem = some_problem(seed);
            dcop_solution whole;
            if (accepts(problem, algorithm, "network=delay", seed, &whole)) {
                int share = 2 + (int)seed % 5;
                by_time +=
                    check_budget(problem, algorithm, seed, whole.outcome.runtime / share + 1, 0);
                by_nclos += check_budget(problem, algorithm, seed, 0, whole.outcome.nclo / share);
                dcop_solution_free(&whole);
            }
            dcop_problem_free(problem);
        }
        CHECK_THAT(by_time >= 4 && by_nclos >= 4, "budgets ended only %d and %d runs", by_time,
                   by_nclos);
    }
}
