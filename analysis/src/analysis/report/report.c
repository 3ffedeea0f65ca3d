/* What a report says, and in which order. */
#include "analysis/report/report.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

static void show_correlations(dcop_page *page) {
    dcop_page_section(
        page, "What predicts the runtime",
        "The simulated runtime gives each message its link's time, whatever its size. The actual "
        "runtime is that of ns-3. Each line is a power law, fitted by least squares to one "
        "density.");
    const char *scatter = dcop_report_text("scatter");
    dcop_page_plots(page, "depth-actual", scatter,
                    (dcop_plot){.kind = DCOP_SCATTER,
                                .x_label = "generalized depth (ms)",
                                .y_label = "actual runtime (ms)"});
    dcop_page_plots(page, "bytes-actual", scatter,
                    (dcop_plot){.kind = DCOP_SCATTER,
                                .x_label = "data sent (kB)",
                                .y_label = "actual runtime (ms)"});
    dcop_page_plots(page, "simulated-actual", scatter,
                    (dcop_plot){.kind = DCOP_SCATTER,
                                .x_label = "simulated runtime (ms)",
                                .y_label = "actual runtime (ms)"});
    dcop_page_plots(page, "depth-simulated", scatter,
                    (dcop_plot){.kind = DCOP_SCATTER,
                                .x_label = "generalized depth (ms)",
                                .y_label = "simulated runtime (ms)"});
    dcop_sheet sizes = {0};
    dcop_sheet correlations = {0};
    page->failed = page->failed || !dcop_correlation_tables(page->report->store, &sizes,
                                                            &correlations, page->error);
    dcop_page_sheet(page, "sizes", DCOP_SIZES_TITLE, &sizes);
    dcop_page_sheet(page, "correlations", DCOP_CORRELATIONS_TITLE, &correlations);
    dcop_sheet_free(&sizes);
    dcop_sheet_free(&correlations);
}

static void show_savings(dcop_page *page) {
    dcop_page_section(
        page, "Savings over the max-degree tree",
        "A saving is 1 &minus; mean / mean under max-degree, over the instances that have both. "
        "Bars and margins are paired 95% intervals.");
    page->failed = page->failed || !dcop_keep_query(page->report->store, "savings", page->error);
    const char *intervals = dcop_report_text("intervals");
    dcop_page_plots(page, "depth-saving", intervals,
                    (dcop_plot){.kind = DCOP_INTERVALS,
                                .x_label = "tree",
                                .y_label = "saving in generalized depth (%)"});
    dcop_page_plots(
        page, "runtime-saving", intervals,
        (dcop_plot){.kind = DCOP_INTERVALS, .x_label = "tree", .y_label = "saving in runtime (%)"});
    dcop_page_query(page, "savings", "Savings, in percent",
                    "SELECT * FROM kept WHERE n > 0 AND tree <> 'max-degree'");
}

static void show_quality(dcop_page *page) {
    dcop_page_section(
        page, "Quality over time",
        "The mean value of the answer that each run would have given, had it ended then. A curve "
        "starts once all of its runs have a feasible assignment.");
    const char *curves = dcop_report_text("curves");
    dcop_page_plots(
        page, "quality-time", curves,
        (dcop_plot){.kind = DCOP_CURVES, .x_label = "network time (ms)", .y_label = "mean value"});
    dcop_page_plots(page, "quality-nclo", curves,
                    (dcop_plot){.kind = DCOP_CURVES,
                                .x_label = "non-concurrent logic operations",
                                .y_label = "mean value"});
    if (!page->heading) {
        dcop_page_query(page, "ranking",
                        "Final values, each with a paired t-test against the row before it",
                        "ranking");
    }
}

static void show_sources(dcop_page *page) {
    dcop_sheet scenarios = {0};
    page->failed = page->failed ||
                   !dcop_store_ask(page->report->store,
                                   "SELECT name, command, yaml FROM scenarios WHERE name IN "
                                   "(SELECT scenario FROM scenario_runs"
                                   " WHERE timing_id IN (SELECT run FROM selected)) ORDER BY name",
                                   NULL, &scenarios, page->error);
    dcop_page_section(
        page, "How to reproduce it",
        "Each scenario's command gives its runs again, bit for bit with these versions. "
        "<code>dcopnet query DB reproduce</code> gives the command for any one run.");
    dcop_page_query(
        page, "versions", "Versions",
        "SELECT dcopnet_version, ns3_version, fidelity, count(*) AS runs, count(warning) AS warned "
        "FROM selected GROUP BY 1, 2, 3");
    for (size_t row = 0; !page->failed && row < dcop_sheet_rows(&scenarios); row++) {
        for (size_t column = 0; column < 3; column++) {
            fputs(column ? "<pre>" : "<h3>", page->out);
            dcop_write_text(page->out, dcop_sheet_at(&scenarios, row, column).text, DCOP_AS_HTML);
            fputs(column ? "</pre>\n" : "</h3>\n", page->out);
        }
    }
    dcop_sheet_free(&scenarios);
}

bool dcop_write_report(FILE *out, const void *what, dcop_error *error) {
    const dcop_report_request *report = what;
    if (report->figures && mkdir(report->figures, 0777) != 0 && errno != EEXIST) {
        return dcop_fail(error, DCOP_SYSTEM_FAULT, "cannot make the folder %s: %s", report->figures,
                         strerror(errno));
    }
    dcop_page page = {.out = out, .report = report, .error = error};
    fputs(dcop_report_text("head"), out);
    dcop_page_section(
        &page, "Runs",
        "A run that did not finish has no runtime. Each table says how many it leaves out. "
        "The column <code>warned</code> counts the runs whose timing deserves doubt.");
    dcop_page_query(&page, "statuses", "How the runs ended", "statuses");
    fputs(page.heading ? "<p>The database has no runs.</p>\n" : "", out);
    if (report->caveats.outdated) {
        fprintf(out, "<p>%s.</p>\n", report->caveats.outdated);
    }
    show_correlations(&page);
    show_savings(&page);
    show_quality(&page);
    dcop_page_section(&page, "Means",
                      "Each plus_minus is the half-width of a 95% interval for the runtime.");
    dcop_page_query(&page, "summary", "For each kind of instance and each method", "summary");
    dcop_page_section(&page, "Failures and warnings",
                      "<code>dcopnet run --retry-failed</code> runs the failed jobs again.");
    dcop_page_query(&page, "failures", "Failed runs", "failures");
    dcop_page_query(&page, "warnings", "Warnings",
                    "SELECT method, warning, count(*) AS runs FROM selected WHERE warning IS NOT "
                    "NULL GROUP BY 1, 2");
    show_sources(&page);
    fputs("</body>\n</html>\n", out);
    return !page.failed;
}
