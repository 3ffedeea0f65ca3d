#include "frame/results.h"

#include <string.h>

/* A saved query is presented under its summary. The user's own SQL comes back as it is. */
static bool print(const char *question, const dcop_sheet *rows, const dcop_caveats *caveats,
                  dcop_sheet_format format, dcop_error *error) {
    for (const dcop_embedded_text *query = dcop_queries; query->name; query++) {
        if (strcmp(query->name, question) == 0) {
            return dcop_sheet_present(stdout, dcop_query_summary(query).text, caveats->versions,
                                      rows, format, error);
        }
    }
    return dcop_sheet_write(stdout, rows, format, error);
}

static bool query(const invocation *call, dcop_error *error) {
    dcop_sheet_format format;
    if (!choose_format(call, &format, error)) {
        return false;
    }
    const char *question = call->operands.items[1];
    bool has_deadlines = strcmp(question, "deadlines") == 0;
    if (flag(call, "at", NULL) && !has_deadlines) {
        return dcop_fail(error, DCOP_BAD_USAGE, "--at is for the saved query deadlines");
    }
    dcop_store store;
    dcop_caveats caveats;
    dcop_sheet rows = {0};
    bool ok = open_results(call, has_deadlines, &store, &caveats, error) &&
              dcop_query(&store, question, &rows, error) &&
              print(question, &rows, &caveats, format, error);
    dcop_sheet_free(&rows);
    dcop_store_close(&store);
    return ok;
}

const command query_command = {.name = "query",
                               .operands = "DB SAVED-QUERY|SQL",
                               .summary = "Ask a database a saved query, or read-only SQL",
                               .flags = " format scenario by-agents at time-limit json ",
                               .operand_count = {2, 2},
                               .run = query};
