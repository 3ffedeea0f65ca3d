#include "frame/results.h"

bool open_results(const invocation *call, dcop_store *store, dcop_error *error) {
    dcop_selection selection = {flag(call, "scenario", NULL), flag(call, "by-agents", NULL)};
    return dcop_store_open(store, call->operands.items[0], DCOP_READ, error) &&
           dcop_select(store, selection, error);
}

bool open_for_writing(const char *path, dcop_store *store, dcop_error *error) {
    if (dcop_store_open(store, path, DCOP_WRITE, error)) {
        return true;
    }
    if (error->fault != DCOP_DEADLOCKED) {
        return false;
    }
    tell("waiting", error->message);
    dcop_store_close(store);
    return dcop_store_open(store, path, DCOP_WAIT_TO_WRITE, error);
}

bool choose_format(const invocation *call, dcop_sheet_format *format, dcop_error *error) {
    return dcop_sheet_format_find(flag(call, "format", call->json ? "json" : "table"), format,
                                  error);
}
