/* How far a run has come. Give a gauge to a dcop_request, and read it while the run goes on: from
 * another thread, from the process that forked the run, or in its tick. */
#ifndef DCOP_GAUGE_H
#define DCOP_GAUGE_H

#include "dcop/error.h"

#pragma GCC visibility push(default)

typedef struct dcop_gauge dcop_gauge;
typedef void (*dcop_gauge_tick)(void);

/* `tick` may be NULL. The run calls it between steps, at most four times a second. */
dcop_gauge *dcop_gauge_new(dcop_gauge_tick tick, dcop_error *error);
void dcop_gauge_free(dcop_gauge *gauge);

/* Such as "planning", or "simulated 1.250 s, 900 messages delivered, about 40 s left". */
#define DCOP_GAUGE_TEXT_SIZE 160
void dcop_gauge_text(const dcop_gauge *gauge, char *text);

#pragma GCC visibility pop

#endif
