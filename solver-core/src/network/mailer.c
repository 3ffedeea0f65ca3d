#include "network/mailer.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

struct dcop_mailer_pair {
    uint64_t pair;
    dcop_time last_arrival;
};

/* A node mostly writes to the same nodes in the same order, so a guess at the link's place spares a
 * look into a table that no cache holds. Gives -1 when memory runs out. */
static inline int find_link(dcop_mailer *mailer, uint64_t pair, int guess) {
    if ((size_t)guess < mailer->pairs.count && mailer->pairs.items[guess].pair == pair) {
        return guess;
    }
    int64_t *place = dcop_map_entry(&mailer->pair_places, pair);
    if (place && *place == 0 && DCOP_PUSH(&mailer->pairs, (struct dcop_mailer_pair){pair, 0})) {
        *place = (int64_t)mailer->pairs.count;
    }
    return place ? (int)*place - 1 : -1;
}

/* `pair` is a guess at the place of the pair's link, and becomes that place. */
static inline bool send_over(dcop_mailer *mailer, int from, int to, int *pair, uint64_t token,
                             dcop_error *error) {
    double delay = 0;
    if (mailer->delay && !mailer->delay(mailer, from, to, &delay, error)) {
        return false;
    }
    delay = DCOP_MIN(delay, 2.0 * (double)DCOP_TIME_LIMIT);
    dcop_time arrival = mailer->queue.now + llround(DCOP_MAX(delay, 0));
    if (mailer->loss > 0) {
        dcop_silence_break(&mailer->silence, mailer->queue.now, arrival);
        if (dcop_random_unit(&mailer->random) < mailer->loss) {
            mailer->lost[from]++;
            return dcop_event_queue_push(&mailer->queue, arrival, DCOP_LOST, token, error);
        }
    }
    if (mailer->holds_back) {
        *pair = find_link(mailer, dcop_pair(from, to), *pair);
        if (*pair < 0) {
            return dcop_fail_memory(error);
        }
        dcop_time *last = &mailer->pairs.items[*pair].last_arrival;
        arrival = *last = DCOP_MAX(arrival, *last);
    }
    return dcop_event_queue_push(&mailer->queue, arrival, DCOP_ARRIVED, token, error);
}

static bool send(dcop_network *network, int from, int to, int64_t bytes, uint64_t token,
                 dcop_error *error) {
    (void)bytes;
    return send_over((dcop_mailer *)network, from, to, &(int){0}, token, error);
}

static bool send_to_each(dcop_network *network, int from, int count, const int *to, int64_t bytes,
                         const uint64_t *tokens, dcop_error *error) {
    (void)bytes;
    dcop_mailer *mailer = (dcop_mailer *)network;
    while (mailer->first_links.count <= (size_t)from) {
        if (!DCOP_PUSH(&mailer->first_links, 0)) {
            return dcop_fail_memory(error);
        }
    }

    int pair = mailer->first_links.items[from];
    for (int i = 0; i < count; i++, pair++) {
        if (!send_over(mailer, from, to[i], &pair, tokens[i], error)) {
            return false;
        }
        if (i == 0) {
            mailer->first_links.items[from] = pair;
        }
    }
    return true;
}

static bool wake(dcop_network *network, dcop_time at, uint64_t token, dcop_error *error) {
    return dcop_event_queue_push(&((dcop_mailer *)network)->queue, at, DCOP_WOKEN, token, error);
}

static bool run(dcop_network *network, dcop_error *error) {
    dcop_mailer *mailer = (dcop_mailer *)network;
    dcop_event_queue *queue = &mailer->queue;
    int foreseen = 0;
    while (dcop_event_queue_next(queue) >= 0) {
        if (mailer->lookahead && --foreseen <= 0) {
            uint64_t tokens[DCOP_LOOKAHEAD_TOKENS];
            foreseen = dcop_event_queue_peek(queue, tokens, DCOP_LOOKAHEAD_TOKENS);
            mailer->lookahead(network->given.context, tokens, foreseen);
        }
        dcop_queued_event next;
        if (!dcop_event_queue_pop(queue, &next, error)) {
            return false;
        }
        if (mailer->loss > 0) {
            dcop_silence_catch_up(&mailer->silence, next.time);
        }
        if (!dcop_network_tell(network, next.event, next.token, next.time)) {
            break;
        }
    }
    return true;
}

static void close_mailer(dcop_network *network) {
    dcop_mailer *mailer = (dcop_mailer *)network;
    dcop_link_times_close(mailer->link_times);
    free(mailer->pairs.items);
    free(mailer->first_links.items);
    dcop_map_free(&mailer->pair_places);
    dcop_event_queue_free(&mailer->queue);
    free(mailer);
}

void *dcop_mailer_open(size_t size, uint64_t seed, dcop_error *error) {
    assert(size >= sizeof(dcop_mailer));
    dcop_mailer *mailer = calloc(1, size);
    if (!mailer) {
        (void)dcop_fail_memory(error);
        return NULL;
    }
    mailer->network = (dcop_network){
        .send = send, .broadcast = send_to_each, .wake = wake, .run = run, .close = close_mailer};
    mailer->silence.network = &mailer->network;
    mailer->random.state = dcop_hash_text(seed, "network");
    return mailer;
}

void dcop_mailer_prefetch_links(const dcop_network *network, int node) {
    const dcop_mailer *mailer = (const dcop_mailer *)network;
    if ((size_t)node < mailer->first_links.count && mailer->pairs.items) {
        uintptr_t first = (uintptr_t)&mailer->pairs.items[mailer->first_links.items[node]];
        __builtin_prefetch((const void *)first);
        __builtin_prefetch((const void *)(first + 5 * sizeof(struct dcop_mailer_pair)));
    }
}

void dcop_mailer_set_lookahead(dcop_network *network, dcop_lookahead *lookahead) {
    if (network->run == run) {
        ((dcop_mailer *)network)->lookahead = lookahead;
    }
}
