/* AAM: a variable joins the views that it has held with the contexts of its children, wherever they
 * agree, and sends the results up. At the root, they are whole assignments with their true cost.
 *
 * Without a limit on contexts, every join is sent, and they multiply from level to level. With one,
 * each view and each child's context leads to one join at most: that with the newest that agree. */
#ifndef DCOP_ANYTIME_AAM_H
#define DCOP_ANYTIME_AAM_H

#include "anytime/mechanism.h"

void dcop_aam_show(dcop_agent *self, anytime_view view);
void dcop_aam_message(dcop_agent *self, const dcop_message *message);

#endif
