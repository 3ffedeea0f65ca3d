/* The frames on the air, and who understands them. */
#pragma once

#include "network/estimate/zones.h"

typedef enum { RTS_FRAME, CTS_FRAME, DATA_FRAME, ACK_FRAME } dcop_frame_kind;

typedef struct {
    int sender;
    dcop_time start;
} dcop_overlap;

/* A radio's latest frame. */
typedef struct {
    dcop_frame_kind kind;
    int addressee;
    dcop_time start, end;
    bool on_air;
    int place; /* the radio's place in the list `senders` */
    DCOP_VECTOR(dcop_overlap) overlaps;
} dcop_frame;

typedef struct {
    dcop_zones zones;
    dcop_frame *of; /* for each radio */
    int *senders;   /* the radios whose frames are on the air */
    int sender_count;
    bool has_hidden_senders;  /* two radios that cannot sense each other have sent at once */
    double squared_crossover; /* the distance from which the ground's reflection weakens a signal */
} dcop_frames;

bool dcop_frames_open(dcop_frames *frames, dcop_world *world, const dcop_wifi *wifi);
void dcop_frames_close(dcop_frames *frames);

/* Schedules FRAME_ENDS. `start` is now, or a SIFS from now. */
void dcop_frame_begin(dcop_frames *frames, int sender, dcop_frame_kind kind, int addressee,
                      dcop_time start, dcop_time length);
void dcop_frame_end(dcop_frames *frames, int sender);

/* These two are about a frame that has ended, until its sender begins the next. The receiver is
 * within range. A reservation keeps those quiet who understood the frame, except its addressee. */
bool dcop_frame_is_understood(const dcop_frames *frames, int sender, int receiver);
void dcop_frame_reserve(dcop_frames *frames, int sender, dcop_time until);

/* In a shared zone, the radios differ after a collision: one that picked out a frame keeps quiet
 * for longer than the zone does. This gives by how much, for a radio whose turn has come. */
dcop_time dcop_frames_extra_quiet(const dcop_frames *frames, int radio);
