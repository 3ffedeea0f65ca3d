/* ALS: each round's cost is added up the tree, and the root names each round that is the best so
 * far. Zivan, Okamoto and Peled, "Explorative Anytime Local Search for Distributed Constraint
 * Optimization". */
#ifndef DCOP_ANYTIME_ALS_H
#define DCOP_ANYTIME_ALS_H

#include "anytime/mechanism.h"

void dcop_als_show(dcop_agent *self, anytime_view view);
void dcop_als_message(dcop_agent *self, const dcop_message *message);

#endif
