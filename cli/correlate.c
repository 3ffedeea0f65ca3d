#include "frame/results.h"
#include "frame/table_flags.h"
#include "sheets/tabular.h"
#include "sheets/width.h"

enum { SIZES, CORRELATIONS, TABLES };

static bool has_columns(const dcop_sheet *table, const dcop_table_look *look) {
    return dcop_check_columns(table, 1, look->columns, &(dcop_error){0});
}

static bool print_both(const dcop_sheet *tables, dcop_table_look look, dcop_error *error) {
    static const char *const titles[TABLES] = {DCOP_SIZES_TITLE, DCOP_CORRELATIONS_TITLE};
    bool json = look.format == DCOP_AS_JSON;
    /* Columns that only one of the tables has ask for that one alone. */
    bool wants_correlations = has_columns(&tables[CORRELATIONS], &look);
    if (!json && wants_correlations != has_columns(&tables[SIZES], &look)) {
        size_t only = wants_correlations ? CORRELATIONS : SIZES;
        look.title = titles[only];
        return dcop_sheet_print(stdout, &tables[only], &look, error);
    }

    /* Both tables go into one float's width, which the first one's comment names. */
    look.width_cm = look.width_cm > 0 ? look.width_cm : DCOP_PAGE_CM;
    fputs(json ? "{\"sizes\": " : "", stdout);
    look.title = titles[SIZES];
    if (!dcop_sheet_print(stdout, &tables[SIZES], &look, error)) {
        return false;
    }
    if (look.format == DCOP_AS_LATEX) {
        dcop_write_float_break(stdout, false);
    } else {
        fputs(json ? ", \"correlations\": " : "\n", stdout);
    }
    look.title = titles[CORRELATIONS];
    return dcop_sheet_print(stdout, &tables[CORRELATIONS], &look, error) &&
           fputs(json ? "}\n" : "", stdout) >= 0;
}

static bool print_tables(dcop_store *store, const char *caveat, dcop_table_look look,
                         dcop_error *error) {
    dcop_sheet tables[TABLES] = {0};
    bool is_one = look.format == DCOP_AS_CSV; /* which holds one table */
    look.caveat = caveat;
    bool ok =
        (is_one ? dcop_query(store, "correlations", &tables[CORRELATIONS], error)
                : dcop_correlation_tables(store, &tables[SIZES], &tables[CORRELATIONS], error)) &&
        dcop_check_columns(tables, TABLES, look.columns, error) &&
        (is_one ? dcop_sheet_print(stdout, &tables[CORRELATIONS], &look, error)
                : print_both(tables, look, error));
    if (ok && dcop_sheet_rows(&tables[CORRELATIONS]) == 0) {
        tell("warning", "the database has no runs of an algorithm on a pseudo-tree");
    }
    dcop_sheet_free(&tables[SIZES]);
    dcop_sheet_free(&tables[CORRELATIONS]);
    return ok;
}

static bool correlate(const invocation *call, dcop_error *error) {
    dcop_table_look look;
    if (!choose_look(call, &look, error)) {
        return false;
    }
    dcop_store store;
    dcop_caveats caveats;
    bool ok = open_results(call, false, &store, &caveats, error) &&
              print_tables(&store, caveats.caption, look, error);
    dcop_store_close(&store);
    return ok;
}

const command correlate_command = {
    .name = "correlate",
    .operands = "DB",
    .summary = "Print message sizes, and how depth and the runtimes correlate",
    .flags = " format columns width scenario where by-agents json ",
    .operand_count = {1, 1},
    .run = correlate};
