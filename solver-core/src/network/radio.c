#include "network/radio.h"

#include "base/random.h"
#include "base/settings.h"
#include "base/units.h"
#include "base/vector.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "network/radio_options.inc"

#ifdef DCOP_NO_ACCELERATED_CHANNEL
const bool dcop_has_accelerated_channel = false;
#else
const bool dcop_has_accelerated_channel = true;
#endif

/* ns-2's 550 m of carrier sense for 250 m of range. */
#define SENSE_PER_RANGE (550.0 / 250)
/* ns-3 3.37 can crash when the receiver's window fills, and without scaling that is 65,535. */
#define LARGEST_WINDOW_BYTES 64240
#define LARGEST_AGGREGATE_BYTES 7935 /* 802.11n's A-MSDU */
#define LEAST_PACING_MBPS 0.001
#define LARGEST_ETHERNET_SEGMENT 1448
#define LARGEST_LOW_POWER_SEGMENT 96 /* which fits one frame with 6LoWPAN's headers */

static const struct {
    const char *name;
    int count;
    double mbps[8];
} standards[] = {[DCOP_PAPER] = {"802.11b", 4, {1, 2, 5.5, 11}},
                 [DCOP_WIFI_B] = {"802.11b", 4, {1, 2, 5.5, 11}},
                 [DCOP_WIFI_G] = {"802.11g", 8, {6, 9, 12, 18, 24, 36, 48, 54}},
                 [DCOP_WIFI_N] = {"802.11n", 8, {6.5, 13, 19.5, 26, 39, 52, 58.5, 65}},
                 [DCOP_ETHERNET] = {"ethernet", 1, {1000}},
                 [DCOP_LOW_POWER] = {"802.15.4", 1, {0.25}}};

static const dcop_tcp ns2_tcp = {
    .segment_bytes = 500, .window_segments = 20, .first_window_segments = 2, .segments_per_ack = 1};

/* A packet of 1,500 bytes, less 20 for IP, 20 for TCP and 12 for its timestamps. */
const dcop_tcp dcop_linux_tcp = {.like_linux = true,
                                 .segment_bytes = 1448,
                                 .window_segments = 44,
                                 .first_window_segments = 10,
                                 .segments_per_ack = 2};

/* The defaults of ns-3's WifiRadioEnergyModel, which it takes from Halperin et al., "Demystifying
 * 802.11n power consumption". */
static const dcop_watts wifi_watts = {.sending = 1.14, .receiving = 0.94, .idle = 0.82};

static const dcop_radio paper = {
    .range_m = 250, .frequency_hz = 914e6, .rts_cts = true, .queue_packets = 50};

/* In captures, Linux answers a packet after 50 microseconds at the soonest. Hosts agree on the
 * time, and wake from a sleep, only to about a millisecond. */
static const dcop_radio wifi = {.range_m = 150,
                                .frequency_hz = 2412e6,
                                .queue_packets = 500,
                                .host_delay_us = 50,
                                .start_jitter_ms = 1};

static const dcop_radio ethernet = {
    .range_m = INFINITY, .queue_packets = 1000, .host_delay_us = 50, .start_jitter_ms = 1};

/* The Telos mote's range outdoors, and the currents of its CC2420 at 3 V, from their data sheets.
 * That radio draws as much while it listens as while it receives. */
static const dcop_radio low_power = {.range_m = 125,
                                     .frequency_hz = 2405e6,
                                     .watts = {3 * 0.0174, 3 * 0.0188, 3 * 0.0188},
                                     .queue_packets = 32,
                                     .tcp = {.segment_bytes = LARGEST_LOW_POWER_SEGMENT,
                                             .window_segments = 1,
                                             .first_window_segments = 1,
                                             .segments_per_ack = 1},
                                     .start_jitter_ms = 10};

static dcop_radio defaults_of(dcop_profile profile) {
    if (profile == DCOP_LOW_POWER) {
        return low_power;
    }
    dcop_radio radio = profile == DCOP_PAPER ? paper : profile == DCOP_ETHERNET ? ethernet : wifi;
    radio.tcp = profile == DCOP_PAPER ? ns2_tcp : dcop_linux_tcp;
    if (profile != DCOP_ETHERNET) {
        radio.watts = wifi_watts;
    }
    return radio;
}

static bool choose_rate(dcop_radio *radio, dcop_error *error) {
    const double *rates = standards[radio->profile].mbps;
    int count = standards[radio->profile].count;
    radio->rate_mbps = radio->rate_mbps > 0 ? radio->rate_mbps : rates[count - 1];
    if (radio->profile == DCOP_ETHERNET) {
        return true;
    }
    char known[80] = "";
    for (int i = 0; i < count; i++) {
        if (rates[i] == radio->rate_mbps) {
            radio->rate_index = i;
            return true;
        }
        size_t used = strlen(known);
        snprintf(known + used, sizeof known - used, "%s%g", i ? "|" : "", rates[i]);
    }
    return dcop_fail(error, DCOP_BAD_USAGE, "rate-mbps must be one of %s on %s, not '%s'", known,
                     standards[radio->profile].name, dcop_real_label(radio->rate_mbps).text);
}

/* The row's setting, if that is away from its default. A switch that is off asks for nothing. */
static const dcop_setting *find_in_use(const dcop_settings *settings, const dcop_option *row) {
    const dcop_setting *setting = dcop_settings_find(settings, row->name);
    if (!setting || setting->hides || (row->type == DCOP_SWITCH && !setting->integer)) {
        return NULL;
    }
    return dcop_is_default(row, setting) ? NULL : setting;
}

/* The first setting in use that one of these profiles or models cannot honour, or NULL. */
static const dcop_setting *find_beyond(const dcop_settings *settings, unsigned profiles,
                                       unsigned models) {
    for (const dcop_option *row = dcop_radio_options; row->name; row++) {
        const dcop_radio_scope *scope = row->extra;
        bool is_beyond = profiles & ~scope->profiles || models & ~scope->models;
        const dcop_setting *in_use = is_beyond ? find_in_use(settings, row) : NULL;
        if (in_use) {
            return in_use;
        }
    }
    return NULL;
}

/* Only ns-3's own channels have the links other than 802.11. */
static const dcop_setting *find_beyond_model(const dcop_settings *settings, const dcop_radio *radio,
                                             unsigned model) {
    return radio->profile > DCOP_WIFI_N ? dcop_settings_find(settings, "profile")
                                        : find_beyond(settings, 0, model);
}

static bool check(const dcop_settings *settings, const dcop_radio *radio, dcop_error *error) {
    const dcop_setting *misfit = find_beyond(settings, 1U << radio->profile, DCOP_BY_STOCK);
    if (misfit) {
        return dcop_fail(error, DCOP_BAD_USAGE, "%s=%s does not go with profile=%s", misfit->key,
                         misfit->text, standards[radio->profile].name);
    }
    int largest = radio->profile == DCOP_ETHERNET    ? LARGEST_ETHERNET_SEGMENT
                  : radio->profile == DCOP_LOW_POWER ? LARGEST_LOW_POWER_SEGMENT
                                                     : radio->tcp.segment_bytes;
    if (radio->tcp.segment_bytes > largest) {
        return dcop_fail(error, DCOP_BAD_USAGE, "segment-bytes must be at most %d on %s", largest,
                         standards[radio->profile].name);
    }
    if (radio->minstrel && radio->rate_mbps > 0) {
        return dcop_fail(error, DCOP_BAD_USAGE, "rate-mbps needs rate-control=fixed");
    }
    if (radio->sense_range_m < radio->range_m) {
        return dcop_fail(error, DCOP_BAD_USAGE, "sense-range-m (%g) must be at least range-m (%g)",
                         radio->sense_range_m, radio->range_m);
    }
    if (radio->pacing_mbps > 0 && radio->pacing_mbps < LEAST_PACING_MBPS) {
        return dcop_fail(error, DCOP_BAD_USAGE, "pacing-mbps must be 0, or at least %g",
                         LEAST_PACING_MBPS);
    }
    if (radio->pacing_mbps > 0 && radio->transport != DCOP_TCP) {
        return dcop_fail(error, DCOP_BAD_USAGE, "pacing-mbps needs transport=tcp");
    }
    return true;
}

/* A frame of 802.11n lasts at most 5,484 us, also when rate control repeats it at the slowest rate.
 * ns-3 would keep a longer one at the head of its queue for ever. */
static int largest_aggregate(const dcop_radio *radio) {
    enum { PAYLOAD_US = 5484 - 50, HEADER_BYTES = 33 };
    double slowest_mbps = radio->minstrel ? standards[DCOP_WIFI_N].mbps[0] : radio->rate_mbps;
    return DCOP_MIN((int)(PAYLOAD_US * slowest_mbps / 8) - HEADER_BYTES, LARGEST_AGGREGATE_BYTES);
}

bool dcop_radio_read(const dcop_settings *settings, dcop_radio *radio, dcop_error *error) {
    /* The profile comes first, since it has the defaults of the others. */
    *radio = (dcop_radio){0};
    DCOP_READ_SETTINGS(settings, dcop_radio, radio);
    dcop_profile profile = radio->profile;
    *radio = defaults_of(profile);
    DCOP_READ_SETTINGS(settings, dcop_radio, radio);
    if (radio->sense_range_m == 0) {
        radio->sense_range_m = radio->range_m * SENSE_PER_RANGE;
    }
    radio->tcp.window_segments =
        DCOP_MIN(radio->tcp.window_segments, LARGEST_WINDOW_BYTES / radio->tcp.segment_bytes);

    const dcop_setting *beyond_estimate = find_beyond_model(settings, radio, DCOP_BY_ESTIMATE);
    radio->beyond_estimate = beyond_estimate ? beyond_estimate->key : NULL;
    if (find_beyond_model(settings, radio, DCOP_BY_ACCELERATED) || !dcop_has_accelerated_channel) {
        radio->fidelity = DCOP_STOCK;
    }
    if (profile == DCOP_LOW_POWER && radio->transport == DCOP_TCP) {
        radio->transport = DCOP_UDP;
        radio->always_reliable = true;
    }
    if (!check(settings, radio, error) || !choose_rate(radio, error)) {
        return false;
    }
    /* A datagram is followed by its identity, which it would lose inside an aggregate. */
    bool aggregates = profile == DCOP_WIFI_N && radio->transport == DCOP_TCP;
    radio->aggregate_bytes = aggregates ? largest_aggregate(radio) : 0;
    return true;
}

bool dcop_radio_check_estimable(const dcop_radio *radio, dcop_error *error) {
    const char *key = radio->beyond_estimate;
    return !key || dcop_fail(error, DCOP_BAD_USAGE,
                             "the estimate models only 802.11 radios that stand still on a clear "
                             "channel, and so not this %s; time it on the network ns3, with a tree "
                             "that is not planned on the estimate",
                             key);
}

/* Such a setting is no error, since a scenario may sweep the one that it depends on. */
static void note_idle_setting(const dcop_settings *settings, dcop_note *note) {
    for (const dcop_option *row = dcop_radio_options; row->name; row++) {
        const dcop_radio_scope *scope = row->extra;
        if (scope->needed_key && find_in_use(settings, row) &&
            !dcop_setting_is(settings, scope->needed_key, scope->needed_value)) {
            size_t used = strlen(note->text);
            snprintf(note->text + used, sizeof note->text - used,
                     "%s%s has no effect without %s=%s", used ? "; " : "", row->name,
                     scope->needed_key, scope->needed_value);
        }
    }
}

bool dcop_radio_settle(dcop_settings *settings, dcop_note *note, dcop_error *error) {
    dcop_radio asked = {0}, radio;
    DCOP_READ_SETTINGS(settings, dcop_radio, &asked);
    if (!dcop_radio_read(settings, &radio, error)) {
        return false;
    }
    bool lacks_tcp = radio.transport != asked.transport;
    const dcop_setting *cause = find_beyond_model(settings, &radio, DCOP_BY_ACCELERATED);
    if (radio.fidelity != asked.fidelity && cause) {
        snprintf(note->text, sizeof note->text, "with %s=%s the run uses fidelity=stock%s",
                 cause->key, cause->text,
                 lacks_tcp ? ", and transport=udp with reliable=on in place of TCP" : "");
    } else if (radio.fidelity != asked.fidelity) {
        strcpy(note->text, "this build has no accelerated channel, so the run uses fidelity=stock");
    }
    note_idle_setting(settings, note);
    return (radio.fidelity == asked.fidelity ||
            dcop_settings_replace(settings, dcop_radio_options, "fidelity", "stock", error)) &&
           (!lacks_tcp ||
            (dcop_settings_replace(settings, dcop_radio_options, "transport", "udp", error) &&
             dcop_settings_replace(settings, dcop_radio_options, "reliable", "on", error)));
}

void dcop_radio_advise(const dcop_radio *radio, bool overflows, const char **remedies) {
    const char *against_loss = NULL, *against_lost_handshakes = NULL;
    if (overflows) {
        against_loss = against_lost_handshakes = "raise queue-packets";
    } else if (radio->profile <= DCOP_WIFI_N && radio->mobility == DCOP_STILL &&
               radio->fading == DCOP_NO_FADING && radio->frame_loss == 0 && !radio->minstrel) {
        against_loss = radio->rts_cts ? "raise sense-range-m" : "set rts-cts=on";
        against_lost_handshakes = "raise start-jitter-ms, or set connections=beforehand";
    }
    remedies[DCOP_WAIT_FOR_HANDSHAKE] = against_lost_handshakes;
    remedies[DCOP_WAIT_FOR_SEGMENT] = against_loss;
    /* No RTS goes before a broadcast. */
    bool collides_anyway = radio->transport == DCOP_BROADCAST && !overflows;
    remedies[DCOP_WAIT_FOR_DATAGRAM] = collides_anyway ? NULL : against_loss;
}

void dcop_draw_start_times(double jitter_ms, uint64_t seed, int node_count, dcop_time *times) {
    dcop_random random = {dcop_hash_text(seed, "start")};
    for (int node = 0; node < node_count; node++) {
        times[node] = (dcop_time)(jitter_ms * DCOP_MILLISECOND * dcop_random_unit(&random));
    }
}
