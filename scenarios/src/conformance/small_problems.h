/* Seeded problems of every shape, small enough for brute force. */
#pragma once

#include "dcop/problem.h"

typedef struct {
    int variables, domain; /* the most of each; at least 1 */
    int arity;             /* the most; 0 means 2 */
    double density;        /* constraints for each pair of variables, about */
    double forbidden;      /* the share of tuples */
    dcop_cost least, most; /* both 0 means 0 to 100 */
    bool exact_size;       /* exactly that many variables, each with that many values */
    bool shared_agents;    /* several variables for each agent */
    bool maximise;
} problem_shape;

/* Its graph may be in pieces. */
dcop_problem *dcop_small_problem(problem_shape shape, uint64_t seed, dcop_error *error);
/* A shape that the seed draws: hard, soft, negative, huge, n-ary, shared agents. */
problem_shape dcop_assorted_shape(uint64_t seed);

enum { DCOP_MOST_BRUTE_FORCE_VARIABLES = 64 };
/* The least cost over every assignment. */
dcop_cost dcop_brute_force(const dcop_problem *problem);
