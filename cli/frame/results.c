#include "frame/results.h"

#include "campaign/keys.h"

bool open_store(const char *path, dcop_access access, dcop_store *store, dcop_error *error) {
    *store = (dcop_store){.lock = -1};
    dcop_arena arena = {0};
    const dcop_revision *revisions = dcop_current_revisions(&arena);
    bool ok = revisions ? dcop_store_open(store, path, access, revisions, error)
                        : dcop_fail_memory(error);
    dcop_arena_free(&arena);
    return ok;
}

bool open_results(const invocation *call, bool has_deadlines, dcop_store *store,
                  dcop_caveats *caveats, dcop_error *error) {
    dcop_selection selection = {flag(call, "scenario", NULL), flag(call, "by-agents", NULL),
                                has_deadlines, flag(call, "at", NULL), flag(call, "where", NULL)};
    if (!open_store(call->operands.items[0], DCOP_READ, store, error) ||
        !dcop_select(store, selection, error) || !dcop_find_caveats(store, caveats, error)) {
        return false;
    }
    for (size_t i = 0; i < DCOP_COUNT(caveats->notes); i++) {
        tell("note", caveats->notes[i]);
    }
    tell("warning", caveats->versions);
    return true;
}

bool open_for_writing(const char *path, dcop_store *store, dcop_error *error) {
    if (open_store(path, DCOP_WRITE, store, error)) {
        return true;
    }
    if (error->fault != DCOP_DEADLOCKED) {
        return false;
    }
    tell("waiting", error->message);
    dcop_store_close(store);
    return open_store(path, DCOP_WAIT_TO_WRITE, store, error);
}
