#include "algorithms/bfs_brc_cec_dpop/lookahead.h"

/* A filter, as one of its two axes sees it. */
typedef struct lookahead_link {
    const bool *allowed; /* the filter's matrix, which the two strides index */
    size_t own_stride, other_stride;
    int other; /* the place of the filter's other axis */
    int next;  /* this axis's next link, counted from 1; 0 ends the list */
} filter_link;

/* Adds or withdraws an objection to a value. A value is open while it has none. */
static void object(lookahead_axis *axis, int value, int change) {
    axis->open_count -= axis->objections[value] == 0;
    axis->objections[value] += change;
    axis->open_count += axis->objections[value] == 0;
}

static void drop_unsupported(lookahead_axis *axis, filter_link seen, int other_size) {
    for (int value = 0; value < axis->size; value++) {
        bool supported = false;
        for (int other = 0; !supported && other < other_size; other++) {
            supported = seen.allowed[value * seen.own_stride + other * seen.other_stride];
        }
        object(axis, value, !supported);
    }
}

/* Whether the filter forbids any pair of open values. Otherwise a link for it would only cost
 * time. */
static bool can_object(const lookahead_axis *axis, const lookahead_axis *later, filter_link seen) {
    for (int value = 0; value < axis->size; value++) {
        for (int other = 0; axis->objections[value] == 0 && other < later->size; other++) {
            if (later->objections[other] == 0 &&
                !seen.allowed[value * seen.own_stride + other * seen.other_stride]) {
                return true;
            }
        }
    }
    return false;
}

/* Rules out the values that the filter allows with nothing. If both of its variables are axes, the
 * earlier one also gets a link to the later. */
static void add_filter(row_lookahead *lookahead, const row_join *join, int number) {
    const pair_filter *filter = &join->filters[number];
    lookahead_axis *axes = lookahead->axes;
    int places[] = {dcop_join_place(join, filter->first.variable),
                    dcop_join_place(join, filter->second.variable)};
    filter_link ends[] = {{filter->allowed, filter->second.size, 1, places[1], 0},
                          {filter->allowed, 1, filter->second.size, places[0], 0}};
    for (int end = 0; end < 2; end++) {
        if (places[end] >= 0) {
            drop_unsupported(&axes[places[end]], ends[end],
                             end ? filter->first.size : filter->second.size);
            lookahead->operations += (int64_t)filter->first.size * filter->second.size;
        }
    }

    int earlier = places[1] < places[0] ? 1 : 0;
    if (places[earlier] >= 0 && places[0] != places[1] &&
        can_object(&axes[places[earlier]], &axes[places[1 - earlier]], ends[earlier])) {
        lookahead->links[number] = ends[earlier];
        lookahead->links[number].next = axes[places[earlier]].first_link;
        axes[places[earlier]].first_link = number + 1;
    }
}

bool dcop_lookahead_open(dcop_agent *self, row_lookahead *lookahead, const row_join *join) {
    lookahead_axis *axes = dcop_alloc(self, join->axis_count, sizeof *axes);
    *lookahead =
        (row_lookahead){.axis_count = join->axis_count,
                        .axes = axes,
                        .links = dcop_alloc(self, join->filter_count, sizeof(filter_link))};
    for (int place = 0; place < join->axis_count; place++) {
        int size = join->axes[place].size;
        axes[place] = (lookahead_axis){size, size, dcop_alloc(self, size, sizeof(int)), 0};
    }
    for (int i = 0; i < join->filter_count; i++) {
        add_filter(lookahead, join, i);
    }

    bool possible = true;
    for (int place = 0; place < join->axis_count; place++) {
        possible &= axes[place].open_count > 0;
    }
    return possible;
}

bool dcop_look_ahead(row_lookahead *lookahead, int place, int value, int change) {
    bool possible = true;
    for (int i = lookahead->axes[place].first_link; i; i = lookahead->links[i - 1].next) {
        const filter_link *out = &lookahead->links[i - 1];
        lookahead_axis *later = &lookahead->axes[out->other];
        for (int other = 0; other < later->size; other++) {
            if (!out->allowed[value * out->own_stride + other * out->other_stride]) {
                object(later, other, change);
            }
        }
        possible &= later->open_count > 0;
        lookahead->operations += change > 0;
    }
    return possible;
}

void dcop_lookahead_close(dcop_agent *self, row_lookahead *lookahead) {
    for (int place = 0; place < lookahead->axis_count; place++) {
        dcop_release(self, lookahead->axes[place].objections);
    }
    dcop_release(self, lookahead->axes);
    dcop_release(self, lookahead->links);
}
