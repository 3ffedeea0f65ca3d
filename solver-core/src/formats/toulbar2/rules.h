/* What toulbar2's named functions cost. Values are places in their domains. */
#pragma once

#include "model/decimal.h"

/* One row of a list among a function's parameters: its whole numbers, then its costs. */
typedef struct {
    int64_t numbers[3];
    dcop_decimal costs[2];
} dcop_call_row;

typedef struct {
    dcop_call_row *items;
    size_t count, capacity;
} dcop_call_list;

/* One use of a named function. Each kind of parameter is kept in the order of the file. */
typedef struct {
    int arity;
    const char *metric, *comparator;
    int64_t numbers[4];
    dcop_decimal weights[2];
    dcop_call_list lists[3];
    dcop_decimal *states; /* room for two costs for each state of an automaton */
} dcop_call;

typedef struct {
    const char *name;
    /* One letter for each parameter; functions.c reads them. */
    const char *parameters;
    const char *metrics; /* each with a space on both sides */
    int arity;           /* 0 for any */
    bool hard;           /* it only allows or forbids, so it can be read when maximising too */
    dcop_decimal (*cost)(const dcop_call *call, const int *tuple);
} dcop_named_function;

/* The last has no name. */
extern const dcop_named_function dcop_named_functions[];
