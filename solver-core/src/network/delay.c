/* Random delays, as the mailing agent of Zivan and Meisels gives them. */
#include "network/kind.h"
#include "network/mailer.h"

#include <limits.h>
#include <math.h>

enum { CONSTANT, UNIFORM, GAUSSIAN, POISSON };

typedef struct {
    int64_t distribution;
    double mean, spread, loss;
    bool in_operations, overtaking;
} dcop_delay_settings;

static const dcop_option options[] = {
    {"delay", DCOP_CHOICE, "uniform", 0, 0, "constant|uniform|gaussian|poisson",
     "the distribution; uniform runs from 0 to twice the mean, and Gaussian is raised to 0",
     DCOP_FIELD(dcop_delay_settings, distribution)},
    {"delay-mean", DCOP_REAL, "10", 0, 1e9, NULL, "the mean delay, in delay-unit",
     DCOP_FIELD(dcop_delay_settings, mean)},
    {"delay-spread", DCOP_REAL, "0.25", 0, 100, NULL, "the Gaussian's deviation over its mean",
     DCOP_FIELD(dcop_delay_settings, spread)},
    {"delay-unit", DCOP_CHOICE, "ms", 0, 0, "ms|nclo",
     "milliseconds, or logic operations, which then add to the NCLO count",
     DCOP_FIELD(dcop_delay_settings, in_operations)},
    {"overtaking", DCOP_SWITCH, "off", 0, 0, NULL, "whether a message may pass an earlier one",
     DCOP_FIELD(dcop_delay_settings, overtaking)},
    {"loss", DCOP_REAL, "0", 0, 1, NULL, "the chance that a message is lost",
     DCOP_FIELD(dcop_delay_settings, loss)},
    {0}};

typedef struct {
    dcop_mailer mailer;
    dcop_delay_settings settings;
    dcop_node_metric losses;
    double lost[]; /* for each node, if messages can be lost */
} delay_network;

static dcop_delay_settings read_settings(const dcop_settings *settings) {
    dcop_delay_settings delay = {0};
    DCOP_READ_SETTINGS(settings, dcop_delay_settings, &delay);
    return delay;
}

/* Counts arrivals of a unit-rate process. */
static double small_poisson(dcop_random *random, double mean) {
    double limit = exp(-mean);
    int count = 0;
    double product = dcop_random_unit(random);
    for (; product > limit; count++) {
        product *= dcop_random_unit(random);
    }
    return count;
}

/* Hörmann, "The transformed rejection method for generating Poisson random variables". */
static double large_poisson(dcop_random *random, double mean) {
    double b = 0.931 + 2.53 * sqrt(mean);
    double a = -0.059 + 0.02483 * b;
    double hat_scale = 1.1239 + 1.1328 / (b - 3.4);
    for (;;) {
        double u = dcop_random_unit(random) - 0.5;
        double v = dcop_random_unit(random);
        double margin = 0.5 - fabs(u);
        if (margin < 1e-9) {
            continue;
        }
        double count = floor((2 * a / margin + b) * u + mean + 0.43);
        int sign;
        if (count >= 0 && log(v * hat_scale / (a / (margin * margin) + b)) <=
                              count * log(mean) - mean - lgamma_r(count + 1, &sign)) {
            return count;
        }
    }
}

static double draw(const dcop_delay_settings *own, dcop_random *random) {
    switch (own->distribution) {
    case UNIFORM:
        return 2 * own->mean * dcop_random_unit(random);
    case GAUSSIAN:
        return own->mean * (1 + own->spread * dcop_random_gaussian(random));
    case POISSON:
        return (own->mean < 10 ? small_poisson : large_poisson)(random, own->mean);
    default:
        return own->mean;
    }
}

static bool random_delay(dcop_mailer *mailer, int from, int to, double *delay, dcop_error *error) {
    (void)from, (void)to, (void)error;
    const dcop_delay_settings *own = &((delay_network *)mailer)->settings;
    double units = draw(own, &mailer->random);
    *delay = own->in_operations ? mailer->network.given.operation_ns * round(units)
                                : DCOP_MILLISECOND * units;
    return true;
}

static dcop_network *open_delay(const dcop_layout *layout, const dcop_settings *settings,
                                uint64_t seed, double deadline, dcop_error *error) {
    (void)deadline;
    dcop_delay_settings own = read_settings(settings);
    size_t counters = own.loss > 0 ? (size_t)layout->node_count : 0;
    delay_network *network =
        dcop_mailer_open(sizeof *network + counters * sizeof(double), seed, error);
    if (!network) {
        return NULL;
    }
    network->settings = own;

    dcop_mailer *mailer = &network->mailer;
    bool varies = own.distribution != CONSTANT;
    mailer->delay = random_delay;
    mailer->holds_back = varies && !own.overtaking;
    mailer->network.traits.overtakes = varies && own.overtaking;
    mailer->network.traits.delays_are_operations = own.in_operations;
    if (own.loss > 0) {
        mailer->loss = own.loss;
        mailer->lost = network->lost;
        mailer->network.traits.loses = true;
        mailer->network.traits.datagram_bytes =
            INT_MAX; /* a message is lost whole, whatever its size */
        network->losses = (dcop_node_metric){"sent_and_lost", network->lost};
        mailer->network.report.node_metrics = &network->losses;
        mailer->network.report.node_metric_count = 1;
    }
    return &mailer->network;
}

static double mean_delay(const dcop_settings *settings, double operation_ns) {
    dcop_delay_settings own = read_settings(settings);
    return own.mean * (own.in_operations ? operation_ns : DCOP_MILLISECOND);
}

/* Delays in NCLOs add to the run's count of them, and a lost message changes what agents do. */
static bool needs_live_run(const dcop_settings *settings) {
    dcop_delay_settings own = read_settings(settings);
    return own.in_operations || own.loss > 0;
}

const dcop_network_kind dcop_delay_network = {
    .name = "delay",
    .summary = "each message takes a random time, and may overtake or be lost",
    .options = options,
    .revision = 1,
    .open = open_delay,
    .loss_setting = "loss",
    .mean_delay = mean_delay,
    .needs_live_run = needs_live_run};
