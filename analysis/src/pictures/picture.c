#include "pictures/picture.h"

#include "model/geometry.h"
#include "sheets/sheet.h"

#include <math.h>

enum { SIDE = 640, MARGIN = 50, FOOTER = 40, MOST_LABELS = 120 };

typedef struct {
    FILE *out;
    const dcop_problem *problem;
    dcop_box box;
    double metres; /* across the drawing */
} canvas;

static dcop_point place(const canvas *page, int node) {
    dcop_point at = page->problem->layout.positions[node];
    return (dcop_point){MARGIN + (at.x - page->box.low.x) / page->metres * SIDE,
                        MARGIN + SIDE - (at.y - page->box.low.y) / page->metres * SIDE, 0};
}

static void draw_edge(const canvas *page, int a, int b, const char *style) {
    dcop_point from = place(page, page->problem->variables[a].agent);
    dcop_point to = place(page, page->problem->variables[b].agent);
    fprintf(page->out, "<path class=\"%s\" d=\"M%.1f %.1fL%.1f %.1f\"/>\n", style, from.x, from.y,
            to.x, to.y);
}

static void draw_tree(const canvas *page, const dcop_tree *tree) {
    for (int v = 0; v < tree->count; v++) {
        if (tree->nodes[v].parent >= 0) {
            draw_edge(page, v, tree->nodes[v].parent, "tree");
        } else {
            dcop_point at = place(page, page->problem->variables[v].agent);
            fprintf(page->out, "<circle class=\"root\" cx=\"%.1f\" cy=\"%.1f\" r=\"10\"/>\n", at.x,
                    at.y);
        }
    }
    for (int v = tree->deepest_root; v >= 0 && tree->critical[v] >= 0; v = tree->critical[v]) {
        draw_edge(page, v, tree->critical[v], "deepest");
    }
}

static void draw_nodes(const canvas *page) {
    const dcop_layout *layout = &page->problem->layout;
    for (int node = 0; node < layout->node_count; node++) {
        dcop_point at = place(page, node);
        if (node < layout->agent_count) {
            fprintf(page->out, "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"4\"/>\n", at.x, at.y);
        } else {
            fprintf(page->out,
                    "<rect class=\"relay\" x=\"%.1f\" y=\"%.1f\" width=\"12\" height=\"12\"/>\n",
                    at.x - 6, at.y - 6);
        }
        if (layout->node_count <= MOST_LABELS) {
            fprintf(page->out, "<text x=\"%.1f\" y=\"%.1f\">", at.x + 8, at.y - 8);
            dcop_write_text(page->out, layout->names[node], DCOP_AS_HTML);
            if (layout->positions[node].z != 0) {
                fprintf(page->out, " (z = %g m)", layout->positions[node].z);
            }
            fputs("</text>\n", page->out);
        }
    }
}

static void draw_key(const canvas *page, bool has_tree) {
    int y = SIDE + 2 * MARGIN;
    double bar = pow(10, floor(log10(page->metres / 4)));
    fprintf(page->out,
            "<path class=\"scale\" d=\"M%d %dh%.1f\"/><text x=\"%d\" y=\"%d\">%g m</text>\n",
            MARGIN, y, bar / page->metres * SIDE, MARGIN, y + 18, bar);
    if (dcop_has_heights(&page->problem->layout)) {
        fprintf(page->out,
                "<text x=\"%d\" y=\"20\">seen from above; heights from %g to %g m</text>\n", MARGIN,
                page->box.low.z, page->box.high.z);
    }
    const char *const entries[][2] = {{"constraint", "constraint"},
                                      {"tree", "tree edge (root ringed)"},
                                      {"deepest", "path of the depth"}};
    for (int i = 0; i < (has_tree ? 3 : 1); i++) {
        fprintf(page->out,
                "<path class=\"%s\" d=\"M%d %dh40\"/><text x=\"%d\" y=\"%d\">%s</text>\n",
                entries[i][0], 250 + 160 * i, y, 250 + 160 * i, y + 18, entries[i][1]);
    }
}

bool dcop_write_picture(FILE *out, const void *what, dcop_error *error) {
    const dcop_picture *picture = what;
    const dcop_problem *problem = picture->problem;
    if (!problem->layout.positions || problem->layout.node_count == 0) {
        return dcop_fail(error, DCOP_BAD_INPUT,
                         "a picture needs positions, and this problem has only link times");
    }
    dcop_box box = dcop_box_around(&problem->layout);
    canvas page = {out, problem, box,
                   fmax(1e-3, fmax(box.high.x - box.low.x, box.high.y - box.low.y))};
    fprintf(
        out,
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 %d %d\" "
        "font-family=\"sans-serif\" font-size=\"12\">\n"
        "<style>.constraint{stroke:#ccc}.tree{stroke:#0072B2;stroke-width:2.5}.scale{stroke:#000}"
        ".deepest{stroke:#E69F00;stroke-width:7;opacity:.55}.root{fill:none;stroke:#0072B2;stroke-"
        "width:2.5}"
        ".relay{fill:#009E73}</style>\n<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n",
        SIDE + 2 * MARGIN, SIDE + 2 * MARGIN + FOOTER);
    for (int v = 0; v < problem->variable_count; v++) {
        const dcop_variable *variable = &problem->variables[v];
        for (int i = 0; i < variable->neighbour_count && variable->neighbours[i] < v; i++) {
            draw_edge(&page, v, variable->neighbours[i], "constraint");
        }
    }
    if (picture->tree) {
        draw_tree(&page, picture->tree);
    }
    draw_nodes(&page);
    draw_key(&page, picture->tree);
    fputs("</svg>\n", out);
    return true;
}
