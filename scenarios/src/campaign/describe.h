/* Settings as text: for labels, for shell commands and as JSON. When memory runs out these give ""
 * and leave the arena failed. */
#pragma once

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

/* The plain label names the settings that are not at their default, and is what the tables store.
 * The one that is shown also names those that the scenario sweeps. The given one is NULL, or the
 * user's own name with the settings that are swept or overridden, since it cannot speak for those.
 */
typedef struct {
    const char *plain, *shown, *given;
} dcop_labels;

static inline const char *dcop_name_shown(dcop_labels labels) {
    return labels.given ? labels.given : labels.shown;
}

/* Each has keys between spaces. */
typedef struct {
    const char *swept, *overridden;
} dcop_varied_keys;

/* Adds " KEY=VALUE" to the labels for each such option. */
dcop_labels dcop_with_changes(dcop_arena *arena, dcop_labels start, const dcop_option *options,
                              const dcop_settings *resolved, dcop_varied_keys varied);
/* These always name the number of agents and the density in use, except that a pool's name, unless
 * it is NULL, is shown with the swept settings alone. */
dcop_labels dcop_instance_labels(dcop_arena *arena, const char *name, const char *pool,
                                 const dcop_option *options, const dcop_settings *resolved,
                                 const char *swept);
/* Adds " --set KEY=VALUE" for each option that is not at its default. */
const char *dcop_with_flags(dcop_arena *arena, const char *start, const dcop_option *options,
                            const dcop_settings *resolved);

/* NULL where there is none, or where a mean degree takes its place. */
const dcop_setting *dcop_density_in_use(const dcop_settings *resolved);

const char *dcop_settings_json(dcop_arena *arena, const dcop_settings *resolved);
/* Adds the settings that gave this JSON. */
bool dcop_settings_from_json(const char *json, dcop_settings *settings, dcop_error *error);
