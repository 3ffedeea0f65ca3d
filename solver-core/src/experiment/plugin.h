/* Algorithms from outside the project. */
#pragma once

#include "dcop/agent.h"

/* Checks a plugin's algorithm, and copies it. A plugin that was built against other headers is
 * refused, since it would misread their structs. */
bool dcop_plugin_algorithm(const dcop_plugin_entry *entry, dcop_algorithm *algorithm,
                           dcop_error *error);
