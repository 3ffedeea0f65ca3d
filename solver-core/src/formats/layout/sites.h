/* The nodes of a file of positions, with their numbers as the file has them. */
#pragma once

#include "formats/layout/ids.h"
#include "formats/layout/titles.h"
#include "model/moves.h"

typedef struct {
    dcop_builder *builder;
    dcop_arena *arena;              /* keeps the texts of the ids */
    dcop_ids *ids;                  /* one for each point */
    DCOP_VECTOR(dcop_point) points; /* where they start */
    const dcop_unit *units[3];      /* of x, y and z; NULL where the file gives none */
    bool has_axes;                  /* the file says which number is x, and so the longitude */
    DCOP_VECTOR(dcop_move) moves;   /* the node of each is a place in `points` */
    const char *move_fault;         /* as in dcop_moves, and in the builder's arena */
} dcop_sites;

extern const dcop_unit dcop_lengths[]; /* in metres, but for the first, which is the degree */

bool dcop_read_ns2_sites(dcop_sites *sites, char *text);
bool dcop_read_table_sites(dcop_sites *sites, char *text);
