/* A hash table from names to numbers. Start from {0}. It does not copy the names. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    struct dcop_name_slot *slots;
    size_t count, capacity;
} dcop_names;

/* The name's number, or -1. */
int dcop_names_find(const dcop_names *names, const char *name);
/* Adds a name, or gives it a new number. False when memory runs out. */
bool dcop_names_put(dcop_names *names, const char *name, int number);
void dcop_names_free(dcop_names *names);
