#include "network/airtime.h"

#include "base/vector.h"

#include <math.h>

/* Times are in microseconds. */
enum {
    SIFS = 10,
    LARGEST_WINDOW = 1024, /* slots */
    RTS_BYTES = 20,
    ACK_BYTES = 14, /* and a CTS */
    MAC_BYTES = 28,
    HEADER_BYTES = 48,      /* TCP 20, IP 20, LLC 8 */
    TIMESTAMP_BYTES = 12,   /* which Linux adds */
    SUBFRAME_BYTES = 16,    /* for each packet in an aggregate, with padding */
    OFDM_TAIL = 6 + 2,      /* signal extension at 2.4 GHz, and half a symbol of padding */
    OFDM_SERVICE_BITS = 22, /* with the tail bits */
    HANDSHAKE_FRAMES = 3
};

typedef struct {
    double slot, difs, window, preamble, control_preamble;
    double control_mbps, ack_mbps;
} standard;

static standard standard_of(const dcop_radio *radio) {
    double rate = radio->rate_mbps;
    if (radio->profile == DCOP_PAPER || radio->profile == DCOP_WIFI_B) {
        return (standard){20, 50, 32, 192, 192, 1, radio->profile == DCOP_PAPER ? 1 : rate};
    }
    /* An ACK goes at the fastest mandatory rate that is not above the data's. */
    double ack = rate >= 24 ? 24 : rate >= 12 ? 12 : 6;
    double legacy = 20 + OFDM_TAIL + OFDM_SERVICE_BITS / ack;
    if (radio->profile == DCOP_WIFI_G) {
        return (standard){9, 28, 16, 20 + OFDM_TAIL + OFDM_SERVICE_BITS / rate, legacy, 6, ack};
    }
    return (standard){9, 37, 16, 36 + OFDM_TAIL + OFDM_SERVICE_BITS / rate, legacy, 6, ack};
}

/* The chance that a radio sends in a given slot: the fixed point in Bianchi, "Performance analysis
 * of the IEEE 802.11 distributed coordination function", found by bisection. */
static double attempt_chance(double window, double contenders) {
    double low = 0, high = 1;
    for (int step = 0; step < 30; step++) {
        double chance = (low + high) / 2;
        double collision = 1 - pow(1 - chance, contenders - 1);
        double growth = 0, term = collision;
        for (int size = (int)window; size < LARGEST_WINDOW; size *= 2) {
            growth += term;
            term *= 2 * collision;
        }
        if (chance < 2 / (1 + window * (1 + growth))) {
            low = chance;
        } else {
            high = chance;
        }
    }
    return low;
}

dcop_airtime dcop_airtime_of(const dcop_radio *radio, double contenders) {
    standard wifi = standard_of(radio);
    int header = HEADER_BYTES + (radio->tcp.like_linux ? TIMESTAMP_BYTES : 0) +
                 (radio->aggregate_bytes > 0 ? SUBFRAME_BYTES : 0);
    int burst = DCOP_MAX(radio->aggregate_bytes / (header + radio->tcp.segment_bytes), 1);
    double byte = 8 / radio->rate_mbps;
    double packet = header * byte;
    double frame = wifi.preamble + MAC_BYTES * byte;
    double ack = wifi.control_preamble + ACK_BYTES * 8 / wifi.ack_mbps;
    double rts = wifi.control_preamble + RTS_BYTES * 8 / wifi.control_mbps;
    double cts = wifi.control_preamble + ACK_BYTES * 8 / wifi.control_mbps;
    double exchange = frame + SIFS + ack + (radio->rts_cts ? rts + cts + 2 * SIFS : 0);

    double chance = attempt_chance(wifi.window, contenders);
    double idle = pow(1 - chance, contenders);
    double success = contenders * chance * idle / (1 - chance);
    double collided =
        radio->rts_cts ? rts : frame + burst * (packet + radio->tcp.segment_bytes * byte);
    double timeout = SIFS + wifi.slot + wifi.control_preamble;
    double contention =
        (idle * wifi.slot + (1 - idle - success) * (collided + timeout + wifi.difs)) / success;

    return (dcop_airtime){.access_ns = 1e3 * (wifi.difs + contention + exchange),
                          .packet_ns = 1e3 * packet,
                          .byte_ns = 1e3 * byte,
                          .segment_bytes = radio->tcp.segment_bytes,
                          .segments_per_ack = radio->tcp.segments_per_ack,
                          .quick_acks = radio->tcp.like_linux ? DCOP_QUICK_ACKS : 0,
                          .segments_per_access = burst};
}

double dcop_airtime_empty(const dcop_airtime *air) {
    return air->access_ns + air->packet_ns;
}

double dcop_airtime_message(const dcop_airtime *air, double bytes, int hops, bool handshake) {
    double segments = fmax(ceil(bytes / air->segment_bytes), 1);
    double quick = fmin(segments - 1, air->quick_acks);
    double acks = quick + floor((segments - 1 - quick) / air->segments_per_ack);
    double bursts = ceil(segments / air->segments_per_access);
    double accesses = bursts + fmin(acks, bursts - 1);
    return hops *
           (accesses * air->access_ns + (segments + acks) * air->packet_ns + bytes * air->byte_ns +
            (handshake ? HANDSHAKE_FRAMES * dcop_airtime_empty(air) : 0));
}
