/* Agents in a square, placed so that a chain of short hops joins any two. */
#include "generators/generator.h"
#include "model/geometry.h"

#include <gsl/gsl_randist.h>
#include <math.h>
#include <string.h>

enum { MOST_FIELDS = 1000, MOST_POINTS_DRAWN = 500000, NONE = -1 };

/* Points by the square that they lie in. A square is at least as wide as the reach, so a point's
 * neighbours are in the nine squares around it. */
typedef struct {
    const dcop_point *points;
    int count, columns;
    double square_m, reach_m;
    int *first; /* for each square: the first point in its list, or NONE */
    int *next;  /* for each point: the next one in its square, or NONE */
} grid;

static bool open_grid(dcop_generator *generator, grid *self, const dcop_point *points, int count,
                      double reach_m) {
    double side = generator->common.area_m;
    int columns = (int)fmax(1, fmin(side / reach_m, sqrt(count)));
    int *first = dcop_gen_alloc(generator, (size_t)columns * columns, sizeof(int));
    int *next = dcop_gen_alloc(generator, count, sizeof(int));
    *self = (grid){points, count, columns, side / columns, reach_m, first, next};
    return first && next;
}

/* The list of one of the nine squares around a point, or NULL beyond the edge. The fifth is its
 * own. */
static int *square_near(const grid *self, int point, int which) {
    int last = self->columns - 1;
    int column = DCOP_MIN((int)(self->points[point].x / self->square_m), last) + which % 3 - 1;
    int row = DCOP_MIN((int)(self->points[point].y / self->square_m), last) + which / 3 - 1;
    bool inside = column >= 0 && column <= last && row >= 0 && row <= last;
    return inside ? &self->first[row * self->columns + column] : NULL;
}

static void fill_grid(grid *self) {
    memset(self->first, NONE, (size_t)self->columns * self->columns * sizeof(int));
    for (int point = 0; point < self->count; point++) {
        int *square = square_near(self, point, 4);
        self->next[point] = *square;
        *square = point;
    }
}

static bool are_near(const grid *self, int a, int b) {
    return dcop_squared_metres(self->points[a], self->points[b]) <= self->reach_m * self->reach_m;
}

/* Moves the points that `start` can reach from the grid to `found`, and gives their number. */
static int take_piece(grid *self, int start, int *found) {
    int count = 0;
    for (int done = -1; done < count; done++) {
        int point = done < 0 ? start : found[done];
        for (int which = 0; which < 9; which++) {
            int *link = square_near(self, point, which);
            if (!link) {
                continue;
            }
            while (*link != NONE) {
                if (are_near(self, point, *link)) {
                    found[count++] = *link;
                    *link = self->next[*link];
                } else {
                    link = &self->next[*link];
                }
            }
        }
    }
    return count;
}

/* Lists all points in `order`, piece by piece. Gives the largest piece's size and start there. */
static int find_largest_piece(grid *self, int *order, int *start) {
    fill_grid(self);
    int largest = 0, listed = 0;
    for (int square = 0; square < self->columns * self->columns; square++) {
        while (self->first[square] != NONE) {
            int size = take_piece(self, self->first[square], order + listed);
            *start = size > largest ? listed : *start;
            largest = DCOP_MAX(largest, size);
            listed += size;
        }
    }
    return largest;
}

static dcop_point draw_beside(dcop_generator *generator, dcop_point centre, double reach_m) {
    double side = generator->common.area_m, margin = 1 - 1e-9;
    dcop_point point = {0};
    do {
        point.x = gsl_ran_flat(&generator->rng, fmax(centre.x - reach_m, 0),
                               fmin(centre.x + reach_m, side));
        point.y = gsl_ran_flat(&generator->rng, fmax(centre.y - reach_m, 0),
                               fmin(centre.y + reach_m, side));
    } while (dcop_metres(point, centre) > reach_m * margin);
    return point;
}

dcop_point *dcop_gen_connected_field(dcop_generator *generator, int count, double reach_m) {
    dcop_point *points = dcop_gen_alloc(generator, count, sizeof *points);
    int *order = dcop_gen_alloc(generator, count, sizeof *order);
    grid squares;
    if (!points || !order || !open_grid(generator, &squares, points, count, reach_m)) {
        return NULL;
    }

    int joined = 0, start = 0;
    int fields = DCOP_MAX(DCOP_MIN(MOST_FIELDS, MOST_POINTS_DRAWN / count), 1);
    for (int field = 0; field < fields && joined < count; field++) {
        for (int i = 0; i < count; i++) {
            points[i].x = gsl_ran_flat(&generator->rng, 0, generator->common.area_m);
            points[i].y = gsl_ran_flat(&generator->rng, 0, generator->common.area_m);
        }
        joined = find_largest_piece(&squares, order, &start);
    }

    if (joined < count) {
        dcop_build_note(&generator->builder,
                        "fields this sparse are rarely connected, so %d agents were moved to "
                        "within %g m of the others",
                        count - joined, reach_m);
    }
    for (; joined < count; joined++) {
        int anchor = order[(start + dcop_gen_below(generator, joined)) % count];
        points[order[(start + joined) % count]] = draw_beside(generator, points[anchor], reach_m);
    }
    return points;
}

bool dcop_gen_near_pairs(dcop_generator *generator, const dcop_point *points, int count,
                         double radius_m) {
    grid squares;
    if (!open_grid(generator, &squares, points, count, radius_m)) {
        return false;
    }
    fill_grid(&squares);

    double table_cells = (double)generator->common.domain * generator->common.domain;
    bool ok = true;
    for (int a = 0; ok && a < count; a++) {
        for (int which = 0; which < 9; which++) {
            const int *square = square_near(&squares, a, which);
            for (int b = square ? *square : NONE; ok && b > a; b = squares.next[b]) {
                ok = !are_near(&squares, a, b) || dcop_gen_edge(generator, a, b);
            }
        }
        double edges = (double)generator->edges.count;
        ok = ok && dcop_gen_check_size(generator, edges, edges * table_cells);
    }
    dcop_gen_sort_edges(generator);
    return ok;
}
