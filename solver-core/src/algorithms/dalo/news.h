/* News of constraints and values, which spreads for as many hops as a view needs. */
#ifndef DCOP_ALGORITHMS_DALO_NEWS_H
#define DCOP_ALGORITHMS_DALO_NEWS_H

#include "algorithms/dalo/state.h"

/* Sends the variable's constraints and its first value. */
void dcop_news_start(dcop_agent *self, dalo_state *state);
void dcop_news_hear(dcop_agent *self, dalo_state *state, const dcop_message *message);
/* Takes a value, and spreads the news if it is another. */
void dcop_news_change_value(dcop_agent *self, dalo_state *state, int value);

#endif
