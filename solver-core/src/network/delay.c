/* Random delays, as the mailing agent of Zivan and Meisels gives them. */
#include "network/kind.h"
#include "network/mailer.h"

#include <math.h>

enum { CONSTANT, UNIFORM, GAUSSIAN, POISSON };

static const dcop_option options[] = {
    {"delay", DCOP_CHOICE, "uniform", 0, 0, "constant|uniform|gaussian|poisson",
     "the distribution; uniform runs from 0 to twice the mean, and Gaussian is raised to 0"},
    {"delay-mean", DCOP_REAL, "10", 0, 1e9, NULL, "the mean delay, in delay-unit"},
    {"delay-spread", DCOP_REAL, "0.25", 0, 100, NULL, "the Gaussian's deviation over its mean"},
    {"delay-unit", DCOP_CHOICE, "ms", 0, 0, "ms|nclo",
     "milliseconds, or logic operations, which then add to the NCLO count"},
    {"overtaking", DCOP_SWITCH, "off", 0, 0, NULL, "whether a message may pass an earlier one"},
    {"loss", DCOP_REAL, "0", 0, 1, NULL, "the chance that a message is lost"},
    {0}};

typedef struct {
    dcop_mailer mailer;
    int64_t distribution;
    double mean, spread, unit;
} delay_network;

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

static double draw(delay_network *network) {
    dcop_random *random = &network->mailer.random;
    switch (network->distribution) {
    case UNIFORM:
        return 2 * network->mean * dcop_random_unit(random);
    case GAUSSIAN:
        return network->mean * (1 + network->spread * dcop_random_gaussian(random));
    case POISSON:
        return (network->mean < 10 ? small_poisson : large_poisson)(random, network->mean);
    default:
        return network->mean;
    }
}

static bool random_delay(dcop_mailer *mailer, int from, int to, double *delay, dcop_error *error) {
    (void)from, (void)to, (void)error;
    delay_network *network = (delay_network *)mailer;
    double units = draw(network);
    *delay = network->unit * (mailer->network.delays_are_operations ? round(units) : units);
    return true;
}

static dcop_network *open_delay(const dcop_layout *layout, const dcop_settings *settings,
                                uint64_t seed, dcop_error *error) {
    (void)layout;
    bool in_operations = dcop_setting_is(settings, "delay-unit", "nclo");
    double unit = in_operations ? dcop_setting_real(settings, "operation-ns") : DCOP_MILLISECOND;
    if (unit <= 0) {
        dcop_error_set(error, DCOP_BAD_USAGE, "delay-unit=nclo needs an operation-ns above 0");
        return NULL;
    }
    delay_network *network = dcop_mailer_open(sizeof *network, seed, error);
    if (!network) {
        return NULL;
    }
    network->distribution = dcop_setting_integer(settings, "delay");
    network->mean = dcop_setting_real(settings, "delay-mean");
    network->spread = dcop_setting_real(settings, "delay-spread");
    network->unit = unit;

    dcop_mailer *mailer = &network->mailer;
    bool varies = network->distribution != CONSTANT;
    mailer->delay = random_delay;
    mailer->loss = dcop_setting_real(settings, "loss");
    mailer->holds_back = varies && !dcop_setting_on(settings, "overtaking");
    mailer->network.overtakes = varies && !mailer->holds_back;
    mailer->network.loses = mailer->loss > 0;
    mailer->network.delays_are_operations = in_operations;
    return &mailer->network;
}

const dcop_network_kind dcop_delay_network = {
    .name = "delay",
    .summary = "each message takes a random time, and may overtake or be lost",
    .options = options,
    .seeded = true,
    .open = open_delay};
