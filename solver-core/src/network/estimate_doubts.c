#include "network/estimate_doubts.h"

#include "base/vector.h"
#include "network/airtime.h"

#include <math.h>

enum { MOST_MESSAGES_CHECKED = 40, SHORT_SEGMENTS = 10 };

/* Shares of the runtime from which these two matter. */
#define OVERFLOWING_SHARE 0.05
#define SHORT_SHARE 0.25

static int64_t segments_of(const dcop_doubts *doubts, dcop_passage passage) {
    return passage.bytes / doubts->radio->tcp.segment_bytes + 1;
}

/* The model gives every frame a contest for the channel. A short message may find the channel idle,
 * or share a segment with others. A handshake hides that. */
static bool is_short(const dcop_doubts *doubts, dcop_passage passage) {
    return !passage.opens_connection && segments_of(doubts, passage) <= SHORT_SEGMENTS;
}

static void load_node(dcop_doubts *doubts, int node, int64_t packets) {
    const dcop_point *positions = doubts->layout->positions;
    int place = doubts->busy_count;
    for (int i = 0; i < doubts->busy_count; i++) {
        dcop_point here = positions[node], there = positions[doubts->busy[i].node];
        doubts->hidden |= hypot(here.x - there.x, here.y - there.y) > doubts->radio->sense_range_m;
        place = doubts->busy[i].node == node ? i : place;
    }
    if (place == DCOP_MOST_RADIOS_CHECKED) {
        doubts->crowded = true;
        return;
    }

    if (place == doubts->busy_count) {
        doubts->busy[doubts->busy_count].node = node;
        doubts->busy[doubts->busy_count++].packets = 0;
    }
    doubts->busy[place].packets += packets;
    if (doubts->busy[place].packets == 0) {
        doubts->busy[place] = doubts->busy[--doubts->busy_count];
    }
}

static void count(dcop_doubts *doubts, dcop_passage passage, int sign) {
    doubts->messages += sign;
    doubts->short_messages += is_short(doubts, passage) ? sign : 0;
    doubts->crowded |= doubts->messages > MOST_MESSAGES_CHECKED;
    doubts->relayed |= passage.hops > 1;

    /* Either of these two warns for good, so the radios need no more watching. */
    int64_t packets = DCOP_MIN(segments_of(doubts, passage), doubts->radio->tcp.window_segments);
    for (int at = passage.from; !doubts->hidden && !doubts->crowded;
         at = dcop_routes_next(doubts->routes, at, passage.to)) {
        load_node(doubts, at, sign * packets);
        if (at == passage.to) {
            break;
        }
    }
}

void dcop_doubts_add(dcop_doubts *doubts, dcop_passage passage) {
    count(doubts, passage, 1);
}

void dcop_doubts_remove(dcop_doubts *doubts, dcop_passage passage) {
    count(doubts, passage, -1);
}

void dcop_doubts_advance(dcop_doubts *doubts, double ns) {
    bool overflowing = false;
    for (int i = 0; i < doubts->busy_count; i++) {
        overflowing |= doubts->busy[i].packets > doubts->radio->queue_packets;
    }
    doubts->overflowing_ns += overflowing ? ns : 0;
    doubts->short_ns += doubts->messages > 0 ? ns * doubts->short_messages / doubts->messages : 0;
}

/* Whether one paced connection alone takes over a quarter of the channel. */
static bool is_paced_tightly(const dcop_radio *radio) {
    dcop_airtime air = dcop_airtime_of(radio, 2);
    double busy_ns = dcop_airtime_message(&air, air.segment_bytes, 1, false);
    return busy_ns * radio->pacing_mbps > 0.25 * air.segment_bytes * 8e3;
}

#define ROUGH(where) "the estimate can be more than 10% off " where "; check it with --network ns3"

const char *dcop_doubts_warning(const dcop_doubts *doubts, double runtime_ns) {
    if (doubts->hidden) {
        return ROUGH("where busy radios are too far apart to sense each other");
    }
    if (doubts->crowded) {
        return ROUGH("with so many messages at once, since it has no collisions among them");
    }
    if (doubts->overflowing_ns > OVERFLOWING_SHARE * runtime_ns) {
        return ROUGH("where several transfers can overflow one radio's queue");
    }
    if (doubts->short_ns > SHORT_SHARE * runtime_ns) {
        return ROUGH("where short messages take much of the time");
    }
    if (doubts->radio->aggregate_bytes > 0) {
        return ROUGH("where frames are aggregated");
    }
    if (is_paced_tightly(doubts->radio)) {
        return ROUGH("where pacing-mbps is near what the channel carries");
    }
    return doubts->relayed ? ROUGH("for messages that are relayed") : NULL;
}
