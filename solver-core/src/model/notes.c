/* What a builder has to tell: its first error, and its notes. */
#include "base/print.h"
#include "model/draft.h"

void dcop_build_error(dcop_builder *builder, const char *format, ...) {
    if (builder->failed) {
        return;
    }
    builder->failed = true;
    char cause[sizeof builder->error->message];
    DCOP_PRINT_ARGUMENTS(cause, format);
    if (builder->file) {
        dcop_error_at(builder->error, builder->file, builder->line, "%s", cause);
    } else {
        dcop_error_set(builder->error, DCOP_BAD_INPUT, "%s", cause);
    }
}

void dcop_build_memory_error(dcop_builder *builder) {
    if (!builder->failed) {
        dcop_build_error(builder, "out of memory");
        builder->error->fault = DCOP_OUT_OF_MEMORY;
    }
}

bool dcop_draft_ok(dcop_builder *builder) {
    return builder->arena.failed ? dcop_build_fail_memory(builder) : !builder->failed;
}

bool dcop_build_note(dcop_builder *builder, const char *format, ...) {
    char text[512];
    DCOP_PRINT_ARGUMENTS(text, format);
    const char *note = dcop_arena_text(&builder->arena, text);
    return dcop_draft_ok(builder) &&
           (DCOP_PUSH(&builder->notes, note) || dcop_build_fail_memory(builder));
}
