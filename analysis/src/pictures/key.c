#include "pictures/key.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define SAMPLE_CM 0.75
#define GAP_CM 0.1

static const char finish_text[] = "proof, at its mean time";

static size_t place_of(const dcop_key *key, const char *name) {
    size_t place = 0;
    while (place < key->entries.count && strcmp(key->entries.items[place].name, name) != 0) {
        place++;
    }
    return place;
}

static size_t look_of(const dcop_plot *plot, const char *name, size_t place) {
    for (size_t row = 0; plot->series && row < dcop_sheet_rows(plot->series); row++) {
        if (strcmp(dcop_sheet_at(plot->series, row, 0).text, name) == 0) {
            return row;
        }
    }
    return plot->series ? DCOP_REFERENCE_LOOK : place;
}

/* A method without any answer has no line, but it has this entry. */
static const char *text_for(dcop_key *key, const dcop_plot *plot, const char *name) {
    double least = 100, most = 0;
    for (size_t row = plot->first; row < plot->end; row++) {
        if (strcmp(dcop_plot_name(plot, row, DCOP_PLOT_SERIES), name) == 0) {
            least = fmin(least, dcop_plot_number(plot, row, "final_percent"));
            most = fmax(most, dcop_plot_number(plot, row, "final_percent"));
        }
    }
    double shown = least < 1 || least > 99 ? floor(100 * least) / 100 : round(least);
    return least < 100 ? dcop_arena_format(&key->arena, "%s (%s%g%% answered)", name,
                                           most > least ? "down to " : "", shown)
                       : name;
}

static int by_look(const void *a, const void *b) {
    const dcop_key_entry *left = a, *right = b;
    return left->look != right->look ? (left->look > right->look) - (left->look < right->look)
                                     : strcmp(left->name, right->name);
}

bool dcop_key_make(dcop_key *key, const dcop_plot *plot) {
    *key = (dcop_key){0};
    bool ok = true;
    for (size_t row = plot->first; ok && row < plot->end; row++) {
        const char *name = dcop_plot_name(plot, row, DCOP_PLOT_SERIES);
        size_t place = place_of(key, name);
        key->has_finish |= !isnan(dcop_plot_number(plot, row, "finish_x"));
        if (place == key->entries.count) {
            dcop_key_entry entry = {name, text_for(key, plot, name), look_of(plot, name, place)};
            ok = entry.text && DCOP_PUSH(&key->entries, entry);
        }
    }
    if (ok && key->entries.count > 0) {
        qsort(key->entries.items, key->entries.count, sizeof(dcop_key_entry), by_look);
    }
    return ok;
}

void dcop_key_free(dcop_key *key) {
    free(key->entries.items);
    dcop_arena_free(&key->arena);
}

dcop_series dcop_key_series(const dcop_key *key, const dcop_plot *panel, size_t row) {
    size_t place = place_of(key, dcop_plot_name(panel, row, DCOP_PLOT_SERIES));
    return (dcop_series){.plot = dcop_plot_group(panel, DCOP_PLOT_SERIES, row),
                         .look = key->entries.items[place].look,
                         .place = place,
                         .count = key->entries.count};
}

static const char *text_at(const dcop_key *key, size_t place) {
    return place < key->entries.count ? key->entries.items[place].text : finish_text;
}

/* Of the entries from `first` on that stand in one column. */
static double column_cm(const dcop_key *key, size_t first, size_t rows) {
    double widest = 0;
    for (size_t i = first; i < DCOP_MIN(first + rows, key->entries.count + key->has_finish); i++) {
        widest = fmax(widest, dcop_text_cm(text_at(key, i)));
    }
    return SAMPLE_CM + widest + 3 * GAP_CM;
}

static double key_cm(const dcop_key *key, size_t rows) {
    double width = 0;
    for (size_t first = 0; first < key->entries.count + key->has_finish; first += rows) {
        width += column_cm(key, first, rows);
    }
    return width;
}

static void draw_sample(FILE *out, const dcop_key *key, const dcop_plot *plot, size_t place,
                        dcop_spot left) {
    dcop_series sample = {.plot = *plot, .look = DCOP_REFERENCE_LOOK};
    if (place < key->entries.count) {
        sample.look = key->entries.items[place].look;
        dcop_draw_sample(out, &sample, left, SAMPLE_CM);
    } else {
        dcop_draw_finish_sample(out, &sample, left, SAMPLE_CM);
    }
}

double dcop_key_write(const dcop_script *script, const dcop_key *key, const dcop_plot *plot,
                      double top) {
    size_t count = key->entries.count + key->has_finish, rows = 1;
    if (count == 1 && !*text_at(key, 0)) {
        return 0;
    }
    while (rows < count && key_cm(key, rows) > script->width) {
        rows++;
    }
    double bottom = top, room = script->width - SAMPLE_CM - 3 * GAP_CM;
    dcop_spot at = {GAP_CM + fmax(0, script->width - key_cm(key, rows)) / 2, top};
    for (size_t i = 0; i < count; i++) {
        if (i > 0 && i % rows == 0) {
            at = (dcop_spot){at.x + column_cm(key, i - rows, rows), top};
        }
        if (script->out) {
            draw_sample(script->out, key, plot, i, (dcop_spot){at.x, at.y + DCOP_LINE_CM / 2});
        }
        double height = dcop_write_lines(
            script, text_at(key, i), (dcop_spot){at.x + SAMPLE_CM + GAP_CM, at.y}, room, "left");
        dcop_flush_labels(script);
        at.y += fmax(height, DCOP_LINE_CM);
        bottom = fmax(bottom, at.y);
    }
    return bottom - top;
}
