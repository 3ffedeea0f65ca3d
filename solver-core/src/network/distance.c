/* Equation 4 of Tabakhi et al.: a message takes its link's time, whatever its size. */
#include "network/kind.h"
#include "network/mailer.h"

#include <math.h>

enum { CONSTANT, UNIFORM, GAUSSIAN };

typedef struct {
    dcop_mailer mailer;
    int64_t distribution;
    double spread;
} dcop_by_distance;

static const dcop_option options[] = {
    {"link-time", DCOP_CHOICE, "constant", 0, 0, "constant|uniform|gaussian",
     "the distribution of each message's time, whose mean is the link's time",
     DCOP_FIELD(dcop_by_distance, distribution)},
    {"link-spread", DCOP_REAL, "0.5", 0, 1, NULL,
     "its half-width (uniform) or deviation (Gaussian), as a share of the mean",
     DCOP_FIELD(dcop_by_distance, spread)},
    {0}};

/* In [-1, 1]. The Gaussian is cut on both sides, which keeps its mean. */
static double deviation(dcop_by_distance *network) {
    dcop_random *random = &network->mailer.random;
    if (network->distribution == UNIFORM) {
        return network->spread * (2 * dcop_random_unit(random) - 1);
    }
    double drawn;
    do {
        drawn = network->spread * dcop_random_gaussian(random);
    } while (fabs(drawn) > 1);
    return drawn;
}

static bool link_delay(dcop_mailer *mailer, int from, int to, double *delay, dcop_error *error) {
    dcop_by_distance *network = (dcop_by_distance *)mailer;
    dcop_time mean;
    if (!dcop_link_time(mailer->link_times, from, to, &mean, error)) {
        return false;
    }
    *delay = (double)mean * (network->distribution == CONSTANT ? 1 : 1 + deviation(network));
    return true;
}

static dcop_network *open_distance(const dcop_layout *layout, const dcop_settings *settings,
                                   uint64_t seed, double deadline, dcop_error *error) {
    (void)deadline;
    dcop_by_distance *network = dcop_mailer_open(sizeof *network, seed, error);
    if (!network) {
        return NULL;
    }
    dcop_mailer *mailer = &network->mailer;
    DCOP_READ_SETTINGS(settings, dcop_by_distance, network);
    mailer->delay = link_delay;
    mailer->holds_back = network->distribution != CONSTANT;
    mailer->link_times = dcop_link_times_open(layout, error);
    if (!mailer->link_times) {
        mailer->network.close(&mailer->network);
        return NULL;
    }
    return &mailer->network;
}

const dcop_network_kind dcop_distance_network = {
    .name = "distance",
    .summary = "a message takes distance x ms-per-metre; gives the \"simulated\" runtime",
    .options = options,
    .open = open_distance,
    .takes_link_times = true};
