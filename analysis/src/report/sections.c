/* The sections of a report that follow its opening. */
#include "report/page.h"

#include <ctype.h>

static void add_findings(dcop_page *page, const char *file) {
    dcop_page_list(page, page->findings, dcop_report_text(file), NULL);
}

static void add_firsts(dcop_page *page, const char *in_what) {
    dcop_page_list(page, page->findings, dcop_report_text("found_firsts"), in_what);
}

/* The setting's name may also be a column's, so the figure is asked for by its longer one. */
static void show_sweep(dcop_page *page, const char *setting, const char *measure,
                       const char *heading, dcop_figure_request request) {
    char name[128], caption[256];
    snprintf(name, sizeof name, "%s-%.80s", measure, setting);
    for (char *c = name; *c; c++) {
        *c = isalnum((unsigned char)*c) ? *c : '-';
    }
    snprintf(caption, sizeof caption, "%s against %s", heading, setting);
    request.x = dcop_arena_format(&page->report->store->arena, "%s_setting", setting);
    page->failed = page->failed || (!request.x && !dcop_fail_memory(page->error));
    request.look.x.title = setting;
    dcop_page_figure(page, name, caption, &request);
}

static void show_sweeps(dcop_page *page) {
    dcop_page_section(page, true, "Sweeps",
                      "Each point is a mean over the seeds, and its band or bar is a 95% interval. "
                      "A point that only "
                      "some runs have says how many, and its lines are dotted. Quality leaves out "
                      "the problems that are "
                      "proved infeasible. <code>dcopnet plot</code> draws these for a paper.");
    bool relative = page->report->relative;
    bool has_only_trees =
        !dcop_page_finds(page, "SELECT 1 FROM judged_runs WHERE algorithm IS NOT NULL LIMIT 1");
    dcop_sheet settings = {0};
    dcop_page_ask(page, dcop_report_text("sweeps"), NULL, &settings);
    for (size_t row = 0; !page->failed && row < dcop_sheet_rows(&settings); row++) {
        const char *setting = dcop_sheet_at(&settings, row, 0).text;
        dcop_figure_request request = {.y = "value",
                                       .relative = relative,
                                       .layout = DCOP_INTO_PANELS,
                                       .look.x.is_log =
                                           dcop_cell_number(dcop_sheet_at(&settings, row, 1)) == 1};
        show_sweep(page, setting, relative ? "gap" : "value", "Quality", request);
        request.relative = false;
        request.y = has_only_trees ? "depth_ms" : "runtime_ms";
        show_sweep(page, setting, has_only_trees ? "depth" : "runtime",
                   has_only_trees ? "Depth" : "Runtime", request);
    }
    dcop_sheet_free(&settings);
}

/* NCLOs are the clock of a budget in them, or of a network with no time of its own and no budget in
 * ms. */
static void show_curves(dcop_page *page) {
    bool relative = page->report->relative, was_hidden = page->is_hidden;
    dcop_figure_request request = {
        .x = "time_ms", .y = "value", .relative = relative, .layout = DCOP_INTO_FIGURES};
    dcop_page_figure(page, relative ? "quality-time-gap" : "quality-time", "Quality over time",
                     &request);

    request.x = "nclo";
    page->is_hidden |= !dcop_page_finds(
        page, "SELECT 1 FROM judged_runs WHERE network IN ('ideal', 'distance', 'delay')"
              " AND budget_ms IS NULL OR budget_nclos IS NOT NULL LIMIT 1");
    dcop_page_figure(page, relative ? "quality-nclo-gap" : "quality-nclo", "Quality over NCLOs",
                     &request);
    page->is_hidden = was_hidden;
}

/* Complete algorithms that all finish have the same answers, so only their runtimes differ. */
static void show_quality(dcop_page *page) {
    bool fits = dcop_page_finds(
        page,
        "SELECT 1 FROM judged_runs WHERE is_contestant AND status <> 'optimal'"
        " AND (answer IS NOT NULL OR stopped_at IS NOT NULL OR runtime_ms IS NOT NULL) LIMIT 1");
    fits |=
        dcop_page_finds(page, "SELECT 1 FROM judged_runs JOIN quality USING (solve_id) LIMIT 1");
    if (!fits) {
        return;
    }
    dcop_page_section(
        page, true, "Quality",
        "A curve is the mean of the answers that the runs would have given, had they ended then. "
        "Bands and bars are 95% intervals. Where it is dotted, "
        "only some runs have an answer, and their problems may be the easy ones. A method that "
        "answers more "
        "problems ranks above one that answers fewer, and values are compared on the problems "
        "that both answered. A p is of a paired t-test against the row above. Problems that are "
        "proved infeasible are left out.");
    show_curves(page);
    add_firsts(page, "answers");
    dcop_page_query(page, "ranking", "Final answers, in order of rank", "ranking");

    dcop_page_section(
        page, true, "Changing costs",
        "Here and in the ranking, a value is that of the held assignment, averaged over time. Time "
        "with no feasible one has the worst value. Ticks above a curve mark the changes, and the "
        "recovery is the median over those that had one.");
    dcop_page_query(page, "changes", "Mean values and recoveries", "changes");

    dcop_page_section(
        page,
        dcop_page_finds(page, "SELECT 1 FROM asked_deadlines UNION ALL SELECT 1 FROM judged_runs"
                              " WHERE network IN ('ns3', 'estimate') GROUP BY conditions"
                              " HAVING count(DISTINCT entrant) > 1 OR max(budget_ms) IS NOT NULL"),
        "Deadlines",
        "What each algorithm would answer if it were stopped after so many seconds. Gaps are "
        "those of the runs that have an answer.");
    dcop_page_query(page, "deadlines", "Answers at each deadline", "deadlines");
}

static void show_savings(dcop_page *page) {
    dcop_page_keep(page, "savings");
    if (!dcop_page_finds(page, "SELECT 1 FROM kept WHERE n > 0 AND tree NOT IN baseline_trees")) {
        return;
    }
    dcop_page_section(
        page, true, "Trees",
        "A saving is 1 &minus; mean / mean under max-degree, over the instances that have both. "
        "Bars and margins are paired 95% intervals.");
    add_findings(page, "found_trees");
    const char *intervals = dcop_report_text("intervals");
    dcop_plot look = {.kind = DCOP_POINTS, .x.title = "tree", .y.title = "runtime saved (%)"};
    dcop_page_plots(page, "runtime-saving", "Runtime saved over the max-degree tree", intervals,
                    look);
    look.y.title = "generalized depth saved (%)";
    dcop_page_plots(page, "depth-saving", "Depth saved over the max-degree tree", intervals, look);
    dcop_page_query(page, "savings", "Savings over the max-degree tree", "SELECT * FROM kept");
}

static void show_runtimes(dcop_page *page) {
    dcop_page_section(page, true, "Runtimes",
                      "Means over the runs that have the figure. A margin is the half-width of a "
                      "95% interval.");
    add_firsts(page, "proofs");
    dcop_page_query(page, "summary", "Means for each kind of instance and each method", "summary");
}

static void show_energy(dcop_page *page) {
    dcop_page_section(
        page, true, "Energy",
        "The radios' energy from the start of a run to its end, or to its budget. No radio "
        "sleeps, so the active energy is what sending and receiving alone take.");
    dcop_page_query(page, "energy", "Means for each kind of instance and each method", "energy");
}

static void show_privacy(dcop_page *page) {
    dcop_page_section(page, true, "Privacy",
                      "The share of the private costs that were sent to another agent. It says "
                      "nothing of what can be inferred, or of how many agents learnt a cost.");
    dcop_page_query(
        page, "revealed", "Private costs revealed",
        "SELECT instance_label AS instances, method, count(*) AS n,"
        " 100 * mean(revealed) AS revealed_percent, 100 * margin(revealed) AS plus_minus,"
        " count(warning) AS warned FROM judged_runs WHERE revealed IS NOT NULL"
        " GROUP BY instance_label, method_id ORDER BY 1, 4, 2");
}

/* It fits a study of trees or of one algorithm, and not one that compares several on one tree. */
static void show_correlations(dcop_page *page) {
    static const struct {
        const char *name, *caption, *x_label, *y_label;
    } plots[] = {
        {"depth-actual", "Actual runtime against depth", "generalized depth (ms)",
         "actual runtime (ms)"},
        {"bytes-actual", "Actual runtime against traffic", "data sent (kB)", "actual runtime (ms)"},
        {"simulated-actual", "Actual against simulated runtime", "simulated runtime (ms)",
         "actual runtime (ms)"},
        {"depth-simulated", "Simulated runtime against depth", "generalized depth (ms)",
         "simulated runtime (ms)"}};
    bool has_several_problems = dcop_page_finds(
        page,
        "SELECT 1 FROM judged_runs GROUP BY run IS NULL HAVING count(DISTINCT problem_id) > 1");
    bool fits =
        has_several_problems &&
        dcop_page_finds(page, "SELECT 1 FROM judged_runs WHERE tree IS NOT NULL AND actual_ms > 0"
                              " GROUP BY method_id, family HAVING count(*) >= 5") &&
        dcop_page_finds(page, "SELECT 1 FROM (SELECT count(DISTINCT algorithm) = 1"
                              " OR count(DISTINCT tree) > 1 AS fits FROM judged_runs) WHERE fits");
    dcop_page_section(
        page, fits, "What predicts the runtime",
        "The simulated runtime gives each message its link's time, whatever its size. The actual "
        "runtime is that of ns-3. Each line is a power law, fitted by least squares to one "
        "density.");
    for (size_t i = 0; has_several_problems && i < DCOP_COUNT(plots); i++) {
        dcop_page_plots(page, plots[i].name, plots[i].caption, dcop_report_text("scatter"),
                        (dcop_plot){.kind = DCOP_SCATTER,
                                    .x = {plots[i].x_label, .is_log = true},
                                    .y = {plots[i].y_label, .is_log = true}});
    }

    dcop_sheet sizes = {0};
    dcop_sheet correlations = {0};
    page->failed = page->failed || !dcop_correlation_tables(page->report->store, &sizes,
                                                            &correlations, page->error);
    add_findings(page, "found_predictors");
    dcop_page_sheet(page, "sizes", DCOP_SIZES_TITLE, &sizes);
    dcop_page_sheet(page, "correlations", DCOP_CORRELATIONS_TITLE, &correlations);
    dcop_sheet_free(&sizes);
    dcop_sheet_free(&correlations);
}

static void show_estimate(dcop_page *page) {
    dcop_page_section(
        page, true, "The estimate against ns-3",
        "These runs were timed on both. A bias is the estimate's excess over ns-3. One "
        "run's error includes the chance of each network's back-offs and losses.");
    dcop_page_keep(page, "estimate-error");
    add_findings(page, "found_errors");
    dcop_page_query(page, "estimate-error", "Errors of the estimate", "SELECT * FROM kept");
}

static void show_mishaps(dcop_page *page) {
    bool has_any = dcop_page_finds(page, "SELECT 1 FROM judged_runs WHERE cause IS NOT NULL"
                                         " OR warning IS NOT NULL OR status = 'stopped' LIMIT 1");
    dcop_page_section(page, has_any, "Failures and warnings",
                      "<code>dcopnet run --retry-failed</code> runs the failed jobs again.");
    dcop_page_query(page, "statuses", "How the runs ended", "statuses");
    dcop_page_query(page, "failures", "Failed runs", "failures");
    dcop_page_query(page, "warnings", "Warnings, with one example for each method",
                    "SELECT method, count(*) AS runs, min(warning) AS warning FROM judged_runs"
                    " WHERE warning IS NOT NULL GROUP BY 1");
}

static void show_notes(dcop_page *page) {
    dcop_page_section(page, true, "Notes on the problems",
                      "What the readers and generators assumed or left out, and for how many "
                      "instances. Where a note has several wordings, its numbers differ with the "
                      "seed, and the first seed's are shown.");
    dcop_page_query(page, "notes", "Notes", "notes");
}

static void show_sources(dcop_page *page, const dcop_sheet *scenarios) {
    dcop_page_section(
        page, true, "How to reproduce it",
        "With these versions, each scenario's command gives its runs again, bit for "
        "bit unless they took real time. <code>dcopnet reproduce DB RUN</code> "
        "gives any one run again from the database alone, unless it was among real hosts.");
    dcop_page_query(
        page, "versions", "Versions",
        "SELECT dcopnet_version, ns3_version, fidelity, count(*) AS runs, count(warning) AS warned "
        "FROM judged_runs GROUP BY 1, 2, 3");
    for (size_t row = 0; !page->failed && row < dcop_sheet_rows(scenarios); row++) {
        for (size_t column = 0; column < 3; column++) {
            fputs(column ? "<pre>" : "<h3>", page->out);
            dcop_write_text(page->out, dcop_sheet_at(scenarios, row, column).text, DCOP_AS_HTML);
            fputs(column ? "</pre>\n" : "</h3>\n", page->out);
        }
    }
}

void dcop_write_sections(dcop_page *page, const dcop_sheet *scenarios) {
    add_findings(page, "found_alone");
    show_sweeps(page);
    show_quality(page);
    show_savings(page);
    show_runtimes(page);
    show_energy(page);
    show_privacy(page);
    show_correlations(page);
    show_estimate(page);
    show_mishaps(page);
    show_notes(page);
    show_sources(page, scenarios);
}
