#include "network/estimate/zones.h"

#include "base/map.h"
#include "model/geometry.h"

#include <math.h>
#include <stdlib.h>

/* Above so many radios, those in one cube of a grid share a zone. That bounds the work of a
 * frame, and blurs the edge of sensing by an eighth of its range. */
enum { MOST_ZONES_OF_ONE_RADIO = 2000, CUBES_IN_SENSE_RANGE = 8 };

/* Whether all radios sense each other. A large layout is judged by the box around it. */
static bool is_one_cell(const dcop_layout *layout, double sense_range_m) {
    dcop_box box = dcop_box_around(layout);
    if (dcop_metres(box.low, box.high) <= sense_range_m) {
        return true;
    }

    for (int a = 0; a < layout->node_count; a++) {
        for (int b = 0; b < a; b++) {
            if (a >= MOST_ZONES_OF_ONE_RADIO ||
                dcop_squared_distance(layout, a, b) > sense_range_m * sense_range_m) {
                return false;
            }
        }
    }
    return true;
}

static uint64_t cube_of(dcop_point point, double side) {
    double corner[] = {floor(point.x / side), floor(point.y / side), floor(point.z / side)};
    return dcop_hash_bytes(0, corner, sizeof corner) >> 1;
}

bool dcop_zones_open(dcop_zones *zones, dcop_world *world, const dcop_wifi *wifi) {
    const dcop_layout *layout = world->layout;
    *zones = (dcop_zones){.world = world, .wifi = wifi};
    zones->zone_of = DCOP_NEW(&world->arena, int, layout->node_count);
    bool one_cell = is_one_cell(layout, world->radio.sense_range_m);
    double side = world->radio.sense_range_m / CUBES_IN_SENSE_RANGE;

    dcop_map numbers = {0};
    bool ok = zones->zone_of != NULL;
    for (int radio = 0; ok && radio < layout->node_count; radio++) {
        uint64_t key = layout->node_count > MOST_ZONES_OF_ONE_RADIO
                           ? cube_of(layout->positions[radio], side)
                           : (uint64_t)radio;
        int64_t *number = dcop_map_entry(&numbers, one_cell ? 0 : key);
        dcop_zone fresh = {.busy_from = -1,
                           .busy_until = -wifi->difs,
                           .alarm = NEVER,
                           .last_sender = -1,
                           .radio = radio,
                           .first_in_line = -1};
        ok = number && (*number > 0 || DCOP_PUSH(&zones->all, fresh));
        if (ok) {
            *number = *number > 0 ? *number : (int64_t)zones->all.count;
            zones->zone_of[radio] = (int)*number - 1;
            dcop_zone_of(zones, radio)->radio_count++;
        }
    }
    dcop_map_free(&numbers);
    return ok;
}

void dcop_zones_close(dcop_zones *zones) {
    for (size_t i = 0; i < zones->all.count; i++) {
        free(zones->all.items[i].turns.items);
        free(zones->all.items[i].near);
    }
    free(zones->all.items);
}

static void list_near(const dcop_zones *zones, dcop_zone *zone) {
    const dcop_radio *radio = &zones->world->radio;
    double edges[] = {-1, radio->range_m * radio->range_m,
                      radio->sense_range_m * radio->sense_range_m};
    DCOP_VECTOR(int) near = {0};
    for (int band = 0; band < 2; band++) {
        zone->in_range_count = (int)near.count;
        for (int other = 0; other < (int)zones->all.count; other++) {
            double squared = dcop_squared_distance(zones->world->layout, zone->radio,
                                                   zones->all.items[other].radio);
            if (squared > edges[band] && squared <= edges[band + 1] && !DCOP_PUSH(&near, other)) {
                dcop_world_lacks_memory(zones->world);
            }
        }
    }
    zone->near = near.items;
    zone->near_count = (int)near.count;
}

int64_t dcop_zone_slots(const dcop_zones *zones, const dcop_zone *zone, dcop_time time) {
    dcop_time counted = time - (zone->busy_until + zones->wifi->difs);
    return zone->slots + (counted > 0 ? counted / zones->wifi->slot : 0);
}

void dcop_zones_occupy(dcop_zones *zones, int sender, dcop_time start, dcop_time end) {
    dcop_zone *home = dcop_zone_of(zones, sender);
    if (!home->near) {
        list_near(zones, home);
    }
    dcop_time noticed = start + DETECTION_NS;
    for (int i = 0; i < home->near_count; i++) {
        dcop_zone *zone = &zones->all.items[home->near[i]];
        if (noticed >= zone->busy_until + zones->wifi->difs) {
            zone->unaware_turn = dcop_zone_slots(zones, zone, noticed);
            /* With QoS, a back-off also falls at the start of the slot that became busy. */
            zone->slots = zone->unaware_turn + zones->wifi->has_qos;
            zone->busy_from = noticed;
        }
        zone->last_sender = -1;
        zone->busy_until = DCOP_MAX(zone->busy_until, end);
    }
}

static dcop_time time_of_first_turn(const dcop_zones *zones, const dcop_zone *zone) {
    int64_t slots_left = DCOP_MAX(zone->turns.items[0].key - zone->slots, 0);
    return zone->busy_until + zones->wifi->difs + slots_left * zones->wifi->slot;
}

/* A frame postpones the turns but leaves the alarm, which is set again when it rings too early. */
void dcop_zones_set_alarm(dcop_zones *zones, int number) {
    dcop_zone *zone = &zones->all.items[number];
    if (zone->turns.count == 0) {
        return;
    }
    dcop_time due = DCOP_MAX(time_of_first_turn(zones, zone), zones->world->now);
    if (due < zone->alarm) {
        zone->alarm = due;
        dcop_world_schedule(zones->world, due, BACK_OFF_ENDS, number);
    }
}

void dcop_zones_wait_for_turn(dcop_zones *zones, int radio, int64_t turn) {
    if (dcop_heap_push(&dcop_zone_of(zones, radio)->turns, turn, radio)) {
        dcop_zones_set_alarm(zones, zones->zone_of[radio]);
    } else {
        dcop_world_lacks_memory(zones->world);
    }
}

int dcop_zones_next_sender(dcop_zones *zones, int number) {
    dcop_zone *zone = &zones->all.items[number];
    dcop_time now = zones->world->now;
    if (zone->alarm != now) {
        return -1;
    }

    dcop_heap_entry first;
    bool is_due = zone->turns.count > 0 &&
                  (now <= zone->busy_from ? zone->turns.items[0].key <= zone->unaware_turn
                                          : time_of_first_turn(zones, zone) <= now);
    if (is_due && dcop_heap_pop(&zone->turns, &first)) {
        return first.item;
    }
    zone->alarm = NEVER;
    return -1;
}
