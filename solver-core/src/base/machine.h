/* What the machine has: clocks, cores and memory. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

double dcop_wall_seconds(void); /* from an arbitrary start */
int64_t dcop_wall_nanoseconds(void);
bool dcop_is_past(double deadline); /* in dcop_wall_seconds; 0 stands for none */
int64_t dcop_thread_nanoseconds(void);
int dcop_core_count(void);
/* Physical memory, or less where a control group or `ulimit -v` allows less. */
double dcop_machine_memory(void);
/* The limit of this process's control groups, or infinity. /proc and /sys lie under `root`. */
double dcop_control_group_memory(const char *root);

/* What a run's own count of memory leaves out: the problem, stacks and the parent's heap. */
#define DCOP_UNCOUNTED_BYTES (256.0 * 1024 * 1024)
/* Makes allocations fail beyond this many bytes, in this process and in each one that it starts. */
void dcop_hold_memory_to(double bytes);
