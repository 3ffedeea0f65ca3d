#include "frame/results.h"

static bool print_tables(dcop_store *store, const char *caveat, dcop_sheet_format format,
                         dcop_error *error) {
    dcop_sheet sizes = {0};
    dcop_sheet correlations = {0};
    bool json = format == DCOP_AS_JSON;
    bool ok;
    if (format == DCOP_AS_CSV) { /* which holds one table */
        ok = dcop_query(store, "correlations", &correlations, error) &&
             dcop_sheet_write(stdout, &correlations, format, error);
    } else {
        ok = dcop_correlation_tables(store, &sizes, &correlations, error) &&
             fputs(json ? "{\"sizes\": " : "", stdout) >= 0 &&
             dcop_sheet_present(stdout, DCOP_SIZES_TITLE, caveat, &sizes, format, error) &&
             fputs(json ? ", \"correlations\": " : "\n", stdout) >= 0 &&
             dcop_sheet_present(stdout, DCOP_CORRELATIONS_TITLE, caveat, &correlations, format,
                                error) &&
             fputs(json ? "}\n" : "", stdout) >= 0;
    }
    if (ok && dcop_sheet_rows(&correlations) == 0) {
        tell("warning", "the database has no runs of an algorithm on a pseudo-tree");
    }
    dcop_sheet_free(&sizes);
    dcop_sheet_free(&correlations);
    return ok;
}

static bool correlate(const invocation *call, dcop_error *error) {
    dcop_sheet_format format;
    if (!choose_format(call, &format, error)) {
        return false;
    }
    dcop_store store;
    dcop_caveats caveats;
    bool ok = open_results(call, false, &store, &caveats, error) &&
              print_tables(&store, caveats.versions, format, error);
    dcop_store_close(&store);
    return ok;
}

const command correlate_command = {
    .name = "correlate",
    .operands = "DB",
    .summary = "Print message sizes, and how depth and the runtimes correlate",
    .flags = " format scenario by-agents json ",
    .operand_count = {1, 1},
    .run = correlate};
