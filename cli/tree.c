#include "tree/tree.h"
#include "algorithms/dpop/sizes.h"
#include "frame/timing.h"

#include <math.h>

static void put_shape(json_t *reply, const dcop_experiment *planned) {
    const dcop_tree *tree = planned->tree;
    const dcop_variable *variables = tree->problem->variables;
    double largest;
    dcop_tree_util_bytes(tree, &planned->wire, &largest);
    put_integer(reply, "height", tree->height);
    put_number(reply, "largest_message_bytes", largest);
    json_t *parents = put_object(reply, "parent");
    for (int v = 0; v < tree->count; v++) {
        int parent = tree->nodes[v].parent;
        put_text(parents, variables[v].name, parent < 0 ? NULL : variables[parent].name);
    }
}

static bool report(const invocation *call, const dcop_experiment *planned, dcop_error *error) {
    const dcop_problem *problem = planned->problem;
    const char *dot = flag(call, "dot", NULL);
    if ((dot && !dcop_write_file(dot, dcop_tree_write_dot, planned->tree, error)) ||
        !draw_picture(call, problem, planned->tree, error)) {
        return false;
    }
    json_t *reply = json_object();
    put_tree(reply, planned);
    if (planned->effective.planner->searches) {
        put_number(reply, "planning_ms", round(1000 * planned->tree->planning_seconds));
    }
    put_shape(reply, planned);
    put_notes(reply, problem);
    return print_reply(call, reply, "", error);
}

static bool tree(const invocation *call, dcop_error *error) {
    return report_on_tree(call, report, error);
}

const command tree_command = {.name = "tree",
                              .operands = "FILE",
                              .summary = "Build a problem's pseudo-tree, and measure it",
                              .flags = " tree network dot picture expect json" FILE_FLAGS,
                              .operand_count = {1, 1},
                              .run = tree};
