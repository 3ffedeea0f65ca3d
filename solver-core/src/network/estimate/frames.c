#include "network/estimate/frames.h"

#include "model/geometry.h"

#include <math.h>
#include <stdlib.h>

#define LIGHT_MPS 299792458.0
#define ANTENNA_M 1.5
#define NEAREST_SQUARED 0.25 /* the far-field law does not hold within half a metre */
#define DETECTION_RATIO 2.51 /* a preamble must stand out by 4 dB */

bool dcop_frames_open(dcop_frames *frames, dcop_world *world, const dcop_wifi *wifi) {
    double crossover = 4 * M_PI * ANTENNA_M * ANTENNA_M * world->radio.frequency_hz / LIGHT_MPS;
    *frames = (dcop_frames){.squared_crossover = crossover * crossover};
    frames->of = DCOP_NEW(&world->arena, dcop_frame, world->layout->node_count);
    frames->senders = DCOP_NEW(&world->arena, int, world->layout->node_count);
    return dcop_zones_open(&frames->zones, world, wifi) && frames->of && frames->senders;
}

void dcop_frames_close(dcop_frames *frames) {
    for (int radio = 0; frames->of && radio < frames->zones.world->layout->node_count; radio++) {
        free(frames->of[radio].overlaps.items);
    }
    dcop_zones_close(&frames->zones);
}

void dcop_frame_begin(dcop_frames *frames, int sender, dcop_frame_kind kind, int addressee,
                      dcop_time start, dcop_time length) {
    dcop_world *world = frames->zones.world;
    dcop_frame *frame = &frames->of[sender];
    frame->kind = kind;
    frame->addressee = addressee;
    frame->start = start;
    frame->end = start + length;
    frame->overlaps.count = 0;

    double sense_range = world->radio.sense_range_m, reach = sense_range + world->radio.range_m;
    for (int i = 0; i < frames->sender_count; i++) {
        int rival = frames->senders[i];
        dcop_frame *other = &frames->of[rival];
        double squared = dcop_squared_distance(world->layout, sender, rival);
        if (other->end <= start || squared > reach * reach) {
            continue;
        }
        frames->has_hidden_senders |= squared > sense_range * sense_range;
        if (!DCOP_PUSH(&frame->overlaps, (dcop_overlap){rival, other->start}) ||
            !DCOP_PUSH(&other->overlaps, (dcop_overlap){sender, start})) {
            dcop_world_lacks_memory(world);
        }
    }

    frame->on_air = true;
    frame->place = frames->sender_count;
    frames->senders[frames->sender_count++] = sender;
    world->counts.frames++;
    dcop_silence_break(&world->silence, world->now, frame->end);
    dcop_zones_occupy(&frames->zones, sender, start, frame->end);
    dcop_world_schedule(world, frame->end, FRAME_ENDS, sender);
}

void dcop_frame_end(dcop_frames *frames, int sender) {
    dcop_frame *frame = &frames->of[sender];
    int last = frames->senders[--frames->sender_count];
    frames->senders[frame->place] = last;
    frames->of[last].place = frame->place;
    frame->on_air = false;
    dcop_zone_of(&frames->zones, sender)->last_sender = sender;
}

/* Two-ray ground reflection, up to a constant factor. */
static double strength(const dcop_frames *frames, double squared_distance) {
    double free_space = 1 / DCOP_MAX(squared_distance, NEAREST_SQUARED);
    return squared_distance <= frames->squared_crossover
               ? free_space
               : free_space * free_space * frames->squared_crossover;
}

static double needed_ratio(const dcop_wifi *wifi, const dcop_frame *frame) {
    if (frame->kind == DATA_FRAME && frame->addressee != EVERYONE) {
        return wifi->data.least_ratio;
    }
    return frame->kind == ACK_FRAME ? wifi->ack.least_ratio : wifi->control.least_ratio;
}

typedef enum { MISSED, GARBLED, UNDERSTOOD } reception;

static reception receive(const dcop_frames *frames, int sender, int receiver) {
    const dcop_frame *frame = &frames->of[sender];
    const dcop_world *world = frames->zones.world;
    double range = world->radio.range_m, sense_range = world->radio.sense_range_m;
    double noise = 0, noise_at_start = 0;
    for (size_t i = 0; i < frame->overlaps.count; i++) {
        dcop_overlap other = frame->overlaps.items[i];
        double squared = dcop_squared_distance(world->layout, other.sender, receiver);
        bool holds_receiver = other.start < frame->start - DETECTION_NS && squared <= range * range;
        if (other.sender == receiver || holds_receiver) {
            return MISSED;
        }
        double power = squared <= sense_range * sense_range ? strength(frames, squared) : 0;
        noise += power;
        noise_at_start += other.start <= frame->start + DETECTION_NS ? power : 0;
    }

    double signal = strength(frames, dcop_squared_distance(world->layout, sender, receiver));
    if (signal < noise_at_start * DETECTION_RATIO) {
        return MISSED;
    }
    return signal >= noise * needed_ratio(frames->zones.wifi, frame) ? UNDERSTOOD : GARBLED;
}

bool dcop_frame_is_understood(const dcop_frames *frames, int sender, int receiver) {
    return frames->of[sender].overlaps.count == 0 ||
           receive(frames, sender, receiver) == UNDERSTOOD;
}

void dcop_frame_reserve(dcop_frames *frames, int sender, dcop_time until) {
    const dcop_frame *frame = &frames->of[sender];
    const dcop_zone *home = dcop_zone_of(&frames->zones, sender);
    for (int i = 0; i < home->in_range_count; i++) {
        dcop_zone *zone = &frames->zones.all.items[home->near[i]];
        bool is_shared = zone->radio_count > 1;
        if (is_shared ? frame->overlaps.count > 0 : zone->radio == sender) {
            continue;
        }

        reception got =
            frame->overlaps.count == 0 ? UNDERSTOOD : receive(frames, sender, zone->radio);
        if (got == GARBLED) {
            zone->busy_until =
                DCOP_MAX(zone->busy_until, frame->end + frames->zones.wifi->after_garble);
        } else if (got == UNDERSTOOD && (is_shared || zone->radio != frame->addressee)) {
            zone->reserved_until = DCOP_MAX(zone->reserved_until, until);
            zone->busy_until = DCOP_MAX(zone->busy_until, until);
        }
    }
}

dcop_time dcop_frames_extra_quiet(const dcop_frames *frames, int radio) {
    const dcop_zone *zone = dcop_zone_of(&frames->zones, radio);
    if (zone->radio_count == 1 || zone->last_sender < 0 || zone->last_sender == radio) {
        return 0;
    }
    const dcop_frame *last = &frames->of[zone->last_sender];
    if (last->overlaps.count == 0) {
        return 0;
    }

    const dcop_layout *layout = frames->zones.world->layout;
    const dcop_frame *picked = last;
    double signal = strength(frames, dcop_squared_distance(layout, zone->last_sender, radio));
    double noise = 0;
    for (size_t i = 0; i < last->overlaps.count; i++) {
        int sender = last->overlaps.items[i].sender;
        if (sender == radio) {
            return 0;
        }
        double power = strength(frames, dcop_squared_distance(layout, sender, radio));
        picked = power > signal ? &frames->of[sender] : picked;
        noise += DCOP_MIN(power, signal);
        signal = DCOP_MAX(power, signal);
    }
    if (signal < noise * DETECTION_RATIO) {
        return 0;
    }

    const dcop_wifi *wifi = frames->zones.wifi;
    dcop_time quiet = wifi->after_garble;
    if (signal >= noise * needed_ratio(wifi, picked)) {
        bool is_unicast = picked->kind == DATA_FRAME && picked->addressee != EVERYONE;
        quiet = picked->kind == RTS_FRAME ? wifi->after_rts : is_unicast ? wifi->after_data : 0;
    }
    return DCOP_MAX(picked->end + quiet - zone->busy_until, 0);
}
