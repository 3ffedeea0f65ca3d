#include "network/estimate/sender.h"

#include <math.h>
#include <stdlib.h>

enum { DUPLICATE_ACKS_OF_A_LOSS = 3, MOST_DOUBLINGS = 10 };

#define LONE_PROBE_MARGIN (200 * DCOP_MILLISECOND) /* a lone segment's ACK may be delayed */
#define PROBE_MARGIN (2 * DCOP_MILLISECOND)

static const dcop_tcp *rules(const dcop_connections *all) {
    return &all->world->radio.tcp;
}

/* Linux counts its window in segments, however short. */
static int weight(const dcop_connections *all, int bytes) {
    return rules(all)->like_linux ? rules(all)->segment_bytes : bytes;
}

static void count(const dcop_connections *all, dcop_connection *self, const dcop_segment *segment,
                  int sign) {
    self->in_flight += segment->state == IN_FLIGHT ? sign * weight(all, segment->bytes) : 0;
    self->lost_count += segment->state == PRESUMED_LOST ? sign : 0;
    self->reported_count += segment->state == REPORTED ? sign : 0;
}

static void set_state(const dcop_connections *all, dcop_connection *self, dcop_segment *segment,
                      dcop_segment_state state) {
    count(all, self, segment, -1);
    segment->state = state;
    count(all, self, segment, 1);
}

static void change_states(const dcop_connections *all, dcop_connection *self,
                          dcop_segment_state from, dcop_segment_state to) {
    for (int64_t number = self->acknowledged; number < self->next; number++) {
        if (dcop_segment_at(self, number)->state == from) {
            set_state(all, self, dcop_segment_at(self, number), to);
        }
    }
}

/* Without `restart`, the timeout counts from the sending of the oldest segment. Where nothing seems
 * amiss, Linux's first timer only sends a tail loss probe. */
static void set_timer(dcop_connections *all, dcop_connection *self, bool restart) {
    dcop_world *world = all->world;
    if (self->acknowledged == self->next) {
        self->sender_timer.deadline = NEVER;
        return;
    }
    bool like_linux = rules(all)->like_linux;
    dcop_time wait = dcop_connection_timeout(self, world)
                     << DCOP_MIN(self->timeouts, MOST_DOUBLINGS);
    wait = self->timeouts > 0 ? DCOP_MIN(wait, (like_linux ? 120 : 60) * DCOP_SECOND) : wait;
    if (!restart) {
        wait = DCOP_MAX(dcop_segment_at(self, self->acknowledged)->sent + wait - world->now, 1);
    }

    self->timer_probes =
        like_linux && self->state == OPEN && self->reported_count == 0 && self->probe_end == 0;
    if (self->timer_probes) {
        dcop_time margin = self->next - self->acknowledged == 1 ? LONE_PROBE_MARGIN : PROBE_MARGIN;
        wait = DCOP_MIN(wait, 2 * self->round_trip.mean + margin);
    }
    dcop_timer_set(world, &self->sender_timer, wait, SENDER_TIMES_OUT, self->number);
}

static bool make_room(dcop_connection *self) {
    if (self->next - self->acknowledged < self->capacity) {
        return true;
    }
    int capacity = DCOP_MAX(2 * self->capacity, 2);
    dcop_segment *ring = calloc(capacity, sizeof *ring);
    if (!ring) {
        return false;
    }
    for (int64_t number = self->acknowledged; number < self->next; number++) {
        ring[number & (capacity - 1)] = *dcop_segment_at(self, number);
    }
    free(self->segments);
    self->segments = ring;
    self->capacity = capacity;
    return true;
}

/* The bytes of the next new segment, or 0 if none may be sent, whatever the congestion. */
static int next_size(const dcop_connections *all, const dcop_connection *self) {
    const dcop_tcp *tcp = rules(all);
    int64_t ready = self->unsent;
    if (all->world->radio.pacing_mbps > 0 && ready > 0) {
        bool paused = all->world->now < self->paced_until;
        ready = paused ? 0 : dcop_tcp_message_at(all, self->writing)->unsent;
    }
    int size = (int)DCOP_MIN(ready, tcp->segment_bytes);
    bool fits = self->unacknowledged_bytes + size <= tcp->window_segments * tcp->segment_bytes;
    return fits ? size : 0;
}

static void send_new(dcop_connections *all, dcop_connection *self, int size) {
    dcop_world *world = all->world;
    if (!make_room(self)) {
        dcop_world_lacks_memory(world);
        return;
    }
    dcop_segment *segment = dcop_segment_at(self, self->next);
    *segment = (dcop_segment){.sent = world->now, .received = NEVER, .bytes = size};
    for (int64_t left = size; left > 0;) {
        dcop_tcp_message *message = dcop_tcp_message_at(all, self->writing);
        int64_t part = DCOP_MIN(left, message->unsent);
        left -= part;
        message->unsent -= part;
        segment->ends_write = message->unsent == 0;
        if (message->unsent == 0) {
            message->last_segment = self->next;
            self->writing = message->next;
        }
    }
    self->unsent -= size;
    self->unacknowledged_bytes += size;
    self->next++;
    count(all, self, segment, 1);

    int outstanding = (int)(self->next - self->acknowledged);
    if (self->acknowledged >= self->flight_end || outstanding > self->most_in_flight) {
        self->most_in_flight = outstanding;
        self->flight_end = self->next;
    }
    if (world->radio.pacing_mbps > 0) {
        segment->ends_write = true;
        self->paced_until = world->now + (dcop_time)(size * 8e3 / world->radio.pacing_mbps);
        dcop_silence_break(&world->silence, world->now, self->paced_until);
        dcop_world_schedule(world, self->paced_until, SENDER_HAS_DATA, self->number);
    }
    self->last_sent = world->now;
    dcop_packet packet = {.kind = DATA, .bytes = size, .first = self->next - 1, .end = self->next};
    dcop_connection_emit(all, self, &packet);
}

/* Short lost segments that follow this one go in the same packet. */
static void send_again(dcop_connections *all, dcop_connection *self, int64_t first) {
    dcop_packet packet = {.kind = DATA, .first = first, .end = first};
    dcop_segment *segment = dcop_segment_at(self, first);
    do {
        set_state(all, self, segment, IN_FLIGHT);
        segment->sent = all->world->now;
        segment->was_resent = true;
        packet.bytes += segment->bytes;
        segment = dcop_segment_at(self, ++packet.end);
    } while (packet.end < self->next && segment->state == PRESUMED_LOST &&
             packet.bytes + segment->bytes <= rules(all)->segment_bytes);

    self->last_sent = all->world->now;
    self->first_resent = DCOP_MIN(self->first_resent, all->world->now);
    all->world->counts.retransmissions++;
    dcop_connection_emit(all, self, &packet);
}

static int64_t first_lost(const dcop_connection *self) {
    int64_t number = self->acknowledged;
    while (dcop_segment_at(self, number)->state != PRESUMED_LOST) {
        number++;
    }
    return number;
}

/* In NewReno's recovery, each duplicate ACK tells of a segment that has left the network. */
static bool window_takes(const dcop_connections *all, const dcop_connection *self, int bytes) {
    int left = self->state == RECOVERING ? self->duplicate_acks : 0;
    return self->in_flight + weight(all, bytes) <=
           (self->window + left) * rules(all)->segment_bytes;
}

void dcop_sender_transmit(dcop_connections *all, dcop_connection *self) {
    while (self->lost_count > 0) {
        int64_t lost = first_lost(self);
        if (!window_takes(all, self, dcop_segment_at(self, lost)->bytes)) {
            return;
        }
        send_again(all, self, lost);
    }

    int64_t before = self->next;
    for (int size; (size = next_size(all, self)) > 0 && window_takes(all, self, size) &&
                   !all->world->failed;) {
        send_new(all, self, size);
    }
    bool moves_timer = rules(all)->like_linux && self->reported_count == 0;
    if (self->next > before && (self->sender_timer.deadline == NEVER || moves_timer)) {
        set_timer(all, self, false);
    }
}

/* Linux's window halves for each timeout's length of silence, down to the first window. */
void dcop_sender_resume(const dcop_connections *all, dcop_connection *self) {
    const dcop_tcp *tcp = rules(all);
    if (tcp->like_linux && self->window > tcp->first_window_segments && self->unsent == 0 &&
        self->acknowledged == self->next) {
        dcop_time timeouts =
            (all->world->now - self->last_sent) / dcop_connection_timeout(self, all->world);
        self->window = fmax(ldexp(self->window, -(int)DCOP_MIN(timeouts, MOST_DOUBLINGS)),
                            tcp->first_window_segments);
    }
}

static void reduce(const dcop_connections *all, dcop_connection *self, dcop_tcp_state state) {
    const dcop_tcp *tcp = rules(all);
    if (self->state == OPEN) {
        double used = tcp->like_linux ? self->window
                                      : (double)self->unacknowledged_bytes / tcp->segment_bytes;
        self->window_before = self->window;
        self->threshold_before = self->threshold;
        self->threshold = fmax(floor(used / 2), 2);
        self->first_resent = NEVER;
    }
    self->state = state;
    self->window = state == RECOVERING ? self->threshold : 1;
    self->recovery_end = self->next;
    self->probe_end = 0;
}

/* Linux grows only a window that is being used. */
static void grow_window(const dcop_connections *all, dcop_connection *self, int segments,
                        int bytes) {
    const dcop_tcp *tcp = rules(all);
    bool slow_start = self->window < self->threshold;
    double growth = DCOP_MIN((double)bytes / tcp->segment_bytes, 1);
    if (tcp->like_linux) {
        bool used = slow_start ? self->window < 2 * self->most_in_flight
                               : self->window < self->most_in_flight + 1;
        growth = used ? segments : 0;
    }
    self->window += slow_start ? growth : growth / self->window;
}

static void advance(dcop_connections *all, dcop_connection *self, const dcop_packet *ack) {
    /* Without timestamps, a segment that was sent twice gives no sample. */
    const dcop_segment *oldest = dcop_segment_at(self, self->acknowledged);
    if (!oldest->was_resent || rules(all)->like_linux) {
        dcop_time sent = oldest->was_resent ? ack->echo : oldest->sent;
        dcop_connection_measure(self, all->world, all->world->now - sent);
    }

    int segments = (int)(ack->end - self->acknowledged), bytes = 0;
    for (; self->acknowledged < ack->end; self->acknowledged++) {
        const dcop_segment *segment = dcop_segment_at(self, self->acknowledged);
        bytes += segment->bytes;
        count(all, self, segment, -1);
    }
    self->unacknowledged_bytes -= bytes;
    self->timeouts = 0;

    /* Linux's timestamps tell that the first copy arrived, and so that nothing was lost. */
    if (rules(all)->like_linux && self->state != OPEN && ack->echo < self->first_resent) {
        change_states(all, self, PRESUMED_LOST, IN_FLIGHT);
        self->window = fmax(self->window, self->window_before);
        self->threshold = self->threshold_before;
        self->state = OPEN;
    }
    if (self->state != RECOVERING) {
        grow_window(all, self, segments, bytes);
    }
    self->state = ack->end >= self->recovery_end ? OPEN : self->state;
    self->duplicate_acks =
        self->state == RECOVERING ? DCOP_MAX(self->duplicate_acks - (segments - 1), 0) : 0;
    set_timer(all, self, true);
}

static void recover(dcop_connections *all, dcop_connection *self, int64_t first) {
    reduce(all, self, RECOVERING);
    send_again(all, self, first);
    set_timer(all, self, true);
}

/* SACK tells what has arrived, and by RACK whatever was sent before that is lost. */
static void find_losses_as_linux(dcop_connections *all, dcop_connection *self,
                                 const dcop_packet *ack) {
    if (self->probe_end > 0 && (ack->end > self->probe_end || ack->reports_duplicate)) {
        self->probe_end = 0;
        if (!ack->reports_duplicate) { /* so the probe mended a loss */
            self->window = self->threshold = fmax(floor(self->window / 2), 2);
        }
    }

    for (int64_t number = self->acknowledged; ack->reports_gap && number < self->next; number++) {
        dcop_segment *segment = dcop_segment_at(self, number);
        if (segment->received <= ack->sent) {
            set_state(all, self, segment, REPORTED);
        } else if (segment->sent < ack->echo ||
                   (segment->sent == ack->echo && number < ack->first)) {
            set_state(all, self, segment, PRESUMED_LOST);
        }
    }
    if (self->state == OPEN && self->lost_count > 0) {
        recover(all, self, first_lost(self));
    }
}

static void find_losses_as_new_reno(dcop_connections *all, dcop_connection *self, bool advanced) {
    if (advanced && self->state == RECOVERING) {
        send_again(all, self, self->acknowledged);
    } else if (!advanced && self->acknowledged < self->next &&
               (self->acknowledged != self->recovery_end || self->recovery_end == 0) &&
               ++self->duplicate_acks == DUPLICATE_ACKS_OF_A_LOSS && self->state == OPEN) {
        recover(all, self, self->acknowledged);
    }
}

void dcop_sender_take_ack(dcop_connections *all, dcop_connection *self, const dcop_packet *ack) {
    bool advanced = ack->end > self->acknowledged;
    if (advanced) {
        advance(all, self, ack);
    }
    if (rules(all)->like_linux) {
        find_losses_as_linux(all, self, ack);
    } else {
        find_losses_as_new_reno(all, self, advanced);
    }
    dcop_sender_transmit(all, self);
}

static void probe(dcop_connections *all, dcop_connection *self) {
    int size = next_size(all, self);
    if (size > 0) {
        send_new(all, self, size);
    } else {
        self->probe_end = self->next;
        send_again(all, self, self->next - 1);
    }
    self->timer_probes = false;
    dcop_timer_set(all->world, &self->sender_timer, dcop_connection_timeout(self, all->world),
                   SENDER_TIMES_OUT, self->number);
}

void dcop_sender_time_out(dcop_connections *all, dcop_connection *self) {
    if (self->timer_probes) {
        probe(all, self);
        return;
    }
    reduce(all, self, TIMED_OUT);
    self->timeouts++;
    self->duplicate_acks = 0;
    change_states(all, self, IN_FLIGHT, PRESUMED_LOST);
    send_again(all, self, self->acknowledged);
    set_timer(all, self, true);
}
