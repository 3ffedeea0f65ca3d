/* Statistics with 95% confidence. What the data cannot give is NaN. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    double pearson, low, high; /* the interval is Fisher's, and needs four points */
    double spearman;
} dcop_correlation;

typedef struct {
    double share, margin; /* 1 - mean(x) / mean(baseline), and its interval's half-width */
    double factor;        /* the geometric mean of baseline / x */
} dcop_saving;

/* A constant column gives NaN. False when memory runs out. */
bool dcop_correlate(const double *x, const double *y, size_t count, dcop_correlation *result);
/* The columns are paired. The margin is by the delta method. */
dcop_saving dcop_saving_over(const double *x, const double *baseline, size_t count);
/* Wilson's interval for a chance, of which there were so many successes in so many trials. */
void dcop_chance_interval(double successes, double trials, double *low, double *high);
double dcop_margin_of_mean(const double *x, size_t count);
/* The two-sided p of Student's t-test that the mean is 0. */
double dcop_t_test(const double *x, size_t count);
