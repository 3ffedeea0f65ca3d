#include "network/mailer.h"

#include <math.h>
#include <stdlib.h>

static bool send(dcop_network *network, int from, int to, int64_t bytes, uint64_t token,
                 dcop_error *error) {
    (void)bytes;
    dcop_mailer *mailer = (dcop_mailer *)network;
    double delay = 0;
    if (mailer->delay && !mailer->delay(mailer, from, to, &delay, error)) {
        return false;
    }
    delay = DCOP_MIN(delay, 2.0 * (double)DCOP_TIME_LIMIT);
    dcop_time arrival = mailer->queue.now + llround(DCOP_MAX(delay, 0));
    if (mailer->loss > 0 && dcop_random_unit(&mailer->random) < mailer->loss) {
        mailer->lost[from]++;
        return dcop_event_queue_push(&mailer->queue, arrival, DCOP_LOST, token, error);
    }
    if (mailer->holds_back) {
        int64_t *last = dcop_map_entry(&mailer->last_arrival, dcop_pair(from, to));
        if (!last) {
            return dcop_fail_memory(error);
        }
        arrival = *last = DCOP_MAX(arrival, *last);
    }
    return dcop_event_queue_push(&mailer->queue, arrival, DCOP_ARRIVED, token, error);
}

/* Separate sends, whose look-ups wait for memory together. */
static bool send_to_each(dcop_network *network, int from, int count, const int *to, int64_t bytes,
                         const uint64_t *tokens, dcop_error *error) {
    const dcop_mailer *mailer = (dcop_mailer *)network;
    for (int i = 0; mailer->holds_back && i < count; i++) {
        dcop_map_prefetch(&mailer->last_arrival, dcop_pair(from, to[i]));
    }
    bool ok = true;
    for (int i = 0; ok && i < count; i++) {
        ok = send(network, from, to[i], bytes, tokens[i], error);
    }
    return ok;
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
            mailer->lookahead(network->context, tokens, foreseen);
        }
        dcop_queued_event next;
        if (!dcop_event_queue_pop(queue, &next, error)) {
            return false;
        }
        if (!network->listener(network->context, next.event, next.token, next.time)) {
            break;
        }
    }
    return true;
}

static void close_mailer(dcop_network *network) {
    dcop_mailer *mailer = (dcop_mailer *)network;
    dcop_link_times_close(mailer->link_times);
    dcop_map_free(&mailer->last_arrival);
    dcop_event_queue_free(&mailer->queue);
    free(mailer);
}

void *dcop_mailer_open(size_t size, uint64_t seed, dcop_error *error) {
    dcop_mailer *mailer = calloc(1, size);
    if (!mailer) {
        (void)dcop_fail_memory(error);
        return NULL;
    }
    mailer->network = (dcop_network){
        .send = send, .broadcast = send_to_each, .wake = wake, .run = run, .close = close_mailer};
    mailer->random.state = dcop_hash_text(seed, "network");
    return mailer;
}

void dcop_mailer_set_lookahead(dcop_network *network, dcop_lookahead *lookahead) {
    if (network->run == run) {
        ((dcop_mailer *)network)->lookahead = lookahead;
    }
}
