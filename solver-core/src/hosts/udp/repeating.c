/* A body is a sequence number and a piece, or only that number in an acknowledgement. A broadcast's
 * has a count in one byte, so many hosts with their sequence numbers, and the piece. */
#include "base/random.h"
#include "hosts/udp/inbox.h"
#include "hosts/udp/protocol.h"
#include "network/reliable.h"
#include "network/round_trip.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

enum {
    HOST_BYTES = 2,
    SEQUENCE_BYTES = 4,
    NAME_BYTES = HOST_BYTES + SEQUENCE_BYTES,
    MOST_NAMES = 128 /* in one broadcast, so that about half of it is left for the piece */
};

/* The receivers of a broadcast share one. */
typedef struct {
    dcop_load load;
    int users;
} content;

typedef struct message {
    STAILQ_ENTRY(message) next;
    content *content;
    dcop_piece cut; /* the latest piece that has been sent */
    int unacknowledged;
    int token_count;
    uint64_t tokens[];
} message;

/* A piece that has not been acknowledged. */
typedef struct {
    message *message; /* NULL if this place is free */
    dcop_piece piece;
    uint64_t sequence;
    int tries;
    dcop_time first_sent, last_sent, due;
} flight;

/* All that passes between this host and another. */
typedef struct channel {
    int host;
    STAILQ_HEAD(, message) unsent; /* in whole or in part */
    flight flights[DCOP_CHANNEL_WINDOW];
    int unacknowledged;
    uint64_t next_sequence;
    dcop_round_trip round_trip;
    dcop_time timeout;
    dcop_time quiet_since; /* the latest acknowledgement, or the first flight after none */
    bool waits, is_reported, has_gone;
    STAILQ_ENTRY(channel) next_waiting;
    dcop_inbox inbox;
} channel;

typedef struct {
    dcop_protocol protocol;
    dcop_station *station;
    const dcop_carrier_user *user;
    dcop_random random;
    dcop_time now;
    dcop_time timeout; /* the channels' latest, with which a new one starts */
    int unacknowledged;
    STAILQ_HEAD(, channel) waiting; /* these take turns to send */
    bool is_closing;
    int channel_count;
    channel channels[];
} repeating;

static void release(content *shared) {
    if (--shared->users == 0) {
        free(shared->load.bytes);
        free(shared);
    }
}

static void finish(repeating *self, message *whole) {
    for (int i = 0; !self->is_closing && i < whole->token_count; i++) {
        if (whole->tokens[i] & DCOP_TELL_LEAVING) {
            self->user->left(self->user->context, whole->tokens[i]);
        }
    }
    release(whole->content);
    free(whole);
}

static void settle(repeating *self, channel *way, flight *sent) {
    message *whole = sent->message;
    sent->message = NULL;
    way->unacknowledged--;
    self->unacknowledged--;
    if (--whole->unacknowledged == 0 && whole->cut.flags & DCOP_LAST_PIECE) {
        finish(self, whole);
    }
}

static void drop_messages(repeating *self, channel *way) {
    for (int i = 0; i < DCOP_CHANNEL_WINDOW; i++) {
        if (way->flights[i].message) {
            settle(self, way, &way->flights[i]);
        }
    }
    for (message *whole; (whole = STAILQ_FIRST(&way->unsent));) {
        STAILQ_REMOVE_HEAD(&way->unsent, next);
        finish(self, whole);
    }
}

static bool has_room(const channel *way, int pieces) {
    for (int i = 0; i < DCOP_CHANNEL_WINDOW; i++) {
        const flight *sent = &way->flights[i];
        if (sent->message && way->next_sequence + pieces - sent->sequence > DCOP_INBOX_SPAN) {
            return false;
        }
    }
    return way->unacknowledged + pieces <= DCOP_CHANNEL_WINDOW;
}

/* Cuts the next piece off the messages of a channel that has room. */
static flight *cut(repeating *self, channel *way, size_t room) {
    message *whole = STAILQ_FIRST(&way->unsent);
    whole->cut = dcop_piece_after(self->user, &whole->content->load, whole->cut, room);
    if (whole->cut.flags & DCOP_LAST_PIECE) {
        STAILQ_REMOVE_HEAD(&way->unsent, next);
    }
    /* If the numbers started again, a datagram that was held back could pass for a new one. */
    if (way->next_sequence == UINT32_MAX) {
        dcop_loop_fail(self->user->loop, DCOP_UNDELIVERED,
                       "%s has been sent 2^32 datagrams, which is the most in one run",
                       self->user->roster->hosts.items[way->host].name);
    }
    flight *sent = way->flights;
    while (sent->message) {
        sent++;
    }
    *sent = (flight){whole, whole->cut, way->next_sequence++, .first_sent = self->now};
    way->quiet_since = way->unacknowledged++ == 0 ? self->now : way->quiet_since;
    whole->unacknowledged++;
    self->unacknowledged++;
    return sent;
}

static void wake_for(repeating *self, const channel *way, const flight *sent) {
    dcop_time due = sent->due;
    if (!way->is_reported && self->user->patience < due - way->quiet_since) {
        due = way->quiet_since + self->user->patience;
    }
    self->protocol.wake_time = DCOP_MIN(self->protocol.wake_time, due);
}

static unsigned flags_of_try(const flight *sent) {
    return (uint8_t)((unsigned)sent->tries << DCOP_TRY_SHIFT);
}

/* The wait is up to half longer at random, so that hosts which have collided do not repeat in step.
 * Gives the flags of this try. */
static unsigned start_timer(repeating *self, channel *way, flight *sent) {
    way->timeout = way->timeout ? way->timeout : self->timeout;
    double wait = fmin(ldexp((double)way->timeout, sent->tries++), DCOP_LONGEST_TIMEOUT);
    sent->last_sent = self->now;
    sent->due = self->now + (dcop_time)(wait * (1 + dcop_random_unit(&self->random) / 2));
    wake_for(self, way, sent);
    return sent->piece.flags | flags_of_try(sent);
}

static void send_piece(repeating *self, channel *way, flight *sent) {
    unsigned char *body = dcop_station_body(self->station);
    dcop_put_number(body, SEQUENCE_BYTES, sent->sequence);
    dcop_piece_copy(&sent->message->content->load, sent->piece, body + SEQUENCE_BYTES);
    dcop_station_send(self->station, 1, &way->host, start_timer(self, way, sent),
                      SEQUENCE_BYTES + sent->piece.size);
}

static void join_queue(repeating *self, channel *way) {
    if (!way->waits && !STAILQ_EMPTY(&way->unsent) && has_room(way, 1)) {
        way->waits = true;
        STAILQ_INSERT_TAIL(&self->waiting, way, next_waiting);
    }
}

static void send_more(repeating *self) {
    while (!STAILQ_EMPTY(&self->waiting) && self->unacknowledged < DCOP_NODE_WINDOW) {
        channel *way = STAILQ_FIRST(&self->waiting);
        STAILQ_REMOVE_HEAD(&self->waiting, next_waiting);
        way->waits = false;
        if (!way->has_gone) {
            send_piece(self, way,
                       cut(self, way, dcop_station_room(self->station) - SEQUENCE_BYTES));
            join_queue(self, way);
        }
    }
}

/* Sends the next piece of these hosts' channels, which is the same in all, as one broadcast. */
static void broadcast_piece(repeating *self, int count, const int *hosts, size_t room) {
    unsigned char *body = dcop_station_body(self->station), *name = body + 1;
    unsigned flags = DCOP_TO_ALL;
    flight *sent = NULL;
    assert(count > 0);
    *body = (unsigned char)count;
    for (int i = 0; i < count; i++, name += NAME_BYTES) {
        channel *way = &self->channels[hosts[i]];
        sent = cut(self, way, room);
        flags |= start_timer(self, way, sent);
        dcop_put_number(name, HOST_BYTES, way->host);
        dcop_put_number(name + HOST_BYTES, SEQUENCE_BYTES, sent->sequence);
    }
    dcop_piece_copy(&sent->message->content->load, sent->piece, name);
    dcop_station_send(self->station, count, hosts, flags, (size_t)(name - body) + sent->piece.size);
}

/* The count stops once it is beyond any window. */
static int count_pieces(const repeating *self, const dcop_load *load, size_t room) {
    int count = 0;
    for (dcop_piece piece = {0}; count <= DCOP_CHANNEL_WINDOW && !(piece.flags & DCOP_LAST_PIECE);
         count++) {
        piece = dcop_piece_after(self->user, load, piece, room);
    }
    return count;
}

/* Takes the tokens of the entries at `*entry` that have one host. False if nothing is to be sent.
 */
static bool add_message(repeating *self, dcop_receivers to, int *entry, content *shared) {
    int first = *entry;
    while (*entry < to.count && to.hosts[*entry] == to.hosts[first]) {
        ++*entry;
    }
    message *whole = malloc(sizeof *whole + (*entry - first) * sizeof *to.tokens);
    dcop_loop_has_memory(self->user->loop, whole);
    if (!whole) {
        return false;
    }
    *whole = (message){.content = shared, .token_count = *entry - first};
    assert(shared->users > 0); /* send_message holds it until all entries are taken */
    shared->users++;
    memcpy(whole->tokens, to.tokens + first, whole->token_count * sizeof *to.tokens);
    channel *way = &self->channels[to.hosts[first]];
    if (way->has_gone) {
        finish(self, whole);
        return false;
    }
    STAILQ_INSERT_TAIL(&way->unsent, whole, next);
    return true;
}

/* Takes as many entries from `*entry` on as one broadcast can name. Its first try is shared by the
 * receivers whose windows have room for all of the message. */
static void send_to_some(repeating *self, dcop_receivers to, int *entry, content *shared) {
    int most = DCOP_MIN(to.count - *entry, MOST_NAMES), count = 0, sharers[MOST_NAMES];
    size_t room = dcop_station_room(self->station) - 1 - (size_t)most * NAME_BYTES;
    int pieces = count_pieces(self, &shared->load, room);
    while (*entry < to.count && count < most) {
        channel *way = &self->channels[to.hosts[*entry]];
        bool shares = to.is_broadcast && STAILQ_EMPTY(&way->unsent) && has_room(way, pieces);
        if (add_message(self, to, entry, shared) && shares) {
            sharers[count++] = way->host;
        } else {
            join_queue(self, way);
        }
    }
    for (int i = 0; count > 0 && i < pieces; i++) {
        broadcast_piece(self, count, sharers, room);
    }
}

static void send_message(dcop_protocol *protocol, dcop_receivers to, dcop_load load,
                         dcop_time now) {
    repeating *self = (repeating *)protocol;
    content *shared = malloc(sizeof *shared);
    dcop_loop_has_memory(self->user->loop, shared);
    if (!shared) {
        free(load.bytes);
        return;
    }
    *shared = (content){load, 1};
    self->now = now;
    for (int entry = 0; entry < to.count;) {
        send_to_some(self, to, &entry, shared);
    }
    release(shared);
    send_more(self);
}

static void on_acknowledgement(repeating *self, channel *way, uint64_t sequence, unsigned flags) {
    for (flight *sent = way->flights; sent < way->flights + DCOP_CHANNEL_WINDOW; sent++) {
        if (!sent->message || sent->sequence != sequence) {
            continue;
        }
        /* If an earlier try is answered, the timeout was too short, and the longer guess is safer.
         */
        bool is_latest = flags == (DCOP_ACKNOWLEDGES | flags_of_try(sent));
        dcop_time sample = self->now - (is_latest ? sent->last_sent : sent->first_sent);
        dcop_round_trip_measure(&way->round_trip, self->now, sample, true);
        self->timeout = way->timeout = dcop_round_trip_timeout(&way->round_trip);
        way->quiet_since = self->now;
        settle(self, way, sent);
        join_queue(self, way);
        send_more(self);
        return;
    }
}

/* Takes what precedes the piece off the body. Gives NULL, or this host's sequence number in it. */
static const unsigned char *cut_off_numbers(const repeating *self, dcop_datagram *datagram) {
    const unsigned char *body = datagram->body, *sequence = body;
    bool has_names = datagram->flags & DCOP_TO_ALL && datagram->size > 0;
    size_t size = has_names ? 1 + (size_t)*body * NAME_BYTES : SEQUENCE_BYTES;
    if (size > datagram->size) {
        return NULL;
    }
    if (has_names) {
        sequence = NULL;
        for (const unsigned char *name = body + 1; name < body + size; name += NAME_BYTES) {
            bool is_own = (int)dcop_get_number(name, HOST_BYTES) == self->user->roster->own;
            sequence = is_own ? name + HOST_BYTES : sequence;
        }
    }
    datagram->body += size;
    datagram->size -= size;
    return sequence;
}

static void receive(dcop_protocol *protocol, dcop_datagram datagram, dcop_time now) {
    repeating *self = (repeating *)protocol;
    channel *way = &self->channels[datagram.sender];
    const unsigned char *number = cut_off_numbers(self, &datagram);
    if (!number) {
        return;
    }
    self->now = now;
    uint64_t sequence = dcop_get_number(number, SEQUENCE_BYTES);
    if (datagram.flags & DCOP_ACKNOWLEDGES) {
        on_acknowledgement(self, way, sequence, datagram.flags);
    } else if (dcop_inbox_take(&way->inbox, self->user, sequence, &datagram) && !way->has_gone) {
        unsigned attempt = datagram.flags >> DCOP_TRY_SHIFT << DCOP_TRY_SHIFT;
        dcop_put_number(dcop_station_body(self->station), SEQUENCE_BYTES, sequence);
        dcop_station_send(self->station, 1, &way->host, DCOP_ACKNOWLEDGES | attempt,
                          SEQUENCE_BYTES);
        self->station->metrics[DCOP_ACKNOWLEDGEMENTS].value++;
    }
}

/* A host is reported only once. The tries go on until it is forgotten. */
static void wake(dcop_protocol *protocol, dcop_time now) {
    repeating *self = (repeating *)protocol;
    self->now = now;
    protocol->wake_time = DCOP_NO_WAKING;
    for (channel *way = self->channels; way < self->channels + self->channel_count; way++) {
        if (way->unacknowledged > 0 && !way->is_reported &&
            now - way->quiet_since >= self->user->patience) {
            way->is_reported = true;
            self->user->unreachable(self->user->context, way->host, "it acknowledges no datagram");
        }
        for (flight *sent = way->flights; sent < way->flights + DCOP_CHANNEL_WINDOW; sent++) {
            if (sent->message && sent->due <= now) {
                self->station->metrics[DCOP_REPEATS].value++;
                send_piece(self, way, sent);
            } else if (sent->message) {
                wake_for(self, way, sent);
            }
        }
    }
}

static void forget(dcop_protocol *protocol, int host, dcop_time now) {
    repeating *self = (repeating *)protocol;
    self->now = now;
    self->channels[host].has_gone = true;
    drop_messages(self, &self->channels[host]);
    send_more(self);
}

static void close_protocol(dcop_protocol *protocol) {
    repeating *self = (repeating *)protocol;
    self->is_closing = true;
    for (int host = 0; host < self->channel_count; host++) {
        drop_messages(self, &self->channels[host]);
        dcop_inbox_free(&self->channels[host].inbox);
    }
    free(self);
}

dcop_protocol *dcop_repeating_protocol(dcop_station *station) {
    const dcop_roster *roster = station->user.roster;
    repeating *self = calloc(1, sizeof *self + roster->hosts.count * sizeof(channel));
    if (!self) {
        return NULL;
    }
    *self = (repeating){
        .protocol = {send_message, receive, forget, wake, close_protocol, DCOP_NO_WAKING},
        .station = station,
        .user = &station->user,
        .random = {dcop_hash_text(roster->own, "repeats")},
        .timeout = DCOP_FIRST_TIMEOUT,
        .channel_count = (int)roster->hosts.count};
    STAILQ_INIT(&self->waiting);
    for (int host = 0; host < self->channel_count; host++) {
        self->channels[host].host = host;
        STAILQ_INIT(&self->channels[host].unsent);
    }
    return &self->protocol;
}
