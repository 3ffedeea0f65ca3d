/* The command line, as a subcommand receives it. */
#pragma once

#include "base/arena.h"
#include "base/settings.h"
#include "base/vector.h"
#include "campaign/keyed_method.h"

typedef struct {
    DCOP_VECTOR(const char *) operands;
    dcop_settings flags;    /* by name, without dashes; one that takes no value has "" */
    dcop_settings settings; /* from --set, and from flags that stand for a setting */
    DCOP_VECTOR(const dcop_algorithm *) plugins; /* if there are any, they end with NULL */
    DCOP_VECTOR(dcop_plugin_file) plugin_files;
    /* The plugin came from a database, so the modules beside it go first. */
    bool has_restored_plugin;
    bool json;
    uint64_t seed;
    double memory_limit; /* bytes */
    double time_limit;   /* seconds, or 0 */
    double deadline;     /* in dcop_wall_seconds, or 0 */
    dcop_arena arena;
} invocation;

/* A flag's value, or `fallback` if it was not given. */
const char *flag(const invocation *call, const char *name, const char *fallback);
void free_invocation(invocation *call);
