/* The files of --positions and --links. */
#include "base/nearest.h"
#include "formats/csv.h"
#include "formats/reader.h"

#include <math.h>
#include <stdlib.h>

static int find_node(dcop_builder *builder, const char *name) {
    int node = dcop_names_find(&builder->node_names, name);
    if (node < 0) {
        dcop_nearest nearest = {.typed = name};
        for (size_t i = 0; i < builder->nodes.count; i++) {
            dcop_nearest_offer(&nearest, builder->nodes.items[i]);
        }
        dcop_build_error(builder, "the problem has no agent '%s'; the nearest name is '%s'", name,
                         nearest.best ? nearest.best : "");
    }
    return node;
}

bool dcop_read_positions(dcop_builder *builder, char *text) {
    dcop_csv csv = {.header = "agent,x,y",
                    .titles = {"|agent|agents|agentname|agentid|node|nodeid|name|id|",
                               "|x|xm|xmetres|xmeters|", "|y|ym|ymetres|ymeters|"},
                    .first_number = 1};
    bool ok = dcop_csv_read(&csv, builder, text);
    for (size_t i = 0; ok && i < csv.rows.count; i++) {
        const dcop_csv_row *row = &csv.rows.items[i];
        builder->line = row->line;
        ok = dcop_build_position(builder, find_node(builder, row->cells[0]),
                                 (dcop_point){row->numbers[1], row->numbers[2]});
    }
    free(csv.rows.items);
    builder->line = 0;
    for (size_t node = 0; ok && node < builder->nodes.count; node++) {
        if (node >= builder->positions.count || isnan(builder->positions.items[node].x)) {
            return dcop_build_fail(builder, "'%s' has no position", builder->nodes.items[node]);
        }
    }
    return ok;
}

bool dcop_read_links(dcop_builder *builder, char *text) {
    dcop_csv csv = {.header = "a,b,ms",
                    .titles = {"|a|agenta|from|source|", "|b|agentb|to|target|",
                               "|ms|timems|delayms|latencyms|"},
                    .first_number = 2};
    bool ok = dcop_csv_read(&csv, builder, text);
    for (size_t i = 0; ok && i < csv.rows.count; i++) {
        const dcop_csv_row *row = &csv.rows.items[i];
        builder->line = row->line;
        int a = find_node(builder, row->cells[0]), b = find_node(builder, row->cells[1]);
        /* A full matrix lists each agent with itself, at no time. */
        ok = (a == b && a >= 0 && row->numbers[2] == 0) ||
             dcop_build_link(builder, a, b, dcop_time_of_ms(row->numbers[2]));
    }
    free(csv.rows.items);
    builder->line = 0;
    return ok && dcop_build_check_links(builder);
}
