/* Plugins in Python. The interpreter's library is loaded only when one is named, so that the
 * program neither builds with Python nor needs it otherwise. */
#pragma once

#include "campaign/keyed_method.h"

/* Also gives the modules of its own that the plugin imports. Both stay in memory. */
const dcop_plugin_entry *load_python_plugin(const char *path, bool is_restored,
                                            const dcop_module_file **modules, dcop_error *error);
