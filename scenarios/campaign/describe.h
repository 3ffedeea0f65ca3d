/* Settings as text: for labels, for shell commands and as JSON. When memory runs out these give ""
 * and leave the arena failed. */
#ifndef CAMPAIGN_DESCRIBE_H
#define CAMPAIGN_DESCRIBE_H

#include "base/arena.h"
#include "base/settings.h"

typedef struct {
    char text[17];
} dcop_id;

dcop_id dcop_id_of(uint64_t hash);

const char *dcop_join_texts(dcop_arena *arena, const char *first, const char *between,
                            const char *second);
/* One word to a POSIX shell, whatever it holds. */
const char *dcop_shell_word(dcop_arena *arena, const char *text);

bool dcop_is_default(const dcop_option *option, const dcop_setting *setting);

/* These add the options that are not at their default to `start`: " KEY=VALUE", or " --set
 * KEY=VALUE". */
const char *dcop_with_changes(dcop_arena *arena, const char *start, const dcop_option *options,
                              const dcop_settings *resolved);
const char *dcop_with_flags(dcop_arena *arena, const char *start, const dcop_option *options,
                            const dcop_settings *resolved);
/* Like dcop_with_changes, but it always shows the number of agents and the density in use. */
const char *dcop_with_sizes(dcop_arena *arena, const char *start, const dcop_option *options,
                            const dcop_settings *resolved);

/* NULL where there is none, or where a mean degree takes its place. */
const dcop_setting *dcop_density_in_use(const dcop_settings *resolved);

const char *dcop_settings_json(dcop_arena *arena, const dcop_settings *resolved);

#endif
