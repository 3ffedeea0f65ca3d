/* Looks into an algorithm's messages as they are delivered. */
#ifndef CONFORMANCE_MESSAGES_H
#define CONFORMANCE_MESSAGES_H

#include "conformance/trial.h"

/* Messages hold no pointer, and about as much as their stated size says. */
void dcop_check_messages(dcop_trial *trial);

#endif
