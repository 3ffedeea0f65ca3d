#include "frame/results.h"
#include "frame/table_flags.h"

#include <string.h>

/* A saved query is presented under its summary. The user's own SQL comes back as it is. */
static bool print(const char *question, const dcop_sheet *rows, const dcop_caveats *caveats,
                  dcop_table_look look, dcop_error *error) {
    dcop_title summary;
    for (const dcop_embedded_text *query = dcop_queries; query->name; query++) {
        if (strcmp(query->name, question) == 0) {
            summary = dcop_query_summary(query);
            look.title = summary.text;
            look.caveat = caveats->caption;
        }
    }
    return dcop_check_columns(rows, 1, look.columns, error) &&
           dcop_sheet_print(stdout, rows, &look, error);
}

static bool query(const invocation *call, dcop_error *error) {
    dcop_table_look look;
    if (!choose_look(call, &look, error)) {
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
              print(question, &rows, &caveats, look, error);
    dcop_sheet_free(&rows);
    dcop_store_close(&store);
    return ok;
}

const command query_command = {
    .name = "query",
    .operands = "DB SAVED-QUERY|SQL",
    .summary = "Ask a database a saved query, or read-only SQL",
    .flags = " format columns width scenario where by-agents at time-limit json ",
    .operand_count = {2, 2},
    .run = query};
