#include "network/kind.h"
#include "network/mailer.h"

static dcop_network *open_ideal(const dcop_layout *layout, const dcop_settings *settings,
                                uint64_t seed, double deadline, dcop_error *error) {
    (void)layout, (void)settings, (void)deadline;
    return dcop_mailer_open(sizeof(dcop_mailer), seed, error);
}

const dcop_network_kind dcop_ideal_network = {
    .name = "ideal", .summary = "messages take no time", .open = open_ideal};
