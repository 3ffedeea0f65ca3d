/* When a plugin crashes or calls exit(), says where that happened, and ends the process. */
#ifndef CLI_FRAME_CRASH_H
#define CLI_FRAME_CRASH_H

#include "base/arena.h"
#include "dcop/agent.h"

/* The arena and the path must outlive the algorithm's runs. False when memory runs out. */
bool watch_for_crashes(const dcop_algorithm *algorithm, const char *path, dcop_arena *arena);

#endif
