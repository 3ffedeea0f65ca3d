#include "statistics/statistics.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>

#define UPPER_QUANTILE 0.975 /* of a two-sided 95% interval */

static bool varies(const double *x, size_t count) {
    return count > 1 && gsl_stats_min(x, 1, count) < gsl_stats_max(x, 1, count);
}

bool dcop_correlate(const double *x, const double *y, size_t count, dcop_correlation *result) {
    *result = (dcop_correlation){NAN, NAN, NAN, NAN};
    if (count < 3 || !varies(x, count) || !varies(y, count)) {
        return true;
    }
    double *ranks = malloc(2 * count * sizeof *ranks);
    if (!ranks) {
        return false;
    }
    result->spearman = gsl_stats_spearman(x, 1, y, 1, count, ranks);
    free(ranks);

    /* Rounding can take the coefficient just past 1, where atanh has no value. */
    result->pearson = gsl_stats_correlation(x, 1, y, 1, count);
    if (fabs(result->pearson) > 1) {
        result->pearson = copysign(1, result->pearson);
    }

    /* Fisher's interval: atanh(r) is close to normal, with the variance 1 / (n - 3). */
    if (count > 3) {
        double reach = gsl_cdf_ugaussian_Pinv(UPPER_QUANTILE) / sqrt((double)count - 3);
        result->low = tanh(atanh(result->pearson) - reach);
        result->high = tanh(atanh(result->pearson) + reach);
    }
    return true;
}

static double margin_from(double deviation, size_t count) {
    return gsl_cdf_tdist_Pinv(UPPER_QUANTILE, (double)count - 1) * deviation / sqrt((double)count);
}

double dcop_margin_of_mean(const double *x, size_t count) {
    return count > 1 ? margin_from(gsl_stats_sd(x, 1, count), count) : NAN;
}

dcop_saving dcop_saving_over(const double *x, const double *baseline, size_t count) {
    double mean_baseline = count ? gsl_stats_mean(baseline, 1, count) : 0;
    if (mean_baseline == 0) {
        return (dcop_saving){NAN, NAN, NAN};
    }

    /* The margin of a ratio of means comes from the spread of x - ratio * baseline over the pairs.
     * The factor is the geometric mean of baseline / x. */
    double ratio = gsl_stats_mean(x, 1, count) / mean_baseline;
    double squares = 0;
    double logarithms = 0;
    for (size_t i = 0; i < count; i++) {
        squares += pow(x[i] - ratio * baseline[i], 2);
        logarithms += log(baseline[i] / x[i]);
    }
    dcop_saving saving = {1 - ratio, NAN, exp(logarithms / (double)count)};
    if (count > 1) {
        saving.margin =
            margin_from(sqrt(squares / ((double)count - 1)), count) / fabs(mean_baseline);
    }
    return saving;
}

void dcop_chance_interval(double successes, double trials, double *low, double *high) {
    double z = gsl_cdf_ugaussian_Pinv(UPPER_QUANTILE);
    double centre = (successes + z * z / 2) / (trials + z * z);
    double reach =
        z * sqrt(successes * (trials - successes) / trials + z * z / 4) / (trials + z * z);

    /* Rounding must not keep the interval from reaching 0 or 1. */
    *low = successes == 0 && trials > 0 ? 0 : centre - reach;
    *high = successes == trials && trials > 0 ? 1 : centre + reach;
}

double dcop_t_test(const double *x, size_t count) {
    if (!varies(x, count)) {
        return NAN;
    }
    double t = gsl_stats_mean(x, 1, count) / gsl_stats_sd(x, 1, count) * sqrt((double)count);
    return isfinite(t) ? 2 * gsl_cdf_tdist_Q(fabs(t), (double)count - 1) : NAN;
}
