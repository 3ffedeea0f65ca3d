#include "algorithms/bfs_brc_cec_dpop/rows.h"

#include <math.h>
#include <string.h>

int dcop_join_place(const row_join *join, int variable) {
    int place = join->axis_count - 1;
    while (place >= 0 && join->axes[place].variable != variable) {
        place--;
    }
    return place;
}

int64_t dcop_rows_bytes(const dcop_agent *self, const row_table *table) {
    double cells = 1;
    double index_bits = 0;
    for (int i = 0; i < table->axis_count; i++) {
        cells *= table->axes[i].size;
        index_bits += ceil(log2(table->axes[i].size));
    }
    /* One integer names the encoding, and three describe each axis. */
    int64_t integers = 1 + 3 * (int64_t)table->axis_count;
    double places = ceil(fmin(cells, (double)table->count * index_bits) / 8);
    int64_t sparse = dcop_wire_bytes(self, (int64_t)table->count, integers) + (int64_t)places;
    int64_t dense = dcop_wire_bytes(self, (int64_t)fmin(cells, 0x1p50), integers);
    return cells < 0x1p50 && dense < sparse ? dense : sparse;
}

/* Without a message's header: two names, and a bit for each pair. */
static int64_t filters_bytes(const dcop_agent *self, const pair_filter *filters, int count) {
    int64_t bits = 0;
    for (int i = 0; i < count; i++) {
        bits += (int64_t)filters[i].first.size * filters[i].second.size;
    }
    return dcop_wire_bytes(self, 0, 2 * (int64_t)count) - dcop_wire_bytes(self, 0, 0) +
           (bits + 7) / 8;
}

void dcop_send_filters(dcop_agent *self, int to, int kind, const void *head, size_t head_size,
                       filter_list filters, int64_t bytes) {
    size_t size = head_size + (size_t)filters.count * 2 * sizeof(row_axis);
    char *data = dcop_alloc(self, size, 1);
    if (head_size > 0) {
        memcpy(data, head, head_size);
    }

    row_axis *axes = (row_axis *)(data + head_size);
    for (int i = 0; i < filters.count; i++) {
        *axes++ = filters.items[i].first;
        *axes++ = filters.items[i].second;
        dcop_enclose(self, filters.items[i].allowed);
    }
    dcop_send(self, to, kind, data, size,
              bytes + filters_bytes(self, filters.items, filters.count));
    dcop_release(self, data);
}

filter_list dcop_receive_filters(dcop_agent *self, const dcop_message *message, size_t head_size) {
    filter_list filters = {.count = (int)((message->size - head_size) / (2 * sizeof(row_axis)))};
    filters.items = dcop_alloc(self, filters.count, sizeof *filters.items);

    const row_axis *axes = (const row_axis *)((const char *)message->data + head_size);
    int first_matrix = message->enclosure_count - filters.count;
    for (int i = 0; i < filters.count; i++, axes += 2) {
        filters.items[i] = (pair_filter){axes[0], axes[1], message->enclosures[first_matrix + i]};
    }
    return filters;
}
