#include "formats/layout/ids.h"

#include "base/nearest.h"
#include "base/units.h"
#include "formats/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

int dcop_ids_add(dcop_ids *ids, dcop_builder *builder, const char *text) {
    /* NumPy and pandas may write the id 3 as 3.0 or 3.000e+00, also in one column of two. */
    double number;
    if (strpbrk(text, ".+") && dcop_names_find(&builder->node_names, text) < 0 &&
        dcop_parse_real(text, &number) && number == floor(number)) {
        text = dcop_arena_format(&builder->arena, "%.0f", number);
    }
    if (!text || (dcop_names_find(&ids->places, text) < 0 &&
                  !(DCOP_PUSH(&ids->list, (dcop_node_id){text, builder->line, -1}) &&
                    dcop_names_put(&ids->places, text, (int)ids->list.count - 1)))) {
        dcop_build_memory_error(builder);
        return -1;
    }
    return dcop_names_find(&ids->places, text);
}

void dcop_ids_free(dcop_ids *ids) {
    free(ids->list.items);
    free(ids->ranked);
    dcop_names_free(&ids->places);
}

/* The last run of digits, as in node_17 or n(17). An id with none comes after all. */
static double number_in(const char *id) {
    double number = INFINITY;
    while (*(id += strcspn(id, "0123456789"))) {
        for (number = 0; dcop_is_digit(*id); id++) {
            number = number * 10 + (*id - '0');
        }
    }
    return number;
}

static int compare_numbers(const void *a, const void *b) {
    const dcop_node_id *const *left = a, *const *right = b;
    double difference = number_in((*left)->text) - number_in((*right)->text);
    return (difference > 0) - (difference < 0);
}

static bool rank(dcop_ids *ids, dcop_builder *builder) {
    dcop_node_id **ranked = ids->ranked = calloc(ids->list.count + 1, sizeof(void *));
    if (!ranked) {
        return dcop_build_fail_memory(builder);
    }
    for (size_t i = 0; i < ids->list.count; i++) {
        ranked[i] = &ids->list.items[i];
    }
    qsort(ranked, ids->list.count, sizeof(void *), compare_numbers);
    for (size_t i = 0; i < ids->list.count && isfinite(number_in(ranked[i]->text)); i++) {
        bool repeats = i > 0 && compare_numbers(&ranked[i - 1], &ranked[i]) == 0;
        ids->numbered = repeats || ids->numbered < i ? 0 : i + 1;
    }
    return true;
}

/* Gives each id the node of the known id with its number, or its text. Counts those it finds. */
static size_t look_up(dcop_ids *ids, const dcop_ids *known, bool by_number) {
    size_t found = 0, count = by_number && ids->numbered ? known->numbered : 0;
    for (dcop_node_id *id = ids->list.items; id < ids->list.items + ids->list.count; id++) {
        dcop_node_id **same = bsearch(&id, known->ranked, count, sizeof(void *), compare_numbers);
        long place = same ? *same - known->list.items : dcop_names_find(&known->places, id->text);
        id->node = place >= 0 ? known->list.items[place].node : -1;
        found += place >= 0;
    }
    return found;
}

/* Gives how the ids were matched, or "" if by name. Those that cannot be are left with no node. */
static const char *match(dcop_ids *ids, const dcop_ids *nodes, const dcop_ids *placed) {
    size_t count = ids->list.count, enough = DCOP_MIN(count, nodes->list.count);
    /* A bare number may equal a name by chance. A name in other letter case is a mistyped one. */
    bool has_names = false;
    for (size_t i = 0; i < count; i++) {
        const char *id = ids->list.items[i].text;
        has_names |= !dcop_parse_real(id, &(double){0}) && dcop_names_find(&nodes->places, id) >= 0;
    }
    for (size_t node = 0; !ids->numbered && node < nodes->list.count; node++) {
        has_names |= strcasecmp(ids->list.items[0].text, nodes->list.items[node].text) == 0;
    }
    if (placed && placed->ranked &&
        (look_up(ids, placed, false) > 0 ||
         (placed->inferred && !has_names && look_up(ids, placed, true) > 0))) {
        return placed->inferred ? "as those of the positions" : "";
    }
    if (look_up(ids, nodes, false) == enough || has_names) {
        return "";
    }
    /* The rows of links have no order of nodes, and among gw1, n1, n2 none shows which is spare. */
    bool by_rows =
        !placed && !ids->numbered && (count == enough || isinf(number_in(ids->ranked[0]->text)));
    size_t ordered = by_rows ? count : ids->numbered;
    if (look_up(ids, nodes, true) == enough || ordered < nodes->list.count) {
        return "by the numbers in their names";
    }
    for (size_t i = 0; i < count; i++) {
        bool by_rank = ids->numbered && nodes->numbered == nodes->list.count;
        int node = i >= enough ? -1 : by_rank ? nodes->ranked[i]->node : (int)i;
        (ids->numbered ? ids->ranked[i] : &ids->list.items[i])->node = node;
    }
    return ids->numbered ? "in the order of their numbers" : "in the order of the rows";
}

bool dcop_ids_match(dcop_ids *ids, dcop_builder *builder, const dcop_ids *placed) {
    dcop_ids nodes = {0};
    for (size_t node = 0; node < builder->nodes.count && !builder->failed; node++) {
        dcop_ids_add(&nodes, builder, builder->nodes.items[node]);
    }
    for (size_t node = 0; node < nodes.list.count; node++) {
        nodes.list.items[node].node = (int)node;
    }
    bool ok = !builder->failed && rank(&nodes, builder) && rank(ids, builder);
    const char *how = ok ? match(ids, &nodes, placed) : "";
    dcop_ids_free(&nodes);
    ids->inferred = *how;

    size_t spare = 0;
    const dcop_node_id *left_out = NULL, *kept = NULL;
    for (size_t i = ids->list.count; i-- > 0;) {
        const dcop_node_id *id = &ids->list.items[i];
        spare += id->node < 0;
        left_out = id->node < 0 ? id : left_out;
        kept = id->node < 0 ? kept : id;
    }
    /* While some node has no id, an id that looks spare may be its mistyped name. */
    if (left_out && ids->list.count - spare < builder->nodes.count) {
        dcop_nearest nearest = {.typed = left_out->text};
        for (size_t node = 0; node < builder->nodes.count; node++) {
            dcop_nearest_offer(&nearest, builder->nodes.items[node]);
        }
        builder->line = left_out->line;
        dcop_build_error(builder, "the problem has no agent '%s'%s%s", left_out->text,
                         placed && placed->inferred ? ", by the ids of the positions" : "",
                         dcop_nearest_hint(&nearest, "name").text);
    } else if (left_out) {
        dcop_build_note(builder, "%s has %zu more nodes, such as '%s'; they are left out",
                        builder->file, spare, left_out->text);
    }
    if (*how && kept) {
        dcop_build_note(builder, "the ids in %s are matched to the agents %s: '%s' is '%s'",
                        builder->file, how, kept->text, builder->nodes.items[kept->node]);
    }
    return !builder->failed;
}
