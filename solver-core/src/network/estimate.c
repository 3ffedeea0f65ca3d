/* The estimate network: TCP messages as jobs on a fluid channel, each needing its closed-form
 * airtime. Nothing in it is fitted to ns-3. */
#include "base/map.h"
#include "network/airtime.h"
#include "network/estimate_channel.h"
#include "network/estimate_doubts.h"
#include "network/event_queue.h"
#include "network/kind.h"

#include <math.h>
#include <stdlib.h>

/* Messages are numbered from 1, so that 0 can mean none. */
enum { NO_MESSAGE = 0 };

typedef struct {
    dcop_passage passage;
    uint64_t token;
    int64_t next; /* on the same connection, or among the free ones */
} message;

typedef struct {
    dcop_network network;
    const dcop_layout *layout;
    dcop_radio radio;
    dcop_airtime air;
    dcop_routes *routes;
    dcop_channel channel;
    dcop_event_queue wake_ups;
    dcop_time now;
    DCOP_VECTOR(message) messages;
    int64_t free_message;
    dcop_map connections; /* for each pair that has one, the last message under way */
    dcop_doubts doubts;
    dcop_time *start_times;
} estimate;

static message *message_at(const estimate *self, int64_t number) {
    return &self->messages.items[number - 1];
}

/* A receiver falls behind with its acknowledgements when it loses the channel to the sender more
 * often than it wins. That is a random walk, and the window bounds it. */
static double acks_behind(const estimate *self, const dcop_passage *it) {
    double segments = ceil((double)it->bytes / self->radio.tcp.segment_bytes);
    if (self->radio.tcp.segments_per_ack > 1) {
        return 1;
    }
    return fmax(1,
                fmin(sqrt(4 * segments / M_PI), self->radio.tcp.window_segments / 2.0) / it->hops);
}

/* `work` is each hop's airtime, and `least` the time that the job takes on an empty channel. */
static bool add_job(estimate *self, const dcop_passage *it, int64_t owner, double work,
                    double least, dcop_error *error) {
    dcop_hop *hops = calloc(it->hops, sizeof *hops);
    if (!hops) {
        return dcop_fail_memory(error);
    }
    for (int h = 0, at = it->from; h < it->hops; h++) {
        int next = dcop_routes_next(self->routes, at, it->to);
        dcop_point a = self->layout->positions[at], b = self->layout->positions[next];
        hops[h].middle = (dcop_point){(a.x + b.x) / 2, (a.y + b.y) / 2};
        at = next;
    }
    dcop_job job = {owner, work, work / fmax(work, least), 0, it->hops, hops};
    return dcop_channel_add(&self->channel, job) || dcop_fail_memory(error);
}

static bool start_message(estimate *self, int64_t number, dcop_error *error) {
    const dcop_passage *it = &message_at(self, number)->passage;
    bool handshake = it->opens_connection;
    double bytes = (double)it->bytes, segment = self->radio.tcp.segment_bytes;
    double work = dcop_airtime_message(&self->air, bytes, 1, handshake) -
                  (acks_behind(self, it) - 1) * dcop_airtime_empty(&self->air);
    /* The handshake and a segment cross the hops one after another. */
    double least = dcop_airtime_message(&self->air, fmin(bytes, segment), it->hops, handshake);
    if (self->radio.pacing_mbps > 0 && bytes > segment) {
        least += (ceil(bytes / segment) - 1) * segment * 8e3 / self->radio.pacing_mbps;
    }
    return add_job(self, it, number, work, least, error);
}

static bool send(dcop_network *network, int from, int to, int64_t bytes, uint64_t token,
                 dcop_error *error) {
    estimate *self = (estimate *)network;
    int hops = dcop_routes_hops(self->routes, from, to, error);
    if (hops < 0) {
        return false;
    }
    bool handshake = !self->radio.connected_beforehand &&
                     !dcop_map_find(&self->connections, dcop_pair(from, to));
    int64_t *last = dcop_map_entry(&self->connections, dcop_pair(from, to));
    if (!last || (self->free_message == NO_MESSAGE && !DCOP_PUSH(&self->messages, (message){0}))) {
        return dcop_fail_memory(error);
    }
    int64_t number = self->free_message ? self->free_message : (int64_t)self->messages.count;
    self->free_message = message_at(self, number)->next;
    dcop_passage passage = {from, to, hops, bytes, handshake};
    *message_at(self, number) = (message){passage, token, NO_MESSAGE};
    dcop_doubts_add(&self->doubts, passage);
    int64_t before = *last;
    *last = number;
    if (before != NO_MESSAGE) {
        message_at(self, before)->next = number;
        return true;
    }
    return start_message(self, number, error);
}

/* The last acknowledgements still need the channel, and the connection's next message starts. */
static bool end_message(estimate *self, int64_t number, dcop_error *error) {
    dcop_passage it = message_at(self, number)->passage;
    int64_t next = message_at(self, number)->next;
    dcop_doubts_remove(&self->doubts, it);
    message_at(self, number)->next = self->free_message;
    self->free_message = number;
    double empty = dcop_airtime_empty(&self->air);
    if (!add_job(self, &it, NO_MESSAGE, acks_behind(self, &it) * empty, it.hops * empty, error)) {
        return false;
    }
    if (next != NO_MESSAGE) {
        return start_message(self, next, error);
    }
    *dcop_map_find(&self->connections, dcop_pair(it.from, it.to)) = NO_MESSAGE;
    return true;
}

static bool wake(dcop_network *network, dcop_time at, uint64_t token, dcop_error *error) {
    return dcop_event_queue_push(&((estimate *)network)->wake_ups, at, DCOP_WOKEN, token, error);
}

static void advance(estimate *self, dcop_time time) {
    dcop_channel_advance(&self->channel, (double)time);
    dcop_doubts_advance(&self->doubts, (double)time);
    self->now += time;
}

static bool run(dcop_network *network, dcop_error *error) {
    estimate *self = (estimate *)network;
    for (bool going = true; going;) {
        size_t job = 0;
        double wait = dcop_channel_next(&self->channel, &job);
        dcop_time alarm = dcop_event_queue_next(&self->wake_ups);
        if (alarm >= 0 && (double)(alarm - self->now) <= wait) {
            dcop_queued_event next;
            if (!dcop_event_queue_pop(&self->wake_ups, &next, error)) {
                return false;
            }
            advance(self, alarm - self->now);
            going = network->listener(network->context, DCOP_WOKEN, next.token, self->now);
        } else if (self->channel.jobs.count == 0) {
            going = false;
        } else if (wait > (double)(DCOP_TIME_LIMIT - self->now)) {
            return dcop_fail(error, DCOP_OUT_OF_TIME,
                             "the transfers would take more than 73 years");
        } else {
            int64_t number = self->channel.jobs.items[job].owner;
            advance(self, (dcop_time)wait);
            dcop_channel_remove(&self->channel, job);
            if (number != NO_MESSAGE) {
                uint64_t token = message_at(self, number)->token;
                if (!end_message(self, number, error)) {
                    return false;
                }
                going = network->listener(network->context, DCOP_ARRIVED, token, self->now);
            }
        }
    }
    network->warning = dcop_doubts_warning(&self->doubts, (double)self->now);
    return true;
}

static void close_estimate(dcop_network *network) {
    estimate *self = (estimate *)network;
    dcop_routes_close(self->routes);
    dcop_channel_free(&self->channel);
    dcop_event_queue_free(&self->wake_ups);
    dcop_map_free(&self->connections);
    free(self->messages.items);
    free(self->start_times);
    free(self);
}

/* The same seed gives the same starts as on ns-3. */
static bool draw_starts(estimate *self, const dcop_layout *layout, uint64_t seed,
                        dcop_error *error) {
    if (self->radio.start_jitter_ms == 0) {
        return true;
    }
    self->start_times = calloc(layout->node_count, sizeof *self->start_times);
    if (!self->start_times) {
        return dcop_fail_memory(error);
    }
    dcop_draw_start_times(self->radio.start_jitter_ms, seed, layout->node_count, self->start_times);
    self->network.start_times = self->start_times;
    return true;
}

static dcop_network *open_estimate(const dcop_layout *layout, const dcop_settings *settings,
                                   uint64_t seed, dcop_error *error) {
    estimate *self = calloc(1, sizeof *self);
    if (!self) {
        (void)dcop_fail_memory(error);
        return NULL;
    }
    self->network = (dcop_network){.send = send, .wake = wake, .run = run, .close = close_estimate};
    if (dcop_radio_read(settings, &self->radio, error)) {
        self->routes = dcop_routes_open(layout, self->radio.range_m, error);
    }
    if (!self->routes || !draw_starts(self, layout, seed, error)) {
        close_estimate(&self->network);
        return NULL;
    }
    self->layout = layout;
    self->doubts = (dcop_doubts){.layout = layout, .radio = &self->radio, .routes = self->routes};
    self->air = dcop_airtime_of(&self->radio, 2);
    self->channel.sense_range_m = self->radio.sense_range_m;
    return &self->network;
}

const dcop_network_kind dcop_estimate_network = {
    .name = "estimate",
    .summary = "a model of a shared 802.11 channel with TCP: close to ns3, and far faster",
    .options = dcop_radio_options + DCOP_RADIO_SHARED_OPTIONS,
    .revision = 1,
    .open = open_estimate,
    .seeded = true,
    .is_radio = true};
