#include "report/term.h"

#include "base/nearest.h"

#include <ctype.h>
#include <string.h>

#define BEST_KNOWN "coalesce(j.best_known, j.mean_optimum)"
#define OPTIMUM "coalesce(j.optimum, j.mean_optimum)"

/* These are as the saved queries have them, and not as they stand in `results`. */
static const dcop_term own_terms[] = {
    {"value", .title = "mean value", .sql = "j.answer", .is_answer = true},
    {"gap_percent", .title = "distance from the optimum (%)", .is_answer = true,
     .sql = "j.sense * (j.answer - " OPTIMUM ")", .size = "abs(" OPTIMUM ")"},
    {"above_best_known_percent", .title = "above the best known (%)", .is_answer = true,
     .sql = "j.sense * (j.answer - " BEST_KNOWN ")", .size = "abs(" BEST_KNOWN ")"},
    {"messages", .sql = "iif(j.is_finished, j.messages, NULL)"},
    {"bytes", .sql = "iif(j.is_finished, j.bytes, NULL)"},
    {"nccc", .sql = "iif(j.is_finished, d.nccc, NULL)"},
    {"nclo", .sql = "iif(j.is_finished, j.nclo, NULL)"},
    {"lost_messages", .sql = "iif(j.is_finished, d.lost_messages, NULL)"},
    {"largest_message_bytes", .sql = "iif(j.is_finished, j.largest_message_bytes, NULL)"},
    {"algorithm", .sql = "j.entrant", .parts = "algorithm tree"},
    {"algorithm_label", .sql = "j.algorithm_label", .parts = "algorithm"},
    {"tree", .sql = "j.tree_label", .parts = "tree"},
    {"tree_label", .sql = "j.tree_label", .parts = "tree"},
    {"network", .sql = "j.network_label", .parts = "network"},
    {"network_label", .sql = "j.network_label", .parts = "network"},
    {"run_label", .sql = "j.run_label", .parts = "run"},
    {"method", .sql = "j.method", .parts = "algorithm tree network run"},
    {"family", .sql = "j.instance_label", .parts = "instances"},
    {"instance_label", .sql = "j.instance_label", .parts = "instances"},
    {"instance", .sql = "d.instance", .parts = "instances"},
    {"agents", .sql = "d.agents", .piece = "agents="},
    {"density", .sql = "d.density", .piece = "density="},
    {"objective", .sql = "d.objective", .piece = "objective="},
    {"fidelity", .sql = "d.fidelity", .piece = "fidelity="},
    {"variables", .sql = "d.variables", .piece = "agents="},
    {"constraints", .sql = "d.constraints", .piece = "agents="},
    {"density_setting", .sql = "d.density_setting", .piece = "density="}};

/* The SQL gives names, each with its meaning. `found` gets that of the typed name, or NULL. */
static bool look_up(dcop_store *store, const char *sql, dcop_nearest *nearest, const char **found,
                    dcop_error *error) {
    dcop_sheet rows = {0};
    bool ok = dcop_store_ask(store, sql, NULL, &rows, error);
    *found = NULL;
    for (size_t row = 0; ok && !*found && row < dcop_sheet_rows(&rows); row++) {
        const char *name = dcop_arena_text(&store->arena, dcop_sheet_at(&rows, row, 0).text);
        if (name && dcop_nearest_offer(nearest, name)) {
            *found = dcop_arena_text(&store->arena, dcop_sheet_at(&rows, row, 1).text);
        }
    }
    dcop_sheet_free(&rows);
    return ok;
}

/* As a table's heading, but in lower case unless it begins with an abbreviation. */
static const char *title_of(const char *column, dcop_arena *arena) {
    dcop_heading heading = dcop_heading_of(column);
    if (islower((unsigned char)heading.text[1])) {
        heading.text[0] = (char)tolower((unsigned char)heading.text[0]);
    }
    return dcop_arena_text(arena, heading.text);
}

bool dcop_term_find(dcop_store *store, const char *name, dcop_term *term, dcop_error *error) {
    dcop_nearest nearest = {.typed = name};
    *term = (dcop_term){.name = name};
    for (size_t i = 0; !term->sql && i < DCOP_COUNT(own_terms); i++) {
        *term = dcop_nearest_offer(&nearest, own_terms[i].name) ? own_terms[i] : *term;
    }
    const char *settings = "SELECT alias, name FROM setting_aliases";
    const char *columns =
        "SELECT name, printf('d.\"%w\"', name) FROM pragma_table_info('described_runs')";
    const char *metrics =
        "SELECT name, printf('(SELECT value FROM metrics WHERE run = j.run AND name = %Q"
        " AND j.cause IS NULL)', name) FROM (SELECT DISTINCT name FROM metrics)";
    const char *setting = NULL;
    bool ok = term->sql || (look_up(store, settings, &nearest, &setting, error) &&
                            look_up(store, columns, &nearest, &term->sql, error) &&
                            (term->sql || look_up(store, metrics, &nearest, &term->sql, error)));
    if (ok && !term->sql && !store->arena.failed) {
        dcop_nearest_refuse(&nearest, "column or setting", error);
        return false;
    }
    if (setting) {
        term->piece = dcop_arena_format(&store->arena, "%s=", setting);
    }
    term->title = term->title ? term->title : setting ? setting : title_of(name, &store->arena);
    term->piece = term->piece ? term->piece : "";
    term->parts = term->parts ? term->parts : "";
    return ok && (!store->arena.failed || dcop_fail_memory(error));
}
