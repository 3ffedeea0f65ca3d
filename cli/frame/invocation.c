#include "frame/invocation.h"

#include <stdlib.h>

const char *flag(const invocation *call, const char *name, const char *fallback) {
    const char *value = dcop_setting_text(&call->flags, name);
    return value ? value : fallback;
}

void free_invocation(invocation *call) {
    dcop_arena_free(&call->arena);
    free(call->operands.items);
    free(call->plugins.items);
    free(call->plugin_files.items);
    dcop_settings_free(&call->flags);
    dcop_settings_free(&call->settings);
}
