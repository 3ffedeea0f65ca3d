#include "check.h"

#include "base/random.h"
#include "sheets/sheet.h"
#include "statistics/statistics.h"

#include <math.h>
#include <stdlib.h>

/* Anscombe, "Graphs in Statistical Analysis": the first of his four sets. */
TEST(correlation_matches_published_and_worked_values) {
    const double x[] = {10, 8, 13, 9, 11, 14, 6, 4, 12, 7, 5};
    const double y[] = {8.04, 6.95, 7.58, 8.81, 8.33, 9.96, 7.24, 4.26, 10.84, 4.82, 5.68};
    dcop_correlation r;
    CHECK(dcop_correlate(x, y, 11, &r));
    CHECK_NEAR(r.pearson, 0.816, 0.001);
    CHECK_NEAR(r.low, 0.4244, 0.001);
    CHECK_NEAR(r.high, 0.9507, 0.001);
    CHECK_NEAR(r.spearman, 1 - 6 * 40.0 / (11 * 120), 1e-12);

    CHECK(dcop_correlate(x, (double[]){0.1, 0.1, 0.1, 0.1}, 4, &r));
    CHECK(isnan(r.pearson) && isnan(r.low) && isnan(r.spearman));
}

/* Student, "The Probable Error of a Mean": the differences in hours of sleep. */
TEST(the_t_test_matches_students_own_example) {
    const double gains[] = {1.2, 2.4, 1.3, 1.3, 0, 1, 1.8, 0.8, 4.6, 1.4};
    CHECK_NEAR(dcop_t_test(gains, 10), 0.002833, 1e-6);
    CHECK_NEAR(dcop_margin_of_mean(gains, 10), 0.8799, 1e-4);
}

TEST(a_savings_interval_covers_the_truth_19_times_in_20) {
    enum { TRIALS = 4000, PAIRS = 25 };
    dcop_random random = {1};
    int covered = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        double baseline[PAIRS], x[PAIRS];
        for (int i = 0; i < PAIRS; i++) {
            baseline[i] = 500 + 400 * dcop_random_unit(&random);
            x[i] = 0.8 * baseline[i] + 60 * dcop_random_gaussian(&random);
        }
        dcop_saving saving = dcop_saving_over(x, baseline, PAIRS);
        covered += fabs(saving.share - 0.2) <= saving.margin;
    }
    CHECK_NEAR((double)covered / TRIALS, 0.95, 0.012);
}

TEST(text_stays_text_in_every_format) {
    const char *const wanted[] = {
        [DCOP_AS_TABLE] = "=a|<b> \"&\\_1%",
        [DCOP_AS_CSV] = "\"'=a|<b>\n\"\"&\\_1%\",-1.5,\n",
        [DCOP_AS_JSON] = "{\"name\": \"=a|<b>\\u000a\\\"&\\\\_1%\", \"x\": -1.5, \"y\": null}",
        [DCOP_AS_MARKDOWN] = "| =a\\|\\<b\\> \"\\&\\\\_1% | -1.5 | - |",
        [DCOP_AS_LATEX] = "=a\\textbar{}\\textless{}b\\textgreater{} \\texttt{\\char34}"
                          "\\&\\textbackslash{}\\_1\\% & $-1.5$ & -- \\\\",
        [DCOP_AS_HTML] = "<td>=a|&#60;b&#62;\n&#34;&#38;\\_1%<td"};
    dcop_sheet sheet = {0};
    dcop_sheet_column(&sheet, "name");
    dcop_sheet_column(&sheet, "x");
    dcop_sheet_column(&sheet, "y");
    dcop_sheet_text(&sheet, "=a|<b>\n\"&\\_1%");
    dcop_sheet_real(&sheet, -1.5);
    dcop_sheet_real(&sheet, NAN);
    for (dcop_sheet_format format = DCOP_AS_TABLE; format <= DCOP_AS_HTML; format++) {
        dcop_error error;
        char *text;
        size_t size;
        FILE *out = open_memstream(&text, &size);
        CHECK_OK(dcop_sheet_write(out, &sheet, format, &error));
        fclose(out);
        CHECK_CONTAINS(text, wanted[format]);
        free(text);
    }
    dcop_sheet_free(&sheet);
}
