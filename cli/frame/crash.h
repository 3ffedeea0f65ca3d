/* When a plugin crashes or calls exit(), says where that happened, and ends the process. */
#pragma once

#include "base/arena.h"
#include "dcop/agent.h"

/* The arena and the path must outlive the algorithm's runs. False when memory runs out. */
bool watch_for_crashes(const dcop_algorithm *algorithm, const char *path, dcop_arena *arena);
