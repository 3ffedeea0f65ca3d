
#include "tree/tree.h"

static void write_label(FILE *out, const char *name) {
    for (const char *c = name; *c; c++) {
        if (*c == '&') {
            fputs("&amp;", out);
        } else if (*c == '"' || *c == '\\') {
            fprintf(out, "\\%c", *c);
        } else {
            fputc((unsigned char)*c < ' ' ? ' ' : *c, out);
        }
    }
}

static bool write_edge(FILE *out, const dcop_graph *graph, int above, int below, const char *style,
                       bool critical, dcop_error *error) {
    dcop_time time;
    if (!dcop_graph_time(graph, above, below, &time, error)) {
        return false;
    }
    fprintf(out, "  v%d -> v%d [style=%s, label=\" %.4g\"%s];\n", above, below, style,
            (double)time / DCOP_MILLISECOND, critical ? ", color=\"#D55E00\", penwidth=3" : "");
    return true;
}

static bool write_edges(FILE *out, const dcop_tree *tree, const dcop_graph *graph,
                        dcop_error *error) {
    bool ok = true;
    int on_path = tree->deepest_root;
    for (int next = 0; ok && next < tree->count; next++) {
        int v = tree->order[next];
        const dcop_tree_node *node = &tree->nodes[v];
        int critical = -1;
        if (v == on_path) {
            on_path = critical = tree->critical[v];
        }
        for (int i = 0; ok && i < node->child_count; i++) {
            int child = node->children[i];
            const char *style = dcop_graph_has_edge(graph, v, child) ? "solid" : "dotted";
            ok = write_edge(out, graph, v, child, style, child == critical, error);
        }
        for (int i = 0; ok && i < graph->variables[v].neighbour_count; i++) {
            int below = graph->variables[v].neighbours[i];
            if (tree->nodes[below].level > node->level + 1) {
                ok = write_edge(out, graph, v, below,
                                "dashed, color=gray55, fontcolor=gray45, weight=0",
                                below == critical, error);
            }
        }
    }
    return ok;
}

bool dcop_tree_write_dot(FILE *out, const void *what, dcop_error *error) {
    const dcop_tree *tree = what;
    fprintf(out,
            "digraph tree {\n  label=\"depth %.6g ms, width %d; edge times in ms\";\n"
            "  edge [dir=none, fontsize=10];\n",
            (double)tree->depth / DCOP_MILLISECOND, tree->width);
    for (int v = 0; v < tree->count; v++) {
        fprintf(out, "  v%d [label=\"", v);
        write_label(out, tree->problem->variables[v].name);
        fputs("\"];\n", out);
    }
    dcop_graph graph;
    bool ok =
        dcop_graph_open(&graph, tree->problem, error) && write_edges(out, tree, &graph, error);
    dcop_graph_close(&graph);
    fputs("}\n", out);
    return ok;
}
