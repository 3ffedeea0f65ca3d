#include "sheets/panels.h"

#include <string.h>

enum { FEWEST_KEY_LETTERS = 6, SQUEEZED_LETTERS = 12, UNBROKEN_LETTERS = 16, INDENT = 2 };

static int whole_width(dcop_font *font, const char *text) {
    return dcop_text_width(font, text, strlen(text));
}

static dcop_slot measure(const dcop_grid *grid, const dcop_grid_column *column,
                         const dcop_medium *medium) {
    dcop_slot slot = {.column = column};
    for (const dcop_entry *it = column->entries; it < column->entries + grid->rows; it++) {
        int width = medium->entry_width(it);
        int overhang = medium->overhang ? medium->overhang(it) : 0;
        int word =
            it->text && !it->is_number ? dcop_word_width(medium->font, it->text, "_/") : width;
        word = DCOP_MIN(word + INDENT * medium->font(' '), width);
        slot.wanted = DCOP_MAX(slot.wanted, width);
        slot.overhang = DCOP_MAX(slot.overhang, overhang);
        slot.widest_word = DCOP_MAX(slot.widest_word, word);
        slot.least = it->is_number ? DCOP_MAX(slot.least, width) : slot.least;
    }
    int heading_word = dcop_word_width(medium->font, column->heading, "_-");
    slot.widest_word = DCOP_MAX(slot.widest_word, heading_word);

    /* A text starts with room for its words, and for a third of itself, within reason. */
    int heading = whole_width(medium->font, column->heading);
    int fair = DCOP_MAX(slot.widest_word, DCOP_MAX(slot.wanted, heading) / 3);
    int most = DCOP_MAX(medium->room / 3, UNBROKEN_LETTERS * medium->font('n'));
    most = DCOP_MIN(most, medium->room / 2);
    slot.width = DCOP_MAX(slot.least, DCOP_MIN(fair, most));
    return slot;
}

static size_t count_keys(const dcop_grid *grid) {
    size_t keys = 1;
    for (; keys < grid->column_count; keys++) {
        const dcop_grid_column *column = &grid->columns[keys];
        bool leads_to_label = strcmp(column->name, "rank") == 0 && keys + 1 < grid->column_count &&
                              column[1].is_label;
        if (!column->is_label && !leads_to_label && (keys > 1 || column->is_numeric)) {
            break;
        }
    }
    return DCOP_MIN(keys, grid->column_count - 1);
}

static int total_width(const dcop_slot *slots, size_t count, int gap) {
    int width = -gap;
    for (size_t i = 0; i < count; i++) {
        width += slots[i].width + slots[i].overhang + gap;
    }
    return width;
}

/* Takes from the widest texts until the slots fit. False if they cannot. */
static bool narrow(dcop_slot *slots, size_t count, const dcop_medium *medium) {
    int narrowest = FEWEST_KEY_LETTERS * medium->font('n');
    for (int excess = total_width(slots, count, medium->gap) - medium->room; excess > 0; excess--) {
        dcop_slot *widest = NULL;
        for (dcop_slot *it = slots; it < slots + count; it++) {
            bool can_give = it->width > DCOP_MAX(it->least, narrowest);
            widest = can_give && (!widest || it->width > widest->width) ? it : widest;
        }
        if (!widest) {
            return false;
        }
        widest->width--;
    }
    return true;
}

/* Gives the spare room to the narrowest of the slots that want more. */
static void widen(dcop_panel *panel, const dcop_medium *medium) {
    panel->width = total_width(panel->slots, panel->count, medium->gap);
    for (; panel->width < medium->room; panel->width++) {
        dcop_slot *narrowest = NULL;
        for (dcop_slot *it = panel->slots; it < panel->slots + panel->count; it++) {
            bool wants = it->width < it->wanted;
            narrowest = wants && (!narrowest || it->width < narrowest->width) ? it : narrowest;
        }
        if (!narrowest) {
            return;
        }
        narrowest->width++;
    }
}

/* A heading takes room only if that puts it on one line. */
static void widen_for_headings(dcop_panel *panel, const dcop_medium *medium) {
    for (dcop_slot *it = panel->slots; it < panel->slots + panel->count; it++) {
        int more = whole_width(medium->font, it->column->heading) - it->width;
        if (more > 0 && more <= medium->room - panel->width) {
            it->width += more;
            panel->width += more;
        }
    }
}

/* Takes the keys, and from `first` on as many slots as have room, but at least one. */
static dcop_panel *make_panel(const dcop_grid *grid, const dcop_slot *slots, size_t keys,
                              size_t first, size_t end, const dcop_medium *medium) {
    dcop_panel *panel = DCOP_SCRATCH_NEW(grid->scratch, dcop_panel, 1);
    *panel = (dcop_panel){DCOP_SCRATCH_NEW(grid->scratch, dcop_slot, keys + end - first), keys + 1,
                          .keys = keys};
    memcpy(panel->slots, slots, keys * sizeof *slots);
    memcpy(panel->slots + keys, slots + first, (end - first) * sizeof *slots);
    while (panel->count < keys + end - first &&
           total_width(panel->slots, panel->count + 1, medium->gap) <= medium->room) {
        panel->count++;
    }
    return panel;
}

/* Gives the panels, with at most so many columns beside the keys in each, and counts them. */
static size_t split(const dcop_grid *grid, const dcop_slot *slots, size_t most,
                    const dcop_medium *medium, dcop_panel **link) {
    size_t keys = count_keys(grid), count = 0;
    for (size_t first = keys; first < grid->column_count; count++) {
        size_t end = DCOP_MIN(first + most, grid->column_count);
        dcop_panel *panel = make_panel(grid, slots, keys, first, end, medium);
        if (!narrow(panel->slots, panel->count, medium) && keys > 0) {
            /* With no room for the keys, only their order tells the rows apart. */
            first = count == 0 ? 0 : first;
            keys = 0;
            panel = make_panel(grid, slots, keys, first, end, medium);
        }
        first += panel->count - keys;
        *link = panel;
        link = &panel->next;
    }
    return count;
}

/* A text gives up a quarter of its room, if that may spare a second panel. */
static const dcop_slot *squeezed(const dcop_grid *grid, const dcop_slot *slots, dcop_font *font) {
    dcop_slot *copy = DCOP_SCRATCH_NEW(grid->scratch, dcop_slot, grid->column_count);
    for (size_t i = 0; i < grid->column_count; i++) {
        int width = DCOP_MAX(slots[i].width * 3 / 4, SQUEEZED_LETTERS * font('n'));
        copy[i] = slots[i];
        copy[i].width = DCOP_MIN(slots[i].width, DCOP_MAX(width, slots[i].least));
    }
    return copy;
}

dcop_panel *dcop_fit(const dcop_grid *grid, const dcop_medium *medium) {
    dcop_slot *slots = DCOP_SCRATCH_NEW(grid->scratch, dcop_slot, grid->column_count);
    for (size_t i = 0; i < grid->column_count; i++) {
        slots[i] = measure(grid, &grid->columns[i], medium);
    }
    dcop_panel *panels = NULL, *other = NULL;
    size_t all = grid->column_count, count = all ? split(grid, slots, all, medium, &panels) : 0;
    if (count > 1) {
        size_t even_share = (all - panels->keys + count - 1) / count;
        if (split(grid, squeezed(grid, slots, medium->font), all, medium, &other) == 1 ||
            split(grid, slots, even_share, medium, &other) == count) {
            panels = other;
        }
    }
    for (dcop_panel *panel = panels; panel; panel = panel->next) {
        widen(panel, medium);
        widen_for_headings(panel, medium);
    }
    return panels;
}

static dcop_entry entry_at(const dcop_slot *slot, size_t row) {
    return row == DCOP_HEADINGS ? (dcop_entry){.text = slot->column->heading}
                                : slot->column->entries[row];
}

static int line_width(const dcop_slot *slot, dcop_font *font, size_t row, int line) {
    return slot->width - (line > 0 && row != DCOP_HEADINGS ? INDENT * font(' ') : 0);
}

static int slot_lines(const dcop_slot *slot, dcop_font *font, size_t row) {
    dcop_entry entry = entry_at(slot, row);
    if (!entry.text || entry.is_number || (row != DCOP_HEADINGS && slot->width >= slot->wanted)) {
        return 1;
    }
    int lines = 0;
    for (; *entry.text; lines++) {
        dcop_take_line(font, &entry.text, line_width(slot, font, row, lines));
    }
    return lines;
}

int dcop_row_lines(const dcop_panel *panel, dcop_font *font, size_t row) {
    int most = 1;
    for (size_t i = 0; i < panel->count; i++) {
        int lines = slot_lines(&panel->slots[i], font, row);
        most = DCOP_MAX(most, lines);
    }
    return most;
}

dcop_entry dcop_entry_on_line(dcop_scratch *scratch, const dcop_slot *slot, dcop_font *font,
                              size_t row, int line, int lines) {
    dcop_entry entry = entry_at(slot, row);
    line -= row == DCOP_HEADINGS ? lines - slot_lines(slot, font, row) : 0;
    if (lines == 1 || line < 0 || !entry.text || entry.is_number) {
        return line == 0 ? entry : (dcop_entry){.text = ""};
    }
    const char *start = entry.text, *rest = start;
    size_t length = 0;
    for (int i = 0; i <= line; i++) {
        start = rest;
        length = dcop_take_line(font, &rest, line_width(slot, font, row, i));
    }
    return (dcop_entry){.text = DCOP_SCRATCH_FORMAT(scratch, "%.*s", (int)length, start),
                        .is_indented = length && line_width(slot, font, row, line) < slot->width};
}
