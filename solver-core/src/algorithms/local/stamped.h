/* The view of an asynchronous search. A message carries a timestamp, so one that has been
 * overtaken is ignored. AAM, if it is on, is shown every change. */
#pragma once

#include "algorithms/local/view.h"

typedef struct {
    local_view view;
    int *stamps; /* the timestamp of each neighbour's latest message, or -1 */
    int unheard; /* how many neighbours have sent nothing yet */
} stamped_view;

/* Like dcop_first_move. */
bool dcop_stamped_start(dcop_agent *self, stamped_view *stamped);
/* False if a later message has come before. */
bool dcop_stamped_hear(dcop_agent *self, stamped_view *stamped, int neighbour, int stamp,
                       int value);
void dcop_stamped_move(dcop_agent *self, stamped_view *stamped, int value);
