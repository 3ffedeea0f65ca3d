/* Carrier sense and back-off. Radios that sense the same frames form a zone, which counts its idle
 * slots once for all of them. A back-off is the count at which it ends, so a frame freezes any
 * number of back-offs in constant time. On one hop there is a single zone. */
#pragma once

#include "base/heap.h"
#include "network/airtime.h"
#include "network/estimate/world.h"

/* A radio needs this long to notice a frame. Frames that start closer together collide. */
#define DETECTION_NS 4000

typedef struct {
    int64_t slots; /* the idle slots up to the last time that the channel became busy */
    dcop_time busy_from, busy_until;
    dcop_time reserved_until; /* overheard frames reserve the channel until then */

    dcop_heap turns; /* the waiting radios, by the count at which each sends */
    dcop_time alarm; /* the time of the zone's BACK_OFF_ENDS event, or NEVER */
    /* The turns up to this one came before the last frame could be noticed. */
    int64_t unaware_turn;

    int last_sender; /* the radio whose frame ended last, or -1 once another begins */

    int radio, radio_count; /* its first radio stands for all */
    int *near;              /* the zones that sense it, those in range first; NULL until needed */
    int near_count, in_range_count;

    int contending;                  /* radios with a frame to send, apart from those in line */
    int first_in_line, last_in_line; /* radios, or -1 */
    dcop_time line_began;
} dcop_zone;

typedef struct {
    dcop_world *world;
    const dcop_wifi *wifi;
    int *zone_of; /* for each radio */
    DCOP_VECTOR(dcop_zone) all;
} dcop_zones;

bool dcop_zones_open(dcop_zones *zones, dcop_world *world, const dcop_wifi *wifi);
void dcop_zones_close(dcop_zones *zones);

static inline dcop_zone *dcop_zone_of(const dcop_zones *zones, int radio) {
    return &zones->all.items[zones->zone_of[radio]];
}

/* The idle slots that will have passed by `time`, if no other frame starts. */
int64_t dcop_zone_slots(const dcop_zones *zones, const dcop_zone *zone, dcop_time time);
/* Makes the channel busy for every zone that senses the sender. */
void dcop_zones_occupy(dcop_zones *zones, int sender, dcop_time start, dcop_time end);
void dcop_zones_wait_for_turn(dcop_zones *zones, int radio, int64_t turn);
/* Handles BACK_OFF_ENDS. Call it until it gives -1, for each radio whose turn has come. The zone
 * then has no alarm, since one that is set after the frames will less often ring too early. */
int dcop_zones_next_sender(dcop_zones *zones, int number);
/* Schedules BACK_OFF_ENDS for the first turn, if a radio is waiting. */
void dcop_zones_set_alarm(dcop_zones *zones, int number);
