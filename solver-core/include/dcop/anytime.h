/* Anytime mechanisms. Beside a local search, they add up costs along a spanning tree, and make the
 * best assignment that its root learns of the answer. The runtime carries their messages, which the
 * algorithm never sees.
 *
 * An algorithm with the trait DCOP_ANYTIME gets one in three steps: it lists the options, calls
 * dcop_anytime_prepare from `prepare`, and shows its values with dcop_anytime_show. */
#ifndef DCOP_ANYTIME_H
#define DCOP_ANYTIME_H

#include "dcop/agent.h"

#pragma GCC visibility push(default)

typedef enum {
    DCOP_ALS = 1, /* for a search in rounds */
    DCOP_AAM      /* for an asynchronous one */
} dcop_anytime_kind;

/* Rows for the algorithm's option table. The second is only for DCOP_AAM. */
/* clang-format off */
#define DCOP_ANYTIME_OPTION DCOP_ANYTIME_OPTION_FROM("none")
#define DCOP_ANYTIME_OPTION_FROM(fallback)                                                         \
    {"anytime", DCOP_CHOICE, fallback, 0, 0, "none|als|aam",                                       \
     .help = "answer with the best assignment found: als if synchronous, aam if not"}
#define DCOP_AAM_OPTION                                                                            \
    {"aam-contexts", DCOP_INTEGER, "100", 0, 1e6, NULL,                                            \
     .help = "contexts that aam keeps of a variable and of each child; 0 for all"}
/* clang-format on */

/* Sets up the mechanism that fits the algorithm if the settings ask for it, and refuses the other.
 */
bool dcop_anytime_prepare(dcop_setup *setup, dcop_anytime_kind fitting, dcop_error *error);

bool dcop_anytime_is_on(const dcop_agent *self);

/* Shows the variable's value, with one for each of its neighbours in their order. For ALS, call it
 * once in every round, with that round's values. For AAM, call it whenever one of them changes,
 * once all are known. It does nothing if the mechanism is off. */
void dcop_anytime_show(dcop_agent *self, int value, const int *neighbour_values);

/* For an algorithm that finds its best assignment by itself: gives one variable's value in the
 * assignment of that number, where a better one has a higher number. The assignment becomes the
 * answer once every variable of that piece of the graph has been given one value, so a budget never
 * leaves a mix of two. A variable that has gathered the whole assignment may speak for all. */
void dcop_report_together(dcop_agent *self, int number, int variable, int value);

#pragma GCC visibility pop

#endif
