#include "network/radio.h"

#include "base/random.h"
#include "base/units.h"
#include "base/vector.h"

#include <stdio.h>
#include <string.h>

const dcop_option dcop_radio_options[] = {
    {"fidelity", DCOP_CHOICE, "fast", 0, 0, "fast|full|stock",
     "full simulates every frame at every radio; fast skips idle radios and steady transfers; "
     "stock is full on ns-3's own channel"},
    {"transport", DCOP_CHOICE, "tcp", 0, 0, "tcp|udp|broadcast",
     "udp and broadcast (udp, with one frame for all neighbours in range) can lose messages"},
    {"queue-packets", DCOP_INTEGER, NULL, 1, 1e6, NULL, "each radio's queue; from the profile"},
    {"background-mbps", DCOP_REAL, "0", 0, 100, NULL, "other traffic on the channel, in all"},
    {"background-flows", DCOP_INTEGER, "4", 1, 1e4, NULL, "one-hop flows that share that traffic"},
    {"pcap", DCOP_TEXT, NULL, 0, 0, NULL, "a file that gets every frame sent, for Wireshark"},

    [DCOP_RADIO_SHARED_OPTIONS] = {"profile", DCOP_CHOICE, "paper", 0, 0,
                                   "paper|802.11b|802.11g|802.11n",
                                   "the radio and its TCP; paper is 802.11b with ns-2's defaults"},
    {"rate-mbps", DCOP_REAL, NULL, 1, 65, NULL, "one of the standard's rates; else its fastest"},
    {"range-m", DCOP_REAL, NULL, 1, 1e3, NULL, "how far a frame is understood; from the profile"},
    {"sense-range-m", DCOP_REAL, NULL, 1, 1e4, NULL,
     "how far a frame keeps the channel busy; else 2.2 times range-m"},
    {"rts-cts", DCOP_SWITCH, NULL, 0, 0, NULL, "RTS/CTS before every frame; from the profile"},
    {"segment-bytes", DCOP_INTEGER, NULL, 64, 2200, NULL, "a packet's payload; from the profile"},
    {"connections", DCOP_CHOICE, "on-demand", 0, 0, "on-demand|beforehand",
     "whether TCP's handshakes count in the runtime"},
    {"pacing-mbps", DCOP_REAL, "0", 0, 1e3, NULL,
     "the most that a TCP connection is fed, or 0 for no limit"},
    {"start-jitter-ms", DCOP_REAL, NULL, 0, 1e6, NULL,
     "each agent starts at a random time up to this; from the profile"},
    {0}};

/* ns-2's 550 m of carrier sense for 250 m of range. */
#define SENSE_PER_RANGE (550.0 / 250)
/* ns-3 3.37 can crash when the receiver's window fills, and without scaling that is 65,535. */
#define LARGEST_WINDOW_BYTES 64240
#define LARGEST_AGGREGATE_BYTES 7935 /* 802.11n's A-MSDU */
#define LEAST_PACING_MBPS 0.001

static const struct {
    const char *name;
    int count;
    double mbps[8];
} standards[] = {[DCOP_PAPER] = {"802.11b", 4, {1, 2, 5.5, 11}},
                 [DCOP_WIFI_B] = {"802.11b", 4, {1, 2, 5.5, 11}},
                 [DCOP_WIFI_G] = {"802.11g", 8, {6, 9, 12, 18, 24, 36, 48, 54}},
                 [DCOP_WIFI_N] = {"802.11n", 8, {6.5, 13, 19.5, 26, 39, 52, 58.5, 65}}};

static const dcop_tcp ns2_tcp = {
    .segment_bytes = 500, .window_segments = 20, .first_window_segments = 2, .segments_per_ack = 1};

/* A packet of 1,500 bytes, less 20 for IP, 20 for TCP and 12 for its timestamps. */
const dcop_tcp dcop_linux_tcp = {.like_linux = true,
                                 .segment_bytes = 1448,
                                 .window_segments = 44,
                                 .first_window_segments = 10,
                                 .segments_per_ack = 2};

static const dcop_radio paper = {
    .range_m = 250, .frequency_hz = 914e6, .rts_cts = true, .queue_packets = 50};

/* In captures, Linux answers a packet after 50 microseconds at the soonest. Hosts agree on the
 * time, and wake from a sleep, only to about a millisecond. */
static const dcop_radio wifi = {.range_m = 150,
                                .frequency_hz = 2412e6,
                                .queue_packets = 500,
                                .host_delay_us = 50,
                                .start_jitter_ms = 1};

static double given_or(const dcop_settings *settings, const char *key, double fallback) {
    return dcop_setting_text(settings, key) ? dcop_setting_real(settings, key) : fallback;
}

static bool choose_rate(const dcop_settings *settings, dcop_radio *radio, dcop_error *error) {
    const double *rates = standards[radio->profile].mbps;
    int count = standards[radio->profile].count;
    radio->rate_mbps = given_or(settings, "rate-mbps", rates[count - 1]);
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

static bool check(const dcop_radio *radio, dcop_error *error) {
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

bool dcop_radio_read(const dcop_settings *settings, dcop_radio *radio, dcop_error *error) {
    dcop_profile profile = (dcop_profile)dcop_setting_integer(settings, "profile");
    *radio = profile == DCOP_PAPER ? paper : wifi;
    radio->profile = profile;
    radio->tcp = profile == DCOP_PAPER ? ns2_tcp : dcop_linux_tcp;
    radio->range_m = given_or(settings, "range-m", radio->range_m);
    radio->sense_range_m = given_or(settings, "sense-range-m", radio->range_m * SENSE_PER_RANGE);
    if (dcop_setting_text(settings, "rts-cts")) {
        radio->rts_cts = dcop_setting_on(settings, "rts-cts");
    }
    radio->queue_packets = (int)given_or(settings, "queue-packets", radio->queue_packets);
    radio->tcp.segment_bytes = (int)given_or(settings, "segment-bytes", radio->tcp.segment_bytes);
    radio->tcp.window_segments =
        DCOP_MIN(radio->tcp.window_segments, LARGEST_WINDOW_BYTES / radio->tcp.segment_bytes);
    radio->connected_beforehand = dcop_setting_is(settings, "connections", "beforehand");
    radio->pacing_mbps = dcop_setting_real(settings, "pacing-mbps");
    radio->start_jitter_ms = given_or(settings, "start-jitter-ms", radio->start_jitter_ms);
    radio->fidelity = (dcop_fidelity)dcop_setting_integer(settings, "fidelity");
    radio->transport = (dcop_transport)dcop_setting_integer(settings, "transport");
    radio->background_mbps = dcop_setting_real(settings, "background-mbps");
    radio->background_flows = (int)dcop_setting_integer(settings, "background-flows");
    radio->pcap = dcop_setting_text(settings, "pcap");
    /* A datagram is followed by its identity, which it would lose inside an aggregate. */
    bool aggregates = profile == DCOP_WIFI_N && radio->transport == DCOP_TCP;
    radio->aggregate_bytes = aggregates ? LARGEST_AGGREGATE_BYTES : 0;
    return choose_rate(settings, radio, error) && check(radio, error);
}

void dcop_draw_start_times(double jitter_ms, uint64_t seed, int node_count, dcop_time *times) {
    dcop_random random = {dcop_hash_text(seed, "start")};
    for (int node = 0; node < node_count; node++) {
        times[node] = (dcop_time)(jitter_ms * DCOP_MILLISECOND * dcop_random_unit(&random));
    }
}
