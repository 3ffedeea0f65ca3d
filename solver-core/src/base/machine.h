/* What the machine has: clocks, cores and memory. */
#ifndef DCOP_BASE_MACHINE_H
#define DCOP_BASE_MACHINE_H

#include <stdint.h>

double dcop_wall_seconds(void); /* from an arbitrary start */
int64_t dcop_thread_nanoseconds(void);
int dcop_core_count(void);
/* Physical memory, or less where a control group or `ulimit -v` allows less. */
double dcop_machine_memory(void);

#endif
