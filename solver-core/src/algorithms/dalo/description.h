/* A variable's domain size, neighbours and constraints, in one buffer that a message can enclose.
 */
#pragma once

#include "dcop/agent.h"

typedef struct dalo_description dalo_description;

/* Describes the caller's own variable. */
const dalo_description *dcop_describe(dcop_agent *self);
/* The variable that it describes, without names. Its tables stay in the description, which the
 * caller must therefore keep. */
const dcop_variable *dcop_description_read(dcop_agent *self, const dalo_description *description);
/* Adds the costs and the integers that it takes on the wire. */
void dcop_description_count(const dalo_description *description, int64_t *costs, int64_t *integers);
