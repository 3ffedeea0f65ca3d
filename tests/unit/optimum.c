/* The search for an optimum outside any run, against brute force. */
#include "check.h"
#include "problems.h"

#include "campaign/optimum.h"
#include "campaign/toulbar2.h"

#include <stdio.h>

static void check_proof(const dcop_problem *problem, dcop_finding finding) {
    dcop_cost least = brute_force(problem);
    CHECK_EQUAL(finding.cost, least);
    CHECK_EQUAL(finding.status, least == DCOP_FORBIDDEN ? DCOP_INFEASIBLE : DCOP_OPTIMAL);
}

TEST(both_solvers_find_what_brute_force_finds) {
    bool has_toulbar2 = dcop_has_toulbar2();
    int asked = 0, infeasible = 0;
    for (uint64_t seed = 1; seed <= 200; seed++) {
        test_case("seed %d", (int)seed);
        dcop_problem *problem = assorted_problem(seed);
        dcop_error error;
        dcop_finding finding;
        CHECK_OK(
            dcop_find_optimum(problem, (dcop_search_means){1, 1e9, false}, 1e9, &finding, &error));
        CHECK_TEXT(finding.solver, "dpop");
        check_proof(problem, finding);

        /* DPOP fits no such limit. toulbar2 is not asked where the costs are beyond its range, and
         * it crashes on about one in 200 of these problems, which has to prove nothing. */
        dcop_search_means without_dpop = {1, 0, has_toulbar2};
        if (!dcop_find_optimum(problem, without_dpop, 1e9, &finding, &error)) {
            CHECK_CONTAINS(error.message, "toulbar2");
        } else if (finding.solver) {
            check_proof(problem, finding);
            asked++;
            infeasible += finding.status == DCOP_INFEASIBLE;
        }
        dcop_problem_free(problem);
    }
    if (!has_toulbar2) {
        puts("skipped: toulbar2 is absent");
    }
    CHECK(!has_toulbar2 || (asked > 100 && infeasible > 3));
}

TEST(a_spent_budget_proves_nothing) {
    if (!dcop_has_toulbar2()) {
        puts("skipped: toulbar2 is absent");
        return;
    }
    int without_answer = 0, with_answer = 0;
    for (uint64_t seed = 1; seed <= 12; seed++) {
        test_case("seed %d", (int)seed);
        dcop_problem *problem =
            generate("colouring", "agents=60 degree=8 domain=4 clash=hard", seed);
        dcop_problem *soft = generate("random", "agents=20 density=0.6", seed);
        const dcop_problem *both[] = {problem, soft};
        for (int i = 0; i < 2; i++) {
            dcop_error error;
            dcop_finding whole, cut;
            CHECK_OK(dcop_ask_toulbar2(both[i], INT32_MAX, &whole, &error));
            CHECK_OK(dcop_ask_toulbar2(both[i], 3, &cut, &error));
            CHECK(whole.status != DCOP_STOPPED && cut.cost >= whole.cost);
            CHECK(cut.status == DCOP_STOPPED ||
                  (cut.status == whole.status && cut.cost == whole.cost));
            without_answer += cut.cost == DCOP_FORBIDDEN && whole.cost != DCOP_FORBIDDEN;
            with_answer += cut.cost != DCOP_FORBIDDEN && cut.cost > whole.cost;
        }
        dcop_problem_free(problem);
        dcop_problem_free(soft);
    }
    CHECK(without_answer > 0 && with_answer > 0);
}

static uint64_t hash_of(const char *how, uint64_t seed) {
    dcop_problem *problem = generate("random", how, seed);
    uint64_t hash;
    CHECK(dcop_hash_problem(problem, &hash));
    dcop_problem_free(problem);
    return hash;
}

TEST(a_problem_is_its_costs_and_not_its_places) {
    CHECK(hash_of("agents=8", 1) == hash_of("agents=8 area-m=900", 1));
    CHECK(hash_of("agents=8", 1) != hash_of("agents=8", 2));
    CHECK(hash_of("agents=8", 1) != hash_of("agents=8 objective=max", 1));
    CHECK(hash_of("agents=8", 1) != hash_of("agents=8 most-cost=101", 1));
}
