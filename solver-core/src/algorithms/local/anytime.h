/* Anytime mechanisms: beside a search, they add up costs along a spanning tree, and make the best
 * assignment that the root learns of the answer. */
#ifndef DCOP_ALGORITHMS_LOCAL_ANYTIME_H
#define DCOP_ALGORITHMS_LOCAL_ANYTIME_H

#include "algorithms/local/view.h"

/* Messages of these kinds are the mechanism's. */
enum { FIRST_ANYTIME_KIND = 100, ANYTIME_UP = FIRST_ANYTIME_KIND, ANYTIME_DOWN };

/* Each `open` gives NULL unless the settings ask for that mechanism. */
typedef struct local_als local_als;
local_als *dcop_als_open(dcop_agent *self);
/* Call it for each round in turn, from 0, with that round's values in the view. */
void dcop_als_round(dcop_agent *self, local_als *als, int round, const local_view *view);
void dcop_als_message(dcop_agent *self, local_als *als, const dcop_message *message);

typedef struct local_aam local_aam;
local_aam *dcop_aam_open(dcop_agent *self);
/* Call it whenever the view changes, once every neighbour has been heard. */
void dcop_aam_change(dcop_agent *self, local_aam *aam, const local_view *view);
void dcop_aam_message(dcop_agent *self, local_aam *aam, const dcop_message *message);

/* For the mechanisms: sends to the parent, and counts the message as theirs. */
void dcop_anytime_send_up(dcop_agent *self, const void *data, size_t size, int64_t bytes);
/* Takes this variable's value in the tree's best assignment, and passes the news to the children.
 * `number` rises from one best assignment to the next. */
void dcop_anytime_adopt(dcop_agent *self, int number, int value, const void *data, size_t size,
                        int64_t bytes);

#endif
